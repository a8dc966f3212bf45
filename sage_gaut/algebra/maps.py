"""The matrix of a linear map, from every form in which Sage and its users give one."""

from typing import Any

import numpy as np

from sage_gaut._sage import (
    GF,
    ZZ,
    Element,
    Matrix,
    Permutation,
    PermutationGroupElement,
    Vector,
    matrix,
    sage,
)
from sage_gaut.algebra.conversion import OutsideError, dense, from_entries, to_matrix
from sage_gaut.algebra.fields import field_name, finite_field, to_integer


def _flat(data: Any) -> list[Any] | None:
    """The items of a sequence of single numbers."""
    if isinstance(data, np.ndarray):
        return data.tolist() if data.ndim == 1 else None
    if isinstance(data, list | tuple | range | Vector) and all(map(_is_number, data)):
        return list(data)
    return None


def _is_number(item: Any) -> bool:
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


def _from_semimonomial(s: Any, field: Any, size: int | None) -> Matrix:
    """The matrix of ``x -> s * x``; on the bits of the symbols, if the field and size ask for that."""
    own, n = s.parent().base_ring(), int(s.parent().degree())
    m, twist = int(own.degree()), s.get_autom()
    sources = [int(j) for j in s.get_perm().action(range(n))]
    places = list(zip(range(n), sources, s.get_v_inverse(), strict=True))
    if m > 1 and own.characteristic() == 2 and field is GF(2) and size == n * m:
        images = [
            (i, m * j + c, to_integer(v * twist(own.gen() ** c))) for i, j, v in places for c in range(m)
        ]
        ones = {(m * i + r, column): 1 for i, column, bits in images for r in range(m) if bits >> r & 1}
        return from_entries(field, size, size, ones)
    if twist(own.gen()) != own.gen():
        bits = ", or give it to the code's binary_image()" if own.characteristic() == 2 else ""
        raise OutsideError(
            f"the transformation applies a field automorphism, so it is not linear over {field_name(own)} "
            f'and has no matrix; take automorphism_group_gens(equivalence="linear"){bits}'
        )
    return to_matrix(from_entries(own, n, n, {(i, j): v for i, j, v in places}), field)


def map_matrix(data: Any, field: Any = None, size: int | None = None) -> Matrix:
    """The matrix T of the map ``x -> T x``. A Sage permutation gets fixed points up to ``size``."""
    field = None if field is None else finite_field(field)
    if (images := images_of(data)) is not None:
        if _flat(data) is None:
            images += range(len(images), size or 0)
        elif size not in (None, len(images)):
            raise ValueError(f"the list has {len(images)} images, and a permutation here needs {size}")
        return from_entries(field or GF(2), len(images), len(images), dict.fromkeys(enumerate(images), 1))
    if (items := _flat(data)) is not None:
        if not size or len(items) != size * size:
            raise TypeError(
                "a flat list must be a permutation, the images of 0, ..., n - 1 or of 1, ..., n, each once; "
                "a matrix must be a list of rows"
            )
        data = [items[i : i + size] for i in range(0, len(items), size)]
    elif hasattr(data, "get_autom"):
        return _from_semimonomial(data, field, size)
    elif isinstance(data, Element) and hasattr(data, "side") and data.side() == "left":
        data = matrix(data.matrix()).transpose()  # a morphism of vector spaces, whose matrix acts on rows
    return to_matrix(data, field)


class ShapeError(OutsideError):
    """A matrix has the wrong size."""


def to_square(data: Any, field: Any = None, size: int | None = None) -> Matrix:
    """Return a dense square matrix, with ``size`` rows if that is given."""
    T = map_matrix(data, field, size)
    if not T.is_square() or size not in (None, T.nrows()):
        wanted = "square" if size is None else f"{size} x {size}"
        raise ShapeError(f"the matrix has the wrong shape: it is {T.nrows()} x {T.ncols()}, not {wanted}")
    return dense(T)


def one_or_many_maps(data: Any, field: Any) -> Any:
    """Tell one map from a collection of them, and return a collection."""
    if isinstance(data, tuple) and len(data) == 2 and isinstance(data[0], list) and _is_number(data[1]):
        return data[0]  # automorphism_group_gens() gives the generators and the order
    if isinstance(data, Element | str) or _flat(data):
        return [data]
    table = getattr(data, "ndim", 0) == 2
    if not (table or (isinstance(data, list | tuple) and data and all(map(_flat, data)))):
        return data
    if not isinstance(data, np.ndarray | list | tuple):
        return [data]
    n, permutations = len(data[0]) if len(data) else 0, [images_of(row) is not None for row in data]
    if len(data) != n:
        return data
    could_be_matrix = table and bool((data < field.order()).all())
    return data if all(permutations) and not could_be_matrix else [data]


def permutation_images(T: Matrix) -> tuple[int, ...] | None:
    """The column of the one in each row, if the square matrix ``T`` is a permutation matrix."""
    entries = sorted(T.dict().items())
    rows = [i for (i, _), _ in entries]
    columns = [j for (_, j), _ in entries]
    everywhere = list(range(T.nrows()))
    if rows != everywhere or sorted(columns) != everywhere or any(entry != 1 for _, entry in entries):
        return None
    return tuple(columns)
