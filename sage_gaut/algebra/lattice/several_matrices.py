"""
The parts of the module of several matrices.

A part that is a sum of simple modules has a formula, at any size. Any other is listed, by adding one minimal
submodule of the quotient at a time. Before that, a few random chains estimate the length of the list, as in
Knuth's estimate of the size of a tree: the weight of a chain grows with the steps up from each of its
members, and falls with the steps down from it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from random import Random
from statistics import median_low

from sage_gaut._feedback import progress_bar, stopwatch
from sage_gaut._sage import ZZ, Matrix
from sage_gaut.algebra.convert.arrays import frozen
from sage_gaut.algebra.lattice.birkhoff import BirkhoffPart
from sage_gaut.algebra.lattice.meataxe import Copies, Module, SimpleModule, Tick, dual, simple_modules
from sage_gaut.algebra.lattice.parts import COUNTS, Part
from sage_gaut.algebra.linear.fields import field_name, from_integer, random_matrix
from sage_gaut.algebra.linear.subspaces import null_space, stack

MOST_LISTED = 50_000
_LONGEST_BINARY = 1024
_LONGEST_OTHER = 256
_CHAINS_FOR_AN_ESTIMATE = 5
_CHAINS_FOR_A_DIMENSION = 100


class TooManySubmodules(ValueError):
    def __init__(self, how_many: str) -> None:
        super().__init__(
            f"these maps have no formula for their codes, and {how_many} subspaces would have to be listed, "
            f"where the limit is about {MOST_LISTED:,}; give more maps, or a dimension nearer to 0 or to the "
            "length. One map alone has no limit, and code_from_automorphism draws a code without a list"
        )


def _joined(submodule: Matrix, rows: Matrix) -> Matrix:
    reduced = submodule.stack(rows).echelon_form()
    if reduced.rank() < reduced.nrows():
        reduced = reduced[: reduced.rank()]
    return frozen(reduced)


def _copies_in(module: Module, tick: Tick) -> list[Copies]:
    field = module[0].base_ring()
    n = module[0].nrows()
    longest = _LONGEST_BINARY if field.order() == 2 else _LONGEST_OTHER
    if n > longest:
        raise ValueError(
            f"the codes of several maps over {field_name(field)} are limited to length {longest}, not {n}; "
            "one map alone may be longer"
        )
    return [Copies(simple, module, tick) for simple in simple_modules(module, tick)]


def _number_of_covers(kind: Copies, generators: Matrix) -> int:
    """The minimal submodules that these generators give are the points of a projective space."""
    q = int(generators.base_ring().order())
    return (q ** generators.nrows() - 1) // (q**kind.degree - 1)


def _random_chain(
    kinds: Sequence[Copies], zero: Matrix, most_dimension: int, rng: Random
) -> Iterator[tuple[Matrix, int]]:
    """Yield ever larger submodules, each with the number of those that could have come in its place."""
    submodule = zero
    while True:
        kinds = [kind for kind in kinds if submodule.nrows() + kind.simple.dimension <= most_dimension]
        options = [(kind, kind.generators_over(submodule)) for kind in kinds]
        counts = [_number_of_covers(*option) for option in options]
        if not any(counts):
            return
        [(kind, generators)] = rng.choices(options, [count / max(counts) for count in counts])
        generator = zero
        while generator.is_zero():
            generator = random_matrix(zero.base_ring(), 1, generators.nrows(), rng) * generators
        submodule = _joined(submodule, kind.spanned_by(generator))
        yield submodule, sum(counts)


def random_submodule(module: Module, dimension: int, rng: Random) -> Matrix | None:
    """Return the end of a random chain, which is not uniform, or None if no chain gets there."""
    zero = module[0][:0]
    with stopwatch("drawing a code") as tick:
        kinds = _copies_in(module, tick)
        for _ in range(_CHAINS_FOR_A_DIMENSION):
            for submodule, _ways in _random_chain(kinds, zero, dimension, rng):
                tick()
                if submodule.nrows() == dimension:
                    return submodule
    return None


class _SemisimplePart(BirkhoffPart):
    def __init__(self, kind: Copies, zero: Matrix) -> None:
        self._kind = kind
        self._lines = kind.lines_over(zero)
        copies = self._lines.nrows() // kind.degree
        super().__init__(zero.base_ring(), [copies], kind.degree, kind.simple.dimension)

    def _level_bases(self) -> Matrix:
        return self._lines

    def _span(self, generators: Matrix, counts: Sequence[int]) -> Matrix:
        return self._kind.spanned_by(generators)


class _ListedPart:
    """The submodules up to some dimension whose composition factors are all of these kinds."""

    def __init__(self, kinds: Sequence[Copies], zero: Matrix, most_dimension: int, estimate: int) -> None:
        found: dict[int, dict[Matrix, None]] = defaultdict(dict, {0: {zero: None}})
        with progress_bar("listing subspaces", total=estimate) as bar:
            for dimension in range(most_dimension):
                fitting = [kind for kind in kinds if dimension + kind.simple.dimension <= most_dimension]
                for submodule in found[dimension]:
                    for kind in fitting:
                        covers = dict.fromkeys(self._covers(kind, submodule))
                        found[dimension + kind.simple.dimension].update(covers)
                    bar.update()
                    if sum(map(len, found.values())) > 2 * MOST_LISTED:
                        raise TooManySubmodules(f"more than {2 * MOST_LISTED:,}")
        self._by_dimension = {dimension: list(submodules) for dimension, submodules in found.items()}
        self.counts = COUNTS({dimension: len(submodules) for dimension, submodules in found.items()})

    @staticmethod
    def _covers(kind: Copies, submodule: Matrix) -> Iterator[Matrix]:
        lines = kind.lines_over(submodule)
        field = lines.base_ring()
        if _number_of_covers(kind, lines) > 2 * MOST_LISTED:
            raise TooManySubmodules(f"more than {2 * MOST_LISTED:,}")
        for leading in range(0, lines.nrows(), kind.degree):
            for digits in product(*(range(field.order()) for _ in range(leading))):
                coefficients = [*(from_integer(field, digit) for digit in digits), 1]
                generator = lines.new_matrix(1, leading + 1, coefficients) * lines[: leading + 1]
                yield _joined(submodule, kind.spanned_by(generator))

    def basis(self, dimension: int, number: int) -> Matrix:
        return self._by_dimension[dimension][number]


def _estimated_count(kinds: Sequence[Copies], module: Module, most_dimension: int, tick: Tick) -> int:
    """Return about how many submodules have only these composition factors, or raise if they are too many."""
    dual_kinds = [Copies(SimpleModule(dual(kind.simple.module)), dual(module), tick) for kind in kinds]
    rng = Random(0)

    def by_one_chain() -> int:
        weight = total = Fraction(1)
        for submodule, steps_up in _random_chain(kinds, module[0][:0], most_dimension, rng):
            checks = null_space(submodule)
            steps_down = sum(_number_of_covers(kind, kind.generators_over(checks)) for kind in dual_kinds)
            weight *= Fraction(steps_up, steps_down)
            total += weight
            tick()
            if total > 100 * MOST_LISTED:
                break
        return int(total)

    estimate = median_low(by_one_chain() for _ in range(_CHAINS_FOR_AN_ESTIMATE))
    if estimate > MOST_LISTED:
        raise TooManySubmodules(f"an estimated 10^{ZZ(estimate).ndigits() - 1} or more")
    return estimate


def _socle_series(kinds: Sequence[Copies], submodule: Matrix) -> Iterator[tuple[Copies, Matrix]]:
    """Yield ever larger submodules, each with the kind of factor that it adds, while these kinds add any."""
    dimension = -1
    while dimension < submodule.nrows():
        dimension = submodule.nrows()
        for kind in kinds:
            generators = kind.generators_over(submodule)
            if generators.nrows():
                submodule = _joined(submodule, kind.spanned_by(generators))
                yield kind, submodule


def _linked_kinds(kinds: Sequence[Copies], zero: Matrix, tick: Tick) -> list[list[Copies]]:
    """
    Sort the kinds of composition factors by the part in which they lie.

    Take the largest submodule without the kind S. The quotient has only copies of S as minimal submodules, so
    all its factors lie in the part of S.
    """
    groups = [{kind} for kind in kinds]
    for kind in kinds:
        without_it = zero
        for _, larger in _socle_series([other for other in kinds if other is not kind], zero):
            without_it = larger
            tick()
        linked = {other for other, _ in _socle_series(kinds, without_it)}
        merged = set().union(*(group for group in groups if group & linked))
        groups = [*(group for group in groups if not group & linked), merged]
    return [[kind for kind in kinds if kind in group] for group in groups]


def parts(module: Module, most_dimension: int) -> list[Part]:
    zero = frozen(module[0][:0])
    n = zero.ncols()
    found: list[Part] = []
    to_list = []
    with stopwatch("splitting the module") as tick:
        kinds = _copies_in(module, tick)
        socles = {kind: kind.spanned_by(kind.generators_over(zero)) for kind in kinds}
        if stack(list(socles.values())).rank() == n:
            return [_SemisimplePart(kind, zero) for kind in kinds]
        for group in _linked_kinds(kinds, zero, tick):
            if sum(1 for _ in _socle_series(group, zero)) == 1:
                found.append(_SemisimplePart(group[0], zero))
            else:
                to_list.append((group, _estimated_count(group, module, most_dimension, tick)))
    return found + [_ListedPart(group, zero, most_dimension, estimate) for group, estimate in to_list]
