"""
The types of the values on the command line, and the groups of options that several commands have.

The name of a type appears in the messages of argparse, as in "invalid count value". A help text ends with the
default in brackets. The defaults themselves are the library's: an option that is not given stays None.
"""

import math
import os
from argparse import ArgumentParser, ArgumentTypeError

_MOST_POINTS = 10_000


def _range_of(text: str) -> list[float]:
    """Read ``START``, ``START:END`` or ``START:END:STEP``."""
    malformed = ArgumentTypeError(f"{text!r} is neither a number nor a range START:END[:STEP]")
    try:
        fields = [float(field) for field in text.split(":")]
    except ValueError:
        raise malformed from None
    has_step = len(fields) == 3
    start = fields[0]
    end = fields[1] if len(fields) > 1 else start
    step = fields[2] if has_step else 1.0
    if len(fields) > 3 or not step > 0:
        raise malformed
    steps = (end - start) / step + 1e-9  # rounding must not lose the end
    if not 0 <= steps < _MOST_POINTS:
        raise malformed
    if has_step and steps < 1 and step > end:
        raise ArgumentTypeError(f"the step of {text!r} passes its end; the order is START:END:STEP")
    return [start + i * step for i in range(math.floor(steps) + 1)]


def numbers(text: str) -> list[float]:
    """``4``, ``4,5.5``, or ``0:6:0.5`` for start, end and step, with the end included."""
    values = []
    for part in text.split(","):
        values += _range_of(part)
    return values


def count(text: str) -> int:
    """A whole number, which may be written ``1e8``."""
    if not float(text).is_integer():
        raise ValueError
    if text.isdigit():
        return int(text)  # a float would lose the last digits of a long number
    return int(float(text))


def words(text: str) -> list[str]:
    return text.split(",")


def decoders(text: str) -> list[str]:
    if os.path.exists(text):  # the name of a file may have a comma
        return [text]
    return words(text)


def indices(text: str) -> list[int]:
    return [int(word) for word in words(text)]


def add_code_options(parser: ArgumentParser, *, optional: bool = False) -> None:
    """Add the code, and the options that say how to read it from a matrix file."""
    parser.add_argument(
        "code",
        nargs="?" if optional else None,
        help="a code file, a matrix file in any format, or a name in the catalog",
    )
    group = parser.add_argument_group("for a matrix file")

    def add_flag_and_opposite(name: str, about: str, opposite: str, about_opposite: str) -> None:
        either = group.add_mutually_exclusive_group()
        either.add_argument(f"--{name}", action="store_const", const=True, help=about)
        either.add_argument(opposite, dest=name, action="store_const", const=False, help=about_opposite)

    add_flag_and_opposite(
        "generator", "it holds a generator matrix", "--parity-check", "it does not, whatever it says"
    )
    add_flag_and_opposite(
        "transpose", "its rows are the columns", "--no-transpose", "they are not, however it looks"
    )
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


def add_code_parameters(parser: ArgumentParser, *, must_save: bool) -> None:
    parser.add_argument("n", type=int, help="length")
    parser.add_argument("k", type=int, help="dimension")
    parser.add_argument("--delta", type=int, help="entries of T beyond a permutation's (10)")
    parser.add_argument("--min-distance", type=int, metavar="D", help="the least acceptable minimum distance")
    parser.add_argument("-o", "--output", required=must_save, metavar="FILE", help="the code file to write")


def precision(text: str) -> object:
    from sage_gaut._kernels.plans.fixed_point import FixedPoint  # --help loads no kernel

    if text in ("float32", "int16"):
        return text
    bits, *rest = text.split(",")
    if not bits.strip().isdecimal() or len(rest) > 2:
        raise ArgumentTypeError(f"{text!r} is not float32, int16, or a fixed point such as 5 or 5,0.5,7")
    try:
        step = float(rest[0]) if rest else None
        total_bits = int(rest[1]) if rest[1:] else None
        return FixedPoint(int(bits), step=step, total_bits=total_bits)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def add_bp_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("belief propagation")
    group.add_argument("--rule", choices=["min-sum", "sum-product"], help="also of SC (min-sum)")
    group.add_argument("--scale", type=float, help="the factor of min-sum (0.75)")
    group.add_argument("--offset", type=float, help="the offset of min-sum (0)")
    group.add_argument("--schedule", choices=["flooding", "layered"], help="(flooding)")
    group.add_argument(
        "--precision",
        type=precision,
        metavar="P",
        help="float32 (the default), int16, or BITS[,STEP[,TOTAL_BITS]]",
    )


def add_channel_options(parser: ArgumentParser, about_ebn0: str, *, several: bool = False) -> None:
    """A simulation needs one level or several, and a search may have one."""
    level = parser.add_mutually_exclusive_group(required=several)
    kind = numbers if several else float
    level.add_argument("--ebn0", dest="ebn0_db", type=kind, metavar="DB", help=about_ebn0)
    level.add_argument("--esn0", dest="esn0_db", type=kind, metavar="DB", help="Es/N0 in place of Eb/N0")
    level.add_argument("--crossover", type=kind, metavar="P", help="the crossover probability of a BSC")
    level.add_argument("--erasure", type=kind, metavar="P", help="the probability of an erasure")
    parser.add_argument("--channel", metavar="NAME", help="awgn (default), rayleigh, bsc or bec")


def add_worker_options(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, help="threads to use (all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def add_depth_options(parser: ArgumentParser, default_frames: str) -> None:
    parser.add_argument(
        "--min-errors",
        type=count,
        metavar="N",
        help="frame errors that end a point (300); the FER then is too high by up to 1 part in N - 1",
    )
    parser.add_argument(
        "--max-frames", type=count, metavar="N", help=f"frames that end a point ({default_frames})"
    )


def add_stopping_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--stop-after", type=int, metavar="M", help="end an ensemble once M paths have a code word"
    )
    parser.add_argument(
        "--stop-within", type=int, metavar="I", help="and count only paths of at most I iterations"
    )


def add_soft_option(parser: ArgumentParser) -> None:
    parser.add_argument("--soft", choices=["sum", "last"], help="what BP hands on to a fallback (sum)")


def add_budget_options(parser: ArgumentParser, default_seconds: int) -> None:
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help=f"({default_seconds})")
    parser.add_argument(
        "--candidates", type=count, metavar="N", help="a reproducible budget in place of the time"
    )
