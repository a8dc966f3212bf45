"""The paper's result from nothing: a code built around a sparse automorphism, on which GAED beats BP."""

from sage_gaut import (
    BPDecoder,
    GAEDDecoder,
    OSDDecoder,
    construct_code,
    optimize_parity_check,
    simulate,
    weight_over_permutation,
)

C = construct_code(32, 16, delta=10, min_distance=5, seed=2)
T = C.known_automorphisms()[0]
print(f"{C} with minimum distance {C.minimum_distance()}")
print(f"T in C.gaut(): {T in C.gaut()}, with {weight_over_permutation(T)} ones more than a permutation\n")

decoders = [
    BPDecoder(C, iterations=30),
    BPDecoder(optimize_parity_check(C, rows=48, seed=0), iterations=10),
    GAEDDecoder(C, iterations=10),
    OSDDecoder(C, order=3),
]
print("BP-30:        belief propagation (BP), with up to 30 iterations")
print("R-3-BP-10:    BP with three times as many checks, which is another way to spend the same work")
print(
    "GAED-3-BP-10: an ensemble of three runs of BP, on the received word and on its images under T and T^-1"
)
print("OSD-3:        ordered statistics decoding, which is close to the best that any decoder can do\n")
results = simulate(decoders, ebn0_db=range(7), min_errors=300, seed=0)
print(results)

gain = results.gain_db("BP-30", "GAED-3-BP-10", fer=1e-3)
results.plot("demo.png", title="A (32,16) code with a generalized automorphism")
print(f"\nAt FER 1e-3, GAED-3-BP-10 gains {gain:.2f} dB over BP-30. The plot is in demo.png.")
