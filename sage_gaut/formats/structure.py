"""
The structure of the JSON in code files and decoder files.

Anyone can edit such a file. So before anything is built from a record, this module checks that each of its
parts is there and has the right type, and names the part that has not. Whether the values make sense is
checked later, by those who build from them.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sage_gaut._arguments import check_version, describe
from sage_gaut._code.records import RECORD_VERSION
from sage_gaut.types import PathLike

Record = dict[str, Any]

_TYPE_NAMES = {dict: "an object", list: "a list", str: "a text", int: "a whole number"}


@contextmanager
def naming_faults(path: PathLike, kind: str) -> Iterator[None]:
    """Turn what goes wrong while a file's content is built into a ``ValueError`` that names the file."""
    try:
        yield
    except KeyError as error:
        raise ValueError(f"{path}: the {kind} file is damaged: {error} is missing") from None
    except RecursionError:
        raise ValueError(f"{path}: the {kind} file is nested too deeply") from None
    except (TypeError, ValueError) as error:
        if "limit" in str(error):  # such a file may be in order
            raise ValueError(f"{path}: {error}") from None
        raise ValueError(f"{path}: the {kind} file is damaged: {error}") from None


def check_type(value: object, expected: type, name: str) -> None:
    if expected is int and isinstance(value, float) and value.is_integer():
        return  # some programs write every number so
    if not isinstance(value, expected) or isinstance(value, bool):
        raise ValueError(f"{name} must be {_TYPE_NAMES[expected]}, not {describe(value)}")


def part(record: Record, key: str, expected: type, *, or_null: bool = False) -> Any:
    if key not in record:
        raise ValueError(f"{key!r} is missing")
    if not (or_null and record[key] is None):
        check_type(record[key], expected, repr(key))
    return record[key]


def _check_numbers(values: Any, name: str) -> None:
    check_type(values, list, name)
    for value in values:
        if type(value) is not int:
            check_type(value, int, f"each entry of {name}")


def check_matrix(record: Any, name: str) -> None:
    check_type(record, dict, name)
    try:
        part(record, "columns", int)
        for row in part(record, "rows", list):
            _check_numbers(row, "a row")
        if "values" in record:
            for row in part(record, "values", list):
                _check_numbers(row, "a row of values")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def check_code(record: Record) -> None:
    check_version(record.get("version"), RECORD_VERSION, "the stored code")
    part(record, "name", str, or_null=True)
    field = part(record, "field", dict)
    part(field, "characteristic", int)
    degree = part(field, "degree", int)
    if degree > 1:
        _check_numbers(part(field, "modulus", list), "'modulus'")
        part(field, "generator", str)

    check_matrix(part(record, "decoding_matrix", dict), "decoding_matrix")
    if part(record, "generator_matrix", dict, or_null=True) is not None:
        check_matrix(record["generator_matrix"], "generator_matrix")
    for i, automorphism in enumerate(part(record, "automorphisms", list)):
        check_matrix(automorphism, f"automorphisms[{i}]")

    _check_numbers(part(record, "punctured", list), "'punctured'")
    if record["version"] > 1:
        _check_numbers(part(record, "repeated", list), "'repeated'")
        _check_numbers(part(record, "sc_order", list, or_null=True) or [], "'sc_order'")
    if record["version"] > 2:
        _check_numbers(part(record, "sc_erased", list), "'sc_erased'")
