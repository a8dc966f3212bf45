"""The orbits of vectors under a group of matrices, and the permutations that the group makes of them."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from sage_gaut._feedback import stopwatch
from sage_gaut._sage import FiniteField, Matrix, Vector, VectorSpace

_BITS_A_TABLE = 8


class TooManyPoints(Exception):
    """The orbits have more vectors than were allowed."""


class VectorCoding:
    """How the vectors of a space are kept as keys of a dictionary, and how a matrix acts on those."""

    def __init__(self, field: FiniteField, n: int) -> None:
        self.space = VectorSpace(field, n)

    def point(self, word: Vector) -> Any:
        return tuple(word)

    def vector(self, point: Any) -> Vector:
        word = self.space(list(point))
        word.set_immutable()
        return word

    def action(self, T: Matrix) -> Callable[[Any], Hashable]:
        return lambda point: tuple(T * self.space(point))


class BinaryCoding(VectorCoding):
    """A binary vector is an integer, and a matrix acts on it by one table for each byte."""

    def point(self, word: Vector) -> int:
        return sum(1 << int(j) for j in word.nonzero_positions())

    def vector(self, point: int) -> Vector:
        return super().vector(point >> j & 1 for j in range(self.space.dimension()))

    def action(self, T: Matrix) -> Callable[[int], int]:
        columns = [self.point(column) for column in T.columns()]
        tables = []
        for start in range(0, len(columns), _BITS_A_TABLE):
            table = [0]
            for column in columns[start : start + _BITS_A_TABLE]:
                table += [image ^ column for image in table]
            tables.append(table)

        def apply(point: int) -> int:
            image = 0
            for table, byte in zip(tables, point.to_bytes(len(tables), "little"), strict=True):
                image ^= table[byte]
            return image

        return apply


class Orbits:
    """A union of orbits, whose vectors are numbered from 0 in the order in which they were reached."""

    def __init__(self, generators: Sequence[Matrix], field: FiniteField, n: int, most_points: int) -> None:
        self._coding = (BinaryCoding if field.order() == 2 else VectorCoding)(field, n)
        self._actions = [self._coding.action(T) for T in generators]
        self._most_points = most_points
        self._points: list[Any] = []
        self._numbers: dict[Hashable, int] = {}
        self.images: list[list[int]] = [[] for _ in generators]  # the permutation that each generator makes

    def __len__(self) -> int:
        return len(self._points)

    def _number_of(self, point: Hashable) -> int:
        if point not in self._numbers:
            if len(self._points) == self._most_points:
                raise TooManyPoints
            self._numbers[point] = len(self._points)
            self._points.append(point)
        return self._numbers[point]

    def add_orbit_of(self, word: Vector) -> None:
        done = len(self._points)
        self._number_of(self._coding.point(word))
        with stopwatch("listing an orbit") as tick:
            while done < len(self._points):
                for action, images in zip(self._actions, self.images, strict=True):
                    images.append(self._number_of(action(self._points[done])))
                done += 1
                if done % 4096 == 0:
                    tick()

    def vectors(self, numbers: Sequence[int]) -> list[Vector]:
        return [self._coding.vector(self._points[number]) for number in numbers]

    def permutation_by(self, T: Matrix) -> list[int] | None:
        """The permutation that another matrix makes, unless it leads out of the orbits."""
        action = self._coding.action(T)
        try:
            return [self._numbers[action(point)] for point in self._points]
        except KeyError:
            return None
