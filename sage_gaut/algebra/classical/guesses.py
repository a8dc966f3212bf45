"""Permutations that many codes have when their positions are in the usual order, and groups by generators."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import gcd

from sage_gaut.algebra.classical.transformations import Images


def usual_permutations(n: int, p: int) -> Iterator[Images]:
    """The symmetries of cyclic, extended cyclic and quasi-cyclic codes over a field of characteristic p."""
    for size in range(n, 1, -1):
        if n % size:
            continue
        yield tuple(i - i % size + (i + 1) % size for i in range(n))  # within consecutive blocks
        yield tuple((i + n // size) % n for i in range(n))  # within interleaved blocks
        if gcd(size, p) == 1:
            yield tuple(i - i % size + i * p % size for i in range(n))
    if n <= 2:
        return
    cyclic_maps = [[(i + 1) % (n - 1) for i in range(n - 1)]]
    if gcd(n - 1, p) == 1:
        cyclic_maps.append([i * p % (n - 1) for i in range(n - 1)])
    for images in cyclic_maps:  # the parity position comes last or first
        yield (*images, n - 1)
        yield (0, *(1 + image for image in images))


def composed(first: Sequence[int], second: Sequence[int]) -> Images:
    """The images of rearranging a word by ``first``, and the result by ``second``."""
    return tuple(map(first.__getitem__, second))


def all_elements(generators: Sequence[Images], n: int) -> Iterator[Images]:
    """The elements of the group, beginning with the identity and the shortest products."""
    elements = [tuple(range(n))]
    known = set(elements)
    yield elements[0]
    for element in elements:
        for generator in generators:
            product = composed(element, generator)
            if product not in known:
                known.add(product)
                elements.append(product)
                yield product


def group_elements(
    generators: Sequence[Images], n: int, most: int, check: Callable[[], object] = lambda: None
) -> list[Images]:
    """The first ``most`` of ``all_elements``. If there are more than that, then one more."""
    elements = []
    for element in islice(all_elements(generators, n), most + 1):
        elements.append(element)
        check()
    return elements
