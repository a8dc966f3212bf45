from itertools import combinations
from math import prod

import pytest
from helpers import FIELDS, random_invertible, with_repeated_factors
from sage.all import (
    GF,
    Permutation,
    companion_matrix,
    identity_matrix,
    matrix,
    random_matrix,
    set_random_seed,
)

from sage_gaut import (
    block_subsets,
    code_from_automorphism,
    frobenius_block_sizes,
    frobenius_form,
    invariant_dimensions,
    permutation_matrix,
    theorem3_codes,
    theorem3_form,
)
from sage_gaut.algebra.linear.polynomials import characteristic_polynomial, factorization


def samples(field):
    set_random_seed(0)
    shift = permutation_matrix(Permutation([2, 3, 4, 1, 6, 5, 7]), field=field)
    special = [matrix(field, 3, 3), identity_matrix(field, 4), shift, shift - 1, shift.sparse_matrix()]
    return (
        special
        + [with_repeated_factors(field) for _ in range(3)]
        + [random_matrix(field, n) for n in (1, 2, 6, 11)]
    )


@pytest.mark.parametrize("field", FIELDS)
def test_invariant_factors_equal_sages_rational_form(field):
    for T in samples(field):
        F, S = frobenius_form(T)
        assert T.dense_matrix().rational_form() == F and T == ~S * F * S


@pytest.mark.parametrize("field", FIELDS)
def test_elementary_divisors_are_the_prime_powers_of_the_invariant_factors(field):
    for T in samples(field):
        F, S = frobenius_form(T, blocks="elementary")
        assert T == ~S * F * S
        start, found, rest = 0, [], F.__copy__()
        for size in frobenius_block_sizes(T, blocks="elementary"):
            block = F[start : start + size, start : start + size]
            assert block == companion_matrix(block.charpoly())
            found.append(block.charpoly())
            rest[start : start + size, start : start + size] = 0
            start += size
        invariants = map(field["x"], T.dense_matrix().rational_form(format="invariants"))
        assert rest == 0 and sorted(found) == sorted(p**e for f in invariants for p, e in f.factor())


@pytest.mark.parametrize(("q", "n"), [(2, 1), (2, 4), (2, 5), (3, 3), (3, 4), (4, 3)])
def test_invariant_subspaces_equal_an_enumeration(q, n):
    set_random_seed(q + n)
    subspaces = [U for k in range(n + 1) for U in (GF(q) ** n).subspaces(k)]
    cycle = permutation_matrix(Permutation([*range(2, n + 1), 1]), field=GF(q))
    for T in [cycle, cycle**2, *(random_invertible(GF(q), n) for _ in range(6))]:
        invariant = [U for U in subspaces if all(T * v in U for v in U.basis())]
        assert invariant_dimensions(T) == sorted({U.dimension() for U in invariant})
        for k in invariant_dimensions(T):
            wanted = {U for U in invariant if U.dimension() == k}
            drawn = {
                code_from_automorphism(T, k, seed=s).generator_matrix().row_space()
                for s in range(min(25 * len(wanted) - 24, 200))
            }
            assert drawn == wanted if len(wanted) <= 8 else drawn <= wanted


@pytest.mark.parametrize("field", FIELDS)
def test_every_feasible_dimension_gives_a_code(field):
    set_random_seed(1)
    T = with_repeated_factors(field)
    assert invariant_dimensions(T) == list(range(14))
    for k in range(14):
        C = code_from_automorphism(T, k, seed=k)
        assert C.dimension() == k and (C.decoding_matrix() * T * C.generator_matrix().T).is_zero()
        assert C.known_automorphisms() == [T]


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("blocks", ["invariant", "elementary"])
def test_theorem_3(field, blocks):
    set_random_seed(2)
    T = with_repeated_factors(field)
    sizes = frobenius_block_sizes(T, blocks=blocks)
    for k in range(14):
        subsets = list(block_subsets(sizes, k))
        every = (J for r in range(len(sizes) + 1) for J in combinations(range(len(sizes)), r))
        assert sorted(subsets) == sorted(J for J in every if sum(sizes[i] for i in J) == k)
        if not subsets:
            with pytest.raises(ValueError, match="Theorem 3 gives no code"):
                theorem3_form(T, k, blocks=blocks)
            continue
        F, S = theorem3_form(T, k, blocks=blocks, subset=subsets[-1])
        assert T == ~S * F * S and F[: 13 - k, 13 - k :].is_zero()
        first, second = theorem3_codes(T, k, blocks=blocks, subset=subsets[-1])
        assert (
            (first.dimension(), second.dimension()) == (k, 13 - k) and first.is_ccm(~S) and T in second.gaut()
        )


def test_impossible_requests():
    with pytest.raises(ValueError, match=r"dimensions are \[0, 1, 3, 4, 6, 7\]"):
        code_from_automorphism(Permutation([2, 3, 4, 5, 6, 7, 1]), 2)
    with pytest.raises(ValueError, match="singular"):
        code_from_automorphism(matrix(GF(2), 2, 2), 1)
    with pytest.raises(ValueError, match="not square"):
        frobenius_form(matrix(GF(2), 2, 3))
    with pytest.raises(ValueError, match="'invariant', 'elementary'"):
        frobenius_form(matrix(GF(2), 2, 2), blocks="jordan")


@pytest.mark.parametrize(("q", "length"), [(4, 113), (4, 30), (8, 21), (16, 17)])
def test_a_cycle_with_a_factor_over_an_even_field(q, length):
    """Sage's own factoring can take many minutes on the first of these."""
    x = GF(q)["x"].gen()
    polynomial = x**length - GF(q).gen() ** 2
    factors = factorization(polynomial)
    assert all(factor.is_irreducible() for factor, _ in factors)
    assert prod(factor**exponent for factor, exponent in factors) == polynomial


def test_the_binary_characteristic_polynomial_is_that_of_sage():
    set_random_seed(0)
    samples = [random_matrix(GF(2), n, density=density) for n in (1, 2, 9, 70) for density in (0.05, 0.2, 1)]
    for T in (*samples, samples[-1] ** 0, with_repeated_factors(GF(2))):
        assert characteristic_polynomial(T) == T.charpoly()
