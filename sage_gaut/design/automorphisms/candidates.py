"""Sparse automorphisms of a binary code, in bulk. They stay in SciPy until some are chosen."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from random import Random
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.transformations import Images
from sage_gaut.algebra.convert.arrays import dense, sparse_support
from sage_gaut.algebra.sparse.findings import inverse_of
from sage_gaut.algebra.sparse.search import SparseSearch
from sage_gaut.algebra.words import WordList, light_words
from sage_gaut.code import GAutCode
from sage_gaut.design.automorphisms.permutations import permutation_automorphisms
from sage_gaut.design.codes.puncturing import carried_over, cyclic_parents
from sage_gaut.design.parity_check.optimization import POOL_SIZE

_LONGEST_PUNCTURED = 512  # looking for a cyclic parent takes a rank for each position
_LONGEST_SEARCHED = 512  # for sparse automorphisms
_MOST_SEARCHED_DELTA = 12
_MOST_FACTORS = 4  # of a product


class Candidate(NamedTuple):
    """An automorphism and its inverse, as CSR matrices of ones with sorted indices."""

    matrix: sparse.csr_matrix
    inverse: sparse.csr_matrix

    @classmethod
    def of(cls, T: Matrix) -> "Candidate":
        return cls(sparse_support(T), sparse_support(~T))

    def inverted(self) -> "Candidate":
        return Candidate(self.inverse, self.matrix)

    def times(self, other: "Candidate") -> "Candidate":
        return Candidate(_product(self.matrix, other.matrix), _product(other.inverse, self.inverse))

    @property
    def delta(self) -> int:
        return int(self.matrix.nnz - self.matrix.shape[0])


def _product(first: sparse.csr_matrix, second: sparse.csr_matrix) -> sparse.csr_matrix:
    product = first @ second  # an overflow of the bytes keeps their parity
    product.data &= 1
    product.eliminate_zeros()
    return product.sorted_indices()


def _csr(columns: np.ndarray, starts: np.ndarray) -> sparse.csr_matrix:
    n = len(starts) - 1
    ones = np.ones(len(columns), np.uint8)
    return sparse.csr_matrix((ones, columns.astype(np.int32), starts.astype(np.int32)), shape=(n, n))


def _permutation(images: Images) -> Candidate:
    columns = np.array(images)
    starts = np.arange(len(images) + 1)
    return Candidate(_csr(columns, starts), _csr(columns.argsort(), starts))


def _identity_but(rows: dict[int, set[int]], n: int) -> sparse.csr_matrix:
    """The identity matrix with some of its rows replaced."""
    degrees = np.ones(n, np.int32)
    degrees[list(rows)] = [len(row) for row in rows.values()]
    starts = np.append(0, degrees.cumsum())
    columns = np.repeat(np.arange(n), degrees)
    for i, row in rows.items():
        columns[starts[i] : starts[i + 1]] = sorted(row)
    return _csr(columns, starts)


def _add_rows(rows: dict[int, set[int]], i: int, check: Iterable[int]) -> None:
    """Multiply by I + e_i h^t from the left. A row that is not listed is that of the identity."""
    row = set(rows.get(i, {i}))
    for j in check:
        row ^= rows.get(j) or {j}
    rows[i] = row


def _transvection_products(words: WordList, most_delta: float, rng: Random) -> Iterator[Candidate]:
    """
    Products of matrices I + e_i h^t, for light dual words h with h_i = 0. They fix every code word.

    Such a path all but erases the LLR at each i, which frees BP where that LLR was badly wrong.
    """
    n = words.supports.shape[1]
    basis = words.independent(range(len(words)))
    heaviest = min(words.weights[basis[-1]], most_delta, n - 1)
    usable = np.flatnonzero(words.weights <= heaviest)
    most_factors = max(2, min(n // 12, 10))
    checks = words.supports[usable[: 4 * len(basis)]]
    while len(checks):
        rows: dict[int, set[int]] = {}
        factors = []
        for _ in range(rng.randint(1, most_factors)):
            h = checks[rng.randrange(len(checks))]
            outside = np.flatnonzero(h == 0)
            i = int(outside[rng.randrange(len(outside))])
            check = np.flatnonzero(h).tolist()
            longer = dict(rows)
            _add_rows(longer, i, check)
            if sum(len(row) - 1 for row in longer.values()) > most_delta:
                break
            rows = longer
            factors.append((i, check))
        inverse: dict[int, set[int]] = {}
        for i, check in reversed(factors):  # each is its own inverse
            _add_rows(inverse, i, check)
        yield Candidate(_identity_but(rows, n), _identity_but(inverse, n))


def _halfway_to(deadline: float) -> float:
    """Each search may take half of the time that is left, so that the later kinds get some too."""
    return (time.monotonic() + deadline) / 2


def _searched(
    C: GAutCode, count: int, most_delta: float, effort: float, rng: Random, deadline: float
) -> list[Candidate]:
    """What a short run of the search behind ``sparse_elements`` finds, other than permutations."""
    if C.length() > _LONGEST_SEARCHED or most_delta < 1:
        return []
    H = dense(C.parity_check_matrix())
    G = dense(C.generator_matrix())
    max_delta = int(min(most_delta, _MOST_SEARCHED_DELTA))
    search = SparseSearch(H, G, min_delta=1, max_delta=max_delta, count=max(1, count), rng=rng)
    findings = search.run(most_effort=effort, time_limit=deadline - time.monotonic(), progress=False)
    matrices = [finding.matrix for finding in findings]
    return [Candidate(sparse.csr_matrix(T), sparse.csr_matrix(inverse_of(T))) for T in matrices]


def _products(factors: list[Candidate], count: int, most_delta: float, rng: Random) -> Iterator[Candidate]:
    """Random products of those factors that move most positions. The sparser a factor, the likelier it is."""
    factors = [T for T in factors if 2 * T.matrix.diagonal().sum() < T.matrix.shape[0]]
    if not factors:
        return
    chances = [1 / (1 + T.delta) ** 2 for T in factors]
    for _ in range(count):
        product, *others = rng.choices(factors, chances, k=rng.randint(2, _MOST_FACTORS))
        for factor in others:
            longer = product.times(factor)
            if longer.delta <= most_delta:
                product = longer
        yield product


def candidates_by_kind(
    C: GAutCode, size: int, most_delta: float, effort: float, rng: Random, deadline: float = math.inf
) -> Iterator[tuple[str, Candidate]]:
    """
    The known automorphisms, ``size`` products of transvections, and up to half as many of each other kind.

    ``effort`` is the estimated seconds of the last round of the search for sparse automorphisms. The
    searches end early so as to keep the deadline, which is a time of ``time.monotonic()``.
    """
    H = dense(C.parity_check_matrix())
    words = light_words(H, POOL_SIZE, rng, also=dense(C.decoding_matrix()))
    known = [Candidate.of(T) for T in C.known_automorphisms()]
    known += [T.inverted() for T in known]
    yield from (("known", T) for T in known)
    permutations = permutation_automorphisms(C, size // 2, rng, _halfway_to(deadline))
    yield from (("permutation", _permutation(images)) for images in permutations)
    has_enough = len(permutations) >= C.length() - 1  # as a cyclic code does
    if not has_enough and time.monotonic() < deadline:
        if C.length() <= _LONGEST_PUNCTURED:
            for parent, lost in islice(cyclic_parents(C), 1):
                carried = carried_over(parent, lost, H, size // 2, rng)
                yield from (("punctured", Candidate.of(T)) for T in carried)
        searched = _searched(C, size // 4, most_delta, effort, rng, _halfway_to(deadline))
        yield from (("searched", T) for T in searched)
        factors = [T for T in [*known, *searched] if T.delta]
        if factors:
            factors += map(_permutation, permutations[:_MOST_FACTORS])
        yield from (("product", T) for T in _products(factors, size // 2, most_delta, rng))
    if H.nrows():
        transvections = _transvection_products(words, most_delta, rng)
        yield from (("transvections", T) for T in islice(transvections, size))


def sparse_candidates(C: GAutCode, size: int, rng: Random, deadline: float = math.inf) -> list[Candidate]:
    """
    Up to ``size`` distinct automorphisms besides the identity, of each kind in turn.

    Some may be symmetries of the Tanner graph, which add nothing to flooding BP.
    """
    n = int(C.length())
    with_repeats = size + size // 8 + 1
    kinds = defaultdict(list)
    found = candidates_by_kind(C, with_repeats, most_delta=n * n, effort=0.25, rng=rng, deadline=deadline)
    for kind, candidate in found:
        kinds[kind].append(candidate)
        if time.monotonic() > deadline:
            break
    distinct: dict[tuple[bytes, bytes], Candidate] = {}
    for T in chain.from_iterable(zip_longest(*kinds.values())):
        if T is not None and (T.delta or (T.matrix.indices != np.arange(n)).any()):
            distinct.setdefault((T.matrix.indptr.tobytes(), T.matrix.indices.tobytes()), T)
    return list(distinct.values())[:size]
