"""The field of a file, and the elements that its entries stand for. Nothing is evaluated."""

import math
import re
from collections.abc import Callable
from functools import cache
from typing import Any

from sage_gaut._arguments import integer
from sage_gaut._sage import GF, ZZ, Matrix, PolynomialRing
from sage_gaut.algebra.conversion import from_entries, to_matrix
from sage_gaut.algebra.fields import VALUES_HINT, element_reader, finite_field, from_integer, to_integer
from sage_gaut.formats.options import Options, unused
from sage_gaut.formats.parsed import Malformed, Parsed, Stated

MAX_POWERS_ORDER = 1 << 64  # a primitive element is found by factoring q - 1

_TERM = re.compile(
    r"([-+]?)(?:(?:(\d{1,400})\*?)?((?:\$|[^\W\d])\w*(?:\.1)?)(?:\^(\d{1,20}))?|(\d{1,400}))(?=[-+]|$)"
)
GAP_ELEMENT = re.compile(r"(0\*)?Z\((\d{1,5})(?:\^(\d{1,2}))?\)(?:\^(\d{1,20}))?")


def terms(text: str) -> list[tuple[int, str | None, int]] | None:
    """The coefficient, variable and exponent of each term of a polynomial; ``None`` for any other text."""
    found, at = [], 0
    while term := _TERM.match(text, at):
        sign, factor, name, exponent, constant = term.groups()
        found.append((int(sign + (factor or constant or "1")), name, int(exponent or 1) if name else 0))
        at = term.end()
    return found if found and at == len(text) else None


def _polynomial(given: Any, p: int) -> Any:
    ring = PolynomialRing(GF(p), "x")
    if isinstance(given, list | tuple):
        return ring([integer(c, "a coefficient of the modulus", -p, p - 1) for c in given])
    text = re.sub(r"[\s{}]", "", str(given)).replace("**", "^")
    if re.fullmatch(r"[1-9]\d{0,300}|0x[\da-fA-F]{1,256}|0b[01]{1,1024}|0o[0-7]{1,300}", text):
        return ring(ZZ(int(text, 0)).digits(p))
    found = terms(text)
    if not found or len({name for _, name, _ in found} - {None}) != 1 or max(e for *_, e in found) > 1024:
        raise ValueError(f"the modulus {text[:60]!r} is no polynomial such as x^6 + x + 1")
    return sum(c * ring.gen() ** e for c, _, e in found)


def _with_modulus(base: Any, given: Any) -> Any:
    if given == "conway":
        return GF(base.order())
    modulus = _polynomial(given, base.characteristic())
    if modulus.degree() != base.degree() or not modulus.is_monic() or not modulus.is_irreducible():
        raise ValueError(
            f"the modulus {modulus} is not monic and irreducible of degree {base.degree()}, "
            f"as GF({base.order()}) needs"
        )
    return base if modulus == base.modulus() else GF(base.order(), base.variable_name(), modulus=modulus)


def _gap_order(symbols: dict[str, int]) -> int | None:
    """The order of the least field that holds all of GAP's Z(q)^i."""
    orders = {}
    for symbol, line in symbols.items():
        if found := GAP_ELEMENT.fullmatch(symbol):
            order = int(found[2]) ** int(found[3] or 1)
            if order > 1 << 16 or not ZZ(order).is_prime_power():
                raise Malformed(line, f"{symbol} is in no field of at most 65536 elements")
            orders[ZZ(order).factor()[0]] = line
    if len({p for p, _ in orders}) > 1:
        raise Malformed(max(orders.values()), "the entries are of several characteristics")
    return int(next(iter(orders))[0]) ** math.lcm(*(int(d) for _, d in orders)) if orders else None


def _base_field(parsed: Parsed, options: Options) -> Any:
    """The field as far as its order goes."""
    stated = parsed.stated
    if options.field is not None:
        base = finite_field(options.field)
        if stated.order not in (None, base.order()):
            message = f"the file is over GF({stated.order}), and field= is GF({base.order()})"
            if stated.binding:
                raise Malformed(parsed.line, message)
            if stated.order != base.characteristic() and not stated.in_passing:
                parsed.doubts.append(f"{message}, which is taken")
            parsed.stated = Stated()
        return base
    binary = parsed.array is None and options.zero == 0 and all(v == 1 for v, _ in parsed.entries.values())
    if stated.in_passing and stated.order and stated.order > 2 and binary:
        parsed.doubts.append(
            f"it mentions GF({stated.order}) but has only 0 and 1, so it is read over GF(2); "
            "pass field= to settle it"
        )
        stated = parsed.stated = Stated()
    if stated.order is None and options.modulus is not None:
        ring = getattr(options.modulus, "base_ring", lambda: ZZ)()
        p = int(ring.characteristic()) or 2
        return finite_field(p ** max(_polynomial(options.modulus, p).degree(), 1))
    return finite_field(stated.order)


def _fields(parsed: Parsed, options: Options) -> tuple[Any, Any, bool]:
    """The field of the entries, that of the result, and whether anyone chose the modulus."""
    base = _base_field(parsed, options)
    chosen, stated = hasattr(options.field, "is_field"), parsed.stated.modulus
    if base.degree() == 1:
        if options.modulus is not None:
            parsed.doubts.append(unused("modulus", f"GF({base.order()}) is a prime field"))
        return base, base, True
    wanted = base if options.modulus is None else _with_modulus(base, options.modulus)
    try:
        own = None if stated is None else _with_modulus(wanted, stated)
    except ValueError:
        if parsed.stated.binding:
            raise
        own = None  # a remark on some other polynomial
    if own is None:
        return wanted, wanted, chosen or options.modulus is not None
    if own.modulus() == wanted.modulus():
        return wanted, wanted, True
    if options.modulus is not None:
        parsed.doubts.append(unused("modulus", f"the file gives its own, {own.modulus()}"))
    return own, base if chosen else own, True


def _isomorphism(own: Any, target: Any, doubts: list[str]) -> Callable[[Any], Any]:
    """The map that sends the root of the file's modulus to a root of it in ``target``."""
    if target.order() > MAX_POWERS_ORDER:
        raise ValueError(f"the file's modulus {own.modulus()} is not that of field=")
    root = target.multiplicative_generator()
    if own.modulus()(root) != 0:
        root = min(own.modulus().change_ring(target).roots(multiplicities=False), key=to_integer)
        doubts.append(
            f"the file's modulus is {own.modulus()}, and that of field= is {target.modulus()}; "
            f"the entries are carried over by the isomorphism that maps the file's root to {root}"
        )
    return cache(lambda element: target(element.polynomial()(root)))


def _printed(symbol: str, field: Any, names: set[str]) -> Any:
    """The element that Sage, GAP, Magma or a paper prints so. ``names`` collects the variables seen."""
    q = int(field.order())
    if gap := GAP_ELEMENT.fullmatch(symbol):
        order = int(gap[2]) ** int(gap[3] or 1)
        if q % order or (q - 1) % (order - 1):
            raise ValueError(f"{symbol} is not in GF({q})")
        if ZZ(order).is_prime():
            root = field(GF(order).multiplicative_generator())
        else:
            root = field.gen() ** ((q - 1) // (order - 1))
        return field.zero() if gap[1] else root ** int(gap[4] or 1)
    found = terms(symbol) or []
    names |= {name for _, name, _ in found if name}
    if not any(name for _, name, _ in found) or field.degree() == 1:
        hint = (
            "; pass field= if it is an element of an extension field"
            if any(name and len(name.rstrip("0123456789")) < 3 for _, name, _ in found)
            else ""
        )
        raise ValueError(f"{symbol[:30]!r} is not a whole number{hint}")
    if len(names) > 1:
        raise ValueError(f"the entries are polynomials in more than one variable: {', '.join(sorted(names))}")
    (name,) = names
    if re.fullmatch(r"z\d+", name) and name not in (f"z{field.degree()}", field.variable_name()):
        raise ValueError(f"{name} is Sage's generator of a field of degree {name[1:]}, not of GF({q})")
    if any(abs(c) >= field.characteristic() for c, *_ in found):
        raise ValueError(f"{symbol[:30]!r} has a coefficient that is not in GF({field.characteristic()})")
    return sum(c * field.gen() ** e for c, _, e in found)


def _values(parsed: Parsed, options: Options, printed: bool) -> str | None:
    """What the numbers mean: as the file says, or else as the user does."""
    if parsed.pattern or printed:
        if options.values is not None:
            reason = (
                "the file has only the places of ones" if parsed.pattern else "the file spells out elements"
            )
            parsed.doubts.append(unused("values", reason))
        return None
    if parsed.stated.values and options.values not in (None, parsed.stated.values):
        parsed.doubts.append(unused("values", f"the file says that its numbers are {parsed.stated.values}s"))
    return parsed.stated.values or options.values


def _from_entries(parsed: Parsed, field: Any, values: str | None) -> dict[tuple[int, int], Any]:
    if parsed.paired and values is None and field.degree() > 1:
        raise Malformed(parsed.line, f"the values are ambiguous in GF({field.order()}): {VALUES_HINT}")
    number, names, elements = element_reader(field, values), set[str](), {}
    read = cache(lambda value: _printed(value, field, names) if isinstance(value, str) else number(value))
    for place, (value, line) in parsed.entries.items():
        try:
            element = read(value)
        except ValueError as error:
            raise Malformed(line, str(error)) from None
        if element:
            elements[place] = element
        elif parsed.paired:
            raise Malformed(
                line, f"the value {value} would be zero; if it is an exponent, pass values='exponent'"
            )
    return elements


def to_field(parsed: Parsed, options: Options) -> Matrix:
    """Return the matrix, and add to the doubts whatever had to be assumed."""
    symbols = {value: line for value, line in parsed.entries.values() if isinstance(value, str)}
    if order := _gap_order(symbols):
        if order > MAX_POWERS_ORDER:
            raise Malformed(parsed.line, "the field is too large")
        order = next((q for q in (options.order, parsed.stated.order) if q and q % order == 0), order)
        parsed.stated = Stated(order, "conway")
    own, target, chosen = _fields(parsed, options)
    values = _values(parsed, options, bool(symbols))
    if values == "exponent" and own.order() > MAX_POWERS_ORDER:
        raise ValueError("exponents are read in fields of at most 2^64 elements")
    if parsed.array is not None:
        M = to_matrix(parsed.array, own, values)
    else:
        elements = _from_entries(parsed, own, values)
        if own is not target:
            carry = _isomorphism(own, target, parsed.doubts)
            elements = {place: carry(element) for place, element in elements.items()}
        M = from_entries(target, parsed.rows, parsed.columns, elements)
    if own.degree() > 1 and any(x.polynomial().degree() > 0 for x in set(M.dict().values())):
        if not chosen and own.order() != 4:  # GF(4) has but one modulus
            parsed.doubts.append(
                f"the file does not give the modulus of GF({own.order()}), so {own.modulus()} is assumed; "
                "another gives another code, so pass modulus= to settle it"
            )
        if values == "exponent" and (root := own.multiplicative_generator()) != from_integer(
            own, own.characteristic()
        ):
            parsed.doubts.append(f"the modulus {own.modulus()} is not primitive, so the powers are of {root}")
    return M
