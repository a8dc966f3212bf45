"""The commands and their options. Nothing heavy is imported here, so ``--help`` appears at once."""

import argparse
import re
from typing import Any, NoReturn, TypeAlias

from sage_gaut import __version__
from sage_gaut.cli import options


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later option shares its beginning.
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1:3 is a range, not an option

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"sage-gaut: error: {message} (see {self.prog} --help)\n")


_Commands: TypeAlias = "argparse._SubParsersAction[_Parser]"


def _new_command(commands: _Commands, name: str, summary: str, *, is_random: bool = True) -> _Parser:
    sentence = summary[0].upper() + summary[1:] + "."
    parser = commands.add_parser(name, help=summary, description=sentence)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    if is_random:
        parser.add_argument("--seed", type=int, default=0, help="(0)")
        parser.add_argument("-q", "--quiet", dest="progress", action="store_false", help="show no progress")
    return parser


def _add_construct(commands: _Commands) -> None:
    parser = _new_command(commands, "construct", "build a code around a sparse automorphism")
    options.add_code_parameters(parser, must_save=False)
    parser.add_argument("--field", type=int, metavar="Q", help="the order of the field (2)")
    parser.add_argument("--method", choices=["subspace", "paper"], help="how to choose the code (subspace)")
    parser.add_argument("--max-attempts", type=options.count, metavar="N", help="matrices to try (5000)")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="(30)")


def _add_info(commands: _Commands) -> None:
    parser = _new_command(commands, "info", "describe a code", is_random=False)
    options.add_code_options(parser)
    parser.add_argument(
        "--distance", action="store_true", help="find the minimum distance even of a large code"
    )
    parser.add_argument(
        "--group", action="store_true", help="find the group of all its permutation automorphisms"
    )


def _add_check(commands: _Commands) -> None:
    parser = _new_command(
        commands, "check", "test whether matrices are automorphisms of a code", is_random=False
    )
    options.add_code_options(parser)
    parser.add_argument(
        "matrices", nargs="*", metavar="matrix", help="matrix files (those that the code carries)"
    )


def _add_simulate(commands: _Commands) -> None:
    parser = _new_command(commands, "simulate", "measure error rates")
    options.add_code_options(parser, optional=True)
    names = (
        "BP-30 (default), R-3-BP-10, GAED-3-BP-10, AED-, iGAED-, MBBP-8-BP-10, OSD-2, NearML, SCL-8, "
        "AED-8-SC, BP-10+OSD-2, or a decoder file, which has its own code; repeat for more"
    )
    parser.add_argument("-d", "--decoder", action="extend", type=options.decoders, help=names)
    options.add_channel_options(parser, "such as 5, 4,5.5 or 0:6:0.5", several=True)
    parser.add_argument(
        "--punctured", type=options.indices, metavar="I,J", help="positions from 0 that are not sent"
    )
    parser.add_argument(
        "--drop-rows", type=options.indices, metavar="I,J", help="checks from 0 that GAED leaves out"
    )
    options.add_stopping_options(parser)
    options.add_soft_option(parser)
    parser.add_argument(
        "--count", choices=["code", "information", "message"], help="the bits whose errors count (code)"
    )
    options.add_depth_options(parser, default_frames="1e8")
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
    options.add_worker_options(parser)
    options.add_bp_options(parser)
    parser.add_argument("--detect", action="store_const", const=True, help="SC tests the CRC only at the end")


def _add_plot(commands: _Commands) -> None:
    parser = _new_command(commands, "plot", "draw saved results and bounds", is_random=False)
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
        "--ebn0", dest="ebn0_db", type=options.numbers, metavar="DB", help="of the bounds (as the results)"
    )
    parser.add_argument(
        "--level",
        dest="level_name",
        metavar="NAME",
        help="the horizontal axis, such as ebn0_db, esn0_db or crossover (as simulated)",
    )
    parser.add_argument("--title")
    parser.add_argument("--rate", choices=["fer", "ber", "undetected"], help="(fer)")


def _add_reproduce(commands: _Commands) -> None:
    parser = _new_command(commands, "reproduce", "recompute the paper's table and figures")
    parser.add_argument("--full", action="store_true", help="the paper's depth: up to 1e8 frames a point")
    parser.add_argument(
        "--figure",
        choices=["3", "4", "5", "5g", "short-codes"],
        action="append",
        help="only this figure; 5g compares ensembles on the 5G (132,66) code, and short-codes compares "
        "codes and decoders for 64 bits in 128",
    )
    parser.add_argument("-o", "--output", default="reproduction", metavar="FOLDER", help="(reproduction)")
    options.add_depth_options(parser, default_frames="5e6")
    options.add_worker_options(parser)


def _add_design(commands: _Commands) -> None:
    parser = _new_command(commands, "design", "search for the code on which GAED fails least")
    options.add_code_parameters(parser, must_save=True)
    options.add_channel_options(parser, "where to compare (5)")
    options.add_budget_options(parser, default_seconds=60)
    parser.add_argument("--powers", type=int, metavar="A", help="the paths are T^-A to T^A (1)")
    parser.add_argument("--iterations", type=int, help="of each path (10)")
    options.add_worker_options(parser)
    options.add_bp_options(parser)


def _add_find(commands: _Commands) -> None:
    parser = _new_command(commands, "find", "find useful automorphisms of a binary code")
    options.add_code_options(parser)
    parser.add_argument("--count", type=int, help="how many (15)")
    parser.add_argument("--max-delta", type=int, help="the most entries beyond a permutation's")
    parser.add_argument(
        "--drop-rows",
        type=options.indices,
        metavar="I,J",
        help="checks to leave out, so that quasi-cyclic shifts help; give simulate the same",
    )
    options.add_channel_options(parser, "where to choose them (near FER 3e-3)")
    parser.add_argument("--iterations", type=int, help="of each path (10)")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the code with them to this code file")
    options.add_worker_options(parser)
    options.add_bp_options(parser)


def _add_ensemble(commands: _Commands) -> None:
    parser = _new_command(commands, "ensemble", "search for the ensemble that fails least on a binary code")
    options.add_code_options(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the decoder file to write")
    parser.add_argument("--paths", type=int, help="(11)")
    parser.add_argument("--iterations", type=int, help="of each path (32)")
    parser.add_argument(
        "--max-edges", type=int, metavar="N", help="of each path (a tenth more than the matrix has)"
    )
    parser.add_argument(
        "--families",
        type=options.words,
        metavar="A,B",
        help="of automorphisms, matrices, subcodes, orders, gains, memory, scales and offsets (all)",
    )
    parser.add_argument("--fallback", metavar="NAME", help="a decoder to follow the paths, such as OSD-2")
    options.add_soft_option(parser)
    options.add_channel_options(parser, "where to choose (near FER 2e-2)")
    options.add_stopping_options(parser)
    parser.add_argument("--label", help="its name in tables and plots")
    options.add_budget_options(parser, default_seconds=120)
    options.add_worker_options(parser)
    options.add_bp_options(parser)


def _add_catalog(commands: _Commands) -> None:
    parser = _new_command(commands, "catalog", "list the named codes, a family, or one code", is_random=False)
    parser.add_argument("name", nargs="?", help="a family such as wimax, or a code such as 5g-132-66")


def build_parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="sage-gaut", description="Generalized automorphisms of linear codes, and decoding with them."
    )
    top.add_argument("--version", action="version", version=f"sage-gaut {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_construct(commands)
    _add_info(commands)
    _add_check(commands)
    _add_simulate(commands)
    _add_plot(commands)
    _add_reproduce(commands)
    _add_design(commands)
    _add_find(commands)
    _add_ensemble(commands)
    _add_catalog(commands)
    return top
