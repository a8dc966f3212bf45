"""The commands and their options. Nothing heavy is imported here, so ``--help`` appears at once."""

import argparse
import math
import os
import re
from typing import Any, NoReturn

from sage_gaut import __version__
from sage_gaut.cli.code_files import code_options

_MOST_POINTS = 10_000


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later option shares its beginning.
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1:3 is a range, not an option

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"sage-gaut: error: {message} (see {self.prog} --help)\n")


def numbers(text: str) -> list[float]:
    """``4``, ``4,5.5``, or ``0:6:0.5`` for start, end and step, with the end included."""
    values = []
    for part in text.split(","):
        try:
            start, *rest = map(float, part.split(":"))
            end, step = [*rest, 1.0][:2] if rest else (start, 1.0)
            steps = math.floor((end - start) / step + 1e-9) if step > 0 and len(rest) < 3 else -1
        except (ValueError, OverflowError):
            steps = -1
        if not 0 <= steps < _MOST_POINTS:
            raise argparse.ArgumentTypeError(f"{part!r} is neither a number nor a range START:END[:STEP]")
        if len(rest) == 2 and steps == 0 and step > end:
            raise argparse.ArgumentTypeError(
                f"the step of {part!r} passes its end; the order is START:END:STEP"
            )
        values += [start + i * step for i in range(steps + 1)]
    return values


def count(text: str) -> int:
    """A whole number, which may be written ``1e8``."""
    if not float(text).is_integer():
        raise ValueError
    return int(text) if text.isdigit() else int(float(text))


def decoders(text: str) -> list[str]:
    return [text] if os.path.exists(text) else text.split(",")


def indices(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def _parameters(parser: Any, save: bool) -> None:
    parser.add_argument("n", type=int, help="length")
    parser.add_argument("k", type=int, help="dimension")
    parser.add_argument("--delta", type=int, help="entries of T beyond a permutation's (10)")
    parser.add_argument("--min-distance", type=int, metavar="D", help="the least acceptable minimum distance")
    parser.add_argument("-o", "--output", required=save, metavar="FILE", help="the code file to write")


def _bp_options(parser: Any) -> None:
    group = parser.add_argument_group("belief propagation")
    group.add_argument("--rule", choices=["min-sum", "sum-product"], help="also of SC (min-sum)")
    group.add_argument("--scale", type=float, help="the factor of min-sum (0.75)")
    group.add_argument("--offset", type=float, help="the offset of min-sum (0)")
    group.add_argument("--schedule", choices=["flooding", "layered"], help="(flooding)")
    group.add_argument("--precision", choices=["float32", "int16"], help="(float32)")


def _channel_options(parser: Any, about_ebn0: str, several: bool = False) -> None:
    """A simulation needs one level or several, and a search may have one."""
    level = parser.add_mutually_exclusive_group(required=several)
    kind = numbers if several else float
    level.add_argument("--ebn0", dest="ebn0_db", type=kind, metavar="DB", help=about_ebn0)
    level.add_argument("--esn0", dest="esn0_db", type=kind, metavar="DB", help="Es/N0 in place of Eb/N0")
    level.add_argument("--crossover", type=kind, metavar="P", help="the crossover probability of a BSC")
    level.add_argument("--erasure", type=kind, metavar="P", help="the probability of an erasure")
    parser.add_argument("--channel", metavar="NAME", help="awgn (default), rayleigh, bsc or bec")


def _worker_options(parser: Any) -> None:
    parser.add_argument("--workers", type=int, help="threads to use (all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def _depth_options(parser: Any, frames: str) -> None:
    parser.add_argument(
        "--min-errors",
        type=count,
        metavar="N",
        help="frame errors that end a point (300); the FER then is too high by up to 1 part in N - 1",
    )
    parser.add_argument("--max-frames", type=count, metavar="N", help=f"frames that end a point ({frames})")


def _stopping_options(parser: Any) -> None:
    parser.add_argument(
        "--stop-after", type=int, metavar="M", help="end an ensemble once M paths have a code word"
    )
    parser.add_argument(
        "--stop-within", type=int, metavar="I", help="and count only paths of at most I iterations"
    )


def _budget_options(parser: Any, seconds: int) -> None:
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help=f"({seconds})")
    parser.add_argument(
        "--candidates", type=count, metavar="N", help="a reproducible budget in place of the time"
    )


def build_parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="sage-gaut", description="Generalized automorphisms of linear codes, and decoding with them."
    )
    top.add_argument("--version", action="version", version=f"sage-gaut {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, random: bool = True) -> Any:
        parser = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        if random:
            parser.add_argument("--seed", type=int, default=0, help="(0)")
            parser.add_argument(
                "-q", "--quiet", dest="progress", action="store_false", help="show no progress"
            )
        return parser

    parser = command("construct", "build a code around a sparse automorphism")
    _parameters(parser, save=False)
    parser.add_argument("--field", type=int, metavar="Q", help="the order of the field (2)")
    parser.add_argument("--method", choices=["subspace", "paper"], help="how to choose the code (subspace)")
    parser.add_argument("--max-attempts", type=count, metavar="N", help="matrices to try (5000)")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="(30)")

    parser = command("info", "describe a code", random=False)
    code_options(parser)
    parser.add_argument(
        "--distance", action="store_true", help="find the minimum distance even of a large code"
    )
    parser.add_argument(
        "--group", action="store_true", help="find the group of all its permutation automorphisms"
    )

    parser = command("check", "test whether matrices are automorphisms of a code", random=False)
    code_options(parser)
    parser.add_argument(
        "matrices", nargs="*", metavar="matrix", help="matrix files (those that the code carries)"
    )

    parser = command("simulate", "measure error rates")
    code_options(parser, nargs="?")
    names = (
        "BP-30 (default), R-3-BP-10, GAED-3-BP-10, AED-, iGAED-, MBBP-8-BP-10, OSD-2, NearML, SCL-8, "
        "AED-8-SC, or a decoder file, which has its own code; repeat for more"
    )
    parser.add_argument("-d", "--decoder", action="extend", type=decoders, help=names)
    _channel_options(parser, "such as 5, 4,5.5 or 0:6:0.5", several=True)
    parser.add_argument("--punctured", type=indices, metavar="I,J", help="positions from 0 that are not sent")
    parser.add_argument("--drop-rows", type=indices, metavar="I,J", help="checks from 0 that GAED leaves out")
    _stopping_options(parser)
    parser.add_argument(
        "--count", choices=["code", "information"], help="the positions whose errors count (code)"
    )
    _depth_options(parser, "1e8")
    parser.add_argument(
        "--until-fer", type=float, metavar="FER", help="go on to better channels until each curve is below"
    )
    parser.add_argument("--step", type=float, help="of that sweep (0.5 dB, or 0.02 of --erasure)")
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="save to this file as it goes, and resume from it"
    )
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=".csv, .json, .tex, .png, .pdf or .svg; repeat for more",
    )
    _worker_options(parser)
    _bp_options(parser)

    parser = command("plot", "draw saved results and bounds", random=False)
    parser.add_argument("results", nargs="*", help="CSV or JSON files from simulate")
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help=".png, .pdf, .svg, or .tex for pgfplots"
    )
    parser.add_argument(
        "--published",
        action="append",
        default=[],
        metavar="NAME",
        help="add the published curves of this catalog code",
    )
    parser.add_argument(
        "--bound",
        action="append",
        default=[],
        metavar="NAME",
        help="add normal:N:K, meta-converse:N:K, rcu:N:K or union:CODE; repeat for more",
    )
    parser.add_argument(
        "--ebn0", dest="ebn0_db", type=numbers, metavar="DB", help="of the bounds (as the results)"
    )
    parser.add_argument(
        "--level",
        dest="level_name",
        metavar="NAME",
        help="the horizontal axis, such as ebn0_db, esn0_db or crossover (as simulated)",
    )
    parser.add_argument("--title")
    parser.add_argument("--rate", choices=["fer", "ber"], help="(fer)")

    parser = command("reproduce", "recompute the paper's table and figures")
    parser.add_argument("--full", action="store_true", help="the paper's depth: up to 1e8 frames a point")
    parser.add_argument(
        "--figure",
        choices=["3", "4", "5", "5g", "short-codes"],
        action="append",
        help="only this figure; 5g compares ensembles on the 5G (132,66) code, and short-codes compares "
        "codes and decoders for 64 bits in 128",
    )
    parser.add_argument("-o", "--output", default="reproduction", metavar="FOLDER", help="(reproduction)")
    _depth_options(parser, "5e6")
    _worker_options(parser)

    parser = command("design", "search for the code on which GAED fails least")
    _parameters(parser, save=True)
    _channel_options(parser, "where to compare (5)")
    _budget_options(parser, 60)
    parser.add_argument("--powers", type=int, metavar="A", help="the paths are T^-A to T^A (1)")
    parser.add_argument("--iterations", type=int, help="of each path (10)")
    _worker_options(parser)
    _bp_options(parser)

    parser = command("find", "find useful automorphisms of a binary code")
    code_options(parser)
    parser.add_argument("--count", type=int, help="how many (15)")
    parser.add_argument("--max-delta", type=int, help="the most entries beyond a permutation's")
    parser.add_argument(
        "--drop-rows",
        type=indices,
        metavar="I,J",
        help="checks to leave out, so that quasi-cyclic shifts help; give simulate the same",
    )
    _channel_options(parser, "where to choose them (near FER 3e-3)")
    parser.add_argument("--iterations", type=int, help="of each path (10)")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the code with them to this code file")
    _worker_options(parser)
    _bp_options(parser)

    parser = command("ensemble", "search for the ensemble that fails least on a binary code")
    code_options(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the decoder file to write")
    parser.add_argument("--paths", type=int, help="(11)")
    parser.add_argument("--iterations", type=int, help="of each path (32)")
    parser.add_argument(
        "--max-edges", type=int, metavar="N", help="of each path (a tenth more than the matrix has)"
    )
    parser.add_argument(
        "--families",
        type=lambda text: text.split(","),
        metavar="A,B",
        help="of automorphisms, matrices, subcodes, orders, gains, memory, scales and offsets (all)",
    )
    _channel_options(parser, "where to choose (near FER 2e-2)")
    _stopping_options(parser)
    parser.add_argument("--label", help="its name in tables and plots")
    _budget_options(parser, 120)
    _worker_options(parser)
    _bp_options(parser)

    parser = command("catalog", "list the named codes, a family, or one code", random=False)
    parser.add_argument("name", nargs="?", help="a family such as wimax, or a code such as 5g-132-66")
    return top
