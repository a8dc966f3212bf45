"""FixedPoint against its definition, in plain NumPy with unbounded integers."""

import numpy as np
import pytest
import reference
from numpy.testing import assert_array_equal
from scipy.sparse import csr_matrix

from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.fixed_point import FixedPoint
from sage_gaut._kernels.plans.path import PathPlan


@reference.remembered
def by_definition(H, llr, fixed, schedule, scale=0.75, offset=0, memory=None, syndrome=None, iterations=6):
    M, N = 2 ** (fixed.bits - 1) - 1, 2 ** (fixed.total_bits - 1) - 1
    channel = np.clip(np.rint(llr / np.float32(fixed.step)), -M, M).astype(int)
    odd = np.zeros(len(H), int)
    if syndrome is not None:
        odd[-len(syndrome) :] = syndrome
    factors = np.zeros(H.shape[1], int) if memory is None else np.rint(memory * 32768.0).astype(int)
    totals, results, counts = channel.copy(), channel.copy(), np.zeros(len(llr), int)
    messages = np.zeros((len(llr), *H.shape), int)
    remembered = 0
    is_open = np.ones(len(llr), bool)
    for _ in range(iterations):
        is_open &= ((totals < 0) @ H.T.astype(int) % 2 != odd).any(axis=1)
        earlier, remembered = remembered, np.clip((factors * (totals - channel) + 16384) // 32768, -N, N)
        if schedule == "layered":
            totals = np.clip(totals + remembered - earlier, -N, N)
        for c, row in enumerate(H):
            variables = np.flatnonzero(row)
            inputs = np.clip(totals[:, variables] - messages[:, c, variables], -N, N)
            for place, j in enumerate(variables):
                others = np.delete(inputs, place, axis=1)
                least = np.abs(others).min(axis=1, initial=M)
                size = np.maximum(np.floor(scale * least + 0.5) - round(offset / fixed.step), 0)
                messages[:, c, j] = size * (-1) ** ((others < 0).sum(axis=1) + odd[c])
            if schedule == "layered":
                totals[:, variables] = np.clip(inputs + messages[:, c, variables], -N, N)
        if schedule == "flooding":
            totals = np.clip(channel + remembered + messages.sum(axis=1), -N, N)
        results[is_open] = totals[is_open]
        counts += is_open
    return results, counts


def frames_for(H, fixed):
    """Usual ones, ties of the rounding, and ones in which nearly every value is at its limit."""
    _, llr = reference.transmit(H, 2, 140, seed=2)
    llr[80:100] = np.round(llr[80:100]) * fixed.step / 2
    llr[100:130] *= 8
    llr[130:] *= np.inf
    return llr


def assert_is_bit_true(kernels, H, fixed, schedule, memory=None, syndrome=None, **correction):
    llr = frames_for(H, fixed)
    options = BPOptions(6, schedule=schedule, precision=fixed, **correction)
    engine = BPPlan(csr_matrix(H), options, memory=memory, syndrome=syndrome).compile(kernels)
    words, _, iterations, _, posterior = engine.decode(llr, True)
    totals, counts = by_definition(H, llr, fixed, schedule, memory=memory, syndrome=syndrome, **correction)
    assert_array_equal(posterior, totals.astype(np.float32) * np.float32(fixed.step))
    assert_array_equal(words, totals < 0)
    assert_array_equal(iterations, counts)
    assert_array_equal(engine.decode_frame(llr[0])[0], words[0])


ROWS = [np.isin(np.arange(67), row) for row in ([0, 3, 12, 20, 35, 41], [1, 9, 23, 37, 44, 60, 66])]
CYCLIC = np.array([np.roll(row, i) for row in ROWS for i in range(17)], np.uint8)
DENSE = (np.random.default_rng(0).random((24, 29)) < [1] + [0.2] * 28).astype(np.uint8)  # a column of 24 ones
DENSE[0, 1:] = 0


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("H", [CYCLIC, DENSE], ids=["cyclic", "dense"])
@pytest.mark.parametrize(
    ("fixed", "correction"),
    [
        (FixedPoint(2), {}),
        (FixedPoint(3, total_bits=3), {"scale": 1}),
        (FixedPoint(5), {}),
        (FixedPoint(5, step=0.3), {"scale": 0.9, "offset": 0.5}),
        (FixedPoint(6), {"scale": 0.7}),
        (FixedPoint(8, total_bits=8), {"scale": 1, "offset": 0.25}),
        (FixedPoint(7), {"scale": 0.7}),
        (FixedPoint(12), {}),
        (FixedPoint(12, total_bits=16), {"scale": 0.83, "offset": 0.1}),
    ],
    ids=str,
)
def test_it_is_bit_true(kernels, H, fixed, correction, schedule):
    assert_is_bit_true(kernels, H, fixed, schedule, **correction)


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("fixed", [FixedPoint(4), FixedPoint(12, total_bits=16)], ids=str)
def test_with_memory_and_with_a_syndrome(kernels, fixed, schedule):
    memory = np.random.default_rng(1).uniform(-0.9, 0.9, 67).astype(np.float32)
    assert_is_bit_true(kernels, CYCLIC, fixed, schedule, memory=memory)
    assert_is_bit_true(kernels, CYCLIC, fixed, schedule, syndrome=np.array([1, 0, 1], np.uint8))


def test_a_word_without_iterations_is_not_taken_for_the_hard_decision(kernels):
    """These LLRs all round to 0, so the first path ends at once on the zero word, which is the worse one."""
    H = csr_matrix(np.array([[1, 1, 0], [0, 1, 1]], np.uint8))
    paths = (PathPlan(BPPlan(H, BPOptions(precision=FixedPoint(3)))), PathPlan(BPPlan(H)))
    words, *_ = EnsemblePlan(H, paths).compile(kernels).decode(np.full((2, 3), -0.5, np.float32))
    assert words.all()


def test_nan_is_refused(kernels):
    engine = BPPlan(csr_matrix(CYCLIC), BPOptions(precision=FixedPoint(5))).compile(kernels)
    for frame, position in ((0, 0), (70, 33), (199, 66)):
        llr = np.ones((200, 67), np.float32)
        llr[frame, position] = np.nan
        with pytest.raises(ValueError, match="NaN"):
            engine.decode(llr)
