"""Checkpoints store these digests. If one of them changes, users' simulations no longer resume."""

from dataclasses import fields, replace

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.fingerprints import digest_of, ensemble_parts
from sage_gaut._kernels.plans.function import FunctionPlan
from sage_gaut._kernels.plans.function_channel import FunctionChannelPlan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._kernels.plans.osd import FieldOSDPlan, NearMLPlan, OSDPlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._kernels.polar import FrozenBits

GF4 = Field(2, (1, 1, 1))
BITS = np.array([[1, 1, 0, 1], [0, 1, 1, 0]], np.uint8)
H = csr_matrix(BITS)
H4 = csr_matrix(np.array([[1, 2, 0, 3], [0, 1, 3, 0]], np.uint8))
SWAP = np.eye(4, dtype=np.uint8)[[3, 1, 2, 0]]
SENT = np.array([1, 1, 0, 1], np.uint8)
ORDER = np.arange(4, dtype=np.int32)
OSD = OSDPlan(columns=pack(BITS.T), order=1)
OPTIONS = BPOptions(
    iterations=7,
    rule="sum-product",
    scale=0.5,
    offset=0.25,
    schedule="layered",
    early_stop=False,
    precision="int16",
)
FULL_BP = BPPlan(
    graph=H[::-1],
    options=OPTIONS,
    memory=np.array([0.5, 0, 0, -0.5], np.float32),
    syndrome=np.array([1], np.uint8),
)
FULL_PATH = PathPlan(
    FULL_BP, PathMaps(csr_matrix(SWAP), pack(SWAP)), gains=np.array([1, 2, 3, 4], np.float32)
)
PLANS = {
    "BP": BPPlan(H),
    "ensemble": EnsemblePlan(H, (PathPlan(BPPlan(H)), FULL_PATH), stop_after=2, stop_within=3),
    "components": EnsemblePlan(
        H, (PathPlan(BPPlan(H, OPTIONS), is_component=True), replace(FULL_PATH, decoder=OSD))
    ),
    "ensemble over GF(4)": EnsemblePlan(
        H4, (PathPlan(BPPlan(H4, field=GF4), PathMaps(csr_matrix(2 * SWAP), csr_matrix(3 * SWAP))),), GF4
    ),
    "OSD": OSD,
    "OSD over GF(4)": FieldOSDPlan(field=GF4, checks=H4, order=1, of_bits=OSD),
    "OSD over GF(5)": FieldOSDPlan(field=Field(5), checks=H4, order=2),
    "near ML": NearMLPlan(columns=pack(BITS.T), rank=2),
    "SC": SCPlan(frozen=FrozenBits.of_code(H, ORDER), order=ORDER, list_size=4, exact=True),
    "function": FunctionPlan(checks=H, function=abs, name="mine", version="2", parallel=False),
    "channel": FunctionChannelPlan("mine", "sigma", function=abs, version="2", parallel=False),
    "link": LinkPlan(generator=pack(BITS), sent=SENT),
    "link with repeats": LinkPlan(generator=pack(BITS), sent=SENT, repeated=(0, 3)),
    "link over GF(4)": LinkPlan(generator=H4, sent=SENT, repeated=(1,), field=GF4),
}
DIGESTS = {
    "BP": "4e5ee1943980c5ea4228f0a3db96768b",
    "ensemble": "ce732d87006b680c8a8b7ebf593a381f",
    "components": "9019f6724256b3d0c86e8334573b3c30",
    "ensemble over GF(4)": "11001229159bc0b2a27974cf86c193ea",
    "OSD": "dd55de7faa4205d925acabad7e98a36b",
    "OSD over GF(4)": "66119f924c3f8fae791f0b71c0a22b1c",
    "OSD over GF(5)": "b7caef8514d1f40bff69e0ee6ee5ba27",
    "near ML": "33b876f231697e1f2d67d2aece29d286",
    "SC": "c0548d7486c6b1349c4acd6afdf0d593",
    "function": "3822e305d52a4ffa7111043aac43c7c4",
    "channel": "35a1a7175ec7015f8f652c949a9fabea",
    "link": "8c6cbd8d61a11f04f544bf264eb8e4a2",
    "link with repeats": "e4026ad81c21132c347f140610d8a94a",
    "link over GF(4)": "e7bd4b5346494911e65ff37d268127d7",
}


@pytest.mark.parametrize("name", PLANS)
def test_a_fingerprint_never_changes(name):
    assert PLANS[name].fingerprint == DIGESTS[name]


def test_the_key_of_the_noise_never_changes():
    assert PLANS["link"].noise(5, 2.5).key == (3387336521, 3357900865, 588613273, 4279292496)


@pytest.mark.parametrize("option", [option.name for option in fields(BPOptions)])
def test_each_option_of_bp_is_in_the_fingerprint(option):
    changed = replace(BPOptions(), **{option: getattr(OPTIONS, option)})
    assert BPPlan(H, changed).fingerprint != DIGESTS["BP"]


def test_the_parts_of_a_path_keep_their_order():
    """This digest is of a path with all parts at once: those of BP, and a component."""
    parts = ensemble_parts(PLANS["ensemble"])
    parts[-4:-4] = ["component", OSD.fingerprint]  # before the options of stopping
    assert digest_of(*parts) == "4cfccf5ba71d38e36bb7d5b69b9b668d"


@pytest.mark.parametrize("part", [part.name for part in fields(PathPlan)] + ["memory", "syndrome"])
def test_each_part_of_a_path_is_in_the_fingerprint(part):
    plain = PathPlan(BPPlan(H))
    if hasattr(plain, part):
        path = replace(plain, **{part: getattr(replace(FULL_PATH, is_component=True), part)})
    else:
        path = PathPlan(BPPlan(H, **{part: getattr(FULL_BP, part)}))
    assert EnsemblePlan(H, (plain,)).fingerprint == DIGESTS["BP"]
    assert EnsemblePlan(H, (path,)).fingerprint != DIGESTS["BP"]
