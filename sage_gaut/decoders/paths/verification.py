"""Checking the paths of an ensemble against their code, and bringing their parts into one form."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._arguments import one_or_many, positions, real
from sage_gaut._code import GAutCode
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._sage import Element, FiniteField, Matrix, Vector
from sage_gaut.algebra.convert.arrays import dense, frozen, to_matrix
from sage_gaut.algebra.convert.symbols import to_symbols
from sage_gaut.decoders.bp import as_keywords, options_over
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.decoders.paths.endomorphisms import preimage_count
from sage_gaut.decoders.paths.path import DecodingPath, bp_keywords_of
from sage_gaut.decoders.paths.subcodes import Subcodes

_LARGEST_GAIN = 1e6
_MOST_KERNEL_SYMBOLS = 1 << 28  # in the words that the endomorphisms of one ensemble take to 0


class Verified(NamedTuple):
    path: DecodingPath  # with all its options, immutable matrices and a value for each variable
    subcode: Matrix | None  # the equations of the code words that it can give; None if it can give all


def _for_each_variable(
    given: Any, name: str, n: int, variables: int, *, largest: float, neutral: float
) -> NDArray[np.float32] | None:
    """Return one float32 for each variable, or None if they change nothing."""
    if given is None:
        return None
    values = [real(value, f"each value of {name}", -largest, largest) for value in one_or_many(given)]
    is_one_number = np.ndim(given) == 0 and not isinstance(given, Vector)
    if is_one_number:
        values *= variables
    if len(values) not in (n, variables):
        wanted = str(n)
        if variables != n:
            wanted += f" or, with the auxiliary variables, {variables}"
        raise ValueError(f"{name} must be one number or have length {wanted}, not {len(values)}")
    values += [neutral] * (variables - len(values))
    array = np.array(values, np.float32) + np.float32(0)  # so that -0 and 0 have one fingerprint
    if (array == neutral).all():
        return None
    return array


def _gains(path: DecodingPath, n: int, variables: int) -> NDArray[np.float32] | None:
    return _for_each_variable(path.gains, "gains", n, variables, largest=_LARGEST_GAIN, neutral=1)


def _is_row(item: object) -> bool:
    if isinstance(item, Element):  # an element of an extension field may have a length too
        return isinstance(item, Vector)
    return hasattr(item, "__len__")


def _matrix_over(field: FiniteField, rows: Any) -> Matrix:
    """As in a decoder's words, an integer stands for the element that it represents."""
    if field.degree() > 1:
        return to_matrix(rows, field, "integer")
    return to_matrix(rows, field, None)


def as_rows(rows: Any, code: GAutCode) -> Matrix | None:
    """Return further checks as a matrix, or None for none. A single row needs no brackets of its own."""
    if rows is None:
        return None
    if isinstance(rows, list | tuple | np.ndarray) and len(rows) == 0:
        return None
    if isinstance(rows, Vector | list | tuple | np.ndarray) and not _is_row(rows[0]):
        rows = [rows]
    M = _matrix_over(code.base_ring(), rows)
    if M.nrows() == 0:
        return None
    return frozen(M)


def _own_matrix(path: DecodingPath, code: GAutCode) -> Matrix | None:
    given = path.matrix
    if given is None:
        return None
    if isinstance(given, GAutCode):
        given = given.decoding_matrix()
    return frozen(_matrix_over(code.base_ring(), given))


def _syndrome(path: DecodingPath, checks: Matrix | None, field: FiniteField) -> list[Element]:
    count = 0
    if checks is not None:
        count = checks.nrows()
    if path.syndrome is None:
        values = [0] * count
    else:
        values = one_or_many(path.syndrome)
    if len(values) != count:
        raise ValueError(f"the syndrome has length {len(values)}, and there are {count} further checks")
    if count == 0:
        return []
    try:
        return _matrix_over(field, [values]).list()
    except (TypeError, ValueError) as error:
        raise ValueError(f"the syndrome is not over the code's field: {error}") from None


def _all_bp_keywords(path: DecodingPath, defaults: BPOptions, field: FiniteField) -> dict[str, Any]:
    own = bp_keywords_of(path)
    inherited = as_keywords(defaults, field)
    if own.get("rule") == "sum-product" and "scale" in inherited:  # the correction is for min-sum
        inherited |= {"scale": BPOptions.scale, "offset": BPOptions.offset}
    return as_keywords(options_over(field, inherited | own), field)


def _verified_decoder_path(code: GAutCode, path: DecodingPath, maps: dict[str, Any]) -> Verified:
    bp_parts = path.parts().keys() - {"automorphism", "endomorphism", "gains", "decoder"}
    if bp_parts:
        raise ValueError(f"{min(bp_parts)} is for BP, and this path has a decoder in place of that")
    decoder = as_decoder(path.decoder)
    if decoder.code() != code:
        raise ValueError(f"the decoder {decoder.label()} is for another code")
    n = int(code.length())
    return Verified(DecodingPath(**maps, gains=_gains(path, n, n), decoder=decoder), subcode=None)


class Verifier:
    """Verifies one path after the other. Neighbours with the same graph and checks share most of the work."""

    def __init__(self, code: GAutCode, defaults: BPOptions) -> None:
        self._code = code
        self._defaults = defaults
        self._latest_subcodes: Subcodes | None = None
        self._preimages = 0

    def _verified_maps(self, path: DecodingPath) -> dict[str, Matrix]:
        """Return the path's one map under its keyword, or nothing."""
        code = self._code
        if path.automorphism is not None and path.endomorphism is not None:
            raise ValueError("a path has an automorphism or an endomorphism, not both; give their product")
        if path.automorphism is not None:
            return {"automorphism": frozen(code.gaut()._member(path.automorphism))}
        if path.endomorphism is None:
            return {}
        T = frozen(code.gaut()._endomorphism(path.endomorphism))
        self._preimages += preimage_count(code, T)
        most = _MOST_KERNEL_SYMBOLS // int(code.length())
        if self._preimages > most:
            raise ValueError(f"at this length an ensemble is limited to {most} preimages on all its paths")
        return {"endomorphism": T}

    def _subcodes_of(self, H: Matrix, checks: Matrix | None) -> Subcodes:
        if self._latest_subcodes is None or not self._latest_subcodes.are_of(H, checks):
            self._latest_subcodes = Subcodes(self._code, H, checks)
        return self._latest_subcodes

    def _verified_bp_path(self, path: DecodingPath, maps: dict[str, Any]) -> Verified:
        code = self._code
        n = int(code.length())
        field = code.base_ring()
        own_matrix = _own_matrix(path, code)
        H = code.decoding_matrix() if own_matrix is None else own_matrix
        variables = H.ncols()
        checks = as_rows(path.checks, code)
        if variables < n:
            raise ValueError(f"the matrix has {variables} columns, and the code has length {n}")
        if checks is not None and checks.ncols() not in (n, variables):
            raise ValueError(f"the checks have {checks.ncols()} columns, and the code has length {n}")
        syndrome = _syndrome(path, checks, field)

        subcode = None
        if own_matrix is not None or checks is not None:
            subcode = self._subcodes_of(H, checks).equations(syndrome)
        if subcode is not None and maps:  # the equations hold for T x
            (T,) = maps.values()
            subcode = (subcode[:, :n] * dense(T)).augment(subcode[:, n:])

        dropped: tuple[int, ...] = ()
        if path.drop_rows is not None:
            dropped = positions(path.drop_rows, "drop_rows", H.nrows())
        checked = DecodingPath(
            **maps,
            matrix=own_matrix,
            drop_rows=dropped or None,
            checks=checks,
            syndrome=tuple(to_symbols(syndrome, field).tolist()) or None,
            gains=_gains(path, n, variables),
            memory=_for_each_variable(path.memory, "memory", n, variables, largest=1, neutral=0),
            **_all_bp_keywords(path, self._defaults, field),
        )
        return Verified(checked, subcode)

    def verified(self, path: object) -> Verified:
        """Return the path in its one form, or raise the reason why it does not fit the code."""
        if not isinstance(path, DecodingPath):
            raise TypeError(f"expected a DecodingPath, not {type(path).__name__}")
        maps = self._verified_maps(path)
        if path.decoder is not None:
            return _verified_decoder_path(self._code, path, maps)
        return self._verified_bp_path(path, maps)
