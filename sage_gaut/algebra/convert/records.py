"""Fields and matrices as plain data, for code files and pickles."""

import math
from typing import Any

from sage_gaut._arguments import integer
from sage_gaut._sage import GF, ZZ, FiniteField, Matrix, PolynomialRing
from sage_gaut.algebra.convert.arrays import check_shape, from_entries, to_rows
from sage_gaut.algebra.linear.fields import element_reader, has_default_modulus

_MOST_FIELD_BITS = 4096


def field_record(field: FiniteField) -> dict[str, Any]:
    record: dict[str, Any] = {"characteristic": int(field.characteristic()), "degree": int(field.degree())}
    if field.degree() > 1:
        record |= {"modulus": [int(c) for c in field.modulus().list()], "generator": field.variable_name()}
    return record


def read_field(record: dict[str, Any]) -> FiniteField:
    p = integer(record["characteristic"], "the characteristic", 2, 1 << 1024)
    degree = integer(record["degree"], "the degree of the field", 1, 1024)
    if degree * math.log2(p) > _MOST_FIELD_BITS:
        raise ValueError(f"a stored field has at most 2^{_MOST_FIELD_BITS} elements, not {p}^{degree}")
    if not ZZ(p).is_pseudoprime():
        raise ValueError(f"the characteristic {p} is not a prime")
    if degree == 1:
        return GF(p)
    coefficients = [integer(c, "a coefficient of the modulus", 0, p - 1) for c in record["modulus"]]
    modulus = PolynomialRing(GF(p), "x")(coefficients)
    if modulus.degree() != degree or not modulus.is_monic() or not modulus.is_irreducible():
        raise ValueError(f"the modulus {modulus} is not monic and irreducible of degree {degree}")
    name = str(record["generator"])
    # GF(4) is not GF(4, "z2", modulus=...) in Sage: only the first embeds in the larger fields.
    if name == f"z{degree}" and has_default_modulus(p, degree) and GF(p**degree).modulus() == modulus:
        return GF(p**degree)
    return GF(p**degree, name, modulus=modulus)


def matrix_record(M: Matrix) -> dict[str, Any]:
    """For each row its non-zero columns and, past GF(2), the integer representations of the entries."""
    rows = to_rows(M)
    record: dict[str, Any] = {"columns": int(M.ncols()), "rows": [[j for j, _ in row] for row in rows]}
    if M.base_ring().order() > 2:
        record["values"] = [[value for _, value in row] for row in rows]
    if M.is_sparse():
        record["sparse"] = True
    return record


def read_matrix_record(record: dict[str, Any], field: FiniteField) -> Matrix:
    rows = record["rows"]
    columns = integer(record["columns"], "the number of columns")
    check_shape(len(rows), columns)
    if field.order() > 2 or "values" in record:
        values = record["values"]
    else:
        values = [[1] * len(row) for row in rows]
    if [len(row) for row in rows] != [len(row) for row in values]:
        raise ValueError("a matrix has not as many values as positions")
    read = element_reader(field, "integer")
    entries = {}
    for i, row in enumerate(rows):
        for column, value in zip(row, values[i], strict=True):
            j = integer(column, "a column", 0, columns - 1)
            entries[i, j] = read(integer(value, "a value", 1))
    if len(entries) != sum(map(len, rows)):
        raise ValueError("a row names a column twice")
    if record.get("sparse"):
        return from_entries(field, len(rows), columns, entries, dense=False)
    return from_entries(field, len(rows), columns, entries)
