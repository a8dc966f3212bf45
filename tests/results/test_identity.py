"""Different curves stay apart whatever they are called, and the parts of one curve stay together."""

import csv
from dataclasses import astuple

import pytest

from sage_gaut import (
    BPDecoder,
    CustomDecoder,
    ErrorCurve,
    GAutCode,
    Point,
    Results,
    catalog,
    gain_db,
    simulate,
)

C = catalog.load("c2-32-16")
A = BPDecoder(C)
B = BPDecoder(C.with_decoding_matrix(C.decoding_matrix().echelon_form()))
NAMELESS = [BPDecoder(GAutCode(catalog.load(name).decoding_matrix())) for name in ("c2-32-16", "ref-32-16")]


def run(decoders, ebn0_db=(2, 4), **options):
    return simulate(decoders, ebn0_db, **{"min_errors": 100, "seed": 1, "progress": False} | options)


def rates(results):
    return [p.fer for p in results]


def old(results):
    return Results(Point(*astuple(p)[:13]) for p in results)


def legends(results):
    return [line[16:-1].replace("\\", "") for line in results.to_pgfplots().splitlines() if "legend" in line]


@pytest.mark.parametrize("pair", [(A, B), NAMELESS])
@pytest.mark.parametrize("together", [True, False])
def test_namesakes_are_told_apart_also_after_saving(tmp_path, pair, together):
    a, b = pair
    assert (a.label(), a.code().name()) == (b.label(), b.code().name())
    (run([a, b]) if together else run(a) + run(b)).to_csv(tmp_path / "r.csv")
    results = Results.load(tmp_path / "r.csv")
    assert results.curve(a).fer == rates(run(a)) != rates(run(b)) == results.curve(b).fer
    assert results.gain_db(a, b, 0.15) == gain_db(run(a).curve(a), run(b).curve(b), 0.15) != 0
    assert len(set(legends(results))) == 2 == len(results.plot().axes[0].get_legend().get_texts())
    assert "#2" in repr(results) and "#2" in results._repr_html_()
    with (tmp_path / "r.csv").open() as file:
        assert len({row["curve"] for row in csv.DictReader(file)}) == 2


def test_a_code_is_picked_by_itself_or_by_its_name():
    results = sum(map(run, NAMELESS))
    with pytest.raises(ValueError, match=r"pass code=.*\(32,16\) #2"):
        results.curve("BP-30")
    for code in ("(32,16) #2", NAMELESS[1].code()):
        assert results.curve("BP-30", code=code).fer == rates(results[2:])
    with pytest.raises(ValueError, match="no curve"):
        results.curve(NAMELESS[0], code="(32,16) #2")
    with pytest.raises(ValueError, match="no curve"):
        run(A).curve(B)


def test_a_users_decoder_is_known_by_its_code_too():
    a, b = (CustomDecoder(D.code(), D.decode_llr, label="mine") for D in NAMELESS)
    assert run([a, b]).curve(b).fer == rates(run(NAMELESS[1]))
    with pytest.raises(ValueError, match="no curve"):
        run(a).curve(b)


def test_a_curve_goes_on_under_another_number():
    results = run([A, B]) + run([B, A], [4, 5])
    assert len(results) == 6 and legends(results) == ["BP-30", "BP-30 #2"]
    assert results.curve(B) == results.curve("BP-30 #2") and results.curve(B).fer == rates(run(B, [2, 4, 5]))


def test_one_decoder_under_several_labels():
    first, second, taken = (BPDecoder(C, label=label) for label in ("run #1", "run #2", "BP-30 #2"))
    results = run(first) + run(second, 3) + run([A, A, taken])
    assert legends(results) == ["run #1", "run #2", "BP-30", "BP-30 #3", "BP-30 #2"]
    assert [results.curve(D).decoder for D in (first, second, A)] == ["run #1", "run #2", "BP-30"]


def test_equal_counts_do_not_make_one_point():
    a, b = (run(D, 20, max_frames=64) for D in NAMELESS)
    assert a == b and len(a + b) == 2 and len(a + a) == len(a + old(a)) == 1


def test_puncturing_channel_and_count_make_other_curves():
    punctured = run(A, punctured=[0, 1])
    assert legends(punctured + run(A)) == ["BP-30, c2-32-16, 2 punctured", "BP-30, c2-32-16"]
    assert (punctured + run(A)).curve(A).fer == rates(run(A))
    assert (run(A) + punctured).curve(A, code="c2-32-16, 2 punctured").fer == punctured.curve(A).fer
    assert len(legends(punctured + run(A, punctured=[2, 3]))) == 2
    for option, labels in (
        ({"channel": "bsc"}, ["BP-30, AWGN", "BP-30, BSC"]),
        ({"count": "information"}, ["BP-30, code bits", "BP-30, information bits"]),
    ):
        results = run(A) + run(A, **option)
        assert legends(results) == labels and results.curve(labels[1]).fer == rates(results[2:])
        with pytest.raises(ValueError, match="pass one of these labels"):
            results.curve(A)


def test_seeds_are_pooled_and_a_longer_run_replaces_a_shorter():
    short, long, other = (run(A, 3, **options) for options in ({}, {"min_errors": 500}, {"seed": 2}))
    results = long + short + other
    assert len(results) == 3 and "seed" in repr(results) and "seed" not in repr(long + short)
    errors, frames = long[0].frame_errors + other[0].frame_errors, long[0].frames + other[0].frames
    assert results.curve(A)[2:4] == ([3], [errors / frames])


def test_old_points_are_told_apart_by_what_they_have():
    a, b = (old(run(D, seed=seed)) for seed, D in enumerate(NAMELESS))
    assert [(a + b).curve(label).fer for label in ("BP-30", "BP-30 #2")] == [rates(a), rates(b)]
    with pytest.raises(ValueError, match="version 1 record only names"):
        (a + b).curve(NAMELESS[1])
    assert len(legends(old(run(A, [5, 5.2]) + run(B, [5.1, 5.3])))) == 2  # the FER cannot rise so


def test_old_points_join_their_curve():
    expected = rates(run(A, [2, 3, 4, 5]))
    for more in (run(A, [3, 4, 5]), old(run(A, [3, 5]))):
        assert (old(run(A)) + more).curve(A).fer == expected


def test_a_bound_stands_in_for_a_decoder():
    results, bound = run(A), ErrorCurve("", "bound", [0, 2, 9], [1, 1e-2, 0])
    assert results.curve(bound) is bound
    assert results.gain_db("BP-30", bound, 0.1, code=C) == pytest.approx(results.curve(A).ebn0_at(0.1) - 1)
    assert "2 1.0000e-02 \\\\\n};\n\\addlegendentry{bound}" in results.to_pgfplots(published=bound)
    with pytest.warns(UserWarning, match="does not apply"):
        results.gain_db(bound, bound, 0.1, code="mine")
    with pytest.raises(TypeError, match="ErrorCurves"):
        results.to_pgfplots(published="c2-32-16")
