"""A code as plain data, for code files, decoder files and pickles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage_gaut._arguments import check_version
from sage_gaut._sage import FiniteField, Matrix
from sage_gaut.algebra.convert import records
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.algebra.matrices import check_total_entries
from sage_gaut.types import FieldLike

if TYPE_CHECKING:
    from sage_gaut._code.gaut_code import GAutCode

RECORD_VERSION = 3


def code_record(C: GAutCode) -> dict[str, Any]:
    """Everything that the code carries, as plain data."""
    generator = None
    if C._generator is not None:
        generator = records.matrix_record(C._generator)
    return {
        "name": C._name,
        "field": records.field_record(C.base_ring()),
        "decoding_matrix": records.matrix_record(C._decoding),
        "generator_matrix": generator,
        "automorphisms": [records.matrix_record(T) for T in C._automorphisms],
        "punctured": C.punctured_positions(),
        "repeated": C.repeated_positions(),
        "sc_order": C.sc_order(),
        "sc_erased": C.sc_erased(),
    }


def _read_automorphisms(stored: list[dict[str, Any]], field: FiniteField, length: int) -> list[Matrix]:
    """Refuse what cannot be invertible before any matrix is built, since an empty one takes memory too."""
    for i, record in enumerate(stored):
        rows = len(record["rows"])
        columns = record["columns"]
        if (rows, columns) != (length, length):
            raise ValueError(
                f"automorphisms[{i}]: the matrix has the wrong shape: "
                f"it is {rows} x {columns}, not {length} x {length}"
            )
        if not all(record["rows"]):
            raise ValueError(f"automorphisms[{i}]: the matrix is singular: it has a row of zeros")
    check_total_entries(len(stored), length)
    return [records.read_matrix_record(record, field) for record in stored]


def read_code_record(version: int, record: dict[str, Any], field: FieldLike | None = None) -> dict[str, Any]:
    """The two matrices of a record, verified to belong together, and the options of its code."""
    check_version(version, RECORD_VERSION, "the stored code")
    if version == 1:
        record = record | {"repeated": [], "sc_order": None}
    if version < 3:
        record = record | {"sc_erased": []}
    if field is None:
        field = records.read_field(record["field"])
    H = records.read_matrix_record(record["decoding_matrix"], field)
    G = None
    if record["generator_matrix"] is not None:
        G = dense(records.read_matrix_record(record["generator_matrix"], field))
        fits = G.ncols() == H.ncols() and G.nrows() == G.rank() == H.ncols() - dense(H).rank()
        if not (fits and (dense(H) * G.transpose()).is_zero()):
            raise ValueError("the generator matrix does not belong to the decoding matrix")
    automorphisms = _read_automorphisms(record["automorphisms"], field, H.ncols())
    return {
        "H": H,
        "G": G,
        "automorphisms": automorphisms,
        "punctured": record["punctured"],
        "repeated": record["repeated"],
        "sc_order": record["sc_order"],
        "sc_erased": record["sc_erased"],
        "name": record["name"],
    }
