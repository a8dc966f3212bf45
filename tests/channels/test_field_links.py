"""Simulation over GF(q), against closed forms."""

import numpy as np
import pytest
from field_reference import arithmetic, score
from helpers import agrees
from sage.all import GF, codes, vector
from scipy.stats import binom, chisquare, norm

from sage_gaut import AWGNChannel, BinarySymmetricChannel, GAutCode, load_code, simulate
from sage_gaut._kernels.plans.channel import COMPILED_CHANNELS
from sage_gaut.channels.links import link_plan
from sage_gaut.decoders import BPDecoder, CustomDecoder, OSDDecoder


def run(decoders, *levels, frames=20_000, **options):
    fixed = {"min_errors": None, "max_frames": frames, "seed": 0, "workers": 1, "progress": False}
    return simulate(decoders, *levels, **fixed | options)


def hard_decision(log_p):
    return log_p.argmax(axis=2)


def fits(errors, trials, probability):
    return abs(errors - trials * probability) < 4 * np.sqrt(trials * probability)


def parity(q):
    return GAutCode([[1, q - 1, 1, 1]], field=GF(q), values="integer")


def psk_error_rate(q, es_n0):
    """From the density of the received phase."""
    angle = (np.arange(20_000) + 0.5) / 20_000 * np.pi / q
    near = np.sqrt(2 * es_n0) * np.cos(angle)
    density = np.exp(-es_n0) / (2 * np.pi) + near * norm.pdf(np.sqrt(2 * es_n0) * np.sin(angle)) * norm.cdf(
        near
    )
    return 1 - density.mean() * 2 * np.pi / q


@pytest.mark.parametrize("q", [3, 4, 7, 9, 16])
def test_the_uncoded_error_rate(q):
    C, ebn0 = parity(q), 10**0.3
    rate = norm.sf(np.sqrt(2 * 0.75 * ebn0)) if q % 2 == 0 else psk_error_rate(q, 0.75 * np.log2(q) * ebn0)
    bits = 1 if q % 2 else q.bit_length() - 1
    for count, symbols in (("code", 4), ("information", 3)):
        (p,) = run(CustomDecoder(C, hard_decision), 3, count=count)
        assert p.counted_bits == symbols * bits and fits(p.bit_errors, p.frames * p.counted_bits, rate)
    (p,) = run(CustomDecoder(C, hard_decision), 3, channel="bsc")
    assert p.crossover == pytest.approx(1 - (1 - rate) ** bits, rel=1e-6)
    assert fits(p.frame_errors, p.frames, 1 - (1 - p.crossover) ** 4)


@pytest.mark.parametrize("channel", COMPILED_CHANNELS)
@pytest.mark.parametrize("q", [3, 8, 9])
def test_words_are_uniform_and_the_likelihoods_are_true(q, channel):
    K, link = (
        arithmetic(GF(q)),
        link_plan(GAutCode(parity(q), repeated=[0]), [2], channel=COMPILED_CHANNELS[channel]),
    )
    words, log_p = link.compiled.transmit(noise := link.noise(0, 0.5), 0, 20_000)
    assert not K.apply(K.numbers(parity(q).decoding_matrix()), words).any() and not log_p[:, 2].any()
    assert chisquare(np.bincount(words[:, 0].astype(int) * q + words[:, 3])).pvalue > 1e-4
    beliefs = np.exp(log_p[:, 0]) / np.exp(log_p[:, 0]).sum(axis=1, keepdims=True)
    assert fits((beliefs.argmax(axis=1) != words[:, 0]).sum(), 20_000, 1 - beliefs.max(axis=1).mean())
    assert (link.compiled.transmit(noise, 777, 5)[1] == log_p[777:782]).all()


def test_the_counts_are_those_of_the_frames():
    C = GAutCode(codes.HammingCode(GF(4), 2))
    D, link = BPDecoder(C, iterations=3), link_plan(C)
    (p,), (words, log_p) = run(D, 1, frames=2000), link.compiled.transmit(link.noise(0, 1), 0, 2000)
    r = D.decode_likelihoods(log_p)
    wrong = (r.words != words).any(axis=1)
    likelier = [
        score(frame, ours) > score(frame, sent)
        for frame, ours, sent in zip(log_p, r.words, words, strict=True)
    ]
    assert (p.frame_errors, p.bit_errors) == (wrong.sum(), np.unpackbits(r.words ^ words).sum())
    assert (p.undetected_errors, p.ml_errors) == ((wrong & r.converged).sum(), (r.converged & likelier).sum())
    assert p.iterations == r.iterations.sum()


@pytest.mark.parametrize("q", [3, 4])
def test_a_perfect_code_on_the_symmetric_channel(q):
    C = GAutCode(codes.HammingCode(GF(q), 2))
    ours, sages = run([OSDDecoder(C, order=9), C.decoder("Syndrome")], crossover=0.1, frames=3000)
    assert ours.frame_errors == sages.frame_errors and ours.crossover == 0.1
    assert fits(ours.frame_errors, ours.frames, binom.sf(1, C.length(), 0.1))


def test_a_checkpoint_resumes_and_knows_the_modulus(tmp_path):
    x, path = GF(2)["x"].gen(), tmp_path / "run.json"
    fields = [GF(8, "a", modulus=modulus) for modulus in (x**3 + x + 1, x**3 + x**2 + 1)]
    one, other = (GAutCode([[1, 1, 1]], field=F) for F in fields)
    assert link_plan(one).fingerprint != link_plan(other).fingerprint
    assert (
        link_plan(one).fingerprint
        == link_plan(one.with_decoding_matrix(fields[0].gen() * one.decoding_matrix())).fingerprint
    )
    run(BPDecoder(one), 2, frames=3000, checkpoint=path)
    assert list(run(BPDecoder(one), 2, checkpoint=path, workers=2)) == list(run(BPDecoder(one), 2))


def test_a_sweep_goes_on_where_psk_still_errs():
    results = run(BPDecoder(parity(61)), 22, until_fer=0.02, step=2, frames=500)
    assert results[0].fer > 0.02 > results[-1].fer


def test_the_published_curve_over_gf64(shared):
    x = GF(2)["x"].gen()
    field = GF(64, "a", modulus=x**6 + x + 1)
    C = load_code(shared / "standards/NB_N576_K480_GF64.txt", field=field, values="exponent")
    (p,) = run(BPDecoder(C, iterations=10, schedule="layered"), 3.5, frames=3000)
    assert 0 < p.interval[1] < 40 / 751  # the EMS decoder of NB_LDPC_FB, by its README


@pytest.mark.parametrize("q", [4, 5, 9])
def test_sages_channels_are_those_of_simulate(q):
    C, K = parity(q), arithmetic(GF(q))
    D, word = OSDDecoder(C), K.elements[-1] * C.generator_matrix()[0]
    awgn, symmetric = AWGNChannel(C, 2, seed=0), BinarySymmetricChannel(C, 0.2, seed=0)
    (p,) = run(D, 2)
    assert agrees(
        sum(D.decode_to_code(awgn(word)) != word for _ in range(400)), 400, p.frame_errors, p.frames
    )
    assert fits(sum((symmetric(word) - word).hamming_weight() for _ in range(400)), 1600, 0.2)
    assert np.exp(np.array(symmetric.llr(word).list()[:q], float)).sum() == pytest.approx(1 / 0.8)
    assert D.decode_to_code(symmetric.llr(word)) == word and awgn(word) in awgn.output_space()


@pytest.mark.parametrize("form", [vector, list, tuple, np.array, lambda word: np.array(word, float)])
def test_a_channel_takes_integers(form):
    C = GAutCode([[1, 1, 0]])
    for make in (lambda: AWGNChannel(C, 3, seed=0), lambda: BinarySymmetricChannel(C, 0.4, seed=0)):
        assert make()(form([1, 1, 0])) == make().transmit(vector(GF(2), [1, 1, 0]))
        for word, reason in [
            ([1, 2, 0], "position 1: the entry 2"),
            ([1, -1, 0], "entry -1"),
            ([1, 1], "length 3"),
        ]:
            with pytest.raises(TypeError, match=reason):
                make()(form(word))
    a = GF(4).gen()
    assert BinarySymmetricChannel(parity(4), 0)(form([0, 1, 2, 3])) == vector([0, 1, a, a + 1])


def test_dask_gives_the_same_counts():
    distributed = pytest.importorskip("distributed")
    C = GAutCode(codes.HammingCode(GF(4), 2))
    decoders = [
        BPDecoder(C),
        OSDDecoder(C),
        BPDecoder(parity(9)),
        CustomDecoder(C, lambda x: x.argmax(axis=2)),
    ]
    loopback = dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert list(run(decoders, 3, executor=client.get_executor(), workers=2)) == list(run(decoders, 3))
