"""Wrong curves and damaged files of counts get a message that names the cause."""

import json

import pytest

from sage_gaut import BPDecoder, ErrorCurve, Results, catalog, simulate

USES = {
    "plot": lambda curve, path: curve.plot(),
    "level": lambda curve, path: curve.ebn0_at(0.1),
    "pgfplots": lambda curve, path: curve.to_pgfplots(),
    "csv": lambda curve, path: curve.to_csv(path),
}


def run(**options):
    return simulate(BPDecoder(catalog.load("bch-7-4")), 2, seed=0, progress=False, **options)


@pytest.mark.parametrize("use", USES)
def test_a_curve_needs_a_number_for_each_level(use, tmp_path):
    with pytest.raises(ValueError, match="the curve mine has 2 levels and 1 rates"):
        USES[use](ErrorCurve("code", "mine", [1, 2], [0.1]), tmp_path / "curve.csv")
    with pytest.raises(TypeError, match="each rate of the curve mine must be a number, not None"):
        USES[use](ErrorCurve("code", "mine", [1, 2], [0.1, None]), tmp_path / "curve.csv")


def test_a_comment_above_json_results_is_named_as_their_fault(tmp_path):
    path = tmp_path / "results.json"
    run().to_json(path)
    path.write_text("// my results\n" + path.read_text())
    with pytest.raises(ValueError, match="line 1: not a whole results file"):
        Results.load(path)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (3, "there is no list of points"),
        ([3], "each point must be an object, not 3"),
        ([{}], "'code' is missing"),
        ([{"code": [1]}], r"code must be text, not \[1\]"),
    ],
)
def test_a_checkpoint_names_its_faulty_part(tmp_path, points, cause):
    path = tmp_path / "run.json"
    run(checkpoint=path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"points": points}))
    with pytest.raises(ValueError, match=f"is damaged: {cause}"):
        run(checkpoint=path)
