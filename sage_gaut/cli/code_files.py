"""Loading the code that a command works on: from a file, with the reader's options, or from the catalog."""

from __future__ import annotations

import re
import warnings
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sage_gaut
from sage_gaut import catalog
from sage_gaut.cli.shared import flag_of, given

if TYPE_CHECKING:
    from sage_gaut.code import GAutCode

_READER_OPTIONS = (
    "generator", "transpose", "field", "modulus", "values", "format", "lifting", "zero_block", "variable",
)  # fmt: skip
_OPPOSITE_FLAGS = {"generator=False": "--parity-check", "transpose=False": "--no-transpose"}
# A keyword of the reader in one of its messages, such as transpose=True, format='qc', lifting=8 or field=.
_KEYWORD = re.compile(
    rf"(?<= )(?P<name>{'|'.join(_READER_OPTIONS)})="
    r"(?:True|False|['\"](?P<text>\w+)['\"]|(?P<number>-?\d+)|(?![\w(]))"
)


def _as_flag(keyword: re.Match[str]) -> str:
    if keyword.group() in _OPPOSITE_FLAGS:
        return _OPPOSITE_FLAGS[keyword.group()]
    flag = flag_of(keyword["name"])
    if keyword["number"]:
        return f"{flag}={keyword['number']}"
    if keyword["text"]:
        return f"{flag} {keyword['text']}"
    return flag


def _in_flags(message: object) -> str:
    """Return the library's message with flags in place of its keywords."""
    return _KEYWORD.sub(_as_flag, str(message))


def _from_catalog(name: str, unused_options: dict[str, Any]) -> GAutCode:
    try:
        code = catalog.load(name)
    except ValueError as error:
        raise ValueError(f"{name} is neither a file nor in the catalog: {error}") from None
    for option, value in unused_options.items():
        flag = _OPPOSITE_FLAGS.get(f"{option}={value}", flag_of(option))
        warnings.warn(f"{flag} does not apply, as {name} is a code of the catalog", stacklevel=1)
    return code


def _from_file(path: str, options: dict[str, Any], *, values_have_another_use: bool) -> GAutCode:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            code = sage_gaut.load_code(path, **options)
    except ValueError as error:
        raise ValueError(_in_flags(error)) from None
    for warning in caught:
        if values_have_another_use and "values= does not apply" in str(warning.message):
            continue
        warnings.warn(_in_flags(warning.message), warning.category, stacklevel=1)
    return code


def reader_options(args: Namespace) -> dict[str, Any]:
    return given(args, *_READER_OPTIONS)


def load(args: Namespace) -> GAutCode:
    options = reader_options(args)
    # The command check also reads its further matrices with --values.
    values_have_another_use = bool(getattr(args, "matrices", None))
    if Path(args.code).expanduser().exists():
        return _from_file(args.code, options, values_have_another_use=values_have_another_use)
    if values_have_another_use:
        options.pop("values", None)
    return _from_catalog(args.code, unused_options=options)
