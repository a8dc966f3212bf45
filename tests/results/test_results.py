import csv
import pickle
from dataclasses import replace

import pytest

from sage_gaut import BPDecoder, ErrorCurve, GAEDDecoder, Results, catalog, gain_db, simulate

LABEL = 'my_$1 <b>, "50%" Δ'
C = catalog.load("c2-32-16")
RESULTS = simulate(
    [BPDecoder(C, label=LABEL), GAEDDecoder(C)], [2.5, 4, 14], max_frames=20_000, seed=2**70, progress=False
)


def test_files_and_pickles_lose_nothing(tmp_path):
    results = RESULTS + simulate(BPDecoder(C), crossover=0.03, seed=0, progress=False)
    results.to_csv(tmp_path / "r.csv")
    results.to_json(tmp_path / "r.json")
    assert Results.from_csv(tmp_path / "r.csv") == Results.from_json(tmp_path / "r.json") == results
    assert pickle.loads(pickle.dumps(results)) == results
    with (tmp_path / "r.csv").open(encoding="utf-8") as file:
        first = next(csv.DictReader(file))
    assert first["decoder"] == LABEL and float(first["fer"]) == results[0].fer


def test_a_csv_saved_again_by_a_spreadsheet(tmp_path):
    results = RESULTS[3:]
    results.to_csv(path := tmp_path / "r.csv")
    text = "FER curves\n\n" + path.read_text().replace(",", ";").replace(".", ",") + ";;;\n"
    path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert Results.load(path) == results


@pytest.mark.parametrize(
    ("damage", "reason"),
    [(lambda t: t[:-30], "line 7"), (lambda t: t.replace(",20000,", ",2E+04,"), "whole number"),
     (lambda t: t.replace(",4\n", ",9\n"), "version 9"), (lambda t: "a,b\n", "not a sage_gaut results")],
)  # fmt: skip
def test_a_damaged_csv_is_refused(tmp_path, damage, reason):
    RESULTS.to_csv(path := tmp_path / "r.csv")
    path.write_text(damage(path.read_text()))
    with pytest.raises(ValueError, match=reason):
        Results.load(path)


def test_the_code_page_of_a_label_is_not_guessed(tmp_path):
    RESULTS.to_csv(path := tmp_path / "r.csv")
    path.write_bytes(path.read_text(encoding="utf-8").encode("cp1253"))
    with pytest.raises(ValueError, match=r"line 2: .*save the file as UTF-8"):
        Results.load(path)


def test_tables_keep_labels_as_text():
    assert len(repr(RESULTS).splitlines()) == 7 and LABEL in repr(RESULTS)
    assert "&lt;b&gt;" in RESULTS._repr_html_() and RESULTS._repr_html_().count("<tr>") == 7
    latex = RESULTS.to_pgfplots()
    assert (
        r"my\_\$1" in latex
        and r"50\%" in latex
        and f"2.5 {RESULTS[0].fer:.4e}" in latex
        and "  14 " not in latex
    )


def test_the_plot(tmp_path):
    figure = RESULTS.plot(tmp_path / "plot.png", published=catalog.published("c2-32-16"))
    (axes,) = figure.axes
    legend = [text.get_text() for text in axes.get_legend().get_texts()]
    assert axes.get_yscale() == "log" and "GAED-3-BP-10" in legend and "ML, c2-32-16 (published)" in legend
    curve = axes.containers[0]
    assert list(curve[0].get_ydata()) == [p.fer for p in RESULTS[:2]]
    assert tuple(curve[2][0].get_segments()[0][:, 1]) == pytest.approx(RESULTS[0].interval)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    RESULTS[2:3].plot(tmp_path / "no-errors.pdf")


def test_gain():
    slow, fast = (
        ErrorCurve("", "slow", [4, 6], [1e-2, 1e-4]),
        ErrorCurve("", "fast", [5, 3, 7], [1e-5, 1e-1, 0]),
    )
    assert gain_db(slow, fast, 1e-3) == pytest.approx(1)
    with pytest.raises(ValueError, match="slow has no two points"):
        gain_db(slow, fast, 2e-5)
    with pytest.raises(ValueError, match="pass code="):
        (RESULTS + Results(replace(p, code="other") for p in RESULTS)).curve("GAED-3-BP-10")
