"""The commands that make and inspect codes."""

from argparse import Namespace
from typing import Any

from sage_gaut._feedback import warn
from sage_gaut._sage import Permutation
from sage_gaut.algebra.classical.search import IncompleteGroupError
from sage_gaut.algebra.matrices import is_monomial, weight, weight_over_permutation
from sage_gaut.cli.code_files import load
from sage_gaut.cli.shared import BP_OPTIONS, CHANNEL_OPTIONS, Report, check_output, given, table, workers
from sage_gaut.code import GAutCode
from sage_gaut.design.automorphisms.discovery import find_automorphisms
from sage_gaut.design.codes.construction import construct_code
from sage_gaut.design.codes.search import design_code
from sage_gaut.design.parity_check.optimization import count_four_cycles
from sage_gaut.formats.codes import save_code
from sage_gaut.formats.matrices import read_matrix


def _distance_is_quick(C: GAutCode) -> bool:
    n, k, q = C.length(), C.dimension(), C.base_ring().order()
    return bool(n <= 16 or (n <= 72 and q == 2) or (n <= 256 and q**k <= 2**20))


def _group_facts(C: GAutCode) -> dict[str, Any]:
    """The permutation group, or as much of it as is in reach. The points of its generators count from 0."""
    try:
        group = C.permutation_automorphism_group()
        is_whole = True
    except IncompleteGroupError as error:
        warn(str(error))
        group = error.subgroup
        is_whole = False
    generators = [[int(g(j + 1)) - 1 for j in range(C.length())] for g in group.gens() if not g.is_one()]
    return {"group_order": int(group.order()), "whole_group": is_whole, "group_generators": generators}


def _as_cycles(images: list[int]) -> str:
    cycles = Permutation([image + 1 for image in images]).cycle_tuples(singletons=False)
    return "".join("(" + ",".join(str(point - 1) for point in cycle) + ")" for cycle in cycles)


def _describe(
    C: GAutCode, *, distance: bool = False, group: bool = False, output: str | None = None
) -> Report:
    """Save the code if there is an output, and report on it."""
    if output is not None:
        save_code(C, output)
    H, known = C.decoding_matrix(), C.known_automorphisms()
    with_distance = C.dimension() and (distance or _distance_is_quick(C))
    facts: dict[str, Any] = {
        "name": C.name(),
        "n": int(C.length()),
        "k": int(C.dimension()),
        "field": int(C.base_ring().order()),
        "minimum_distance": int(C.minimum_distance()) if with_distance else None,
        "checks": H.nrows(),
        "ones": int(weight(H)),
        "four_cycles": count_four_cycles(H),
        "punctured": len(C.punctured_positions()),
        "delta": [int(weight_over_permutation(T)) for T in known],
        "inverse_delta": [int(weight_over_permutation(~T)) for T in known],
        "file": output,
    }
    shown = {
        name: " ".join(map(str, value)) if isinstance(value, list) else value for name, value in facts.items()
    }
    if C.dimension() and facts["minimum_distance"] is None:
        shown["minimum_distance"] = "not computed; info --distance does"
    lines = [
        f"{name.replace('_', ' '):17}{value}" for name, value in shown.items() if value not in (None, "")
    ]
    if group:
        facts |= _group_facts(C)
        at_least = "" if facts["whole_group"] else "a multiple of "
        lines.append(f"{'permutations':17}{at_least}{facts['group_order']}")
        lines += [f"{'generator':17}{_as_cycles(images)}" for images in facts["group_generators"]]
    return Report(facts, "\n".join(lines))


def construct(args: Namespace) -> Report:
    check_output(args.output, [".json"])
    options = given(
        args, "delta", "min_distance", "field", "method", "max_attempts", "time_limit", "seed", "progress"
    )
    return _describe(construct_code(args.n, args.k, **options), output=args.output)


def info(args: Namespace) -> Report:
    return _describe(load(args), distance=args.distance, group=args.group)


def check(args: Namespace) -> Report:
    C = load(args)
    matrices = {name: read_matrix(name, field=C.base_ring(), values=args.values) for name in args.matrices}
    matrices = matrices or {f"automorphism {i}": T for i, T in enumerate(C.known_automorphisms())}
    if not matrices:
        raise ValueError("the code carries no automorphisms, so name a matrix file to check")
    verdicts = []
    for name, T in matrices.items():
        try:
            C.gaut()(T)
            reason = None
        except ValueError as error:
            reason = str(error)
        delta = int(weight_over_permutation(T)) if T.is_square() else None
        verdicts.append(
            {
                "matrix": name,
                "automorphism": not reason,
                "delta": delta,
                "monomial": is_monomial(T),
                "reason": reason,
            }
        )
    return Report(verdicts, table(verdicts), int(any(verdict["reason"] for verdict in verdicts)))


def design(args: Namespace) -> Report:
    check_output(args.output, [".json"])
    goal = given(args, "delta", "min_distance", "powers", "iterations", *CHANNEL_OPTIONS, *BP_OPTIONS)
    budget = given(args, "time_limit", "candidates")
    with workers(args) as where:
        return _describe(design_code(args.n, args.k, **goal, **budget, **where), output=args.output)


def find(args: Namespace) -> Report:
    check_output(args.output, [".json"])
    C = load(args)
    names = ("count", "max_delta", "drop_rows", "iterations", *CHANNEL_OPTIONS, *BP_OPTIONS)
    with workers(args) as where:
        found = find_automorphisms(C, **given(args, *names), **where)
    if not found:
        raise ValueError(
            "found no useful automorphism; raise --max-delta, or for a quasi-cyclic code try --drop-rows 0"
        )
    return _describe(GAutCode(C, automorphisms=found), output=args.output)
