"""
What each kernel gives on fixed inputs. All builds on all processors must agree in every bit.

As a script it prints a digest for each job, which .ci/arm compares between x86-64 and ARM. The inputs come
from RandomState, whose numbers are the same under every NumPy.
"""

import hashlib
from functools import partial
from itertools import combinations, product

import numpy as np
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import echelon, null_space, pack, unpack
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.channel import AWGN, BEC, BSC, RAYLEIGH
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.fallback import FallbackPlan
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.fixed_point import FixedPoint
from sage_gaut._kernels.plans.function import FunctionPlan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._kernels.plans.osd import FieldOSDPlan, NearMLPlan, OSDPlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan, Preimages
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._kernels.polar import FrozenBits

FIELDS = [
    Field(3),
    Field(2, (1, 1, 1)),
    Field(7),
    Field(2, (1, 1, 0, 1)),
    Field(3, (2, 2, 1)),
    Field(2, (1, 1, 0, 0, 1)),
    Field(2, (1, 1, 0, 0, 0, 0, 1)),
]
CHANNELS = [(AWGN, 3), (BSC, 7), (RAYLEIGH, 7), (BEC, 0.3)]
N = 70
ROWS = [np.isin(np.arange(N), row) for row in ([0, 3, 12, 20, 35, 41, 59], [1, 9, 23, 37, 44, 66, 69, 50])]
H = csr_matrix(np.array([np.roll(row, 5 * i) for row in ROWS for i in range(14)], np.uint8))


def frames(checks):
    """Noisy ones, and then some that are full of ties, of zeros, and of values past every limit."""
    link = LinkPlan(null_space(checks), np.ones(checks.shape[1], np.uint8))
    _, llr = link.compile().transmit(link.noise(0, 2), 0, 75)
    llr[50:60] = np.round(llr[50:60])
    llr[60:70] *= 30
    llr[70:, ::3] *= np.inf
    return llr


def decoded(plan, llr, kernels, posterior=False):
    engine = plan.compile(kernels)
    yield from engine.decode(llr, posterior)
    yield from engine.decode_frame(llr[0])


def chain(kernels):
    generator = null_space(H)
    sent = np.array([0] + [1] * (N - 1), np.uint8)
    engine = BPPlan(H).compile(kernels)
    for channel, level in CHANNELS:
        link = LinkPlan(generator, sent, repeated=(1, 1), channel=channel)
        noise = link.noise(0, level)
        words, llr = link.compile(kernels).transmit(noise, 5, 37)
        yield from (words, llr, kernels.send(noise, words))
        yield link.compile(kernels).simulate(engine, noise, 5, 37)
    yield kernels.Encoder(generator, N).encode(pack(words[:, : len(generator)]))
    yield kernels.gaussians_from_words(np.random.RandomState(0).randint(0, 2**32, 256, np.uint32))


def bp(rule, precision, kernels):
    memory = (np.arange(N) / 64 - 0.5).astype(np.float32)
    for schedule, offset in product(["flooding", "layered"], [0, 0.25]):
        options = BPOptions(8, rule, offset=offset, schedule=schedule, precision=precision)
        plan = BPPlan(H, options, memory=memory if offset else None)
        yield from decoded(plan, frames(H), kernels, posterior=True)


def sc(exact, kernels):
    rng = np.random.RandomState(0)
    transform = np.array([[i & j == j for j in range(128)] for i in range(128)], np.uint8)
    rows = transform[[i for i in range(128) if i.bit_count() >= 4]]
    subcode = rng.randint(0, 2, (58, len(rows))) @ rows % 2  # it has dynamic frozen bits
    checks = csr_matrix(unpack(null_space(subcode.astype(np.uint8)), 128))
    order = np.arange(128, dtype=np.int32)
    frozen = FrozenBits.of_code(checks, order)
    for size in (1, 2, 4, 6, 8, 13, 32, 50):
        plan = SCPlan(frozen, order, list_size=size, exact=exact, adaptive=size == 4, detect=size in (2, 8))
        yield from decoded(plan, frames(checks)[::3], kernels)


def osd(kernels):
    reduced, pivots = echelon(pack(H), np.arange(N))
    columns = pack(unpack(reduced, N).T)
    for plan in (OSDPlan(columns, 0), OSDPlan(columns, 2), NearMLPlan(columns, len(pivots))):
        yield from decoded(plan, frames(H), kernels)


def ensembles(kernels):
    one = np.eye(N, dtype=np.uint8)
    T = one.copy()
    T[2] ^= H.toarray()[0]  # it fixes each code word, and is its own inverse
    shift = csr_matrix(np.roll(one, 5, axis=0))
    gains = (np.arange(N) / 64 + 0.5).astype(np.float32)
    paths = (
        PathPlan(BPPlan(H, BPOptions(3))),
        PathPlan(BPPlan(H, BPOptions(3)), PathMaps.of(csr_matrix(T), csr_matrix(T), N), gains),
        PathPlan(BPPlan(H, BPOptions(3, scale=0.5)), PathMaps.of(shift, shift.T.tocsr(), N)),
        PathPlan(FunctionPlan(H, lambda llr: llr < 0, "signs", None, False), is_component=True),
    )
    yield from decoded(EnsemblePlan(H, paths), frames(H), kernels)


def series(kernels):
    reduced, pivots = echelon(pack(H), np.arange(N))
    columns = pack(unpack(reduced, N).T)
    order = np.arange(N, dtype=np.int32)
    one = csr_matrix(np.eye(N, dtype=np.uint8))
    preimages = Preimages(H, np.vstack([np.zeros(N, np.uint8), unpack(null_space(H), N)[0]]))
    singular = PathPlan(BPPlan(H, BPOptions(2)), PathMaps.of(one, one, N)._replace(preimages=preimages))
    fixed = PathPlan(BPPlan(H, BPOptions(3, precision="int16")), PathMaps.of(one, one, N))
    first = EnsemblePlan(H, (PathPlan(BPPlan(H, BPOptions(3))), fixed, singular))
    sc_list = SCPlan(FrozenBits.of_code(H, order), order, list_size=6)
    for second in (OSDPlan(columns, 2), NearMLPlan(columns, len(pivots)), sc_list):
        plan = FallbackPlan(H, first, second)
        yield from decoded(plan, frames(H), kernels, posterior=True)
        yield from plan.compile(kernels).decode_list(frames(H), 4)


def words(kernels):
    rng = np.random.RandomState(0)
    rows = pack(rng.randint(0, 2, (12, 100), np.uint8))
    keys = rng.randint(0, 2, 12, np.uint32)
    sketches = rng.randint(0, 2**32, (12, 3), np.uint32)
    yield kernels.light_sums(rows, 3, 45, 1000)
    yield kernels.matched_sums(rows, keys, sketches, 50, 4, 2, 0, 1, 50, 1000)
    yield kernels.count_weights(rows[1:], rows[0])
    yield kernels.transpose(rows, 100)
    yield from (kernels.row_reduce(rows, np.arange(100, dtype=np.int32)), rows)
    yield from kernels.digest_avoiding_words(H, np.array(list(combinations(range(9), 2)), np.int32))
    layer = rng.randint(-20, 20, (9, 9), np.int16)
    temperatures = np.array([3000, 500, 0], np.int32)
    yield kernels.anneal((layer + layer.T)[:, None].copy(), np.arange(9), 300, temperatures, 2000, 1)
    yield from kernels.triangulate(H)
    values = np.vstack([rng.randint(0, 2**63, (N, 2), np.uint64), np.zeros((H.shape[0], 2), np.uint64)])
    kernels.substitute(H, N + np.arange(H.shape[0]), values)
    yield values


def over_field(field, kernels):
    rng = np.random.RandomState(0)
    minus = field.products[field.p - 1]
    one = np.eye(11, dtype=np.uint8)
    A = (rng.randint(1, field.order, (5, 6)) * (rng.rand(5, 6) < 0.6)).astype(np.uint8)
    checks = csr_matrix(np.hstack([minus[A], one[:5, :5]]))
    G = csr_matrix(np.hstack([one[:6, :6], A.T]))
    T = one.copy()
    T[0] = checks.toarray()[4]
    gains, memory = (rng.randint(20, 90, (2, 11)) / 100).astype(np.float32)
    maps = PathMaps(csr_matrix(T), csr_matrix(one))
    mixed = PathPlan(BPPlan(checks, BPOptions(5), field, memory), maps, gains)
    plans = [BPPlan(checks, BPOptions(5, schedule=schedule), field) for schedule in ("flooding", "layered")]
    plans += [EnsemblePlan(checks, (mixed, PathPlan(plans[0])), field), FieldOSDPlan(field, checks, 1)]
    sent = np.array([0] + [1] * 10, np.uint8)
    for channel, level in CHANNELS:
        link = LinkPlan(G, sent, repeated=(1, 1), channel=channel, field=field)
        noise = link.noise(0, level)
        sent_words, log_p = link.compile(kernels).transmit(noise, 5, 37)
        yield from (sent_words, log_p)
        for plan in plans:
            engine = plan.compile(kernels)
            yield from field.compile(kernels).decode(engine, log_p, True)
            yield from field.compile(kernels).decode_list(engine, log_p[:5], 3)
            yield link.compile(kernels).simulate(engine, noise, 5, 37)


def short_codes(kernels):
    rng = np.random.RandomState(0)
    for field, n in [(Field(2), 40), (Field(2), 70), (Field(2), 130), *((field, 12) for field in FIELDS[:3])]:
        codes = kernels.ShortCodes(field.p, field.degree, field.products)
        yield codes.lightest_words(rng.randint(0, field.order, (5, n), np.uint8), 0, 10**6)
        p = field.p
        cycles = [i - i % p + (i + 1) % p for i in range(n - n % p)]
        factors = [((p - 1, 1), len(cycles))]
        yield from codes.walk(cycles, [1] * len(cycles), factors, 4, n // 3, 1, 10**6, 0)


JOBS = {
    "chain": chain,
    **{
        f"{rule} in {precision}": partial(bp, rule, precision)
        for rule, precision in product(["min-sum", "sum-product"], ["float32", "int16"])
    },
    **{
        f"min-sum in {bits} bits": partial(bp, "min-sum", FixedPoint(bits, total_bits=total_bits))
        for bits, total_bits in [(3, 5), (6, 8), (7, 9), (12, 16)]
    },
    "SC": partial(sc, False),
    "exact SC": partial(sc, True),
    "OSD": osd,
    "ensembles": ensembles,
    "series": series,
    "words": words,
    "short codes": short_codes,
    **{f"GF({field.order})": partial(over_field, field) for field in FIELDS},
}


def digest(job, kernels):
    outputs = [np.asarray(output).tobytes() for output in JOBS[job](kernels) if output is not None]
    return hashlib.sha256(b"".join(outputs)).hexdigest()


if __name__ == "__main__":
    for job in JOBS:
        print(digest(job, native), job, flush=True)
