"""Every method that a code inherits from Sage is right and can be interrupted, or refuses at once."""

import inspect
from collections import Counter
from itertools import combinations, product

import pytest
from helpers import interrupted
from sage.all import GF, QQ, LinearCode, PermutationGroup, codes, matrix, sqrt, vector
from sage.coding.linear_code import AbstractLinearCode

from sage_gaut import GAutCode, OSDDecoder, catalog
from sage_gaut._code.module import _INSTEAD

SMALL = {
    "Hamming": lambda: codes.HammingCode(GF(2), 3).parity_check_matrix(),
    "extended Hamming": lambda: codes.HammingCode(GF(2), 3).extended_code().parity_check_matrix(),
    "ternary": lambda: matrix(GF(3), [[1, 0, 1, 2, 1], [0, 1, 1, 1, 1]]),
    "quaternary": lambda: codes.HammingCode(GF(4), 2).parity_check_matrix(),
    "degenerate": lambda: matrix(GF(2), [[1, 0, 0, 0], [0, 1, 1, 0]]),
    "zero": lambda: matrix(GF(3), 2, 2, 1),
    "whole": lambda: matrix(GF(2), 1, 3),
}


class Truth:
    """A small code by brute force."""

    def __init__(self, H):
        self.field, self.n = H.base_ring(), H.ncols()
        self.q = self.field.order()
        self.space = [vector(self.field, x) for x in product(self.field, repeat=self.n)]
        self.words = [x for x in self.space if not H * x]
        self.dual = list(H.row_space())
        self.k = self.n - H.rank()
        self.weights = Counter(x.hamming_weight() for x in self.words)
        self.d = min(set(self.weights) - {0}, default=None)

    def distance(self, x):
        return min((x - word).hamming_weight() for word in self.words)


def spans_the_code(rows, t):
    return len(rows) == t.k == matrix(t.field, t.k, t.n, list(rows)).rank() and all(
        x in t.words for x in rows
    )


def decodes_to_a_nearest_word(C, t):
    for name, x in product([None, "NearestWord", "NearestNeighbor"], t.space[:: 1 + len(t.space) // 25]):
        word = C.decode_to_code(x, name)
        assert word in t.words and (word - x).hamming_weight() == t.distance(x)
    return True


def has_binomial_moments(C, t):
    for i in range(t.n + 1):
        pairs = sum(set(x.support()) <= set(S) for S in combinations(range(t.n), i) for x in t.words if x)
        assert C.binomial_moment(i) == pairs // (t.q - 1)
    return True


def meets_the_definition_of_zeta(P, t):
    """Duursma: the coefficient of T^(n - d) in this series gives the weights."""
    ring = QQ["x, y"]
    x, y = ring.gens()
    T = ring[["T"]].gen()
    series = P(T) * (x * T + y * (1 - T)) ** t.n / ((1 - T) * (1 - t.q * T))
    enumerator = sum(count * x ** (t.n - w) * y**w for w, count in t.weights.items())
    return (t.q - 1) * series[t.n - t.d] == enumerator - x**t.n


def has_chinens_functional_equation(C, t):
    P = C.chinen_polynomial()
    genus_twice = t.n + 2 - 2 * min(t.d, C.dual_code().minimum_distance())
    mirrored = P(t=QQ(1) / (3 * t.q)) * (3 * sqrt(t.q)) ** genus_twice
    return abs(float(P(t=3) - mirrored)) < 1e-9 and abs(float(P(t=1)) - 1) < 1e-9


def has_its_coset_graph(C, t):
    graph = C.cosetGraph()
    neighbours = {tuple(C.syndrome(x)) for x in t.space if x.hamming_weight() == 1 and x not in t.words}
    return graph.order() == t.q ** (t.n - t.k) and set(graph.degree()) == {len(neighbours)}


def has_its_designs(C, t):
    found = C.assmus_mattson_designs(1)
    for _, (_, w, blocks) in found[3] if found else []:
        assert all(sum(x.hamming_weight() == w and x[j] != 0 for x in t.words) == blocks for j in range(t.n))
    return True


def registers(C, add, available):
    for name in ("first", "second"):
        add(name, OSDDecoder)
    return {"first", "second"} <= set(available()) and "first" not in GAutCode(C).decoders_available()


RIGHT = {
    "add_decoder": lambda C, t: registers(C, C.add_decoder, C.decoders_available),
    "add_encoder": lambda C, t: registers(C, C.add_encoder, C.encoders_available),
    "ambient_space": lambda C, t: C.ambient_space() == t.field**t.n,
    "assmus_mattson_designs": has_its_designs,
    "base_field": lambda C, t: C.base_field() is t.field,
    "basis": lambda C, t: spans_the_code(C.basis(), t),
    "binomial_moment": has_binomial_moments,
    "cardinality": lambda C, t: C.cardinality() == len(C) == len(t.words),
    "change_ring": lambda C, t: C.change_ring(GF(t.q**2)).dimension() == t.k,
    "base_extend": lambda C, t: C.base_extend(GF(t.q**2)).base_ring().order() == t.q**2,
    "characteristic": lambda C, t: C.characteristic() == t.field.characteristic(),
    "characteristic_polynomial": lambda C, t: all(
        (QQ["x"](C.characteristic_polynomial())(w) == 0) == any(x.hamming_weight() == w for x in t.dual)
        for w in range(1, t.n + 1)
    ),
    "chinen_polynomial": has_chinens_functional_equation,
    "cosetGraph": has_its_coset_graph,
    "covering_radius": lambda C, t: C.covering_radius() == max(map(t.distance, t.space)),
    "decode_to_code": decodes_to_a_nearest_word,
    "decode_to_message": lambda C, t: C.encode(C.decode_to_message(t.words[-1])) == t.words[-1],
    "decoder": lambda C, t: C.decoder().code() is C,
    "decoders_available": lambda C, t: ("NearML" in C.decoders_available()) == (t.q == 2),
    "dimension": lambda C, t: C.dimension() == t.k,
    "divisor": lambda C, t: (
        C.divisor() == max(m for m in range(1, (t.d or 1) + 1) if all(w % m == 0 for w in t.weights))
    ),
    "dual_code": lambda C, t: sorted(C.dual_code()) == sorted(t.dual),
    "encode": lambda C, t: sorted(C.encode(u) for u in t.field**t.k) == sorted(t.words),
    "encoder": lambda C, t: spans_the_code(C.encoder().generator_matrix().rows(), t),
    "encoders_available": lambda C, t: all(C.encoder(name).code() is C for name in C.encoders_available()),
    "generator_matrix": lambda C, t: spans_the_code(C.generator_matrix().rows(), t),
    "gens": lambda C, t: spans_the_code(C.gens(), t),
    "genus": lambda C, t: C.genus() == t.n + 1 - t.k - t.d,
    "information_set": lambda C, t: (
        len(C.information_set()) == t.k
        and len({tuple(x[j] for j in C.information_set()) for x in t.words}) == len(t.words)
    ),
    "is_galois_closed": lambda C, t: (
        C.is_galois_closed()
        == all(x.apply_map(lambda a: a ** t.field.characteristic()) in t.words for x in t.words)
    ),
    "is_self_dual": lambda C, t: C.is_self_dual() == (sorted(t.words) == sorted(t.dual)),
    "is_self_orthogonal": lambda C, t: C.is_self_orthogonal() == all(x in t.dual for x in t.words),
    "is_subcode": lambda C, t: C.dual_code().is_subcode(C) == all(x in t.words for x in t.dual),
    "length": lambda C, t: C.length() == t.n,
    "list": lambda C, t: sorted(C.list()) == sorted(t.words),
    "metric": lambda C, t: C.metric() == "Hamming",
    "minimum_distance": lambda C, t: C.minimum_distance() == C.minimum_distance("guava") == t.d,
    "module_composition_factors": lambda C, t: (
        len(C.module_composition_factors(PermutationGroup([], domain=range(1, t.n + 1)))) == t.k
    ),
    "parity_check_matrix": lambda C, t: sorted(C.parity_check_matrix().row_space()) == sorted(t.dual),
    "random_element": lambda C, t: C.random_element() in t.words,
    "rate": lambda C, t: C.rate() == QQ(t.k) / t.n,
    "redundancy_matrix": lambda C, t: (
        C.redundancy_matrix() == C.generator_matrix().echelon_form().delete_columns(C.information_set())
    ),
    "relative_distance": lambda C, t: C.relative_distance() * t.n == t.d,
    "standard_form": lambda C, t: C.standard_form()[0].is_information_set(range(t.k)),
    "systematic_generator_matrix": lambda C, t: (
        C.systematic_generator_matrix() == C.generator_matrix().echelon_form()
    ),
    "unencode": lambda C, t: all(C.encode(C.unencode(x)) == x for x in t.words),
    "weight_enumerator": lambda C, t: (
        C.weight_enumerator(bivariate=False).list() == [t.weights[w] for w in range(max(t.weights) + 1)]
    ),
    "zero": lambda C, t: C.zero() == t.words[0],
    "zeta_function": lambda C, t: (C.zeta_function().denominator().monic())(QQ(1) / t.q) == 0,
    "zeta_polynomial": lambda C, t: meets_the_definition_of_zeta(C.zeta_polynomial(), t),
}  # fmt: skip

ZETA = {"zeta_polynomial", "zeta_function", "chinen_polynomial"}
DISTANCE = {"minimum_distance", "genus", "relative_distance"}
UNDEFINED = {
    "ternary": {"assmus_mattson_designs"},
    "quaternary": {"assmus_mattson_designs"},
    "degenerate": ZETA,
    "zero": ZETA | DISTANCE | {"assmus_mattson_designs", "module_composition_factors"},
    "whole": ZETA | {"assmus_mattson_designs"},
}

# Their values are compared with brute force or with Sage in test_derived, test_inherited and
# test_classical_groups.
ELSEWHERE = {
    "automorphism_group_gens", "canonical_representative", "construction_x", "direct_sum", "extended_code",
    "galois_closure", "is_information_set", "is_permutation_automorphism", "is_permutation_equivalent",
    "is_projective", "juxtapose", "permutation_automorphism_group", "permuted_code", "product_code",
    "punctured", "shortened", "spectrum", "support", "syndrome", "u_u_plus_v_code", "weight_distribution",
}  # fmt: skip


def test_no_method_of_sages_codes_is_left_out():
    classes = [cls for cls in AbstractLinearCode.__mro__ if cls.__module__.startswith("sage.coding")]
    inherited = {name for cls in classes for name in vars(cls) if not name.startswith("_")}
    assert inherited - ELSEWHERE - RIGHT.keys() == set()


@pytest.mark.parametrize("name", SMALL)
def test_on_a_small_code_each_is_right_or_says_why_it_is_undefined(name):
    H = SMALL[name]()
    truth = Truth(H)
    for method, is_right in RIGHT.items():
        if method in UNDEFINED.get(name, ()):
            with pytest.raises((ValueError, NotImplementedError), match=r"needs|zero code|for binary codes"):
                is_right(GAutCode(H), truth)
        else:
            assert is_right(GAutCode(H), truth), method


def test_on_a_large_code_each_answers_or_refuses_at_once():
    """Without the refusals, this test would not end."""
    C = catalog.load("ccsds-128-64")
    refused = set()
    for method in RIGHT.keys() | ELSEWHERE:
        try:
            inspect.signature(getattr(getattr(C, method), "f", getattr(GAutCode, method))).bind(C)
        except TypeError:
            continue
        try:
            getattr(C, method)()
        except ValueError as error:
            assert "too large" in str(error) or "too many" in str(error)
            refused.add(method)
    by_weights = {"characteristic_polynomial", "divisor", "spectrum", "support", "weight_distribution"}
    assert refused == {*by_weights, *ZETA, "weight_enumerator", "cosetGraph", "covering_radius", "list"}
    for call in (lambda: C.binomial_moment(20), lambda: C.assmus_mattson_designs(1)):
        with pytest.raises(ValueError, match="too large"):
            call()
    for name in ("Syndrome", "NearestNeighbor"):
        with pytest.raises(ValueError, match="take 'NearestWord'"):
            C.decoder(name)
    with pytest.raises(OverflowError, match="use cardinality"):
        list(C)
    word = C.gens()[0]
    error = vector(GF(2), [j % 25 == 0 for j in range(128)])
    assert C.decode_to_code(word + error) == word
    assert C.decode_to_code(word, maximum_error_weight=1) == word


@pytest.mark.parametrize("method", _INSTEAD)
def test_the_methods_of_modules_that_cannot_work_name_another_way(method):
    with pytest.raises(NotImplementedError, match="does not apply to a code; use "):
        getattr(GAutCode([[1, 1]]), method)()


def test_known_values():
    bch = catalog.load("bch-63-45")
    assert bch.covering_radius() == 5 == bch.decoder().decoding_radius()  # van der Horst and Berger
    assert bch.binomial_moment(8) == 3411 * 56 + 23877
    assert GAutCode(codes.GolayCode(GF(3), extended=False)).covering_radius() == 2
    hamming = codes.HammingCode(GF(2), 3)
    assert abs(float((GAutCode(hamming).chinen_polynomial() - hamming.chinen_polynomial())(t=2))) < 1e-9
    reed_solomon = GAutCode(codes.GeneralizedReedSolomonCode(GF(257).list()[:6], 2))
    assert reed_solomon.weight_distribution() == [1, 0, 0, 0, 0, 6 * 256, 257**2 - 1 - 6 * 256]
    assert not [name for name in reed_solomon.decoders_available() if name in ("BP", "OSD")]
    ternary = LinearCode(codes.GolayCode(GF(3)))
    assert GAutCode(ternary).weight_distribution() == ternary.weight_distribution()


def test_the_long_ones_stop_on_ctrl_c():
    output = interrupted(
        """
import os, signal, threading, numpy as np
from sage_gaut import *
rng = np.random.default_rng(0)
C = GAutCode(rng.integers(0, 2, (26, 600)))
far, ternary = rng.integers(0, 2, 600), rng.integers(0, 3, (20, 40))
print("ready")
for work in (
    lambda: sum(1 for _ in C),
    C.covering_radius,
    lambda: catalog.load("bch-63-45").decoder("Syndrome"),
    lambda: GAutCode(rng.integers(0, 2, (300, 600))).decode_to_code(far),
    GAutCode(ternary, field=3).weight_distribution,
):
    try:
        work()
    except KeyboardInterrupt:
        print("stopped")
    timer = threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
timer.cancel()
""",
        after=0.3,
    )
    assert output.split() == ["stopped"] * 5
