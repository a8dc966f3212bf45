"""
Completing a permutation to an automorphism over GF(q).

Each light row now has an unknown factor. The checks that avoid the heavy rows give linear equations for these
factors. The heavy rows then follow as in a binary code, from the light words of cosets of the dual code.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np

from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._sage import Matrix, Vector, matrix, vector
from sage_gaut.algebra.convert.arrays import from_entries
from sage_gaut.algebra.convert.symbols import dense_symbols
from sage_gaut.algebra.linear.fields import from_integer
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.words import nonbinary_words

_MOST_SCALINGS = 256  # of one permutation, up to a common factor
_MOST_COSET_WORDS = 2000
_MOST_COSET_EFFORT = 0.1
_COSET_EFFORT = 5e-3  # besides that of the listing
_SYSTEM_EFFORT = 1e-3
_MOST_CHOICES = 2000  # that are tried for the heavy rows of one scaling


def _diagonal(entries: Vector) -> Matrix:
    size = len(entries)
    return from_entries(entries.base_ring(), size, size, {(i, i): x for i, x in entries.dict().items()}, True)


class FieldCompletion:
    """Like ``Completion``, for the code with these independent checks and this basis."""

    def __init__(self, H: Matrix, G: Matrix, max_delta: int, check: Check) -> None:
        self._H = H
        self._G = G
        self._field = G.base_ring()
        self._max_delta = max_delta
        self._check = check
        self._coset_words: dict[tuple[object, ...], list[Vector]] = {}
        self._choices_left = 0
        self.missed_some = False
        self.effort = 0.0

    def _scalings(self, checks: Matrix, moved: Matrix) -> Iterator[Vector]:
        """Yield the factors, of which the first is 1, that make the rows of ``moved`` satisfy the checks."""
        n = moved.ncols()
        solutions = null_space(moved[:0])
        for check in checks.rows():
            values = solutions * _diagonal(check) * moved.transpose()
            if not values.is_zero():
                solutions = null_space(values.transpose()) * solutions
            if solutions.nrows() == 0:
                return
        # If one solution has no zero, the space has a basis with one row for each component of the code.
        components = solutions.echelon_form()
        if sorted(j for _, j in components.nonzero_positions()) != list(range(n)):
            return
        units = [from_integer(self._field, number) for number in range(1, self._field.order())]
        self.missed_some |= len(units) ** (components.nrows() - 1) > _MOST_SCALINGS
        for others in islice(product(units, repeat=components.nrows() - 1), _MOST_SCALINGS):
            yield vector(self._field, [1, *others]) * components

    def _light_words_of_coset(self, image: Vector, heaviest: int) -> list[Vector]:
        """The rows t with ``G t = image`` up to this weight, lightest first. They are listed with a tag."""
        key = (heaviest, *image)
        if key not in self._coset_words:
            tagged = null_space(self._G.augment(matrix(self._field, len(image), 1, list(-image))))
            weight = min(heaviest + 1, tagged.ncols())
            while weight > 1 and nonbinary_words.listing_seconds(tagged, weight) > _MOST_COSET_EFFORT:
                weight -= 1
                self.missed_some = True
            self.effort += _COSET_EFFORT + nonbinary_words.listing_seconds(tagged, weight)
            words = list(islice(nonbinary_words.up_to(tagged, weight, self._check), _MOST_COSET_WORDS))
            self.missed_some |= len(words) == _MOST_COSET_WORDS
            self._coset_words[key] = [
                word[:-1] / word[-1] for word in nonbinary_words.ordered(words) if word[-1]
            ]
        return self._coset_words[key]

    def _invertible(
        self, choices: Sequence[list[Vector]], columns: list[int], weight: int, chosen: list[Vector]
    ) -> Iterator[list[Vector]]:
        """One more row from each list, all independent on these columns, with exactly this weight."""
        if not choices:
            if weight == 0:
                yield chosen
            return
        least_for_the_rest = sum(later[0].hamming_weight() for later in choices[1:])
        for row in choices[0]:
            if row.hamming_weight() + least_for_the_rest > weight:
                return
            self._choices_left -= 1
            if self._choices_left < 0:
                self.missed_some = True
                return
            rows = [*chosen, row]
            if matrix(rows).matrix_from_columns(columns).rank() == len(rows):
                yield from self._invertible(choices[1:], columns, weight - row.hamming_weight(), rows)

    def _heavy_rows(self, values: Matrix, columns: list[int], most: int) -> list[list[Vector]]:
        """Up to ``most`` lists of rows, lightest first, that give these values on the basis."""
        count = values.nrows()
        heaviest = self._max_delta + 2 - count  # since the others are heavy too
        choices = []
        for image in values.rows():
            words = self._light_words_of_coset(image, heaviest)
            choices.append([word for word in words if any(word[j] for j in columns)])
            if not choices[-1]:
                return []
        self._choices_left = _MOST_CHOICES
        weights = range(count, count + min(self._max_delta, count * self._G.ncols()) + 1)
        completions = (rows for weight in weights for rows in self._invertible(choices, columns, weight, []))
        found = list(islice(completions, most))
        self.effort += _SYSTEM_EFFORT * (len(found) + (_MOST_CHOICES - self._choices_left) / 10)
        return found

    def with_heavy_rows(self, images: np.ndarray, heavy: Sequence[int], most: int) -> list[Bits]:
        """Up to ``most`` automorphisms for each scaling that follow ``images`` outside the rows ``heavy``."""
        self.effort += _SYSTEM_EFFORT
        n = len(images)
        light = [i for i in range(n) if i not in heavy]
        on_heavy = self._H.matrix_from_columns(heavy)
        on_light = self._H.matrix_from_columns(light)
        if on_heavy.rank() < len(heavy):  # a code word lies within them
            return []
        sources = images[light].tolist()
        moved = self._G.matrix_from_columns(sources)
        matrices = []
        for factors in self._scalings(null_space(on_heavy.transpose()) * on_light, moved):
            self.effort += _SYSTEM_EFFORT
            entries = dict(zip(zip(light, sources, strict=True), factors, strict=True))
            values = moved.new_matrix(0, moved.nrows())
            if heavy:
                values = on_heavy.solve_right(-on_light * _diagonal(factors) * moved.transpose())
            for rows in self._heavy_rows(values, images[list(heavy)].tolist(), most):
                T = from_entries(self._field, n, n, entries)
                for i, row in zip(heavy, rows, strict=True):
                    T[i] = row
                matrices.append(dense_symbols(T))
        return matrices
