"""
The field of a file, and the elements that its entries stand for.

The order and the modulus of the field may come from the file, from the user's arguments or from both. The
entries are read in the file's own field. If the user gave a field with another modulus, an isomorphism then
carries them over. Entries such as ``a^2 + 1`` and GAP's ``Z(4)^2`` are taken apart by patterns, and never
evaluated as code.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sage_gaut._arguments import integer
from sage_gaut._sage import GF, ZZ, Element, FiniteField, Matrix, PolynomialRing
from sage_gaut.algebra.convert.arrays import from_entries, to_matrix
from sage_gaut.algebra.convert.records import read_field
from sage_gaut.algebra.linear.fields import (
    VALUES_HINT,
    element_reader,
    finite_field,
    from_integer,
    to_integer,
)
from sage_gaut.formats.options import MAX_DEFAULT_ORDER, Modulus, Options, unused
from sage_gaut.formats.parsed import Malformed, Parsed, Stated

MAX_POWERS_ORDER = 1 << 64  # a primitive element is found by factoring q - 1

# A term such as "-3*a^2" or "+1". The groups are the sign, the factor, the variable, its exponent and a
# constant.
_TERM = re.compile(
    r"([-+]?)(?:(?:(\d{1,400})\*?)?((?:\$|[^\W\d])\w*(?:\.1)?)(?:\^(\d{1,20}))?|(\d{1,400}))(?=[-+]|$)"
)
# Such as "Z(2^3)^5", or "0*Z(2)" for zero.
GAP_ELEMENT = re.compile(r"(0\*)?Z\((\d{1,5})(?:\^(\d{1,2}))?\)(?:\^(\d{1,20}))?")
_INTEGER_LITERAL = re.compile(r"[1-9]\d{0,300}|0x[\da-fA-F]{1,256}|0b[01]{1,1024}|0o[0-7]{1,300}")


class Term(NamedTuple):
    coefficient: int
    variable: str | None
    exponent: int


class _Fields(NamedTuple):
    of_entries: FiniteField
    of_result: FiniteField
    modulus_is_chosen: bool  # by the file or by the user, and not by default


def terms(text: str) -> list[Term] | None:
    """The terms of a polynomial, or ``None`` for any other text."""
    found = []
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            return None
        sign, factor, variable, exponent, constant = term.groups()
        if variable:
            found.append(Term(int(sign + (factor or "1")), variable, int(exponent or 1)))
        else:
            found.append(Term(int(sign + constant), None, 0))
        position = term.end()
    return found or None


def variables(polynomial: list[Term]) -> set[str]:
    return {term.variable for term in polynomial if term.variable}


def _polynomial(given: Modulus, p: int) -> Element:
    ring = PolynomialRing(GF(p), "x")
    if isinstance(given, list | tuple):
        return ring([integer(c, "a coefficient of the modulus", -p, p - 1) for c in given])
    text = re.sub(r"[\s{}]", "", str(given)).replace("**", "^")
    if _INTEGER_LITERAL.fullmatch(text):
        return ring(ZZ(int(text, 0)).digits(p))
    found = terms(text)
    if not found or len(variables(found)) != 1 or any(term.exponent > 1024 for term in found):
        raise ValueError(f"the modulus {text[:60]!r} is no polynomial such as x^6 + x + 1")
    return sum(term.coefficient * ring.gen() ** term.exponent for term in found)


def _with_modulus(base: FiniteField, given: Modulus) -> FiniteField:
    if given == "conway":
        return finite_field(base.order())
    modulus = _polynomial(given, base.characteristic())
    if modulus.degree() != base.degree() or not modulus.is_monic() or not modulus.is_irreducible():
        raise ValueError(
            f"the modulus {modulus} is not monic and irreducible of degree {base.degree()}, "
            f"as GF({base.order()}) needs"
        )
    if modulus == base.modulus():
        return base
    return GF(base.order(), base.variable_name(), modulus=modulus)


def _order_in(element: re.Match[str]) -> int:
    """The q of GAP's Z(q)^i."""
    _, base, degree, _ = element.groups()
    return int(int(base) ** int(degree or 1))


def _gap_order(symbols: dict[str, int]) -> int | None:
    """The order of the least field that holds all of GAP's elements. Each symbol comes with its line."""
    characteristics = set()
    degrees = set()
    last_line = 0
    for symbol, line in symbols.items():
        element = GAP_ELEMENT.fullmatch(symbol)
        if element is None:
            continue
        order = _order_in(element)
        if order > 1 << 16 or not ZZ(order).is_prime_power():
            raise Malformed(line, f"{symbol} is in no field of at most 65536 elements")
        p, degree = ZZ(order).perfect_power()
        characteristics.add(int(p))
        degrees.add(int(degree))
        last_line = max(last_line, line)
    if not characteristics:
        return None
    if len(characteristics) > 1:
        raise Malformed(last_line, "the entries are of several characteristics")
    return int(characteristics.pop() ** math.lcm(*degrees))


def _field_of_order(order: int | None, parsed: Parsed, options: Options) -> FiniteField:
    """Sage may search very long for the default modulus of a huge field, so a given one is taken at once."""
    modulus = options.modulus
    if modulus is None:
        modulus = parsed.stated.modulus
    if order is None or order <= MAX_DEFAULT_ORDER or modulus is None or modulus == "conway":
        return finite_field(order)
    p, degree = map(int, ZZ(order).perfect_power())
    if degree == 1 or not ZZ(p).is_pseudoprime():
        return finite_field(order)
    coefficients = [int(c) for c in _polynomial(modulus, p).list()]
    return read_field(
        {"characteristic": p, "degree": degree, "modulus": coefficients, "generator": f"z{degree}"}
    )


def _field_of_argument(parsed: Parsed, options: Options) -> FiniteField:
    """The user's field overrules a remark, but not an order that belongs to the format."""
    if hasattr(options.field, "is_field"):
        field = finite_field(options.field)
    else:
        field = _field_of_order(options.order, parsed, options)
    stated = parsed.stated
    if stated.order not in (None, field.order()):
        message = f"the file is over GF({stated.order}), and field= is GF({field.order()})"
        if stated.binding:
            raise Malformed(parsed.line, message)
        if stated.order != field.characteristic() and not stated.in_passing:
            parsed.doubts.append(f"{message}, which is taken")
        parsed.stated = Stated()
    return field


def _order_of_modulus(modulus: Modulus) -> int:
    p = 2
    if hasattr(modulus, "base_ring"):
        p = int(modulus.base_ring().characteristic()) or 2
    return int(p ** max(_polynomial(modulus, p).degree(), 1))


def _base_field(parsed: Parsed, options: Options) -> FiniteField:
    """The field as far as its order goes."""
    if options.field is not None:
        return _field_of_argument(parsed, options)
    mentions_larger_field = parsed.stated.in_passing and (parsed.stated.order or 2) > 2
    only_ones = parsed.array is None and all(entry.value == 1 for entry in parsed.entries.values())
    if mentions_larger_field and only_ones and options.zero == 0:
        parsed.doubts.append(
            f"it mentions GF({parsed.stated.order}) but has only 0 and 1, so it is read over GF(2); "
            "pass field= to settle it"
        )
        parsed.stated = Stated()
    if parsed.stated.order is None and options.modulus is not None:
        return _field_of_order(_order_of_modulus(options.modulus), parsed, options)
    return _field_of_order(parsed.stated.order, parsed, options)


def _with_stated_modulus(field: FiniteField, stated: Stated) -> FiniteField | None:
    """The field with the modulus that the file gives, or ``None`` if it gives none."""
    if stated.modulus is None:
        return None
    try:
        return _with_modulus(field, stated.modulus)
    except ValueError:
        if stated.binding:
            raise
        return None  # a remark on some other polynomial


def _fields(parsed: Parsed, options: Options) -> _Fields:
    base = _base_field(parsed, options)
    if base.degree() == 1:
        if options.modulus is not None:
            parsed.doubts.append(unused("modulus", f"GF({base.order()}) is a prime field"))
        return _Fields(base, base, modulus_is_chosen=True)
    user_gave_field = hasattr(options.field, "is_field")  # and not just its order
    wanted = base
    if options.modulus is not None:
        wanted = _with_modulus(base, options.modulus)
    of_file = _with_stated_modulus(wanted, parsed.stated)
    if of_file is None:
        return _Fields(wanted, wanted, modulus_is_chosen=user_gave_field or options.modulus is not None)
    if of_file.modulus() == wanted.modulus():
        return _Fields(wanted, wanted, modulus_is_chosen=True)
    if options.modulus is not None:
        parsed.doubts.append(unused("modulus", f"the file gives its own, {of_file.modulus()}"))
    if user_gave_field:
        return _Fields(of_file, base, modulus_is_chosen=True)
    return _Fields(of_file, of_file, modulus_is_chosen=True)


def _isomorphism(own: FiniteField, target: FiniteField, doubts: list[str]) -> Callable[[Element], Element]:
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


def _gap_element(element: re.Match[str], field: FiniteField) -> Element:
    """GAP's Z(q) is the primitive element of the subfield of order q."""
    times_zero, _, _, exponent = element.groups()
    q = int(field.order())
    order = _order_in(element)
    if q % order or (q - 1) % (order - 1):
        raise ValueError(f"{element.group()} is not in GF({q})")
    if times_zero:
        return field.zero()
    if ZZ(order).is_prime():
        root = field(GF(order).multiplicative_generator())
    else:
        root = field.gen() ** ((q - 1) // (order - 1))
    return root ** int(exponent or 1)


def _printed(symbol: str, field: FiniteField, names: set[str]) -> Element:
    """The element that Sage, GAP, Magma or a paper prints so. ``names`` collects the variables seen."""
    element = GAP_ELEMENT.fullmatch(symbol)
    if element:
        return _gap_element(element, field)
    polynomial = terms(symbol) or []
    own_names = variables(polynomial)
    if not own_names or field.degree() == 1:
        fault = f"{symbol[:30]!r} is not a whole number"
        if any(len(name.rstrip("0123456789")) < 3 for name in own_names):
            fault += "; pass field= if it is an element of an extension field"
        raise ValueError(fault)
    names |= own_names
    if len(names) > 1:
        raise ValueError(f"the entries are polynomials in more than one variable: {', '.join(sorted(names))}")
    (name,) = names
    if re.fullmatch(r"z\d+", name) and name not in (f"z{field.degree()}", field.variable_name()):
        raise ValueError(
            f"{name} is Sage's generator of a field of degree {name[1:]}, not of GF({field.order()})"
        )
    if any(abs(term.coefficient) >= field.characteristic() for term in polynomial):
        raise ValueError(f"{symbol[:30]!r} has a coefficient that is not in GF({field.characteristic()})")
    return sum(term.coefficient * field.gen() ** term.exponent for term in polynomial)


def _values(parsed: Parsed, options: Options, printed: bool) -> str | None:
    """What the numbers mean: as the file says, or else as the user does."""
    if parsed.only_places:
        values = None
        reason = "the file has only the places of ones"
    elif printed:
        values = None
        reason = "the file spells out elements"
    else:
        values = parsed.stated.values or options.values
        reason = f"the file says that its numbers are {values}s"
    if options.values not in (None, values):
        parsed.doubts.append(unused("values", reason))
    return values


def _from_entries(parsed: Parsed, field: FiniteField, values: str | None) -> dict[tuple[int, int], Element]:
    if parsed.only_nonzero and values is None and field.degree() > 1:
        raise Malformed(parsed.line, f"the values are ambiguous in GF({field.order()}): {VALUES_HINT}")
    from_number = element_reader(field, values)
    names: set[str] = set()

    @cache
    def to_element(value: int | str) -> Element:
        if isinstance(value, str):
            return _printed(value, field, names)
        return from_number(value)

    elements = {}
    for place, (value, line) in parsed.entries.items():
        try:
            element = to_element(value)
        except ValueError as error:
            raise Malformed(line, str(error)) from None
        if element:
            elements[place] = element
        elif parsed.only_nonzero:
            raise Malformed(
                line, f"the value {value} would be zero; if it is an exponent, pass values='exponent'"
            )
    return elements


def _stated_by_gap(order: int, parsed: Parsed, options: Options) -> Stated:
    """GAP writes an element in its least field, so a larger one that is named elsewhere comes first."""
    if order > MAX_POWERS_ORDER:
        raise Malformed(parsed.line, "the field is too large")
    for named in (options.order, parsed.stated.order):
        if named and named % order == 0:
            return Stated(named, "conway")
    return Stated(order, "conway")


def _doubts_about_modulus(M: Matrix, fields: _Fields, values: str | None) -> list[str]:
    field = fields.of_entries
    if field.degree() == 1 or all(x.polynomial().degree() <= 0 for x in set(M.dict().values())):
        return []
    doubts = []
    if not fields.modulus_is_chosen and field.order() != 4:  # GF(4) has but one modulus
        doubts.append(
            f"the file does not give the modulus of GF({field.order()}), so {field.modulus()} is assumed; "
            "another gives another code, so pass modulus= to settle it"
        )
    if values == "exponent":
        root = field.multiplicative_generator()
        if root != from_integer(field, field.characteristic()):
            doubts.append(f"the modulus {field.modulus()} is not primitive, so the powers are of {root}")
    return doubts


def to_field(parsed: Parsed, options: Options) -> Matrix:
    """Return the matrix, and add to the doubts whatever had to be assumed."""
    symbols = {value: line for value, line in parsed.entries.values() if isinstance(value, str)}
    order = _gap_order(symbols)
    if order is not None:
        parsed.stated = _stated_by_gap(order, parsed, options)
    fields = _fields(parsed, options)
    values = _values(parsed, options, printed=bool(symbols))
    if values == "exponent" and fields.of_entries.order() > MAX_POWERS_ORDER:
        raise ValueError("exponents are read in fields of at most 2^64 elements")
    if parsed.array is not None:
        M = to_matrix(parsed.array, fields.of_entries, values)
    else:
        elements = _from_entries(parsed, fields.of_entries, values)
        if fields.of_entries is not fields.of_result:
            carry_over = _isomorphism(fields.of_entries, fields.of_result, parsed.doubts)
            elements = {place: carry_over(element) for place, element in elements.items()}
        M = from_entries(fields.of_result, parsed.rows, parsed.columns, elements)
    parsed.doubts += _doubts_about_modulus(M, fields, values)
    return M
