"""The code that a command works on: its options, and reading it. The parser imports this, so it is light."""

import re
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

import sage_gaut

_OPTIONS = (
    "generator", "transpose", "field", "modulus", "values", "format", "lifting", "zero_block", "variable",
)  # fmt: skip
_FLAGS = {"generator=False": "--parity-check", "transpose=False": "--no-transpose"}
_KEYWORD = re.compile(rf"(?<= )({'|'.join(_OPTIONS)})=(?:True|False|['\"](\w+)['\"]|(-?\d+)|(?![\w(]))")


def code_options(parser: Any, **how_many: Any) -> None:
    parser.add_argument(
        "code", **how_many, help="a code file, a matrix file in any format, or a name in the catalog"
    )
    group = parser.add_argument_group("for a matrix file")
    for name, yes, opposite, no in [
        ("generator", "it holds a generator matrix", "--parity-check", "it does not, whatever it says"),
        ("transpose", "its rows are the columns", "--no-transpose", "they are not, however it looks"),
    ]:
        either = group.add_mutually_exclusive_group()
        either.add_argument(f"--{name}", action="store_const", const=True, help=yes)
        either.add_argument(opposite, dest=name, action="store_const", const=False, help=no)
    group.add_argument("--field", type=int, metavar="Q", help="the order of its field (as it says, or 2)")
    group.add_argument("--modulus", metavar="POLYNOMIAL", help="of an extension field, such as x^6+x+1 or 67")
    group.add_argument(
        "--values", choices=["integer", "exponent"], help="what its numbers mean in an extension field"
    )
    group.add_argument(
        "--format",
        choices=["alist", "dense", "qc", "mtx", "rows", "coordinates", "shifts"],
        help="its format (by content)",
    )
    group.add_argument("--lifting", type=int, metavar="Z", help="the lifting size of a base matrix")
    group.add_argument(
        "--zero-block", type=int, metavar="N", help="its number for a zero block (any negative one)"
    )
    group.add_argument("--variable", metavar="NAME", help="which of its matrices or sheets")


def _flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def _in_flags(message: object) -> str:
    """The library's message, with flags in place of its keywords."""

    def as_flag(found: re.Match[str]) -> str:
        keyword, text, number = found.groups()
        if found[0] in _FLAGS:
            return _FLAGS[found[0]]
        if number:
            return f"{_flag(keyword)}={number}"
        return f"{_flag(keyword)} {text or ''}".strip()

    return _KEYWORD.sub(as_flag, str(message))


def _from_catalog(name: str, options: dict[str, Any]) -> Any:
    from sage_gaut import catalog

    try:
        code = catalog.load(name)
    except ValueError as error:
        raise ValueError(f"{name} is neither a file nor in the catalog: {error}") from None
    for option, value in options.items():
        flag = _FLAGS.get(f"{option}={value}", _flag(option))
        warnings.warn(f"{flag} does not apply, as {name} is a code of the catalog", stacklevel=1)
    return code


def reader_options(args: Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _OPTIONS if getattr(args, name) is not None}


def load(args: Namespace) -> Any:
    options = reader_options(args)
    for_others = bool(getattr(args, "matrices", None))  # --values serves the matrices to check as well
    if not Path(args.code).expanduser().exists():
        return _from_catalog(
            args.code, {k: v for k, v in options.items() if not (for_others and k == "values")}
        )
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            code = sage_gaut.load_code(args.code, **options)
    except ValueError as error:
        raise ValueError(_in_flags(error)) from None
    for warning in caught:
        if not (for_others and "values= does not apply" in str(warning.message)):
            warnings.warn(_in_flags(warning.message), warning.category, stacklevel=1)
    return code
