"""
Completing a permutation to an automorphism, by solving for a few heavy rows.

Let T agree with a permutation outside the rows J. Then T preserves the code if ``H_J (T_J G^t) = H P G^t``,
where P is the permutation without the rows J. That fixes each heavy row up to a dual word. So each is taken
from the light words of a coset of the dual code, such that T becomes invertible.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits, Check, echelon, pack, unpack
from sage_gaut.algebra.sparse.sides import Side, as_numbers, lightest_in_reach, reduced
from sage_gaut.algebra.words import binary_words

_MOST_COSET_WORDS = 2000
_SAMPLED_COSET_WORDS = 500
_COSET_ROUNDS = 40
_MOST_COSET_EFFORT = 0.02
_COSET_EFFORT = 3e-3  # besides that of the listing
_SYSTEM_EFFORT = 4e-4
_MOST_CHOICES = 20_000  # that are tried for the heavy rows of one permutation
_SPARE_CHECKS = 3  # with fewer, the syndromes of a permutation say nothing about its wrong rows


class RowChoice(NamedTuple):
    extra_ones: int
    row: Bits
    on_free_columns: int  # its entries on the columns that no light row uses, as the bits of a number


class Completion:
    """
    The completions on one side that have at most ``max_delta`` more ones than a permutation.

    ``missed_some`` becomes true when a limit kept it from trying every completion. ``effort`` adds up the
    estimated seconds of its work.
    """

    def __init__(self, side: Side, max_delta: int, check: Check) -> None:
        self._side = side
        self._max_delta = max_delta
        self._check = check
        self._coset_words: dict[int, Bits] = {}
        self._choices_left = 0
        self.missed_some = False
        self.effort = 0.0
        # With the basis in echelon form, a word of any coset can be written on the pivots.
        k = len(side.basis)
        tracked = pack(np.hstack([side.basis, np.eye(k, dtype=np.uint8)]))
        rows, self._pivots = echelon(tracked, np.arange(side.length))
        self._to_pivots = unpack(rows, side.length + k)[:, side.length :]

    def _light_words_of_coset(self, image: Bits) -> Bits:
        """The light rows t with ``G t = image``, lightest first. They are listed with a 1 as a tag."""
        (key,) = as_numbers(image[None])
        if key not in self._coset_words:
            n = self._side.length
            tagged = np.pad(self._side.checks, ((0, 1), (0, 1)))
            tagged[-1, self._pivots] = self._to_pivots @ image % 2
            tagged[-1, n] = 1
            heaviest = min(n + 1, self._max_delta + 2)
            words, complete_weight, effort = lightest_in_reach(
                pack(tagged),
                n + 1,
                limit=_MOST_COSET_WORDS,
                max_weight=heaviest,
                seconds=_MOST_COSET_EFFORT,
                check=self._check,
            )
            self.effort += _COSET_EFFORT + effort
            if complete_weight < heaviest:
                self.effort += 3 * _COSET_EFFORT
                self.missed_some = True
                rows = pack(tagged)
                more = binary_words.sampled_coset(
                    rows[:-1],
                    rows[-1:],
                    n + 1,
                    limit=_SAMPLED_COSET_WORDS,
                    rng=Random(0),
                    rounds=_COSET_ROUNDS,
                )
                words = binary_words.merge(len(words) + len(more), words, more)
            bits = unpack(words, n + 1)
            self._coset_words[key] = bits[(bits[:, n] == 1) & (bits.sum(axis=1) <= heaviest), :n]
        return self._coset_words[key]

    def _choices(self, image: Bits, free_columns: np.ndarray) -> list[RowChoice]:
        words = self._light_words_of_coset(image)
        words = words[words[:, free_columns].any(axis=1)]
        extra_ones = (words.sum(axis=1, dtype=int) - 1).tolist()
        return list(map(RowChoice, extra_ones, words, as_numbers(words[:, free_columns])))

    def _invertible(
        self, choices: Sequence[list[RowChoice]], extra_ones: int, basis: list[int]
    ) -> Iterator[list[Bits]]:
        """One row from each list, independent on the free columns, with exactly so many extra ones."""
        if not choices:
            if extra_ones == 0:
                yield []
            return
        least_for_the_rest = sum(later[0].extra_ones for later in choices[1:])
        for choice in choices[0]:
            if choice.extra_ones + least_for_the_rest > extra_ones:
                return
            self._choices_left -= 1
            if self._choices_left < 0:
                self.missed_some = True
                return
            if new := reduced(choice.on_free_columns, basis):
                for rest in self._invertible(choices[1:], extra_ones - choice.extra_ones, [*basis, new]):
                    yield [choice.row, *rest]

    def with_heavy_rows(self, images: np.ndarray, heavy: Sequence[int], most: int) -> list[Bits]:
        """
        Up to ``most`` automorphisms, lightest first, that follow ``images`` outside the rows ``heavy``.

        Where the columns of H at those rows are dependent, only the first independent ones are solved for.
        """
        side = self._side
        self.effort += _SYSTEM_EFFORT
        heavy = echelon(pack(side.checks), heavy)[1].tolist()
        light = np.delete(np.arange(side.length), heavy)
        system = np.hstack([side.checks[:, heavy], side.syndromes(images, light)])
        rows, _ = echelon(pack(system), np.arange(system.shape[1]))
        if len(rows) > len(heavy):
            return []
        row_images = unpack(rows, system.shape[1])[:, len(heavy) :]
        if sum(map(side.least_extra_ones, as_numbers(row_images))) > self._max_delta:
            return []
        choices: list[list[RowChoice]] = []
        least = 0
        for image in row_images:
            choices.append(self._choices(image, images[heavy]))
            if not choices[-1] or (least := least + choices[-1][0].extra_ones) > self._max_delta:
                return []
        self._choices_left = _MOST_CHOICES
        deltas = range(least, min(self._max_delta, len(heavy) * side.length) + 1)
        completions = (rows for delta in deltas for rows in self._invertible(choices, delta, []))
        matrices = []
        for heavy_rows in islice(completions, most):
            T = np.zeros((side.length, side.length), np.uint8)
            T[light, images[light]] = 1
            T[heavy] = np.reshape(heavy_rows, (-1, side.length))
            matrices.append(T)
        self.effort += _SYSTEM_EFFORT * (len(matrices) + (_MOST_CHOICES - self._choices_left) / 200)
        return matrices

    def suspect_rows(self, images: np.ndarray) -> list[int] | None:
        """
        The rows at which a permutation seems to need mending, or None if it is far from any automorphism.

        A wrong row puts its column of H into the span of the syndromes. Several rows that are wrong in the
        same way put only the sum of their columns there; pairs and triples of those are looked for too.
        """
        side = self._side
        span: list[int] = []
        for syndrome in as_numbers(side.syndromes(images, np.arange(side.length)).T):
            if new := reduced(syndrome, span):
                span.append(new)
        most_rank = min(len(side.checks) - _SPARE_CHECKS, len(side.basis) - 1, self._max_delta + 8)
        if len(span) > most_rank:
            return None
        remainders = [reduced(column, span) for column in side.check_columns]
        suspects: list[int] = []
        explained: list[int] = []
        for rows in _sets_that_cancel(remainders):
            if len(explained) == len(span):
                break
            total = 0
            for row in rows:
                total ^= side.check_columns[row]
            if new := reduced(total, explained):
                explained.append(new)
                suspects += rows
        return list(dict.fromkeys(suspects)) if len(explained) == len(span) else None


def _sets_that_cancel(numbers: list[int]) -> Iterator[tuple[int, ...]]:
    """Indices whose numbers add up to zero: single ones, then pairs, then triples."""
    places = defaultdict(list)
    for i, number in enumerate(numbers):
        places[number].append(i)
    yield from ((i,) for i in places.pop(0, []))
    for first, *others in places.values():
        yield from ((first, other) for other in others)
    for a in places:
        for b in places:
            if a < b < a ^ b and a ^ b in places:
                yield places[a][0], places[b][0], places[a ^ b][0]
