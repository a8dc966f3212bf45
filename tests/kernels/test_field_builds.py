"""Over GF(q), every build gives the same bits."""

from importlib import import_module

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from sage_gaut._kernels import AVAILABLE
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.channel import AWGN, BEC, BSC, RAYLEIGH
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._kernels.plans.osd import FieldOSDPlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan

FIELDS = [
    Field(3),
    Field(2, (1, 1, 1)),
    Field(7),
    Field(2, (1, 1, 0, 1)),
    Field(3, (2, 2, 1)),
    Field(2, (1, 1, 0, 0, 1)),
    Field(2, (1, 1, 0, 0, 0, 0, 1)),
]


def everything(field, kernels):
    rng, minus, one = np.random.default_rng(0), field.products[field.p - 1], np.eye(11, dtype=np.uint8)
    A = (rng.integers(1, field.order, (5, 6)) * (rng.random((5, 6)) < 0.6)).astype(np.uint8)
    H, G = csr_matrix(np.hstack([minus[A], one[:5, :5]])), csr_matrix(np.hstack([one[:6, :6], A.T]))
    T = one.copy()
    T[0] = H.toarray()[4]
    gains, memory = rng.uniform(0.2, 0.9, (2, 11)).astype(np.float32)
    mixed = PathPlan(BPPlan(H, BPOptions(5), field, memory), PathMaps(csr_matrix(T), csr_matrix(one)), gains)
    plans = [BPPlan(H, BPOptions(5, schedule=s), field) for s in ("flooding", "layered")]
    plans += [EnsemblePlan(H, (mixed, PathPlan(plans[0])), field), FieldOSDPlan(field, H, 1)]
    sent = np.array([0] + [1] * 10, np.uint8)
    for channel, level in ((AWGN, 3), (BSC, 7), (RAYLEIGH, 7), (BEC, 0.3)):
        link = LinkPlan(G, sent, repeated=(1, 1), channel=channel, field=field)
        noise = link.noise(0, level)
        words, log_p = link.compile(kernels).transmit(noise, 5, 37)
        yield from (words, log_p)
        for i, plan in enumerate(plans):
            engine = plan.compile(kernels)
            yield from (
                part for part in field.compile(kernels).decode(engine, log_p, i < 2) if part is not None
            )
            yield np.array(link.compile(kernels).simulate(engine, noise, 5, 37))


@pytest.mark.skipif(len(AVAILABLE) < 2, reason="there is only one build")
@pytest.mark.parametrize("field", FIELDS, ids=lambda field: field.order)
def test_all_builds_agree(field):
    builds = [import_module(f"sage_gaut._kernels.{name}") for name in AVAILABLE]
    for first, *others in zip(*(everything(field, kernels) for kernels in builds), strict=True):
        assert all(other.tobytes() == first.tobytes() for other in others)
