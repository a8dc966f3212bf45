import pickle
import warnings
from dataclasses import replace
from importlib import import_module
from itertools import product

import numpy as np
import pytest
import reference
from helpers import agrees, bits
from numpy.testing import assert_array_equal
from sage.all import GF, QQ, RDF, Permutation, matrix, vector

from sage_gaut import (
    ASCEDDecoder,
    BPDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    MBBPDecoder,
    OSDDecoder,
    RedundantPathWarning,
    catalog,
    simulate,
)
from sage_gaut._kernels import AVAILABLE
from sage_gaut.channels.links import link_plan

C = catalog.load("c2-32-16")
H, T = bits(C.decoding_matrix()), bits(C.known_automorphisms()[0])
SENT, LLR = reference.transmit(H, 1.5, 300, seed=0)
RNG = np.random.default_rng(1)
ROWS = reference.random_checks(3, 32, seed=2, degrees=(2, 5))
AUXILIARY = reference.with_auxiliary_variables(H, 5)[RNG.permutation(21)]
PARTS = {
    "automorphism": {"automorphism": T},
    "row order": {"matrix": H[::-1]},
    "auxiliary variables": {"matrix": AUXILIARY},
    "dropped rows": {"drop_rows": [0, 3]},
    "checks": {"checks": ROWS, "syndrome": [1, 0, 1]},
    "a check of weight 1": {"checks": np.eye(32, dtype=np.uint8)[[7]], "syndrome": [1]},
    "gains": {"gains": np.exp(RNG.normal(0, 0.4, 32))},
    "memory": {"memory": RNG.uniform(-0.5, 0.6, 32)},
    "one memory": {"memory": -0.3},
    "options": {"scale": 0.9, "offset": 0.125, "iterations": 3, "early_stop": False},
}
PARTS["all"] = PARTS["automorphism"] | PARTS["auxiliary variables"] | PARTS["checks"] | PARTS["gains"]
PARTS["all"] |= {"memory": RNG.uniform(-0.5, 0.6, 37), "scale": 0.875}
KINDS = [{"schedule": s, "precision": p} for s in ("flooding", "layered") for p in ("float32", "int16")]


def engines(decoder):
    return [decoder.plan().compile(import_module(f"sage_gaut._kernels.{build}")) for build in AVAILABLE]


def ensemble(parts, **options):
    return EnsembleDecoder(C, [DecodingPath(**part) for part in parts], **options)


@pytest.mark.filterwarnings("ignore:the paths together")
@pytest.mark.parametrize("kind", [*KINDS, {"rule": "sum-product"}], ids=str)
@pytest.mark.parametrize("name", PARTS)
@pytest.mark.filterwarnings("ignore:no path takes")
def test_each_part_equals_numpy_frame_by_frame(name, kind):
    part = {
        key: value
        for key, value in PARTS[name].items()
        if "rule" not in kind or key not in ("scale", "offset")
    }
    expected = reference.path(H, LLR, **{"iterations": 6} | kind | part)[0]
    if name != "row order" or kind.get("schedule") == "layered":
        assert (expected != reference.bp(H, LLR, iterations=6, **kind)[0]).any()
    for engine in engines(ensemble([part], iterations=6, **kind)):
        words, converged, *_ = engine.decode(LLR)
        assert_array_equal(words, expected)
        assert_array_equal(converged, reference.is_code_word(expected, H))
        assert_array_equal([engine.decode_frame(frame)[0] for frame in LLR[:60]], expected[:60])


def variants():
    """Runs of paths that share a graph, and so a vector, among others that do not."""
    shared = [{"memory": RNG.uniform(-0.4, 0.5, 32), "scale": scale} for scale in (0.625, 1)]
    batch = [{"checks": ROWS[:2], "syndrome": syndrome} for syndrome in product((0, 1), repeat=2)]
    own = {"schedule": "layered", "precision": "int16", "iterations": 4, "memory": 0.25}
    return [{}, *shared, PARTS["gains"], PARTS["automorphism"], *batch, PARTS["all"], own]


@pytest.mark.parametrize("stop_after", [None, 1, 3])
@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_an_ensemble_equals_numpy_however_its_frames_are_batched(kind, stop_after):
    parts = variants()
    words = np.array([reference.path(H, LLR, **{"iterations": 6} | kind | part)[0] for part in parts])
    reached = np.cumsum([reference.is_code_word(w, H) for w in words], axis=0)
    for i in range(1, len(parts)):  # a path that does not run offers the first path's word again
        words[i, reached[i - 1] >= (stop_after or 99)] = words[0, reached[i - 1] >= (stop_after or 99)]
    expected = reference.best_in_list(H, LLR, words)
    E = ensemble(parts, iterations=6, stop_after=stop_after, **kind)
    assert len(set(expected[2])) > 8
    for engine, size in product(engines(E), (300, 20, 1)):
        found = [engine.decode(LLR[i : i + size]) for i in range(0, 300, size)]
        for field, theirs in zip((0, 1, 3), expected, strict=True):
            assert_array_equal(np.concatenate([result[field] for result in found]), theirs)
    assert_array_equal([E.decode_llr(frame).words for frame in LLR.astype(float)], expected[0])


@pytest.mark.parametrize("stop_after", [None, 2])
def test_the_effort_is_that_of_the_paths_that_ran(stop_after):
    parts, link = variants(), link_plan(C)
    llr = link.compiled.transmit(link.noise(0, 3), 0, 200)[1]
    words, work = zip(*(reference.path(H, llr, **{"iterations": 6} | part) for part in parts), strict=True)
    valid = np.array([reference.is_code_word(w, H) for w in words])
    ran = np.cumsum(valid, axis=0) - valid < (stop_after or 99)
    E = ensemble(parts, iterations=6, stop_after=stop_after, skip_paths=False)
    (p,) = simulate(E, 3, min_errors=None, max_frames=200, seed=0, progress=False)
    assert (p.paths, p.work) == (ran.sum(), (ran * np.array(work)).sum())
    assert p.mean_work < E.cost().work


@pytest.mark.parametrize(("after", "within"), [(1, 0), (1, 2), (3, 3)])
def test_only_quick_paths_count_towards_stopping(after, within):
    parts, link = [{"memory": RNG.uniform(-0.4, 0.5, 32)} for _ in range(8)], link_plan(C)
    llr = link.compiled.transmit(link.noise(0, 2), 0, 400)[1]
    words, work = map(
        np.array, zip(*(reference.path(H, llr, iterations=9, **part) for part in parts), strict=True)
    )
    quick = np.array([reference.is_code_word(w, H) for w in words]) & (work <= within * H.sum())
    ran = np.cumsum(quick, axis=0) - quick < after
    expected = reference.best_in_list(H, llr, np.where(ran[..., None], words, words[0]))[0]
    options = {"iterations": 9, "stop_after": after, "stop_within": within}
    E, plain = ensemble(parts, **options), ensemble(parts, iterations=9, stop_after=after)
    assert plain != E and E.label().endswith(f"stop after {after} within {within}")
    for engine in engines(pickle.loads(pickle.dumps(E))):
        assert_array_equal(engine.decode(llr)[0], expected)
    counted = [ensemble(parts, skip_paths=False, **options | more) for more in ({}, {"stop_within": None})]
    p, q = simulate(counted, 2, min_errors=None, max_frames=400, seed=0, progress=False)
    assert q.paths < p.paths == ran.sum() < ran.size


def test_cost():
    E = ensemble([{}, {"matrix": AUXILIARY, "iterations": 20}, {"decoder": GAEDDecoder(C)}], iterations=5)
    assert E.cost() == (5, H.sum() + 10, 20, 35 * H.sum() + 20 * (H.sum() + 10))
    assert GAEDDecoder(C, decoder=OSDDecoder(C)).cost().work == 3 * OSDDecoder(C).cost().work


@pytest.mark.parametrize("name", ["5g-132-66", "ccsds-128-64"])
@pytest.mark.parametrize("change", [np.asarray, np.rint, lambda x: x * 1e-3, lambda x: x * np.abs(x) ** 3])
def test_the_proof_by_flow_skips_paths_and_changes_nothing(name, change):
    code = catalog.load(name)
    link, rng = link_plan(code), np.random.default_rng(3)
    paths = [DecodingPath(memory=rng.uniform(-0.4, 0.5, code.length())) for _ in range(8)]
    short, full = (EnsembleDecoder(code, paths, skip_paths=skip) for skip in (True, False))
    llr = change(link.compiled.transmit(link.noise(0, 3), 0, 4000)[1])
    for a, b in zip(*(E.plan().compiled.decode(llr) for E in (short, full)), strict=True):
        assert_array_equal(a, b)
    (p,) = simulate(short, 5, max_frames=1000, seed=0, progress=False)
    assert p.mean_paths < 2


@pytest.mark.parametrize("seed", range(6))
def test_no_word_is_taken_for_ml_that_is_not(seed):
    """The first path offers each frame a code word that is nearly the best, and the last one the best."""
    checks = reference.random_checks(15, 24, seed, degrees=(2, 5))
    code, llr = GAutCode(checks), reference.transmit(checks, 1, 4000, seed)[1]
    llr[:, :3] = 0
    poor = [
        DecodingPath(gains=np.exp(RNG.normal(0, 0.3, 24)), decoder=OSDDecoder(code, order=0))
        for _ in range(5)
    ]
    result = EnsembleDecoder(code, [*poor, DecodingPath(decoder=OSDDecoder(code, order=24))]).decode_llr(llr)
    best = reference.maximum_likelihood(checks, llr)
    assert (result.path > 0).sum() > 20
    assert_array_equal((result.words * llr.astype(float)).sum(axis=1), (best * llr.astype(float)).sum(axis=1))


def test_any_decoder_is_a_component():
    inner = GAEDDecoder(C, iterations=3)
    parts = [{"automorphism": T, "decoder": OSDDecoder(C, order=0)}, PARTS["gains"] | {"decoder": inner}, {}]
    automorphisms = [bits(M) for M in inner.automorphisms()]
    by_numpy = [
        lambda x: reference.osd(H, x, 0),
        lambda x: reference.gaed(H, automorphisms, x, iterations=3)[0],
        None,
    ]
    words = [
        reference.path(H, LLR, **part | {"decoder": D, "iterations": 10})[0]
        for part, D in zip(parts, by_numpy, strict=True)
    ]
    result, expected = ensemble(parts).decode_llr(LLR), reference.best_in_list(H, LLR, words)
    assert_array_equal(result.words, expected[0])
    assert_array_equal(result.path, expected[2])
    assert set(result.path) == {0, 1, 2}
    around_bp = GAEDDecoder(C, decoder=BPDecoder(C, iterations=10))
    assert_array_equal(around_bp.decode_llr(LLR).words, GAEDDecoder(C).decode_llr(LLR).words)


@pytest.mark.parametrize(
    "make",
    [
        lambda: GAEDDecoder(C, drop_rows=[1], schedule="layered"),
        lambda: IGAEDDecoder(C, drop_rows=[1], scale=0.5),
        lambda: MBBPDecoder(C, [H, AUXILIARY], rule="sum-product"),
        lambda: ASCEDDecoder(C, [[], ROWS[:2], ROWS[2]], iterations=7),
        lambda: GAEDDecoder(C, decoder=OSDDecoder(C, order=0)),
        lambda: ensemble(variants(), precision="int16"),
    ],
)
@pytest.mark.filterwarnings("ignore:no path takes")
def test_the_paths_of_any_ensemble_decode_alike_and_pickle(make):
    D = make()
    again = EnsembleDecoder(C, D.paths(), **({} if D.paths()[0].decoder else {"iterations": 1, "offset": 3}))
    assert again.paths() == D.paths() == pickle.loads(pickle.dumps(D.paths()))
    assert again.cost() == D.cost() and pickle.loads(pickle.dumps(D)) == D
    assert_array_equal(again.decode_llr(LLR).words, D.decode_llr(LLR).words)


def test_each_part_is_in_the_fingerprint():
    parts = [*PARTS.values(), {}, PARTS["checks"] | {"syndrome": [0, 0, 1]}, {"decoder": OSDDecoder(C)}]
    decoders = [ensemble([{"iterations": 2}, part]) for part in parts]
    decoders.append(ensemble([{"iterations": 2}, {}], stop_after=1))
    assert len({D.plan().fingerprint for D in decoders}) == len(decoders)
    assert (
        ensemble([{"gains": 1, "memory": [0] * 32}], iterations=30).plan().fingerprint
        == BPDecoder(C).plan().fingerprint
    )


def test_sages_objects_as_parts_and_later_changes_to_them():
    gains, row = np.linspace(0.5, 2, 32), matrix(GF(2), ROWS[:1].tolist())
    given = DecodingPath(
        checks=row[0], syndrome=vector(GF(2), [1]), gains=vector(RDF, gains), memory=QQ(1) / 4
    )
    plain = DecodingPath(checks=row, syndrome=[1], gains=gains, memory=0.25)
    gains[0], row[0, 0] = 9, row[0, 0] + 1
    assert EnsembleDecoder(C, [DecodingPath(), given]) == EnsembleDecoder(C, [DecodingPath(), plain])
    assert replace(plain, memory=None).parts().keys() == {"checks", "syndrome", "gains"}


@pytest.mark.parametrize(
    ("part", "reason"),
    [
        ({"matrix": H[1:]}, "another code: its rank is 15"),
        ({"matrix": AUXILIARY[1:]}, "another code: its rank is 15"),
        ({"matrix": np.roll(AUXILIARY, 1, axis=1)}, "another code"),
        ({"matrix": np.vstack([H, ROWS])}, "another code: it has a row"),
        ({"matrix": H[:, 1:]}, "31 columns"),
        ({"automorphism": Permutation([2, 1])}, "not an automorphism"),
        ({"gains": [np.nan] * 32}, "gains must be finite"),
        ({"gains": np.inf}, "gains must be finite"),
        ({"gains": [1, 2]}, "length 32, not 2"),
        ({"gains": [2]}, "length 32, not 1"),
        ({"gains": "2"}, "must be a number"),
        ({"memory": 1.5}, "between -1 and 1"),
        ({"checks": ROWS, "syndrome": [1]}, "syndrome has length 1, and there are 3"),
        ({"syndrome": [1]}, "syndrome has length 1, and there are 0"),
        ({"checks": ROWS[:1], "syndrome": [2]}, "syndrome is not over"),
        ({"checks": ROWS[:, 1:]}, "31 columns"),
        ({"checks": [ROWS[0], H[0] ^ H[1]]}, "row 1 of checks lies in the dual code"),
        ({"checks": [ROWS[0], ROWS[0] ^ H[1]], "syndrome": [0, 1]}, "no word has this syndrome"),
        ({"drop_rows": [16]}, "drop_rows"),
        ({"scale": 2}, "scale"),
        ({"early_stop": "False"}, "True or False"),
        ({"decoder": OSDDecoder(C), "memory": 0.5}, "memory is for BP"),
        ({"decoder": OSDDecoder(catalog.load("ref-32-16"))}, "another code"),
        ({"decoder": len}, "CustomDecoder"),
    ],
)
def test_a_wrong_path_is_refused_with_its_index(part, reason):
    with pytest.raises((TypeError, ValueError), match=rf"paths\[2\]: .*{reason}"):
        ensemble([{}, {"memory": 0.5}, part])


def test_other_refusals_and_warnings():
    for make, reason in (
        (lambda: EnsembleDecoder(C, [T]), r"paths\[0\]: expected a DecodingPath"),
        (lambda: EnsembleDecoder(C, DecodingPath()), "list of paths"),
        (lambda: ensemble([{}], stop_after=0), "stop_after"),
        (lambda: ensemble([{}], stop_within=4), "towards stop_after"),
        (lambda: ensemble([{}], stop_after=1, stop_within=-1), "stop_within"),
        (lambda: ASCEDDecoder(C, [[], [ROWS[0], ROWS[0] ^ H[0]]]), r"batches\[1\].*independent"),
        (lambda: ASCEDDecoder(C, [np.eye(32, dtype=int)[:14]]), "batches.0."),
        (lambda: IGAEDDecoder(C, decoder=OSDDecoder(C)), "takes no decoder"),
    ):
        with pytest.raises((TypeError, ValueError), match=reason):
            make()
    with pytest.warns(UserWarning, match="iterations is an option of BP"):
        GAEDDecoder(C, decoder=OSDDecoder(C), iterations=5)
    with pytest.warns(RedundantPathWarning, match="2 repeats 1"):
        ensemble([{}, {"memory": 0.5}, {"memory": [0.5] * 32, "matrix": H[::-1]}])


def test_the_warning_of_unreachable_words_agrees_with_brute_force():
    checks = reference.random_checks(4, 8, seed=4, degrees=(3, 5))
    code, words, rng, outcomes = (
        GAutCode(checks),
        reference.all_words(reference.generator(checks)),
        np.random.default_rng(5),
        [],
    )
    while len(outcomes) < 60:
        paths, reached = [], np.zeros(len(words), bool)
        for M in reference.transvections(checks, rng.integers(2, 9), rng.integers(1000)):
            rows = rng.integers(0, 2, (rng.integers(1, 3), 8))
            syndrome = rng.integers(0, 2, len(rows))
            reached |= (reference.times(reference.times(words, M.T), rows.T) == syndrome).all(axis=1)
            paths.append(DecodingPath(automorphism=M, checks=rows, syndrome=syndrome))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                EnsembleDecoder(code, paths)
            except ValueError:  # a row lies in the dual code, or two contradict each other
                continue
        assert any("cannot reach every code word" in str(w.message) for w in caught) != reached.all()
        outcomes.append(reached.all())
    assert 10 < sum(outcomes) < 50


@pytest.mark.parametrize(
    ("schedule", "fer", "errors"), [("flooding", 3.620e-3, 200), ("layered", 1.762e-3, 353)]
)
def test_asced_48_agrees_with_its_authors(schedule, fer, errors):
    """They give no error count for flooding; their other curves have at least 200."""
    rows = catalog.extension_rows("5g-132-66", [8, 9])
    batches = [
        rows[11 * i + a : 11 * i + b] for i in (0, 1) for a, b in ((0, 2), (2, 4), (4, 6), (6, 8), (8, 11))
    ]
    E = ASCEDDecoder(catalog.load("5g-132-66"), batches, iterations=32, schedule=schedule)
    (p,) = simulate(E, 3, min_errors=100, seed=0, progress=False)
    assert E.label().startswith("aSCED-48-BP-32") and agrees(p.frame_errors, p.frames, errors, errors / fer)


@pytest.mark.filterwarnings("error::UserWarning")
def test_an_option_that_no_path_takes_is_named_and_can_be_changed_in_all():
    code = catalog.load("c2-32-16")
    E = GAEDDecoder(code, scale=0.5, stop_after=2)
    with pytest.warns(UserWarning, match="no path takes the ensemble's iterations and precision"):
        EnsembleDecoder(code, E.paths(), precision="int16", iterations=5)
    EnsembleDecoder(code, E.paths(), iterations=10)
    EnsembleDecoder(code, [*E.paths(), DecodingPath()], iterations=5)
    for options in ({"precision": "int16", "iterations": 5}, {"rule": "sum-product", "scale": 0.75}):
        expected = GAEDDecoder(code, stop_after=2, **{"scale": 0.5} | options)
        assert E.with_options(**options).plan().fingerprint == expected.plan().fingerprint
    assert E.with_options(rule="sum-product").paths() == expected.paths()

    components = [BPDecoder(code), E, OSDDecoder(code)]
    nested = EnsembleDecoder(code, [DecodingPath(decoder=D) for D in components]).with_options(iterations=3)
    labels = [path.decoder.label() for path in nested.paths()]
    assert labels[0] == "BP-3" and labels[1].startswith("Ensemble-3-BP-3") and labels[2] == "OSD-2"
    with pytest.raises(ValueError, match="no path of this ensemble runs that"):
        EnsembleDecoder(code, [DecodingPath(decoder=OSDDecoder(code))]).with_options(iterations=3)
    with pytest.raises(TypeError, match="unknown option 'memory'"):
        E.with_options(memory=0.1)
