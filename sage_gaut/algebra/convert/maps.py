"""
The matrix of a linear map, from every form in which Sage and its users give one.

A map may come as a matrix, as a permutation of Sage or of GAP, as the list of a permutation's images, or as a
semimonomial transformation. All of them become the matrix T of ``x -> T x``, with x as a column.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from sage_gaut._arguments import describe
from sage_gaut._sage import (
    GF,
    ZZ,
    Element,
    FiniteField,
    Matrix,
    Permutation,
    PermutationGroupElement,
    Vector,
    matrix,
    sage,
)
from sage_gaut.algebra.convert.arrays import OutsideError, dense, from_entries, to_matrix
from sage_gaut.algebra.linear.fields import field_name, finite_field, to_integer
from sage_gaut.types import FieldLike, MapLike, Maps

_MOST_MAPS = 1000


class ShapeError(OutsideError):
    """A matrix has the wrong size."""


def _flat(data: object) -> list[Any] | None:
    """Return the items of a sequence of single numbers, or None for anything else."""
    if isinstance(data, np.ndarray) and data.ndim == 1:
        return data.tolist()
    if isinstance(data, list | tuple | range | Vector) and all(map(_is_number, data)):
        return list(data)
    return None


def _is_number(item: object) -> bool:
    if isinstance(item, Element):
        return item.parent() in sage.all.Fields() or item.parent() is ZZ
    return isinstance(item, int | float | np.number)


def images_of(data: Any) -> list[int] | None:
    """The images of 0, 1, ..., if this is a permutation. A list of images may count from 0 or from 1."""
    if isinstance(data, Element) and type(data).__name__ == "GapElement_Permutation":
        data = data.sage()
    if isinstance(data, Permutation):
        return [int(image) - 1 for image in data]
    if isinstance(data, PermutationGroupElement):
        points = sorted(data.domain())
        if points not in (list(range(1, len(points) + 1)), list(range(len(points)))):
            raise ValueError("a permutation must act on 1, ..., n or on 0, ..., n - 1")
        return [int(data(point) - points[0]) for point in points]
    items = _flat(data)
    if not items or any(isinstance(x, Element) and x.parent().characteristic() for x in items):
        return None
    first = min(items)
    if first in (0, 1) and sorted(items) == list(range(int(first), int(first) + len(items))):
        return [int(image - first) for image in items]
    return None


def _on_bits(s: Element) -> Matrix:
    """Return the binary matrix of a transformation over GF(2^m), which acts on the m bits of each symbol."""
    field = s.parent().base_ring()
    n = int(s.parent().degree())
    m = int(field.degree())
    twist = s.get_autom()
    sources = s.get_perm().action(range(n))
    ones = {}
    for i, factor in enumerate(s.get_v_inverse()):
        for source_bit in range(m):
            image = to_integer(factor * twist(field.gen() ** source_bit))
            for bit in range(m):
                if image >> bit & 1:
                    ones[m * i + bit, m * int(sources[i]) + source_bit] = 1
    return from_entries(GF(2), n * m, n * m, ones)


def _from_semimonomial(s: Element, field: FiniteField | None, size: int | None) -> Matrix:
    """Return the matrix of ``x -> s * x``; on the bits of the symbols, if the field and size ask for that."""
    own = s.parent().base_ring()
    n = int(s.parent().degree())
    has_binary_image = own.characteristic() == 2 and own.degree() > 1
    if has_binary_image and field is GF(2) and size == n * own.degree():
        return _on_bits(s)
    twist = s.get_autom()
    if twist(own.gen()) != own.gen():
        advice = 'take automorphism_group_gens(equivalence="linear")'
        if has_binary_image:
            advice += ", or give it to the code's binary_image()"
        raise OutsideError(
            f"the transformation applies a field automorphism, so it is not linear over {field_name(own)} "
            f"and has no matrix; {advice}"
        )
    sources = s.get_perm().action(range(n))
    entries = {(i, int(sources[i])): factor for i, factor in enumerate(s.get_v_inverse())}
    return to_matrix(from_entries(own, n, n, entries), field)


def _from_images(images: list[int], field: FiniteField | None) -> Matrix:
    ones = dict.fromkeys(enumerate(images), 1)
    return from_entries(field or GF(2), len(images), len(images), ones)


def _from_flat_list(items: list[Any], field: FiniteField | None, size: int | None) -> Matrix:
    """A flat list holds the images of a permutation, or all entries of a matrix, row by row."""
    images = images_of(items)
    if images is not None:
        if size not in (None, len(images)):
            raise ValueError(f"the list has {len(images)} images, and a permutation here needs {size}")
        return _from_images(images, field)
    if not size or len(items) != size * size:
        raise TypeError(
            "a flat list must be a permutation, the images of 0, ..., n - 1 or of 1, ..., n, each once; "
            "a matrix must be a list of rows"
        )
    rows = [items[start : start + size] for start in range(0, len(items), size)]
    return to_matrix(rows, field)


def map_matrix(data: Any, field: FieldLike | None = None, size: int | None = None) -> Matrix:
    """Return the matrix T of the map ``x -> T x``. A Sage permutation gets fixed points up to ``size``."""
    if isinstance(data, Matrix):
        return to_matrix(data, field)
    if field is not None:
        field = finite_field(field)
    items = _flat(data)
    if items is not None:
        return _from_flat_list(items, field, size)
    images = images_of(data)
    if images is not None:
        fixed_points = range(len(images), size or 0)
        return _from_images([*images, *fixed_points], field)
    if hasattr(data, "get_autom"):
        return _from_semimonomial(data, field, size)
    if isinstance(data, Element) and hasattr(data, "side") and data.side() == "left":
        data = matrix(data.matrix()).transpose()  # a morphism of vector spaces, whose matrix acts on rows
    return to_matrix(data, field)


def to_square(data: MapLike, field: FieldLike | None = None, size: int | None = None) -> Matrix:
    """Return a dense square matrix, with ``size`` rows if that is given."""
    T = map_matrix(data, field, size)
    if not T.is_square() or size not in (None, T.nrows()):
        wanted = "square" if size is None else f"{size} x {size}"
        raise ShapeError(f"the matrix has the wrong shape: it is {T.nrows()} x {T.ncols()}, not {wanted}")
    return dense(T)


def _is_one_matrix(table: Any, field: FiniteField) -> bool:
    """Whether a table of numbers is one matrix, and not a permutation in each row."""
    if len(table) == 0 or len(table) != len(table[0]):
        return False
    if any(images_of(row) is None for row in table):
        return True
    return isinstance(table, np.ndarray) and bool((table < field.order()).all())


def one_or_many_maps(data: Any, field: FiniteField) -> Any:
    """Tell one map from a collection of them, and return a collection."""
    if isinstance(data, tuple) and len(data) == 2 and isinstance(data[0], list) and _is_number(data[1]):
        generators, _order = data  # as automorphism_group_gens() gives them
        return generators
    if isinstance(data, Element | str) or _flat(data):
        return [data]
    has_two_axes = getattr(data, "ndim", 0) == 2
    if has_two_axes and not isinstance(data, np.ndarray):  # a matrix of SciPy
        return [data]
    is_list_of_rows = isinstance(data, list | tuple) and len(data) > 0 and all(map(_flat, data))
    if (has_two_axes or is_list_of_rows) and _is_one_matrix(data, field):
        return [data]
    return data


def square_matrices(maps: Maps, field: FieldLike | None = None) -> list[Matrix]:
    """Return one map, a list of maps, or the generators of a group, as matrices of one size and field."""
    given: Any = maps
    if not isinstance(maps, Element) and hasattr(maps, "gens") and hasattr(maps, "one"):
        given = list(given.gens()) or [given.one()]
    given = one_or_many_maps(given, finite_field(field))
    if not isinstance(given, Iterable):
        raise TypeError(f"expected a matrix, a permutation, a list of them or a group, not {describe(maps)}")
    given = list(islice(given, _MOST_MAPS + 1))
    if not 1 <= len(given) <= _MOST_MAPS:
        raise ValueError(f"expected from 1 to {_MOST_MAPS} maps; of a group, its generators are enough")
    matrices = [to_square(T, field) for T in given]
    if len(matrices) == 1:
        return matrices
    size = max(T.nrows() for T in matrices)
    common_field = max((T.base_ring() for T in matrices), key=lambda candidate: candidate.order())
    return [to_square(T, common_field, size) for T in given]


def permutation_images(T: Matrix) -> tuple[int, ...] | None:
    """The column of the one in each row, if the square matrix ``T`` is a permutation matrix."""
    entries = sorted(T.dict().items())
    rows = [i for (i, _), _ in entries]
    columns = [j for (_, j), _ in entries]
    everywhere = list(range(T.nrows()))
    if rows != everywhere or sorted(columns) != everywhere or any(entry != 1 for _, entry in entries):
        return None
    return tuple(columns)
