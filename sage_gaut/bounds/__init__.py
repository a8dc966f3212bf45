r"""
Bounds on the frame error rate

They hold for binary phase-shift keying (BPSK) over the channel with additive white Gaussian noise (AWGN).
Each is an :class:`ErrorCurve`, so it plots, exports and works in :func:`gain_db`. Only :func:`union` needs a
code, and Sage. For a punctured code, `n` is the number of bits sent.

EXAMPLES::

    sage: from sage_gaut import bounds, catalog, gain_db
    sage: levels = srange(1, 4, 0.25)
    sage: ml, = catalog.published("ccsds-128-64")
    sage: round(gain_db(ml, bounds.meta_converse(128, 64, levels), 1e-3), 1)
    0.2
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, logsumexp

from sage_gaut._arguments import decibels, integer, one_or_many, random_source
from sage_gaut._feedback import progress_bar
from sage_gaut.bounds import converse, finite_length
from sage_gaut.bounds.channel import amplitude
from sage_gaut.results.curves import Bound, ErrorCurve
from sage_gaut.types import CodeLike, Levels

__all__ = ["meta_converse", "normal_approximation", "random_coding_union", "union"]

_MOST_BITS = 2**20


def _levels(ebn0_db: Levels) -> list[float]:
    levels = [decibels(level) for level in one_or_many(ebn0_db)]
    if not levels:
        raise ValueError("ebn0_db is empty, so there is no point to compute")
    return levels


def _curve(
    name: str,
    error_rate: Callable[[int, int, float], float],
    n: int,
    k: int,
    ebn0_db: Levels,
) -> ErrorCurve:
    n = integer(n, "n", 1, _MOST_BITS)
    k = integer(k, "k", 1, n)
    levels = _levels(ebn0_db)
    with progress_bar(name, iterable=levels, unit=" points") as each_level:
        rates = [float(error_rate(n, k, amplitude(n, k, level))) for level in each_level]
    return Bound(f"({n},{k})", name, levels, rates)


def normal_approximation(n: int, k: int, ebn0_db: Levels) -> ErrorCurve:
    r"""
    Return the estimate `Q((nC - k + \log_2(n)/2) / \sqrt{nV})` of the best `(n, k)` code's error rate.

    `C` is the capacity and `V` the dispersion of the channel. It is no bound, and is poor for a small `k`
    or `n - k` and at very low error rates.

    EXAMPLES::

        sage: from sage_gaut import bounds
        sage: bounds.normal_approximation(128, 64, 3).fer  # rel tol 1e-3
        [6.174e-05]
    """
    return _curve("normal approximation", finite_length.normal, n, k, ebn0_db)


def meta_converse(n: int, k: int, ebn0_db: Levels) -> ErrorCurve:
    r"""
    Return the meta-converse of Polyanskiy, Poor and Verdú: no `(n, k)` code has a lower error rate.

    It is computed to 1%, by numerical convolution, for the best of the output distributions that are
    proportional to `(W(y|0)^s + W(y|1)^s)^{1/s}` in each position.

    EXAMPLES::

        sage: from sage_gaut import bounds
        sage: bounds.meta_converse(128, 64, [2, 3]).fer  # rel tol 1e-2
        [4.24e-03, 3.02e-05]
    """
    return _curve("meta-converse", converse.meta_converse, n, k, ebn0_db)


def random_coding_union(n: int, k: int, ebn0_db: Levels) -> ErrorCurve:
    r"""
    Return the random-coding union (RCU) bound of Polyanskiy, Poor and Verdú.

    Some `(n, k)` code has at most this error rate under maximum-likelihood (ML) decoding.

    This is the saddlepoint approximation of Font-Segura et al. For `n < 16`, `k < 8` or `n - k < 6` that
    is unsound, and the lesser of Gallager's bound and the union bound of random codes takes its place.

    EXAMPLES::

        sage: from sage_gaut import bounds
        sage: bounds.random_coding_union(128, 64, [2, 3]).fer  # rel tol 1e-2
        [8.50e-03, 8.71e-05]
    """
    return _curve("RCU bound", finite_length.random_coding_union, n, k, ebn0_db)


def union(C: CodeLike, ebn0_db: Levels, *, max_weight: int | None = None, seed: int | None = 0) -> ErrorCurve:
    r"""
    Return the union bound `\sum_w A_w Q(\sqrt{2wRE_b/N_0})` on the error rate of a code under ML.

    Weights and the rate count the bits that are sent. A code over `GF(2^m)` is sent as its binary image.

    The curve's ``decoder`` says where the sum was cut off. A cut sum is no upper bound, but the asymptote of
    ML at high `E_b/N_0`. By default it has what a few seconds can count: all words, if the code or its dual
    is small; else all up to some weight; else the lightest that a search with this ``seed`` finds.
    A code whose light words are out of reach gets a ``ValueError``.

    INPUT:

    - ``max_weight`` -- count exactly the words up to this weight, however long that takes

    EXAMPLES::

        sage: from sage_gaut import bounds, catalog
        sage: bounds.union(catalog.load("bch-63-45"), 5)  # rel tol 1e-2
        Bound(code='bch-63-45', decoder='union bound', ebn0_db=[5.0], fer=[6.84e-05])
        sage: bounds.union(catalog.load("5g-132-66"), 5, max_weight=12).decoder
        'union bound, cut off after weight 12'
    """
    from sage_gaut.bounds.spectrum import sent_code, spectrum  # the other bounds need no Sage

    levels = _levels(ebn0_db)
    if max_weight is not None:
        max_weight = integer(max_weight, "max_weight", 1)
    random = random_source(seed)
    code = sent_code(C)
    found = spectrum(code.basis, code.length, max_weight, random)
    if not found.counts:
        raise ValueError(f"no word of {code.name} weighs {found.cut} or less, so raise max_weight")

    distances = np.sqrt(list(found.counts))
    log_counts = np.array([math.log(count) for count in found.counts.values()])
    rates = []
    for level in levels:
        log_pairwise = log_ndtr(-amplitude(code.length, len(code.basis), level) * distances)
        rates.append(math.exp(min(logsumexp(log_counts + log_pairwise), 0)))
    return Bound(code.name, found.label(), levels, rates)
