"""Channels on the command line."""

import json

import pytest

from sage_gaut import BPDecoder, Results, catalog, simulate
from sage_gaut.cli import main


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--erasure 0.3 --until-fer 0.06 --step 0.05", {"erasure": 0.3, "until_fer": 0.06, "step": 0.05}),
        ("--channel rayleigh --esn0 -1:0", {"channel": "rayleigh", "esn0_db": [-1, 0]}),
    ],
)
def test_the_flags_are_the_keywords(tmp_path, capsys, flags, options):
    csv = str(tmp_path / "results.csv")
    assert main(["simulate", "c2-32-16", *flags.split(), "-q", "--json", "-o", csv]) == 0
    expected = simulate(BPDecoder(catalog.load("c2-32-16")), seed=0, progress=False, **options)
    assert Results.load(csv) == expected and len(expected) == 2
    assert [p["level"] for p in json.loads(capsys.readouterr().out)["points"]] == [p.level for p in expected]
    assert main(["plot", csv, "-o", str(tmp_path / "plot.tex")]) == 0
    assert f"x={expected[0].level_name}" in (tmp_path / "plot.tex").read_text()
    assert main(["plot", csv, "--level", "crossover", "-o", str(tmp_path / "plot.tex")]) == 2
