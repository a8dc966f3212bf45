"""
Limits on the size of an ensemble, which are checked before any of its paths is built.

A few characters, such as ``powers=10000000``, can ask for more than any memory holds. Three totals are
limited:

- the paths, with those of nested ensembles;
- the entries of dense matrices. A path with an automorphism, a matrix or checks of its own is verified and
  kept as dense matrices of up to n^2 entries;
- the edges and the variables of the graphs that the paths run BP on, and the inputs of their other decoders.
"""

from collections.abc import Sequence

from sage_gaut._code import GAutCode
from sage_gaut._sage import Matrix
from sage_gaut.algebra.matrices import weight
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.paths.path import DecodingPath

MAX_PATHS = 1 << 16
_MOST_DENSE_BITS = 1 << 35
_BITS_OF_A_SYMBOL = 32  # in Sage's dense matrices over a field other than GF(2)
_MOST_GRAPH_ENTRIES = 1 << 25


def check_total_paths(count: int) -> None:
    if count > MAX_PATHS:
        raise ValueError(
            f"an ensemble is limited to {MAX_PATHS} paths, with those of nested ensembles, "
            f"and this one would have {count}"
        )


def _check_dense_entries(code: GAutCode, count: int) -> None:
    n = int(code.length())
    bits = 1 if code.base_ring().order() == 2 else _BITS_OF_A_SYMBOL
    most = _MOST_DENSE_BITS // (bits * n * n)
    if count > most:
        raise ValueError(
            f"at length {n} an ensemble is limited to {most} paths with an automorphism, a matrix or checks "
            f"of their own, since each takes up to {n}^2 entries of memory, and this one would have {count}"
        )


def check_count(code: GAutCode, count: int, nested: int = 1) -> None:
    """Refuse so many paths with matrices of their own, each around a decoder that has ``nested`` paths."""
    check_total_paths(count * nested)
    _check_dense_entries(code, count)


def _path_count(path: DecodingPath) -> int:
    if isinstance(path.decoder, KernelDecoder):
        return path.decoder.cost().paths
    return 1


def _has_matrices(path: DecodingPath) -> bool:
    return any(part is not None for part in (path.automorphism, path.endomorphism, path.matrix, path.checks))


def _check_graph_entries(code: GAutCode, paths: list[DecodingPath]) -> None:
    default_edges = int(weight(code.decoding_matrix()))
    entries = 0
    for path in paths:
        entries += int(code.length())
        if isinstance(path.matrix, Matrix):
            entries += int(weight(path.matrix))
        elif path.decoder is None:
            entries += default_edges
        if entries > _MOST_GRAPH_ENTRIES and len(paths) > 1:
            raise ValueError(
                f"the graphs of an ensemble are limited to {_MOST_GRAPH_ENTRIES} edges and variables in all, "
                f"and these {len(paths)} paths have more"
            )


def check_paths(code: GAutCode, given: Sequence[object]) -> None:
    """Refuse these paths if they are too much together. What else is wrong with one is found later."""
    paths = [path for path in given if isinstance(path, DecodingPath)]
    check_total_paths(sum(_path_count(path) for path in paths))
    _check_dense_entries(code, sum(_has_matrices(path) for path in paths))
    _check_graph_entries(code, paths)
