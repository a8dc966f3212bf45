"""
Any text as LaTeX that pdflatex sets without a further package.

Each character is looked up in a table of commands. One that is not there is taken apart as Unicode defines,
into a letter and its accent for example. What is still unknown is printed as its code point, with a warning.
"""

import re
import unicodedata

from sage_gaut._feedback import warn


def _commands(table: str) -> dict[str, str]:
    """Each word of the table is a character, followed by the name of its command."""
    return {word[0]: word[1:] for word in table.split()}


_TEXT_COMMANDS = _commands(
    r"\textbackslash <textless >textgreater |textbar ~textasciitilde ^textasciicircum ßss æae ÆAE œoe ŒOE øo "
    "ØO łl ŁL ıi –textendash —textemdash ‘textquoteleft ’textquoteright “textquotedblleft ”textquotedblright "
    "§S ¶P †dag ‡ddag …dots £pounds €texteuro ©copyright ®textregistered ™texttrademark ¡textexclamdown "
    "¿textquestiondown"
)
_MATH_COMMANDS = _commands(
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta "
    "ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℓell ≤leq ≥geq ≠neq ≈approx ≡equiv ∼sim ≃simeq "
    "≅cong ≪ll ≫gg ∝propto ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∘circ •bullet ∗ast ⋆star ⊕oplus ⊗otimes ⊙odot "
    "∞infty ∈in ∉notin ⊂subset ⊆subseteq ⊃supset ⊇supseteq ∪cup ∩cap ∅emptyset ∧wedge ∨vee ¬neg ∀forall "
    "∃exists ⊥perp ⊤top ∥parallel ∣mid ∑sum ∏prod √surd ∂partial ∇nabla →rightarrow ←leftarrow ↑uparrow "
    "↓downarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ⟨langle ⟩rangle ⌊lfloor "
    "⌋rfloor ⌈lceil ⌉rceil"
)
_ACCENTS = _commands(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv \u0323d \u0327c"
)
_LATEX = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: rf"\{word}{{}}" for c, word in _TEXT_COMMANDS.items()},
    **{c: rf"\ensuremath{{\{word}}}" for c, word in _MATH_COMMANDS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο⁄‐", "ABEZHIKMNOPTXo/-", strict=True)),
    **{c: f"{{{c}}}" for c in "[]"},  # or they are taken for options
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "−": r"\ensuremath{-}",
    "°": r"\ensuremath{^\circ}",
    "′": r"\ensuremath{'}",
}
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}


def _from_parts(character: str) -> str | None:
    """LaTeX for a character that Unicode defines by others, such as an accented letter or a superscript."""
    code_points = unicodedata.decomposition(character).split()
    if not code_points:
        return None
    tag = None
    if code_points[0].startswith("<"):
        tag = code_points.pop(0)
    parts = [chr(int(code_point, 16)) for code_point in code_points]
    pieces = []
    for part in parts:
        piece = _character(part)
        if piece is None:
            return None
        pieces.append(piece)
    if len(parts) == 2 and parts[-1] in _ACCENTS:
        letter = pieces[0]
        return rf"\{_ACCENTS[parts[-1]]}{{{letter}}}"
    source = "".join(pieces)
    if tag in _SCRIPTS:
        return f"{_SCRIPTS[tag]}{{{source}}}"
    return source


def _character(character: str) -> str | None:
    """LaTeX for one character, if its standard fonts have it."""
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii() and character.isprintable():
        return character
    if character.isspace():
        return " "
    if character in _ACCENTS:  # it belongs over the letter before
        return rf"\llap{{\{_ACCENTS[character]}{{\ }}}}"
    return _from_parts(character)


def latex_text(text: str) -> str:
    """Return LaTeX that prints this text on one line."""
    source = ""
    missing = ""
    for character in unicodedata.normalize("NFC", text):
        piece = _character(character)
        if piece is None:
            missing += character
            piece = f"{{[}}U+{ord(character):04X}{{]}}"
        source += piece
    if missing:
        warn(f"LaTeX's standard fonts lack {missing!r}, so the legend {text!r} shows code points for them")
    source = re.sub(r"([-',])(?=\1)", r"\1{}", source)  # two of these would be a ligature
    return re.sub(r"(?<= ) ", r"\\ ", source)
