"""The LDPC codes of CCSDS, Wi-Fi and WiMAX: whole base graphs, with nothing shortened or punctured."""

from fractions import Fraction

from sage_gaut.catalog.standards.base_graphs import block_shift, circulants_of, lift
from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size

_BLOCK_COLUMNS = 24  # of Wi-Fi and WiMAX
_RATES = [Fraction(1, 2), Fraction(2, 3), Fraction(3, 4), Fraction(5, 6)]
_CCSDS = [Size(n, n // 2) for n in (128, 256, 512)]
_WIFI = [Size(n, int(n * rate)) for n in (648, 1296, 1944) for rate in _RATES]
_WIMAX_LETTERS = {
    Fraction(1, 2): [""],
    Fraction(2, 3): ["a", "b"],
    Fraction(3, 4): ["a", "b"],
    Fraction(5, 6): ["", "b"],  # the standard has one such code, and copies of its table disagree
}
_WIMAX = [
    Size(n, int(n * rate), letter)
    for n in range(576, 2305, 96)
    for rate, letters in _WIMAX_LETTERS.items()
    for letter in letters
]
_WIMAX_REMARKS = {
    "5/6": (
        ". Sources disagree on the shift in block row 3, column 0. This table has 50, which gives 4-cycles "
        "at the ten shortest lengths; the name with the letter b has 68, and no 4-cycles"
    ),
    "5/6b": (
        ". Sources disagree on the shift in block row 3, column 0. This table has 68, and no 4-cycles; "
        "the name without a letter has 50, which gives 4-cycles at the ten shortest lengths"
    ),
}


def _member(what: str, graph: str, z: int, scaled_from: int | None = None, remark: str = "") -> Member:
    """``scaled_from`` is the lifting size for which the shifts are written, if they scale with it."""

    def build() -> Blueprint:
        circulants = circulants_of(graph)
        if scaled_from is not None:
            circulants = circulants._replace(shifts=circulants.shifts * z // scaled_from)
        H = lift(circulants, z)
        return Blueprint(H, [block_shift(H.shape[1], z)])

    return Member(f"{what}, from its circulants of size {z}{remark}", build)


def _ccsds(size: Size) -> Member | None:
    if size not in _CCSDS:
        return None
    return _member("the CCSDS telecommand LDPC code", CCSDS.name(size), size.n // 8)


def _wifi(size: Size) -> Member | None:
    if size not in _WIFI:
        return None
    what = f"the LDPC code of IEEE 802.11n of rate {Fraction(size.k, size.n)}"
    return _member(what, WIFI.name(size), size.n // _BLOCK_COLUMNS)


def _wimax(size: Size) -> Member | None:
    if size not in _WIMAX and not size.variant:  # where there are two codes, no letter means A
        size = size._replace(variant="a")
    if size not in _WIMAX:
        return None
    rate = f"{Fraction(size.k, size.n)}{size.variant}"
    scaled_from = None if rate == "2/3a" else 96  # this one code takes its shifts modulo Z
    name_in_standard = rate.replace("5/6b", "5/6").upper()
    what = f"the LDPC code of IEEE 802.16e of rate {name_in_standard}"
    remark = _WIMAX_REMARKS.get(rate, "")
    return _member(what, f"wimax-{rate}", size.n // _BLOCK_COLUMNS, scaled_from, remark)


CCSDS = Family("ccsds", "CCSDS telecommand LDPC: N = 128, 256 or 512, at rate 1/2", _ccsds, lambda: _CCSDS)
WIFI = Family(
    "wifi", "IEEE 802.11n LDPC: N = 648, 1296 or 1944, at rate 1/2, 2/3, 3/4 or 5/6", _wifi, lambda: _WIFI
)
WIMAX = Family(
    "wimax",
    "IEEE 802.16e LDPC: N = 576, 672, ..., 2304, "
    "at rate 1/2, 2/3 (a or b), 3/4 (a or b) or 5/6 (no letter, or b)",
    _wimax,
    lambda: _WIMAX,
)
