import json

from sage_gaut import catalog, named_decoder, simulate
from sage_gaut.cli import main


def test_sc_by_name_and_with_its_rule(capsys):
    line = (
        "simulate rm-32-16 --decoder AED-4-SCL-2 --rule sum-product --ebn0 2 --max-frames 500 --seed 0 --json"
    )
    assert main(line.split()) == 0
    shown = capsys.readouterr().out
    decoder = named_decoder(catalog.load("rm-32-16"), "AED-4-SCL-2", rule="exact")
    [point] = simulate(decoder, 2, max_frames=500, seed=0, progress=False)
    assert "AED-4-SCL-2 (exact)" in shown and f'"bit_errors": {point.bit_errors},' in shown


def test_the_figure_of_short_codes(capsys, tmp_path):
    line = f"reproduce --figure short-codes --min-errors 100 --max-frames 600 --json -o {tmp_path}"
    assert main(line.split()) == 0
    points = json.loads(capsys.readouterr().out)["figures"]["short-codes"]
    at_2_db = {
        (p["code"], p["decoder"]): p["frame_errors"] / p["frames"] for p in points if p["ebn0_db"] == 2
    }
    assert len(at_2_db) == 6
    assert at_2_db["pac-128-64", "SCL-32"] < 0.05 < at_2_db["5g-polar-128-64", "SCL-8"]
    assert "meta-converse" in (tmp_path / "short-codes.tex").read_text()
    assert (tmp_path / "short-codes.png").read_bytes().startswith(b"\x89PNG")
