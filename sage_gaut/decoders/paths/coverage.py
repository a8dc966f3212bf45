"""
Whether affine subcodes together hold every word of a code.

Each subcode is a system of linear equations on the message. The search looks for a message that satisfies
none of the systems. It takes the first equation of the shortest system, and tries each value for its left
side. Under each such assumption it simplifies all systems, and drops those that have become contradictory.
If no system is left, the assumptions describe a word that is left out. If some system has no equation left,
it holds all words of that case. The question is hard in general, so the search gives up after a while.
"""

from collections.abc import Sequence

from sage_gaut._feedback import stopwatch
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.linear.subspaces import independent_rows

_MOST_BINARY_STEPS = 200_000  # the ensembles in use take a few hundred
_MOST_NONBINARY_STEPS = 2_000  # each of which is much slower

# Over GF(2) an equation is an integer. Its bit 0 is the right side, and the others are its coefficients.
BinarySystem = list[int]
_CONTRADICTION = 1  # the equation 0 = 1


def _binary_system(equations: Matrix) -> BinarySystem:
    system = []
    for row in support(equations):
        if row.any():
            digits = "".join(map(str, row))
            system.append(int(digits, 2))
    return system


def _assume_binary(systems: list[BinarySystem], assumption: int) -> list[BinarySystem]:
    """Simplify the systems for the words that satisfy an equation, and drop the contradictory ones."""
    remaining = []
    for system in systems:
        # The smaller of the two no longer has the leading variable of the assumption.
        reduced = [min(equation, equation ^ assumption) for equation in system]
        if _CONTRADICTION not in reduced:
            remaining.append([equation for equation in reduced if equation != 0])
    return remaining


def _leaves_binary_words_out(all_systems: list[BinarySystem]) -> bool:
    open_cases = [all_systems]
    steps = 0
    while open_cases and steps < _MOST_BINARY_STEPS:
        systems = open_cases.pop()
        if not systems:
            return True
        steps += len(systems)
        shortest = min(systems, key=len)
        if shortest:
            equation = shortest[0]
            open_cases.append(_assume_binary(systems, equation))
            open_cases.append(_assume_binary(systems, equation ^ 1))
    return False


def _solvable(systems: list[Matrix]) -> list[Matrix]:
    """Keep the systems in echelon form that have a solution. The last column is the right side."""
    return [independent_rows(M) for M in systems if M.ncols() - 1 not in M.pivots()]


def _assume(systems: list[Matrix], assumption: Matrix) -> list[Matrix]:
    """Simplify the systems for the words that satisfy an equation, and drop the contradictory ones."""
    pivot = assumption.pivots()[0]
    return _solvable([(M - M[:, pivot] * assumption).echelon_form() for M in systems])


def _leaves_nonbinary_words_out(all_systems: list[Matrix]) -> bool:
    unknowns = all_systems[0].ncols() - 1
    open_cases = [_solvable(all_systems)]
    steps = 0
    while open_cases:
        systems = open_cases.pop()
        if not systems:
            return True
        shortest = min(systems, key=lambda M: M.nrows())
        if shortest.nrows() == 0:
            continue
        left_side = shortest[0][:unknowns]
        for right_side in shortest.base_ring():
            # Most systems of a batch begin with this left side, and only one right side keeps each of them.
            possible = [M for M in systems if M[0][:unknowns] != left_side or M[0, unknowns] == right_side]
            steps += len(possible)
            if steps > _MOST_NONBINARY_STEPS:
                return False
            assumption = shortest.new_matrix(1, unknowns + 1, [*left_side, right_side])
            open_cases.append(_assume(possible, assumption))
    return False


def leaves_words_out(generator: Matrix, subcodes: Sequence[Matrix]) -> bool:
    """Whether some code word is proved to lie in none of the subcodes. Each has rows (h, s) with h x = s."""
    n = generator.ncols()
    is_binary = generator.base_ring().order() == 2
    transposed = generator.transpose()
    systems = []
    with stopwatch("checking that the paths reach every word") as tick:
        for equations in subcodes:
            on_messages = equations[:, :n] * transposed
            system = on_messages.augment(equations[:, n:]).echelon_form()
            if is_binary:
                system = _binary_system(system)
            systems.append(system)
            tick()
    if is_binary:
        return _leaves_binary_words_out(systems)
    return _leaves_nonbinary_words_out(systems)
