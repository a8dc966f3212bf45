"""The command line on a code over GF(4)."""

import json

from sage.all import GF, codes

from sage_gaut import BPDecoder, GAutCode, OSDDecoder, Results, save_code, simulate
from sage_gaut.cli import main


def test_simulate_resumes_a_checkpoint(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_code(C := GAutCode(codes.HammingCode(GF(4), 2)), "code.json")
    line = (
        "simulate code.json --decoder BP-5 --decoder OSD-1 --ebn0 3 --seed 0 --workers 1 --min-errors 1000000"
    )
    for frames in (2000, 5000):
        capsys.readouterr()
        assert not main(f"{line} --max-frames {frames} --checkpoint run.json -o out.csv --json".split())
    decoders = [BPDecoder(C, iterations=5), OSDDecoder(C, order=1)]
    direct = simulate(decoders, 3, min_errors=None, max_frames=5000, seed=0, workers=1, progress=False)
    assert [p["bit_errors"] for p in json.loads(capsys.readouterr().out)["points"]] == [
        p.bit_errors for p in direct
    ]
    assert [p.ber for p in Results.load("out.csv")] == [p.bit_errors / (5000 * 10) for p in direct]
    assert main([*line.split(), "--scale", "0.5"]) and "sum-product" in capsys.readouterr().err
