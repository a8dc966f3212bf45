"""Checks on what users pass. They also turn Sage's numbers into Python's."""

import math
import numbers
import operator
import os
import random
from collections.abc import Hashable, Iterable, Sequence, Sized
from itertools import islice
from typing import Any

MAX_LENGTH = 65_536
MAX_CHECKS = 4 * MAX_LENGTH
_MARKS = frozenset({"0", "1", "0.0", "1.0", "False", "True"})  # the entries of a mask, as they print
_MOST_ITEMS = 4 * MAX_CHECKS
_LONGEST_DESCRIPTION = 80


def describe(value: object) -> str:
    """Return a short text on one line that stands for a wrong value in a message."""
    if isinstance(value, type):
        return f"the class {value.__name__}"
    text = " ".join(repr(value).splitlines())
    if len(text) > _LONGEST_DESCRIPTION:
        return text[:_LONGEST_DESCRIPTION] + "..."
    return text


def _is_whole(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return False
    try:
        return float(value).is_integer()
    except (TypeError, ValueError, OverflowError):
        return False


def integer(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    """Return ``value`` as an int in the given range. A whole float such as ``1e8`` counts."""
    try:
        number = operator.index(value)
    except (TypeError, ValueError):
        if not _is_whole(value):
            raise TypeError(f"{name} must be an integer, not {describe(value)}") from None
        number = int(value)
    if most is None and number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if most is not None and not least <= number <= most:
        raise ValueError(f"{name} must be between {least} and {most}, not {number}")
    return number


def real(value: Any, name: str, least: float = -math.inf, most: float = math.inf) -> float:
    """Return ``value`` as a finite float in the given range."""
    try:
        if isinstance(value, str | bytes):
            raise TypeError
        number = float(value)
    except OverflowError:
        number = math.inf
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {describe(value)}") from None
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {number}")
    if most == math.inf and number < least:
        raise ValueError(f"{name} must be at least {least:g}, not {number:g}")
    if not least <= number <= most:
        raise ValueError(f"{name} must be between {least:g} and {most:g}, not {number:g}")
    return number


def decibels(value: object) -> float:
    return real(value, "ebn0_db", -50, 100)


def flag(value: object, name: str) -> bool:
    """Return ``value`` as a bool. 0 and 1 count, and so does None, for no; text such as "False" does not."""
    if value is False or value is None:  # first, since every call of decode_llr comes here
        return False
    if not isinstance(value, Hashable) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {describe(value)}")
    return bool(value)


def choice(value: object, name: str, options: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {describe(value)}")
    return value


def _is_collection(value: object) -> bool:
    if isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0:
        return False
    if isinstance(value, Iterable):
        return True
    # Sage's vectors have a length and items but no __iter__; some of its numbers have items but no length.
    return isinstance(value, Sized) and hasattr(value, "__getitem__")


def one_or_many(value: Any) -> list[Any]:
    """Return the items of a collection, or a single number, as a list."""
    if not _is_collection(value):
        return [value]
    try:
        items = iter(value)
    except TypeError:  # a symbolic expression only pretends
        return [value]
    found = list(islice(items, _MOST_ITEMS + 1))
    if len(found) > _MOST_ITEMS:
        raise ValueError(
            f"expected a list of values, but this {type(value).__name__} is endless or nearly so"
        )
    return found


def limit(value: object, name: str, most: int | None = None) -> float:
    """Return a positive integer, or infinity for ``None`` and for infinity of any type."""
    if value is None or (isinstance(value, Hashable) and value == math.inf):
        return math.inf
    return integer(value, name, 1, most)


def unmasked(values: object, name: str, length: int) -> list[Any]:
    """Return the items of a list of indices below ``length``, unless it is a mask in their place."""
    items = one_or_many(values)
    is_mask = len(items) == length > 2 and all(str(item) in _MARKS for item in items)
    if is_mask:
        raise ValueError(
            f"{name} is a mask, with a mark for each of {length} places; "
            "give the indices of the marked places, as from numpy.flatnonzero(mask)"
        )
    return items


def positions(values: object, name: str, length: int) -> tuple[int, ...]:
    """Return distinct indices below ``length``, sorted."""
    items = unmasked(values, name, length)
    found = sorted(integer(value, f"each of {name}", 0, length - 1) for value in items)
    if len(set(found)) < len(found):
        raise ValueError(f"{name} must not repeat an index")
    return tuple(found)


def seed_value(seed: object) -> int:
    """Return the seed as an int. Without one, ``set_random_seed`` governs."""
    if seed is not None:
        return integer(seed, "seed")
    from sage_gaut._sage import current_randstate

    return int(current_randstate().python_random().getrandbits(48))


def random_source(seed: object) -> random.Random:
    """Python's generator, whose stream is the same under every Sage and NumPy."""
    return random.Random(seed_value(seed))


def worker_count(workers: object) -> int:
    if workers is not None:
        return integer(workers, "workers", 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def check_version(found: Any, newest: int, what: str) -> None:
    """Refuse stored data that this release cannot know how to read."""
    if found is None:
        raise ValueError(f"{what} has no format version")
    if isinstance(found, bool) or not isinstance(found, numbers.Real):
        raise ValueError(f"{what} has format version {describe(found)}, which is no number")
    if found in range(1, newest + 1):
        return
    if found < 1 or found % 1 != 0:
        raise ValueError(f"{what} has format version {found}, but versions are whole numbers from 1")
    raise ValueError(
        f"{what} has format version {found}, and this sage_gaut reads up to version {newest}; "
        "upgrade sage_gaut if a newer release wrote it"
    )
