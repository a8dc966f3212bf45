"""
What the titles, comments and code around a matrix say about it.

That text is called its *notes*. Each function here searches them for one fact: the field, whether the matrix
is a generator matrix, the lifting size, and so on. Code and the output of programs are believed. Prose counts
for less, since "a BCH code over GF(64)" may well have a binary matrix.
"""

import re
from typing import NamedTuple

from sage_gaut.formats.parsed import Shape, Stated

# Such as "64", "2^6", "2**6" or Magma's "2, 6". The groups are the base and the exponent.
_ORDER = r"(\d{1,19})(?: ?(?:\^|\*\*|, ?) ?(\d{1,2})(?![\d.]))?"
_FIELD = rf"(?:(?:GF|FiniteField|GaloisField) ?\( ?|Finite Field (?:in \w+ )?of size ){_ORDER}"
_IN_CODE = re.compile(rf"\b{_FIELD}|\b(?:Z\(|order=){_ORDER}")
_IN_OUTPUT = re.compile(
    rf"(?:(?i:linear code|(?:dense|sparse) matrix) over |= (?=GF\([\d^]+\) array)){_FIELD}|^z = Z\({_ORDER}",
    re.MULTILINE,
)
_IN_PROSE = re.compile(rf"(?:\bover (?:the field )?|= ?|\bfield: ?)(?:{_FIELD}|F_?{_ORDER})", re.IGNORECASE)
# MATLAB's gf(H, m, modulus), where [] stands for the literal.
_MATLAB_GF = re.compile(r"\bgf\( ?\[\] ?, ?(\d{1,2})(?: ?, ?(\d{1,19}))? ?\)")
_MODULUS = re.compile(
    r"(?:modulus|(?:primitive|irreducible|defining|field)[ _]poly(?:nomial)?)"
    r"(?: is| \w\(\w\))? ?[:=]? ?[\"']?"
    r"(?P<polynomial>(?:(?:\d+\*?)?[a-z](?:\^\d+)?|\d+)(?: ?[-+] ?(?:(?:\d+\*?)?[a-z](?:\^\d+)?|\d+))+)",
    re.IGNORECASE,
)
_GENERATOR = re.compile(r"generat(?:or|ing)[-_ ]?mat|\bLinearCode ?[(<]|^\W*generator\W*$", re.I | re.M)
_CHECK = re.compile(r"check[-_ ]?mat|parity[-_ ]?check|\bPCM\b|prüfmatrix|kontrollmatrix", re.IGNORECASE)
# Words beside which "generator matrix" may be that of another code.
_HEDGE = re.compile(r"\b(?:dual|not|from(?! a stored)|null ?space|kernel)\b", re.IGNORECASE)
_GENERATOR_NAME = re.compile(r"G(?:[\d_]\w*|sys|mat\w*|[xzXZ])?|(?i:gen(?:erator)?(?:_\w*|mat\w*)?)")
_CHECK_NAME = re.compile(r"H(?:[\d_]\w*|[a-z]{0,3})|(?i:pcm)")
_PARAMETERS = re.compile(r"(?<!\[)[\[(] ?(\d{1,6}) ?, ?(\d{1,6}) ?(?:, ?[\d.]+ ?)?[\])]")
_LIFTING = re.compile(
    r"\b(?:Z_?c?|z|(?i:(?:lifting|expansion|circulant)[_ ]?(?:size|factor)?)) ?:?[:=] ?(\d{1,6})\b"
)
_POSITIONS = re.compile(
    r"(?i)\b(?:punctur|shorten)[\w \[\]]{0,24}[:=] ?(?P<positions>[\[({]? ?\d[\d ,;\])}]*)"
)
_SHAPE = re.compile(r"(?<![\w.])(\d{1,6}) ?[x×] ?(\d{1,6})\b")
_SPARSE_SHAPE = re.compile(r"(?:shape \(|rows = )(\d{1,6}), (?:cols = )?(\d{1,6})\b")  # SciPy's, Octave's


class Parameters(NamedTuple):
    n: int
    k: int


class Role(NamedTuple):
    """Whether a matrix generates its code or checks it, and how the file shows that."""

    generator: bool
    certain: bool
    evidence: str


def _order(found: re.Match[str]) -> int | None:
    order, *exponents = [int(group) for group in found.groups() if group]
    if exponents:
        order **= exponents[0]
    if not 2 <= order <= 1 << 64:
        return None
    return order


def _code_with_its_fields(notes: str) -> str:
    """The code around the literal, which is the last note, with the definitions of the fields it names."""
    _, _, code = notes.rpartition("\n")
    if "[]" not in code:
        return ""
    for name, definition in re.findall(r"(?m)^ *(\w+)\S* ?:?= ?((?:GF|FiniteField)\(.*)", notes):
        if re.search(rf"\b{name}\b", code):
            code += definition
    return code


def field(notes: str) -> Stated:
    stated = Stated(binding=False)
    found = _MATLAB_GF.search(notes)
    if found:
        degree, modulus = found.groups()
        stated.order = 2 ** min(int(degree), 64)
        stated.values = "integer"
        if modulus:
            stated.modulus = int(modulus)
        return stated
    mention = _MODULUS.search(notes)
    if mention:
        stated.modulus = mention["polynomial"]
    found = _IN_CODE.search(_code_with_its_fields(notes)) or _IN_OUTPUT.search(notes)
    if found is None and not re.search(r"(?<!non-)\bbinary\b", notes, re.IGNORECASE):
        found = _IN_PROSE.search(notes)
        stated.in_passing = True
    if found:
        stated.order = _order(found)
        if "Z(" in found.group():
            stated.modulus = "conway"
        if "order=" in found.group() or re.search(r"GF\([\d^]+\) array", notes):  # of galois, and of MATLAB
            stated.values = "integer"
    return stated


def role(name: str | None, notes: str) -> Role | None:
    """Whether the file calls its matrix a generator matrix or a parity-check matrix."""
    named_generator = _GENERATOR_NAME.fullmatch(name or "") is not None
    says_check = bool(_CHECK.search(notes) or _CHECK_NAME.fullmatch(name or ""))
    generator_lines = [line for line in notes.split("\n") if _GENERATOR.search(line)]
    if generator_lines:
        line = generator_lines[-1]
        certain = not says_check and not _HEDGE.search(line)
        return Role(
            generator=certain or named_generator, certain=certain, evidence=f"it says {line.strip()[:60]!r}"
        )
    found = re.search(r"(?i)\bgenerators? (?:of|for)\b.{0,40}", notes)
    if found and not says_check:
        return Role(generator=named_generator, certain=False, evidence=f"it says {found.group()!r}")
    if named_generator:
        return Role(generator=not says_check, certain=False, evidence=f"its matrix is named {name}")
    if _CHECK.search(notes):
        return Role(generator=False, certain=True, evidence="it calls its matrix a parity-check matrix")
    return None


def rows_first(notes: str) -> bool:
    """Whether a remark names the two numbers of an alist's header in this order."""
    pattern = r"(?im)^\W*(?:(?:n_?)?rows|m|cns?|checks)\W+(?:(?:n_?)?col(?:umn)?s|n|vns?|bits|variables)\W*$"
    return bool(re.search(pattern, notes))


def parameters(notes: str) -> list[Parameters]:
    """Each [n, k] or (n, k) that is mentioned."""
    found = _PARAMETERS.findall(notes) + re.findall(r"\b[nN] ?= ?(\d{1,6})\W+[kK] ?= ?(\d{1,6})\b", notes)
    return [Parameters(int(n), int(k)) for n, k in found]


def lifting(notes: str) -> int | None:
    sizes = set(map(int, _LIFTING.findall(notes))) - {0}
    if len(sizes) != 1:
        return None
    return sizes.pop()


def unread_positions(notes: str) -> str | None:
    """A remark that gives punctured or shortened positions."""
    for found in _POSITIONS.finditer(notes):
        if re.search(r"[1-9]", found["positions"]):  # a lone 0 says that there are none
            return found.group().strip()[:60]
    return None


def shapes(notes: str) -> list[Shape]:
    found = _SHAPE.findall(notes) + _SPARSE_SHAPE.findall(notes)
    return [Shape(int(m), int(n)) for m, n in found]
