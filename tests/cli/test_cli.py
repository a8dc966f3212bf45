import json
import shlex

import pytest
from helpers import FIXTURES, python

from sage_gaut import GAEDDecoder, Results, catalog, load_code, simulate, write_matrix
from sage_gaut.cli import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        try:
            code = main(shlex.split(line))
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        assert code == status, err
        return err if status == 2 else json.loads(out) if "--json" in line else out

    return run


def test_from_construction_to_a_plot(cli, tmp_path):
    made = cli("construct 20 10 --delta 4 --min-distance 4 -o c.json --json")
    assert (made["n"], made["k"], made["delta"]) == (20, 10, [4]) and made["minimum_distance"] >= 4
    assert cli("info c.json --json") == made | {
        "file": None
    } and f"minimum distance {made['minimum_distance']}" in cli("info c.json")
    table = cli(
        "simulate c.json -d BP-30,OSD-2 --decoder GAED-3-BP-10 --ebn0 -1:3:2,4 "
        "-o r.csv -o r.tex --checkpoint k.json"
    )
    results = Results.load("r.csv")
    assert table.strip() == repr(results)
    assert results[8:] == simulate(GAEDDecoder(load_code("c.json")), [-1, 1, 3, 4], seed=0, progress=False)
    cli("plot r.csv -o r.png --published c2-32-16")
    assert (tmp_path / "r.png").stat().st_size > 10_000 and "addplot" in (tmp_path / "r.tex").read_text()


def test_json_output_is_a_results_file(cli, tmp_path):
    record = cli("simulate ccsds-128-64 --crossover 0.05 --schedule layered --max-frames 1e3 --json")
    (tmp_path / "r.json").write_text(json.dumps(record))
    (p,) = Results.load("r.json")
    assert (p.decoder, p.crossover, p.frames) == ("BP-30 (layered)", 0.05, 1000)


def test_check(cli):
    T = catalog.load("c2-32-16").known_automorphisms()[0]
    write_matrix(T, "T.mtx")
    write_matrix(T.T, "U.alist")
    yes, no = cli("check c2-32-16 T.mtx U.alist --json", status=1)
    assert yes["automorphism"] and yes["delta"] == 10 and "code word" in no["reason"]
    assert "True" in cli("check c2-32-16")


def test_matrix_files_are_codes(cli):
    assert cli(f"info '{FIXTURES}/base.qc' --json")["punctured"] == 3
    assert cli(f"info '{FIXTURES}/gf8.alist' --values exponent --json")["field"] == 8
    assert cli(f"info '{FIXTURES}/matrices/digits.txt' --generator --json")["k"] == 4


def test_design_and_find(cli):
    assert cli("design 16 8 --delta 2 --ebn0 3 --candidates 30 -o d.json --json")["delta"] == [2]
    assert cli("find bch-63-45 --count 3 --ebn0 3 -o f.json --json")["delta"] == [0, 0, 0]
    bp, gaed = cli("simulate f.json -d BP-10 -d GAED-4-BP-10 --ebn0 5 --json")["points"]
    assert gaed["fer_high"] < bp["fer_low"]


def test_reproduce(cli, tmp_path):
    report = cli("reproduce --min-errors 10 --max-frames 2000 -o out --json")
    assert [row["d"] for row in report["table"]] == [6, 6, 5, 8, 5, 7]
    assert len({(p["code"], p["decoder"]) for points in report["figures"].values() for p in points}) == 20
    assert all(
        (tmp_path / f"out/figure{n}.{suffix}").exists() for n in (3, 4, 5) for suffix in ("png", "csv", "tex")
    )


def test_reproduce_the_ensembles(cli, tmp_path):
    points = cli("reproduce --figure 5g --min-errors 50 --max-frames 500 -o out --json")["figures"]["5g"]
    fer = {p["decoder"]: p["fer"] for p in points if p["ebn0_db"] == 2}
    assert len(fer) == 5 and fer["NearML"] <= fer["designed, 48 paths"] < fer["BP-32"] / 2
    assert "aSCED-48" in (tmp_path / "out/figure5g.tex").read_text()
    assert (tmp_path / "out/figure5g.png").read_bytes().startswith(b"\x89PNG")


def test_a_dask_scheduler(cli):
    distributed = pytest.importorskip("distributed")
    line = "simulate c2-32-16 --ebn0 3 --json"
    with distributed.LocalCluster(
        n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert cli(f"{line} --scheduler {cluster.scheduler_address}") == cli(line)
        assert cluster.scheduler.n_tasks > 0


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("", "required"),
        ("info nowhere.alist", "neither a file nor in the catalog"),
        ("info .", "directory"),
        ("simulate c2-32-16", "--ebn0"),
        ("simulate c2-32-16 --ebn0 6:0", "START:END"),
        ("simulate c2-32-16 --ebn0 0:0.5:6", "order is START:END:STEP"),
        ("simulate c2-32-16 --ebn0 4 -d LDPC", "unknown decoder"),
        ("simulate c2-32-16 --ebn0 4 -o no/r.csv", "cannot write"),
        ("simulate c2-32-16 --ebn0 4 -o r.xlsx", "must end in"),
        ("simulate c2-32-16 --ebn0 4 -o r.json --checkpoint r.json", "overwrite the checkpoint"),
        ("simulate c2-32-16 --ebn0 4 --drop-rows 0", "--drop-rows"),
        ("simulate ref-32-16 --ebn0 4 -d GAED-3-BP-10", "sage-gaut find"),
        ("construct 8 9", "k must"),
        ("construct 7 4 --delta 0 --min-distance 4", "closest"),
        ("plot missing.csv -o r.png", "missing.csv"),
    ],
)
def test_an_error_is_one_line(cli, line, reason):
    error = cli(line, status=2)
    assert error.startswith("sage-gaut: error: ") and error.count("\n") == 1 and reason in error


def test_help_loads_nothing_heavy():
    run = python(
        "import atexit, sys; from sage_gaut.cli import main\n"
        "atexit.register(lambda: print(sorted({'sage', 'numpy'} & set(sys.modules))))\n"
        "main(['simulate', '--help'])"
    )
    assert "GAED-3-BP-10" in run.stdout and run.stdout.endswith("[]\n")
