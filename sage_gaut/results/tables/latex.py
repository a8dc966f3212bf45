"""Curves as tables for pgfplots, with legends that pdflatex sets without any further package."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from sage_gaut._feedback import warn
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.identity import Name, by_curve, legends, numbered
from sage_gaut.results.point import Point, level_in


def _pairs(table: str) -> dict[str, str]:
    return {entry[0]: entry[1:] for entry in table.split()}


_WORDS = _pairs(
    r"\textbackslash <textless >textgreater |textbar ~textasciitilde ^textasciicircum ßss æae ÆAE œoe ŒOE øo "
    "ØO łl ŁL ıi –textendash —textemdash ‘textquoteleft ’textquoteright “textquotedblleft ”textquotedblright "
    "§S ¶P †dag ‡ddag …dots £pounds €texteuro ©copyright ®textregistered ™texttrademark ¡textexclamdown "
    "¿textquestiondown"
)
_SYMBOLS = _pairs(
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta "
    "ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℓell ≤leq ≥geq ≠neq ≈approx ≡equiv ∼sim ≃simeq "
    "≅cong ≪ll ≫gg ∝propto ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∘circ •bullet ∗ast ⋆star ⊕oplus ⊗otimes ⊙odot "
    "∞infty ∈in ∉notin ⊂subset ⊆subseteq ⊃supset ⊇supseteq ∪cup ∩cap ∅emptyset ∧wedge ∨vee ¬neg ∀forall "
    "∃exists ⊥perp ⊤top ∥parallel ∣mid ∑sum ∏prod √surd ∂partial ∇nabla →rightarrow ←leftarrow ↑uparrow "
    "↓downarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ⟨langle ⟩rangle ⌊lfloor "
    "⌋rfloor ⌈lceil ⌉rceil"
)
_ACCENTS = _pairs(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv \u0323d \u0327c"
)
_LATEX = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: rf"\{word}{{}}" for c, word in _WORDS.items()},
    **{c: rf"\ensuremath{{\{word}}}" for c, word in _SYMBOLS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο⁄‐", "ABEZHIKMNOPTXo/-", strict=True)),
    **{c: f"{{{c}}}" for c in "[]"},  # or they are taken for options
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "−": r"\ensuremath{-}",
    "°": r"\ensuremath{^\circ}",
    "′": r"\ensuremath{'}",
}
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}


def _character(c: str) -> str | None:
    """LaTeX for one character, if its standard fonts have it."""
    if c in _LATEX or " " <= c <= "~":
        return _LATEX.get(c, c)
    if c.isspace():
        return " "
    if c in _ACCENTS:  # it belongs over the letter before
        return rf"\llap{{\{_ACCENTS[c]}{{\ }}}}"
    kind, *rest = unicodedata.decomposition(c).split() or [""]
    codes = rest if kind.startswith("<") or not kind else [kind, *rest]
    parts = [chr(int(code, 16)) for code in codes]
    pieces = [piece for piece in map(_character, parts) if piece is not None]
    if not parts or len(pieces) < len(parts):
        return None
    if len(parts) == 2 and parts[1] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1]]}{{{pieces[0]}}}"
    return f"{_SCRIPTS[kind]}{{{''.join(pieces)}}}" if kind in _SCRIPTS else "".join(pieces)


def latex_text(text: str) -> str:
    """Return LaTeX that prints this text on one line."""
    pieces = [(c, _character(c)) for c in unicodedata.normalize("NFC", text)]
    if missing := "".join(c for c, piece in pieces if piece is None):
        warn(f"LaTeX's standard fonts lack {missing!r}, so the legend {text!r} shows code points for them")
    source = "".join(f"{{[}}U+{ord(c):04X}{{]}}" if piece is None else piece for c, piece in pieces)
    source = re.sub(r"([-',])(?=\1)", r"\1{}", source)  # two of these would be a ligature
    return re.sub(r"(?<= ) ", r"\\ ", source)


def _addplot(legend: str, columns: str, rows: Sequence[str], options: str = "") -> str:
    if not rows:  # pgfplots drops an empty plot, and would give its legend entry to the next
        return f"% {latex_text(legend)} has no point with errors, and a logarithmic axis has no 0\n"
    table = "".join(f"  {row} \\\\\n" for row in (columns, *rows))
    return (
        f"\\addplot{options} table[x={columns.split()[0]}, y=fer, row sep=\\\\] {{\n{table}}};\n"
        f"\\addlegendentry{{{latex_text(legend)}}}\n"
    )


def _row(p: Point, level_name: str) -> str:
    effort = ("nan" if mean is None else f"{mean:.5g}" for mean in (p.mean_paths, p.mean_work))
    return " ".join(
        [f"{level_in(p, level_name):g}", *(f"{rate:.4e}" for rate in (p.fer, *p.interval, p.ber)), *effort]
    )


def pgfplots(points: Sequence[Point], published: Iterable[CurveData], level_name: str) -> str:
    """Return a table for each curve of these points, and then for each published one."""
    curves, others = by_curve(points), list(published)
    keys: list[Name] = list(curves)
    for other in others:
        label = other.decoder + (" (published)" if (other.code, other.decoder) in curves else "")
        keys.append((other.code, numbered(label, {taken for code, taken in keys if code == other.code})))
    entries = iter(legends(keys))
    columns = f"{level_name} fer fer_low fer_high ber mean_paths mean_work"
    tables = [
        _addplot(next(entries), columns, [_row(p, level_name) for p in curve if p.frame_errors])
        for curve in curves.values()
    ]
    for other in others:
        values = sorted(zip(map(float, other.levels), map(float, other.fer), strict=True))
        rows = [f"{x:g} {y:.4e}" for x, y in values if y > 0]
        tables.append(_addplot(next(entries), f"{level_name} fer", rows, "+[no marks]" if curves else ""))
    return "".join(tables)


def pgfplots_curves(curves: Sequence[CurveData]) -> str:
    """Return a table for each of these curves."""
    return pgfplots((), curves, shared_level_name((), curves))
