import pickle
import warnings
from itertools import product

import numpy as np
import pytest
from helpers import bits, interrupted
from sage.all import GF, codes
from sc_reference import polar_matrix, sc_decode

from sage_gaut import (
    AEDDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    RedundantPathWarning,
    SCDecoder,
    catalog,
    load_decoder,
    named_decoder,
    polar_code,
    save_decoder,
    simulate,
)


def noisy_frames(C, count, sigma=0.8):
    rng = np.random.default_rng(0)
    sent = rng.integers(0, 2, (count, int(C.dimension()))) @ bits(C.generator_matrix()) % 2
    llr = 2 / sigma**2 * (1 - 2 * sent + sigma * rng.standard_normal(sent.shape))
    llr[:, C.punctured_positions()] = 0
    return llr.astype(np.float32)


def run(decoder, ebn0_db, frames):
    return simulate(decoder, ebn0_db, max_frames=frames, min_errors=None, seed=0, workers=1, progress=False)[
        0
    ]


@pytest.mark.parametrize(
    "name", ["ebch-32-16", "bch-31-16", "5g-polar-50-14", "5g-polar-36-12", "5g-polar-44-24"]
)
def test_catalog_codes_decode_as_in_the_plain_decoder(name):
    C = catalog.load(name)
    llr = noisy_frames(C, 20, sigma=1)
    expected = sc_decode(bits(C.generator_matrix()), C.sc_order(), llr, 4)
    assert (SCDecoder(C, list_size=4).decode_llr(llr).words == expected).all()


def test_a_full_list_is_maximum_likelihood_on_a_bare_matrix():
    C = GAutCode(codes.HammingCode(GF(2), 3).parity_check_matrix())
    words = np.array(list(product([0, 1], repeat=4))) @ bits(C.generator_matrix()) % 2
    llr = noisy_frames(C, 200, sigma=1.2)
    assert (SCDecoder(C, list_size=16).decode_llr(llr).words == words[(llr @ words.T).argmin(axis=1)]).all()


def test_the_frozen_bits_that_it_reports_hold_on_the_code():
    C = catalog.load("pac-128-64")
    D = SCDecoder(C)
    u = bits(C.generator_matrix()).astype(int) @ polar_matrix(128) % 2
    sums = D.dynamic_frozen_bits()
    assert D.information_indices() == [i for i in range(128) if i.bit_count() >= 4]
    for index in set(range(128)) - set(D.information_indices()):
        assert (u[:, index] == u[:, sums.get(index, [])].sum(axis=1) % 2).all()


def test_codes_with_no_checks_or_no_words():
    llr = [1.0, -2, 3]
    assert SCDecoder(GAutCode([[0, 0, 0]]), list_size=2).decode_llr(llr).words.tolist() == [0, 1, 0]
    assert SCDecoder(GAutCode(np.eye(3, dtype=int)), list_size=2).decode_llr(llr).words.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"list_size": 0}, "at least 1"),
        ({"list_size": 10**9}, "limited to 1024.*memory.*64000 MB"),
        ({"rule": "max"}, "rule must be one of"),
        ({"order": [0, 1, 2]}, "each of the 8 positions, and has 3"),
        ({"order": [0, 1, 2, 3, 4, 5, 6, -1]}, "between 0 and 16383"),
        ({"order": [0, 1, 2, 3, 4, 5, 6, 2]}, "positions 2 and 7 both have the index 2"),
        ({"adaptive": True}, "list_size above 1"),
        ({"adaptive": True, "list_size": 4}, "such as a CRC"),
    ],
)
def test_wrong_options_are_refused_with_the_reason(options, message):
    with pytest.raises(ValueError, match=message):
        SCDecoder(catalog.load("rm-8-4"), **options)


def test_a_code_that_is_not_binary_is_refused():
    with pytest.raises(ValueError, match=r"binary code.*GF\(3\)"):
        SCDecoder(codes.HammingCode(GF(3), 2))


def test_a_hopeless_order_draws_a_warning_and_a_good_one_none():
    C = catalog.load("ebch-128-64")
    with pytest.warns(UserWarning, match="hopeless"):
        hopeless = SCDecoder(C, order=range(128), list_size=8)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        good = SCDecoder(C, list_size=8)
        for name in ("rm-128-64", "ebch-128-64", "bch-63-45", "5g-polar-100-19", "polar-256-200"):
            SCDecoder(catalog.load(name))
    assert run(good, 6, 500).fer < 0.02 and run(hopeless, 6, 500).fer > 0.5


@pytest.mark.parametrize("name", ["SC", "SCL-8", "AED-8-SC", "AED-8-SCL-4", "GAED-3-SC"])
@pytest.mark.filterwarnings("ignore::sage_gaut.RedundantPathWarning")
def test_named_decoders_survive_files_and_pickles(name, tmp_path):
    C = catalog.load("ebch-64-36")
    D = named_decoder(C, name)
    assert D.label() == name and named_decoder(C, name.lower()) == D
    save_decoder(D, tmp_path / "decoder.json")
    llr = noisy_frames(C, 50)
    words = D.decode_llr(llr).words
    for copy in (load_decoder(tmp_path / "decoder.json"), pickle.loads(pickle.dumps(D))):
        assert copy == D and (copy.decode_llr(llr).words == words).all()
    assert (pickle.loads(pickle.dumps(D.plan())).compiled.decode(llr)[0] == words).all()


def test_each_option_changes_the_fingerprint():
    C = polar_code(32, 10, crc="CRC6")
    choices = [{}, {"rule": "exact"}, {"adaptive": True}, {"order": np.arange(32) ^ 1}]
    assert len({SCDecoder(C), *(SCDecoder(C, list_size=4, **options) for options in choices)}) == 5
    assert SCDecoder(C, rule="sum-product") == C.decoder("SC", rule="exact")


def test_lists_and_ensembles_count_their_work_alike():
    C = catalog.load("rm-64-22")
    ensemble = AEDDecoder(C, paths=8, decoder=SCDecoder(C), seed=0, skip_paths=False)
    assert ensemble.cost().work == SCDecoder(C, list_size=8).cost().work == 8 * 64 * 6
    assert run(ensemble, 3, 1000).mean_work == 8 * 64 * 6
    adaptive = SCDecoder(polar_code(64, 26, crc="CRC6"), list_size=4, adaptive=True)
    point = run(adaptive, 2, 1000)
    assert point.mean_work == pytest.approx(64 * 6 * (1 + 4 * (point.mean_iterations - 1)))
    assert 64 * 6 < point.mean_work < adaptive.cost().work


def test_skipping_saves_paths_and_keeps_the_words():
    C = catalog.load("rm-32-16")
    options = {"paths": 8, "decoder": SCDecoder(C), "seed": 0}
    skipping = run(AEDDecoder(C, **options), 4, 20_000)
    full = run(AEDDecoder(C, skip_paths=False, **options), 4, 20_000)
    assert (skipping.frame_errors, skipping.bit_errors) == (full.frame_errors, full.bit_errors)
    assert skipping.mean_paths < 4 and full.mean_paths == 8
    assert run(AEDDecoder(C, stop_after=3, skip_paths=False, **options), 4, 1000).mean_paths == 3


def test_a_permutation_in_the_load_equals_one_in_a_transform():
    C = catalog.load("rm-64-22")
    direct = AEDDecoder(C, paths=6, decoder=SCDecoder(C), seed=1)
    # A gain needs a transform, and doubling changes no decision.
    paths = [DecodingPath(**path.parts(), gains=2) for path in direct.paths()]
    llr = noisy_frames(C, 500, sigma=1.1)
    words = direct.decode_llr(llr).words
    for mixed in (paths, paths[:2] + direct.paths()[2:4] + paths[4:]):
        assert (EnsembleDecoder(C, mixed).decode_llr(llr).words == words).all()


def test_drawn_paths_differ_until_the_classes_run_out():
    C = polar_code(32, minimal=[7, 24])
    D = SCDecoder(C)
    llr = np.random.default_rng(0).standard_normal((500, 32))

    def classes(ensemble):
        return len(
            {GAEDDecoder(C, [T], decoder=D).decode_llr(llr).words.tobytes() for T in ensemble.automorphisms()}
        )

    with pytest.warns(RedundantPathWarning, match="successive cancellation absorbs"):
        available = classes(AEDDecoder(C, paths=40, decoder=D, seed=0))
    assert 2 < available < 40
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ensemble = AEDDecoder(C, paths=available, decoder=D, seed=1)
    assert classes(ensemble) == available and ensemble.automorphisms()[0].is_one()


def test_drawing_is_seeded_and_serves_bp_and_bare_matrices():
    C = GAutCode(catalog.load("rm-16-5").decoding_matrix())
    first, again, other = (AEDDecoder(C, paths=4, seed=seed) for seed in (0, 0, 1))
    assert first == again != other and first.label() == "AED-4-BP-10"
    with pytest.raises(ValueError, match="only 2 were found"):
        AEDDecoder(GAutCode([[1, 1]]), paths=3)
    with pytest.raises(ValueError, match="neither"):
        AEDDecoder(C, paths=3, powers=1)


def test_on_erasures_a_full_list_finds_a_word_that_fits():
    C = catalog.load("ebch-16-7")
    words = np.array(list(product([0, 1], repeat=7))) @ bits(C.generator_matrix()) % 2
    rng = np.random.default_rng(0)
    sent = words[rng.integers(0, 128, 300)]
    known = rng.random(sent.shape) < 0.55
    for rule in ("min-sum", "exact"):
        D = SCDecoder(C, list_size=128, rule=rule)
        decoded = D.decode_llr(np.where(known, (1 - 2 * sent) * np.inf, 0)).words
        assert (decoded == sent)[known].all()


def test_a_long_list_stops_on_ctrl_c():
    source = (
        "import numpy as np; from sage_gaut._kernels.plans.sc import SCPlan\n"
        "from sage_gaut._kernels.polar import FrozenBits\n"
        "free = FrozenBits(np.ones(4096, np.uint8), np.zeros((4096, 1), np.uint64))\n"
        "engine = SCPlan(free, np.arange(4096), list_size=1024).compile()\n"
        "llr = np.random.default_rng(0).standard_normal((4000, 4096), np.float32); print()\n"
        "try: engine.decode(llr)\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    assert interrupted(source, after=0.3) == "stopped\n"


def test_on_dask():
    distributed = pytest.importorskip("distributed")
    D = named_decoder(catalog.load("ebch-32-16"), "AED-3-SCL-2")
    depth = {"max_frames": 2000, "min_errors": None, "seed": 0, "progress": False}
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.Client(**options) as client:
        [remote] = simulate(D, 2, executor=client, **depth)
    [local] = simulate(D, 2, **depth)
    assert (remote.bit_errors, remote.work) == (local.bit_errors, local.work)
