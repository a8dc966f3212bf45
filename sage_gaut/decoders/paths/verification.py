"""Checking a path against its code, and bringing its parts into one form."""

from typing import Any, NamedTuple

import numpy as np

from sage_gaut._arguments import one_or_many, positions, real
from sage_gaut._code import GAutCode
from sage_gaut._kernels.plans.ensemble import BPOptions
from sage_gaut._sage import Element, Matrix, Vector, matrix
from sage_gaut.algebra.conversion import dense, frozen, to_matrix
from sage_gaut.algebra.symbols import to_symbols
from sage_gaut.decoders.bp import as_keywords, options_over
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.decoders.paths.path import BP_OPTIONS, DecodingPath

_LARGEST_GAIN = 1e6


class Verified(NamedTuple):
    path: DecodingPath  # with all its options, immutable matrices and a value for each variable
    reach: Matrix | None  # rows (h, s) with h x = s on all code words x that it can give; None for no limit


def _for_each_variable(given: Any, name: str, n: int, variables: int, most: float, neutral: float) -> Any:
    """Return one float32 for each variable, or None if they change nothing."""
    if given is None:
        return None
    values = [real(value, f"each value of {name}", -most, most) for value in one_or_many(given)]
    if np.ndim(given) == 0 and not isinstance(given, Vector):
        values *= variables
    if len(values) not in (n, variables):
        wanted = f"{n}" if variables == n else f"{n} or, with the auxiliary variables, {variables}"
        raise ValueError(f"{name} must be one number or have length {wanted}, not {len(values)}")
    array = np.array(values + [neutral] * (variables - len(values)), np.float32) + np.float32(0)
    return None if (array == neutral).all() else array


def _is_row(item: Any) -> bool:
    return hasattr(item, "__len__") and (isinstance(item, Vector) or not isinstance(item, Element))


def _over(field: Any, rows: Any) -> Matrix:
    """As in a decoder's words, an integer stands for the element that it represents."""
    return to_matrix(rows, field, "integer" if field.degree() > 1 else None)


def as_rows(rows: Any, code: GAutCode) -> Matrix | None:
    """Return further checks as a matrix, or None for none. A single row needs no brackets of its own."""
    if rows is None or (isinstance(rows, list | tuple | np.ndarray) and not len(rows)):
        return None
    if isinstance(rows, Vector | list | tuple | np.ndarray) and not _is_row(rows[0]):
        rows = [rows]
    M = _over(code.base_ring(), rows)
    return frozen(M) if M.nrows() else None


def _projection(M: Matrix, n: int) -> Matrix:
    """What the equations ``M``, with their right side last, say of the first n variables alone."""
    extra = M.ncols() - 1 - n
    reduced = M.matrix_from_columns([*range(n, n + extra), *range(n), n + extra]).echelon_form()
    rows = [i for i, pivot in enumerate(reduced.pivots()) if pivot >= extra]
    return reduced.matrix_from_rows_and_columns(rows, range(extra, M.ncols()))


def _reach(code: GAutCode, H: Matrix, checks: Matrix | None, syndrome: Any) -> Matrix | None:
    """Verify that the solutions of a graph are code words, and return the equations that single them out."""
    n, field = code.length(), code.base_ring()

    def homogeneous(M: Matrix, width: int) -> Matrix:
        return dense(M).augment(matrix(field, M.nrows(), width - M.ncols() + 1))

    dual, graph = homogeneous(code.parity_check_matrix(), n), homogeneous(H, H.ncols())
    implied = _projection(graph, n)
    if dual.stack(implied).rank() > dual.nrows():
        what = "has a row" if H.ncols() == n else "implies a check"
        raise ValueError(f"the matrix defines another code: it {what} that is not a dual code word")
    if checks is not None:
        further = homogeneous(checks, H.ncols())
        redundant = graph.stack(homogeneous(code.parity_check_matrix(), H.ncols())).right_kernel_matrix()
        if useless := [i for i, row in enumerate(further * redundant.transpose()) if not row]:
            raise ValueError(f"row {useless[0]} of checks lies in the dual code, so it selects no subcode")
        further.set_column(H.ncols(), syndrome)
        implied = _projection(graph.stack(further), n)
        if n in implied.pivots():
            raise ValueError("no word has this syndrome: the checks depend on each other and the code's")
    if (missing := implied.stack(dual).rank() - implied.nrows()) > 0:
        raise ValueError(
            f"the matrix defines another code: its rank is {dual.nrows() - missing}, not {dual.nrows()}"
            + ("" if H.ncols() == n else ", once the auxiliary variables are eliminated")
        )
    return None if checks is None else implied


def _options(path: DecodingPath, defaults: BPOptions, field: Any) -> dict[str, Any]:
    own = {name: value for name, value in path.parts().items() if name in BP_OPTIONS}
    inherited = as_keywords(defaults, field)
    if own.get("rule") == "sum-product" and "scale" in inherited:  # the correction is for min-sum
        inherited |= {"scale": BPOptions.scale, "offset": BPOptions.offset}
    return as_keywords(options_over(field, inherited | own), field)


def verified(code: GAutCode, path: DecodingPath, defaults: BPOptions) -> Verified:
    """Return the path in its one form, or raise the reason why it does not fit the code."""
    if not isinstance(path, DecodingPath):
        raise TypeError(f"expected a DecodingPath, not {type(path).__name__}")
    n = int(code.length())
    T = None if path.automorphism is None else frozen(code.gaut()._member(path.automorphism))
    if path.decoder is not None:
        if others := sorted(path.parts().keys() - {"automorphism", "gains", "decoder"}):
            raise ValueError(f"{others[0]} is for BP, and this path has a decoder in place of that")
        decoder = as_decoder(path.decoder)
        if decoder.code() != code:
            raise ValueError(f"the decoder {decoder.label()} is for another code")
        gains = _for_each_variable(path.gains, "gains", n, n, _LARGEST_GAIN, 1)
        return Verified(DecodingPath(automorphism=T, gains=gains, decoder=decoder), None)

    own = path.matrix.decoding_matrix() if isinstance(path.matrix, GAutCode) else path.matrix
    own = None if own is None else frozen(_over(code.base_ring(), own))
    H, checks = code.decoding_matrix() if own is None else own, as_rows(path.checks, code)
    if H.ncols() < n:
        raise ValueError(f"the matrix has {H.ncols()} columns, and the code has length {n}")
    if checks is not None and checks.ncols() not in (n, H.ncols()):
        raise ValueError(f"the checks have {checks.ncols()} columns, and the code has length {n}")
    rows = 0 if checks is None else checks.nrows()
    syndrome = [0] * rows if path.syndrome is None else one_or_many(path.syndrome)
    if len(syndrome) != rows:
        raise ValueError(f"the syndrome has length {len(syndrome)}, and there are {rows} further checks")
    try:
        syndrome = _over(code.base_ring(), [syndrome]).list() if rows else []
    except (TypeError, ValueError) as error:
        raise ValueError(f"the syndrome is not over the code's field: {error}") from None
    reach = None if own is None and checks is None else _reach(code, H, checks, syndrome)
    if reach is not None and T is not None:  # the equations hold for T x
        reach = (reach[:, :n] * dense(T)).augment(reach[:, n:])
    dropped = () if path.drop_rows is None else positions(path.drop_rows, "drop_rows", H.nrows())
    checked = DecodingPath(
        automorphism=T,
        matrix=own,
        drop_rows=dropped or None,
        checks=checks,
        syndrome=tuple(to_symbols(syndrome, code.base_ring()).tolist()) or None,
        gains=_for_each_variable(path.gains, "gains", n, H.ncols(), _LARGEST_GAIN, 1),
        memory=_for_each_variable(path.memory, "memory", n, H.ncols(), 1, 0),
        **_options(path, defaults, code.base_ring()),
    )
    return Verified(checked, reach)
