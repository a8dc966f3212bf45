"""Every time_limit, on an input that would keep its function busy for minutes or for ever."""

import inspect
import time
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from helpers import bits
from sage.all import GF, Permutation, codes

import sage_gaut
from sage_gaut import (
    ConstructionError,
    GAutCode,
    IncompleteGroupError,
    best_code,
    catalog,
    construct_code,
    design_code,
    design_ensemble,
    invariant_codes,
)

LIMIT = 0.3
MOST_SECONDS = 8  # far more than any of them needs: this tells a limit from none, and measures no speed
SEARCH = {"time_limit": LIMIT, "seed": 0, "progress": False}


@cache
def many_components():
    """It keeps bliss busy, and has no equal columns."""
    hamming = bits(codes.HammingCode(GF(2), 3).parity_check_matrix())
    return GAutCode(np.kron(np.eye(200, dtype=np.uint8), hamming))


@cache
def without_light_words():
    return GAutCode(np.random.default_rng(0).integers(0, 2, (100, 200)))


HARD_CALLS = {
    "automorphism_group_gens": lambda: many_components().automorphism_group_gens(time_limit=LIMIT),
    "canonical_representative": lambda: many_components().canonical_representative(time_limit=LIMIT),
    "permutation_automorphism_group": lambda: without_light_words().permutation_automorphism_group(
        time_limit=LIMIT
    ),
    "is_permutation_equivalent": lambda: without_light_words().is_permutation_equivalent(
        without_light_words().permuted_code([*range(1, 200), 0]), time_limit=LIMIT
    ),
    "sparse_elements": lambda: GAutCode([[1] * 500]).gaut().sparse_elements(count=10_000, **SEARCH),
    "construct_code": lambda: construct_code(1000, 500, delta=50, min_distance=60, **SEARCH),
    "design_code": lambda: design_code(256, 128, **SEARCH),
    "design_ensemble": lambda: design_ensemble(catalog.load("bch-127-64"), paths=8, **SEARCH),
    "best_code": lambda: best_code(128, 64, **SEARCH),
    "best": lambda: invariant_codes(Permutation([*range(2, 256), 1]), 127).best(**SEARCH),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", HARD_CALLS)
def test_a_hard_input_ends_soon_after_the_limit(name):
    start = time.thread_time()  # which other processes do not prolong
    with suppress(IncompleteGroupError, ConstructionError):
        HARD_CALLS[name]()
    assert time.thread_time() - start < MOST_SECONDS


def test_no_time_limit_is_left_out():
    C = GAutCode([[1, 1]])
    owners = [sage_gaut, GAutCode, type(C.gaut()), type(invariant_codes(Permutation([2, 1])))]
    limited = set()
    for owner in owners:
        for name in getattr(owner, "__all__", None) or dir(owner):
            with suppress(AttributeError, TypeError, ValueError):
                if "time_limit" in inspect.signature(getattr(owner, name)).parameters:
                    limited.add(name)
    assert {name for name in limited if not name.startswith("_")} == set(HARD_CALLS)
