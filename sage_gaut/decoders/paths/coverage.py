"""Whether affine subcodes together hold every word of a binary code."""

from collections.abc import Sequence

from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import support

_MOST_STEPS = 200_000  # the question is hard in general; the ensembles in use take a few hundred

# An equation is an integer: bit 0 is its right side, and the others are its coefficients.
System = list[int]


def _assuming(systems: list[System], equation: int) -> list[System]:
    """The systems on the words that satisfy an equation, without those that this plainly contradicts."""
    reduced = ([e for e in (min(e, e ^ equation) for e in system) if e] for system in systems)
    return [system for system in reduced if 1 not in system]


def leaves_words_out(generator: Matrix, reaches: Sequence[Matrix]) -> bool:
    """Whether some code word provably satisfies none of these systems of rows (h, s) with h x = s."""
    n = generator.ncols()
    on_messages = ((M[:, :n] * generator.transpose()).augment(M[:, n:]).echelon_form() for M in reaches)
    systems = [[int("".join(map(str, row)), 2) for row in support(M) if row.any()] for M in on_messages]
    cases, steps = [systems], 0
    while cases and steps < _MOST_STEPS:
        systems = cases.pop()
        if not systems:
            return True
        steps += len(systems)
        if shortest := min(systems, key=len):  # an empty system holds all words of this case
            cases += [_assuming(systems, shortest[0] ^ side) for side in (0, 1)]
    return False
