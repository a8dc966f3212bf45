"""
The order in which Brouwer and Zimmermann list the light words of a code, over any field.

Bring the generator matrix into several systematic forms whose pivots overlap as little as possible. A word
that is no combination of up to t rows of a form has more than t non-zero entries on that form's pivots.
Adding this over the forms gives a lower bound on the weight of every word that has not been seen yet.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Stage(NamedTuple):
    """Going through all combinations of ``terms`` rows of one form."""

    form: int
    terms: int
    bound: int  # no word that the earlier stages missed is lighter


def stages(k: int, ranks: Sequence[int], divisor: int = 1) -> Iterator[Stage]:
    """
    Yield the stages in turn, until every word of a code of dimension ``k`` has been seen.

    ``ranks`` counts the pivots of each form that no earlier form has. ``divisor`` divides every weight.
    """
    terms_done = [0] * len(ranks)
    bound = sum(rank == k for rank in ranks)
    for terms in range(1, k + 1):
        for form, rank in enumerate(ranks):
            shared_pivots = k - rank
            if terms < shared_pivots:  # this form cannot raise the bound yet
                continue
            while terms_done[form] < terms:
                terms_done[form] += 1
                yield Stage(form, terms_done[form], bound + -bound % divisor)
                if terms_done[form] == k:
                    return
                if terms_done[form] >= shared_pivots:
                    bound += 1


def usual_ranks(n: int, k: int) -> list[int]:
    """The ranks of an (n, k) code whose columns are as independent as they can be."""
    full_forms, rest = divmod(n, k)
    return [k] * full_forms + [rest] * bool(rest)
