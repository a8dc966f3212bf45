"""A code as plain data, for code files, decoder files and pickles."""

from typing import TYPE_CHECKING, Any

from sage_gaut._arguments import check_version
from sage_gaut.algebra import records
from sage_gaut.algebra.conversion import dense

if TYPE_CHECKING:
    from sage_gaut._code.gaut_code import GAutCode

RECORD_VERSION = 1


def code_record(C: "GAutCode") -> dict[str, Any]:
    """Everything that the code carries, as plain data."""
    return {
        "name": C._name,
        "field": records.field_record(C.base_ring()),
        "decoding_matrix": records.matrix_record(C._decoding),
        "generator_matrix": None if C._generator is None else records.matrix_record(C._generator),
        "automorphisms": [records.matrix_record(T) for T in C._automorphisms],
        "punctured": list(C._punctured),
    }


def read_code_record(version: int, record: dict[str, Any], field: Any = None) -> dict[str, Any]:
    """The two matrices of a record, verified to belong together, and the options of its code."""
    check_version(version, RECORD_VERSION, "the stored code")
    field = records.read_field(record["field"]) if field is None else field
    H, G = records.read_matrix_record(record["decoding_matrix"], field), None
    if record["generator_matrix"] is not None:
        G = dense(records.read_matrix_record(record["generator_matrix"], field))
        fits = G.ncols() == H.ncols() and G.nrows() == G.rank() == H.ncols() - dense(H).rank()
        if not (fits and (dense(H) * G.transpose()).is_zero()):
            raise ValueError("the generator matrix does not belong to the decoding matrix")
    automorphisms = [records.read_matrix_record(T, field) for T in record["automorphisms"]]
    return {
        "H": H,
        "G": G,
        "automorphisms": automorphisms,
        "punctured": record["punctured"],
        "name": record["name"],
    }
