"""The order, generators and elements of GL(n, q), without GAP."""

from collections.abc import Iterator

from sage_gaut._sage import ZZ, FiniteField, Matrix, identity_matrix, matrix, sage
from sage_gaut.algebra.linear.fields import from_integer


def order_of_gl(size: int, q: int) -> int:
    return sage.all.prod((q**size - q**i for i in range(size)), ZZ(1))


def generators_of_gl(field: FiniteField, size: int) -> list[Matrix]:
    """A transvection and a cycle give SL over the prime field; one primitive element gives the rest."""
    one = identity_matrix(field, size)
    generators = []
    if size > 1:
        transvection = one.with_added_multiple_of_row(0, 1, 1)
        cycle = one.matrix_from_rows([*range(1, size), 0])
        generators += [transvection, cycle]
    if size > 0 and field.order() > 2:
        generators.append(one.with_rescaled_row(0, field.multiplicative_generator()))
    return generators


def all_matrices(field: FiniteField, rows: int, columns: int) -> Iterator[Matrix]:
    q = int(field.order())
    for number in range(q ** (rows * columns)):
        digits = [number // q**i % q for i in range(rows * columns)]
        yield matrix(field, rows, columns, [from_integer(field, digit) for digit in digits])


def invertible_matrices(field: FiniteField, size: int) -> Iterator[Matrix]:
    return (M for M in all_matrices(field, size, size) if M.rank() == size)
