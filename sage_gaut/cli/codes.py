"""The commands that make and inspect codes."""

from argparse import Namespace
from typing import Any

from sage_gaut._feedback import warn
from sage_gaut._sage import Matrix, Permutation
from sage_gaut.algebra.classical.search import IncompleteGroupError
from sage_gaut.algebra.matrices import is_monomial, weight, weight_over_permutation
from sage_gaut.cli.code_files import load
from sage_gaut.cli.shared import (
    BP_OPTIONS,
    CHANNEL_OPTIONS,
    Report,
    check_output,
    given,
    running_options,
    table,
)
from sage_gaut.code import GAutCode
from sage_gaut.design.automorphisms.discovery import find_automorphisms
from sage_gaut.design.codes.construction import construct_code
from sage_gaut.design.codes.search import design_code
from sage_gaut.design.parity_check.optimization import count_four_cycles
from sage_gaut.formats.codes import save_code
from sage_gaut.formats.matrices import read_matrix

_NAME_WIDTH = 17


def _distance_is_quick(C: GAutCode) -> bool:
    n = C.length()
    q = C.base_ring().order()
    is_short = n <= 16 or (n <= 72 and q == 2)
    has_few_words = n <= 256 and q ** C.dimension() <= 2**20
    return bool(is_short or has_few_words)


def _code_facts(C: GAutCode, *, force_distance: bool) -> dict[str, Any]:
    distance = None
    if C.dimension() > 0 and (force_distance or _distance_is_quick(C)):
        distance = int(C.minimum_distance())
    H = C.decoding_matrix()
    known = C.known_automorphisms()
    return {
        "name": C.name(),
        "n": int(C.length()),
        "k": int(C.dimension()),
        "field": int(C.base_ring().order()),
        "minimum_distance": distance,
        "checks": H.nrows(),
        "ones": int(weight(H)),
        "four_cycles": count_four_cycles(H),
        "punctured": len(C.punctured_positions()),
        "delta": [int(weight_over_permutation(T)) for T in known],
        "inverse_delta": [int(weight_over_permutation(~T)) for T in known],
    }


def _group_facts(C: GAutCode) -> dict[str, Any]:
    """The permutation group, or as much of it as is in reach. The points of its generators count from 0."""
    try:
        group = C.permutation_automorphism_group()
        is_whole = True
    except IncompleteGroupError as error:
        warn(str(error))
        group = error.subgroup
        is_whole = False
    generators = []
    for generator in group.gens():
        if not generator.is_one():
            generators.append([int(generator(j + 1)) - 1 for j in range(C.length())])
    return {"group_order": int(group.order()), "whole_group": is_whole, "group_generators": generators}


def _as_cycles(images: list[int]) -> str:
    cycles = Permutation([image + 1 for image in images]).cycle_tuples(singletons=False)
    text = ""
    for cycle in cycles:
        points = ",".join(str(point - 1) for point in cycle)
        text += f"({points})"
    return text


def _line(name: str, value: object) -> str:
    return f"{name.replace('_', ' '):{_NAME_WIDTH}}{value}"


def _code_lines(facts: dict[str, Any]) -> list[str]:
    lines = []
    for name, value in facts.items():
        if isinstance(value, list):
            value = " ".join(map(str, value))
        if name == "minimum_distance" and value is None and facts["k"] > 0:
            value = "not computed; info --distance does"
        if value not in (None, ""):
            lines.append(_line(name, value))
    return lines


def _group_lines(facts: dict[str, Any]) -> list[str]:
    order = str(facts["group_order"])
    if not facts["whole_group"]:
        order = f"a multiple of {order}"
    generators = [_line("generator", _as_cycles(images)) for images in facts["group_generators"]]
    return [_line("permutations", order), *generators]


def _describe(C: GAutCode, *, distance: bool = False, group: bool = False, file: str | None = None) -> Report:
    facts = _code_facts(C, force_distance=distance)
    facts["file"] = file
    lines = _code_lines(facts)
    if group:
        group_facts = _group_facts(C)
        facts |= group_facts
        lines += _group_lines(group_facts)
    return Report(facts, "\n".join(lines))


def _save_and_describe(C: GAutCode, output: str | None) -> Report:
    if output is not None:
        save_code(C, output)
    return _describe(C, file=output)


def construct(args: Namespace) -> Report:
    check_output(args.output, [".json"])
    options = given(
        args, "delta", "min_distance", "field", "method", "max_attempts", "time_limit", "seed", "progress"
    )
    return _save_and_describe(construct_code(args.n, args.k, **options), args.output)


def info(args: Namespace) -> Report:
    return _describe(load(args), distance=args.distance, group=args.group)


def _verdict(C: GAutCode, name: str, T: Matrix) -> dict[str, Any]:
    try:
        C.gaut()(T)
        reason = None
    except ValueError as error:
        reason = str(error)
    delta = None
    if T.is_square():
        delta = int(weight_over_permutation(T))
    return {
        "matrix": name,
        "automorphism": reason is None,
        "delta": delta,
        "monomial": is_monomial(T),
        "reason": reason,
    }


def check(args: Namespace) -> Report:
    C = load(args)
    if args.matrices:
        matrices = {
            name: read_matrix(name, field=C.base_ring(), values=args.values) for name in args.matrices
        }
    else:
        matrices = {f"automorphism {i}": T for i, T in enumerate(C.known_automorphisms())}
    if not matrices:
        raise ValueError("the code carries no automorphisms, so name a matrix file to check")
    verdicts = [_verdict(C, name, T) for name, T in matrices.items()]
    all_pass = all(verdict["automorphism"] for verdict in verdicts)
    return Report(verdicts, table(verdicts), status=0 if all_pass else 1)


def design(args: Namespace) -> Report:
    check_output(args.output, [".json"])
    goal = given(args, "delta", "min_distance", "powers", "iterations", *CHANNEL_OPTIONS, *BP_OPTIONS)
    budget = given(args, "time_limit", "candidates")
    with running_options(args) as running:
        C = design_code(args.n, args.k, **goal, **budget, **running)
        return _save_and_describe(C, args.output)


def find(args: Namespace) -> Report:
    check_output(args.output, [".json"])
    C = load(args)
    goal = given(args, "count", "max_delta", "drop_rows", "iterations", *CHANNEL_OPTIONS, *BP_OPTIONS)
    with running_options(args) as running:
        found = find_automorphisms(C, **goal, **running)
    if not found:
        raise ValueError(
            "found no useful automorphism; raise --max-delta, or for a quasi-cyclic code try --drop-rows 0"
        )
    return _save_and_describe(GAutCode(C, automorphisms=found), args.output)
