import json

import pytest

from sage_gaut import (
    GAEDDecoder,
    Results,
    bounds,
    catalog,
    design_ensemble,
    load_decoder,
    save_decoder,
    simulate,
)
from sage_gaut.cli import main

C = catalog.load("c2-32-16")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


def test_an_ensemble_is_designed_saved_and_simulated(run):
    report = run(
        "ensemble c2-32-16 --paths 3 --iterations 8 --families gains,memory "
        "--ebn0 3 --candidates 60 -o e.json --json"
    )
    E = design_ensemble(
        C, paths=3, iterations=8, families=["gains", "memory"], ebn0_db=3, candidates=60, seed=0
    )
    assert load_decoder("e.json") == E and json.loads(report.out)["work"] == E.cost().work
    for code in ("", "c2-32-16"):
        run(f"simulate {code} --decoder e.json,GAED-3-BP-10 --ebn0 3 --count information -o r.csv")
        assert Results.load("r.csv") == simulate([E, GAEDDecoder(C)], 3, seed=0, count="information")


def test_flags_apply_or_are_answered(run):
    save_decoder(GAEDDecoder(C), "a,b.json")
    assert "GAED-3-BP-10, stop after 1" in run("simulate -d a,b.json --stop-after 1 --ebn0 3").out
    for name in ("a,b.json", "GAED-3-BP-10"):
        assert (
            "after 2 within 4"
            in run(f"simulate c2-32-16 -d {name} --stop-after 2 --stop-within 4 --ebn0 3").out
        )
    assert "--scale applies to none" in run("simulate -d a,b.json -d NearML --scale 0.5 --ebn0 3").err
    assert "--stop-after applies to none" in run("simulate c2-32-16 --stop-after 2 --ebn0 3").err
    assert "for another code" in run("simulate ref-32-16 -d a,b.json --ebn0 3", 2).err
    assert "name a code" in run("simulate --ebn0 3", 2).err
    assert "missing.json" in run("simulate -d missing.json --ebn0 3", 2).err


def test_a_sweep_and_bounds(run, tmp_path):
    run("simulate c2-32-16 --ebn0 2 --until-fer 2e-2 --step 1 -o r.csv")
    assert [p.ebn0_db for p in Results.load("r.csv")] == [2, 3, 4, 5]
    run("plot r.csv --bound normal:32:16 --bound union:c2-32-16 --published c2-32-16 -o f.tex")
    assert all(
        name in (tmp_path / "f.tex").read_text() for name in ("normal approximation", "union bound", "ML")
    )
    run("plot --bound rcu:128:64 --ebn0 2,3 -o b.csv")
    rows = (tmp_path / "b.csv").read_text().splitlines()[1:]
    assert [float(row.split(",")[-1]) for row in rows] == bounds.random_coding_union(128, 64, [2, 3]).fer
    run("plot --bound meta-converse:128:64 --ebn0 1:3 -o b.png")
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")
    for line, reason in (
        ("--bound normal:32:16", "--ebn0"),
        ("r.csv --bound best", "a bound is"),
        ("", "nothing"),
    ):
        assert reason in run(f"plot {line} -o f.png", 2).err


def test_the_catalog(run):
    assert "wimax-N-K" in run("catalog").out and "aSCED-48" in run("catalog 5g-132-66").out
    assert "bch-63-30" in run("catalog bch-63-31", 2).err
