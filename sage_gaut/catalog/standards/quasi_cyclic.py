"""The LDPC codes of CCSDS, Wi-Fi and WiMAX: whole base graphs, with nothing shortened or punctured."""

from fractions import Fraction

from sage_gaut.catalog.standards.base_graphs import block_shift, blocks, lift
from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size

_BLOCK_COLUMNS = 24  # of Wi-Fi and WiMAX
_RATES = [Fraction(1, 2), Fraction(2, 3), Fraction(3, 4), Fraction(5, 6)]
_WITH_VARIANTS = _RATES[1:3]
_CCSDS = [Size(n, n // 2) for n in (128, 256, 512)]
_WIFI = [Size(n, int(n * rate)) for n in (648, 1296, 1944) for rate in _RATES]
_WIMAX = [
    Size(n, int(n * rate), variant)
    for n in range(576, 2305, 96)
    for rate in _RATES
    for variant in (("a", "b") if rate in _WITH_VARIANTS else ("",))
]


def _member(what: str, graph: str, z: int, scaled_from: int | None = None) -> Member:
    def build() -> Blueprint:
        circulants = blocks(graph)
        if scaled_from is not None:
            circulants[2] = circulants[2] * z // scaled_from
        H = lift(circulants, z)
        return Blueprint(H, [block_shift(H.shape[1], z)])

    return Member(f"{what}, from its circulants of size {z}", build)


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
    if size not in _WIMAX:
        size = size._replace(variant=size.variant or "a")
    if size not in _WIMAX:
        return None
    rate = f"{Fraction(size.k, size.n)}{size.variant}"
    scaled_from = None if rate == "2/3a" else 96  # this one code takes its shifts modulo Z
    what = f"the LDPC code of IEEE 802.16e of rate {rate.upper()}"
    return _member(what, f"wimax-{rate}", size.n // _BLOCK_COLUMNS, scaled_from)


CCSDS = Family("ccsds", "CCSDS telecommand LDPC: N = 128, 256 or 512, at rate 1/2", _ccsds, lambda: _CCSDS)
WIFI = Family(
    "wifi", "IEEE 802.11n LDPC: N = 648, 1296 or 1944, at rate 1/2, 2/3, 3/4 or 5/6", _wifi, lambda: _WIFI
)
WIMAX = Family(
    "wimax",
    "IEEE 802.16e LDPC: N = 576, 672, ..., 2304, at rate 1/2, 2/3 (a or b), 3/4 (a or b) or 5/6",
    _wimax,
    lambda: _WIMAX,
)
