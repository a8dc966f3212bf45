"""
What goes into the fingerprint of each plan, and into the key of the noise.

A fingerprint is a digest of a list of parts. Checkpoints and result files store it, to recognise the decoder,
the code and the channel of a point. So the list of an existing plan must never change: neither its order,
nor the texts in it. The lists are written out here, by the names of the plans' fields, so that those fields
can be renamed or reordered freely. A new option may enter a list only where it differs from its default.

Options that cannot change a decoded word, such as ``skip_paths`` and ``prune``, are left out.
"""

from __future__ import annotations

import hashlib
import json
import struct
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.triangular import SparseGenerator

if TYPE_CHECKING:
    from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
    from sage_gaut._kernels.plans.ensemble import EnsemblePlan
    from sage_gaut._kernels.plans.fallback import FallbackPlan
    from sage_gaut._kernels.plans.function import FunctionPlan
    from sage_gaut._kernels.plans.function_channel import FunctionChannelPlan
    from sage_gaut._kernels.plans.link import LinkPlan
    from sage_gaut._kernels.plans.osd import FieldOSDPlan, NearMLPlan, OSDPlan
    from sage_gaut._kernels.plans.path import PathPlan
    from sage_gaut._kernels.plans.sc import SCPlan

_HEX_DIGITS = 32


def _array_bytes(array: np.ndarray) -> bytes:
    return repr(array.shape).encode() + array.tobytes()


def _places_digest(matrix: sparse.csr_matrix) -> str:
    return digest_of(matrix.shape, matrix.indptr.astype("<i4"), matrix.indices.astype("<i4"))


def digest_of(*parts: object) -> str:
    """Return a digest of arrays, of the places of the entries of CSR matrices, and of what JSON takes."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(_array_bytes(part))
        elif sparse.issparse(part):
            digest.update(_places_digest(part).encode())
        else:
            digest.update(json.dumps(part, sort_keys=True, default=int).encode())
    return digest.hexdigest()[:_HEX_DIGITS]


def _digest_over(field: Field, *parts: object) -> str:
    """Past GF(2), the modulus counts too, and so do the entries of the CSR matrices."""
    if field.is_binary:
        return digest_of(*parts)
    matrices: list[sparse.csr_matrix] = [part for part in parts if sparse.issparse(part)]
    entries = [matrix.data.astype(np.uint8) for matrix in matrices]
    return digest_of("field", field.p, field.modulus, *parts, *entries)


def _bp_options(options: BPOptions) -> dict[str, object]:
    precision = options.precision
    return {
        "early_stop": options.early_stop,
        "iterations": options.iterations,
        "offset": options.offset,
        "precision": precision if isinstance(precision, str) else precision._record(),
        "rule": options.rule,
        "scale": options.scale,
        "schedule": options.schedule,
    }


# What an ensemble lists as its common options of BP if no path runs that.
_UNUSED_OPTIONS = {
    "early_stop": True,
    "iterations": 30,
    "offset": 0.0,
    "precision": "float32",
    "rule": "min-sum",
    "scale": 0.75,
    "schedule": "flooding",
}


def _bp_parts(plan: BPPlan, common_options: dict[str, object]) -> list[object]:
    parts: list[object] = []
    if plan.memory is not None:
        parts += ["memory", plan.memory]
    if plan.syndrome is not None:
        parts += ["syndrome", plan.syndrome]
    options = _bp_options(plan.options)
    if options != common_options:
        parts += ["options", options]
    return parts


def of_bp(plan: BPPlan) -> str:
    """It equals that of the ensemble whose only path is this BP: no maps, and the graph of number 0."""
    options = _bp_options(plan.options)
    return _digest_over(plan.field, "bp", options, plan.graph, None, 0, None, *_bp_parts(plan, options))


def _way_parts(path: PathPlan, graph_number: int) -> list[object]:
    parts: list[object] = [None, graph_number, None]
    if path.maps is not None:
        parts = [path.maps.preprocessing, graph_number, path.maps.way_back]
    if path.preimages is not None:
        parts += ["endomorphism"]  # its image and its kernel follow from the preprocessing
    if path.gains is not None:
        parts += ["gains", path.gains]
    return parts


def ensemble_parts(plan: EnsemblePlan) -> list[object]:
    """The options of the first BP and all graphs come first, and then for each path what is its own."""
    all_bp = [path.own_bp for path in plan.paths if path.own_bp]
    common_options = _UNUSED_OPTIONS
    if all_bp:
        common_options = _bp_options(all_bp[0].options)
    graphs = {id(plan.checks): plan.checks} | {id(bp.graph): bp.graph for bp in all_bp}
    graph_numbers = {key: number for number, key in enumerate(graphs)}
    parts: list[object] = ["bp", common_options, *graphs.values()]
    for path in plan.paths:
        if path.own_bp:
            parts += _way_parts(path, graph_numbers[id(path.own_bp.graph)])
            parts += _bp_parts(path.own_bp, common_options)
        else:
            parts += _way_parts(path, 0)
            parts += ["component", path.decoder.fingerprint]
    if plan.stop_after is not None:
        parts += ["stop_after", plan.stop_after]
    if plan.stop_within is not None:
        parts += ["stop_within", plan.stop_within]
    return parts


def of_ensemble(plan: EnsemblePlan) -> str:
    return _digest_over(plan.field, *ensemble_parts(plan))


def of_fallback(plan: FallbackPlan) -> str:
    return digest_of("fallback", plan.soft, plan.first.fingerprint, plan.second.fingerprint)


def of_osd(plan: OSDPlan) -> str:
    return digest_of("osd", plan.order, plan.columns)


def of_field_osd(plan: FieldOSDPlan) -> str:
    of_bits = None
    if plan.of_bits is not None:
        of_bits = plan.of_bits.fingerprint
    return _digest_over(plan.field, "osd", plan.order, plan.checks, of_bits)


def of_near_ml(plan: NearMLPlan) -> str:
    return digest_of("near-ml", plan.columns)


def of_sc(plan: SCPlan) -> str:
    options: dict[str, object] = {"adaptive": plan.adaptive, "exact": plan.exact, "list_size": plan.list_size}
    if plan.detect:
        options["detect"] = True
    if plan.frozen.erased:
        options["erased"] = plan.frozen.erased
    return digest_of("sc", options, plan.frozen.kinds, plan.frozen.terms, plan.order.astype("<i4"))


def of_function(plan: FunctionPlan) -> str:
    """A user's function cannot be seen into, so its name and its version stand for it."""
    return digest_of("function", plan.name, plan.version)


def of_function_channel(plan: FunctionChannelPlan) -> str:
    return digest_of("channel", plan.name, plan.version, plan.level_name)


def _of_long_code(generator: SparseGenerator, sent: Bits) -> str:
    """Return ``digest_of("link", G, sent)`` for a packed matrix G that is never whole in memory."""
    digest = hashlib.sha256(f'"link"{generator.shape}'.encode())
    with progress_bar("fingerprinting the code", total=len(generator), unit=" words") as bar:
        for block in generator.blocks():
            digest.update(block.data)
            bar.update(len(block))
    digest.update(_array_bytes(sent))
    return digest.hexdigest()[:_HEX_DIGITS]


def of_link(plan: LinkPlan) -> str:
    """The fingerprint of a code as it is sent. Neither the channel nor what is counted is part of it."""
    if isinstance(plan.generator, SparseGenerator):
        without_repeats = _of_long_code(plan.generator, plan.sent)
    else:
        without_repeats = _digest_over(plan.field, "link", plan.generator, plan.sent)
    if plan.repeated:
        return digest_of(without_repeats, "repeated", plan.repeated)
    return without_repeats


def of_counting(plan: LinkPlan) -> str:
    """That of the link, and also of its encoder if the errors are counted in the message."""
    if plan.message_map is None:
        return plan.fingerprint
    return _digest_over(plan.field, plan.fingerprint, "message", plan.message_map)


def noise_key(seed: int | str, level: float) -> tuple[int, ...]:
    """The key from which the kernels make all random words and all noise of one point."""
    digest = digest_of("noise", seed, float(level))
    return struct.unpack("<4I", bytes.fromhex(digest))
