"""Whether affine subcodes together hold every word of a code."""

from collections.abc import Sequence

from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import support
from sage_gaut.algebra.linear import independent_rows

_MOST_STEPS = 200_000  # the question is hard in general; the ensembles in use take a few hundred
_MOST_SLOW_STEPS = 2_000

# Over GF(2) the search runs on integers, which is much faster. In an equation, bit 0 is the right
# side, and the others are its coefficients.
System = list[int]


def _assuming(systems: list[System], equation: int) -> list[System]:
    """The systems on the words that satisfy an equation, without those that this plainly contradicts."""
    reduced = ([e for e in (min(e, e ^ equation) for e in system) if e] for system in systems)
    return [system for system in reduced if 1 not in system]


def _leaves_symbols_out(systems: list[Matrix]) -> bool:
    """The same search over any field, on Sage's matrices, which have their right sides last."""

    def assuming(systems: list[Matrix], equation: Matrix) -> list[Matrix]:
        pivot = equation.pivots()[0]
        reduced = ((M - M[:, pivot] * equation).echelon_form() for M in systems)
        return [independent_rows(M) for M in reduced if M.ncols() - 1 not in M.pivots()]

    last = systems[0].ncols() - 1
    cases, steps = [[independent_rows(M) for M in systems if last not in M.pivots()]], 0
    while cases:
        systems = cases.pop()
        if not systems:
            return True
        if (shortest := min(systems, key=lambda M: M.nrows())).nrows():
            for side in shortest.base_ring():
                equation = shortest.new_matrix(1, last + 1, [*shortest[0][:last], side])
                # Most systems of a batch share the equation's left side, and only one side of it keeps them.
                rivals = [M for M in systems if M[0][:last] != equation[0][:last] or M[0, last] == side]
                if (steps := steps + len(rivals)) > _MOST_SLOW_STEPS:
                    return False
                cases.append(assuming(rivals, equation))
    return False


def leaves_words_out(generator: Matrix, reaches: Sequence[Matrix]) -> bool:
    """Whether some code word provably satisfies none of these systems of rows (h, s) with h x = s."""
    n = generator.ncols()
    on_messages = ((M[:, :n] * generator.transpose()).augment(M[:, n:]).echelon_form() for M in reaches)
    if generator.base_ring().order() > 2:
        return _leaves_symbols_out(list(on_messages))
    systems = [[int("".join(map(str, row)), 2) for row in support(M) if row.any()] for M in on_messages]
    cases, steps = [systems], 0
    while cases and steps < _MOST_STEPS:
        systems = cases.pop()
        if not systems:
            return True
        steps += len(systems)
        if shortest := min(systems, key=len):  # an empty system holds all words of this case
            cases += [_assuming(systems, shortest[0] ^ side) for side in (0, 1)]
    return False
