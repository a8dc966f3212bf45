"""Users' text stays text in every export."""

import csv
import html
import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from helpers import FIXTURES
from sage.all import latex
from scipy.stats import binomtest

from sage_gaut import ErrorCurve, Point, Results
from sage_gaut.results import tables
from sage_gaut.results.tables.latex import latex_text

POINT = Point("c", "d", 1.0, 1000, 100, 300, 2, 1, 5000, 32, 0)
NASTY = [
    "=1+1", "+1", "-x", "@SUM(A1)", "\t=1", " =1", "name ", " name", "'quoted'", "", " ", "1/2", "007",
    'a,"b";c', "two\nlines", "cr\r\nlf\r", "nul\0", "\\u0041", "=\\u0041\\", "\x1b[2J", "end\x1a", "\ud800",
    "TRUE", "Δ\u00a0", "frames,frame_errors\nframes,frame_errors",
]  # fmt: skip


def labelled(labels):
    return Results(replace(POINT, decoder=label) for label in labels)


def test_csv_holds_no_formula_and_reads_back_exactly(tmp_path):
    rng = random.Random(0)
    texts = NASTY + ["".join(rng.choices("=' \n\r\\u0a,\";\t", k=rng.randrange(6))) for _ in range(300)]
    results = Results(replace(POINT, code=text, decoder=text) for text in texts)
    for write in (results.to_json, results.to_csv):
        write(path := tmp_path / "results")
        assert Results.load(path) == results
    with path.open(encoding="utf-8", newline="") as file:
        cells = [row[name] for row in csv.DictReader(file) for name in ("code", "decoder", "curve")]
    assert not any(re.match(r"\s*[=+\-@\d]|\s|TRUE$", cell) for cell in cells[: 3 * len(NASTY)])
    assert tables.csv_curves([ErrorCurve("=c", "d", [-1], [0.5])]).endswith("\n'=c,d,-1.0,0.5\n")


def test_a_csv_of_version_1_has_no_escapes(tmp_path):
    text = (FIXTURES / "v1" / "results.csv").read_text().replace(",mine,", r",'m\\ine ,")
    (path := tmp_path / "r.csv").write_text(
        text + (FIXTURES / "v2" / "results.csv").read_text("utf-8"), "utf-8"
    )
    results = Results.load(path)
    assert (len(results), results[2].decoder, results[10].decoder) == (16, r"'m\\ine", "=Δ ")


def test_the_terminal_gets_one_aligned_line_a_point():
    lines = repr(labelled(NASTY)).splitlines()
    assert len(lines) == len(NASTY) + 1 and len(set(map(len, lines))) == 1
    assert all(line.replace("\u00a0", " ").isprintable() for line in lines)
    _, wide, combined, plain = repr(labelled(["符号", "e\u0301", "x"])).splitlines()
    assert len(wide) + 2 == len(combined) - 1 == len(plain)


def test_html_holds_no_markup_and_no_mathematics():
    label = "<script>$x$ & \\(y\\)"
    ((attributes, cell),) = re.findall("<tr><td(.*?)>(.*?)</td>", labelled([label])._repr_html_())
    assert html.unescape(cell) == label and "<" not in cell and "mathjax_ignore" in attributes


def test_a_curve_without_errors_has_no_legend_entry():
    source = (Results([replace(POINT, decoder="none", frame_errors=0)]) + labelled(["some"])).to_pgfplots()
    assert source.count("\\addplot") == 1 and re.findall(r"addlegendentry\{(.*)\}", source) == ["some"]


def compiled(tmp_path, body):
    """The text that pdflatex sets, without blanks."""
    if not all(map(shutil.which, ("pdflatex", "kpsewhich", "pdftotext"))):
        pytest.skip("pdflatex or pdftotext is not installed")
    if subprocess.run(["kpsewhich", "pgfplots.sty"], capture_output=True).returncode:
        pytest.skip("pgfplots is not installed")
    (tmp_path / "figure.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{pgfplots}}\tracinglostchars=3\begin{{document}}{body}\end{{document}}",
        "ascii",
    )
    latex = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "figure"],
        cwd=tmp_path,
        capture_output=True,
    )
    assert latex.returncode == 0, latex.stdout[-1500:].decode(errors="replace")
    text = subprocess.check_output(["pdftotext", "-raw", "figure.pdf", "-"], cwd=tmp_path).decode()
    return "".join(text.split())


def test_pdflatex_sets_the_legends_as_they_were_given(tmp_path):
    plain = ["d > 4 | x < y", "[a], b=c; {d}", "50% & #1 \\relax", "a--b ''c,,", 'say "x"', "α ≤ β → ∞"]
    changed = {"Δ(T)": "∆(T)", "two\n\nlines": "twolines", "T⁻¹ H₂": "T−1H2", "符": "[U+7B26]"}
    results = Results([replace(POINT, decoder="none", frame_errors=0)]) + labelled([*plain, *changed])
    with pytest.warns(UserWarning, match="lack '符'"):
        source = results.to_pgfplots(published=ErrorCurve("c", "bound", [0, 2], [0.1, 0.01]))
    with pytest.warns(UserWarning, match="lack"):
        everything = "\n\n".join(latex_text(f"x{chr(c)}y") for c in range(0x2800))
    axis = rf"\begin{{tikzpicture}}\begin{{semilogyaxis}}{source}\end{{semilogyaxis}}\end{{tikzpicture}}"
    text = compiled(tmp_path, f"{axis}\n\n{everything}").replace("’", "'").replace("Δ", "∆")
    assert "".join("".join([*plain, *changed.values(), "bound"]).split()) in text and "none" not in text


@pytest.mark.skipif(not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="there is no LaTeX")
def test_latex_of_results_compiles_and_keeps_the_labels(tmp_path):
    labels = ["* first", "[b] 50% & #1 \\relax", "1e-3 _x^2", "α"]
    results = labelled(labels) + Results([replace(POINT, frame_errors=0, bit_errors=0)])
    undetected = results[:1].to_pgfplots(rate="undetected")
    axis = rf"\begin{{tikzpicture}}\begin{{semilogyaxis}}{undetected}\end{{semilogyaxis}}\end{{tikzpicture}}"
    text = compiled(tmp_path, rf"\tiny {latex(results)} \par {axis}").replace("ˆ", "^")
    for expected in ["*first", "[b]50%&#1\\relax", "1e-3", "α", "1.00·10−1", "95%interval"]:
        assert expected in text


def test_plots_and_tables_show_the_rate_of_undetected_errors():
    results = Results([POINT, replace(POINT, ebn0_db=2.0, level=2.0, undetected_errors=0, ml_errors=0)])
    header, *rows = (line.split()[:-1] for line in results.to_pgfplots(rate="undetected").splitlines()[1:-2])
    [row] = (dict(zip(header, map(float, row), strict=True)) for row in rows)
    interval = binomtest(2, 1000).proportion_ci()
    shown = [row["undetected"], row["undetected_low"], row["undetected_high"]]
    assert shown == pytest.approx([0.002, interval.low, interval.high], rel=1e-3)
    [axes] = results.plot(rate="undetected").axes
    assert axes.lines[0].get_xydata().tolist() == [[1, 0.002]] and "undetected" in axes.get_ylabel()
    assert axes.containers[1].lines[0].get_ydata() == pytest.approx([binomtest(0, 1000).proportion_ci().high])
    with pytest.raises(ValueError, match="frame error rates"):
        results.plot(rate="undetected", published=ErrorCurve("c", "d", [1], [0.1]))
