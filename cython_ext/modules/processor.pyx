# cython: language_level=3, binding=False
"""What this processor can run."""

cdef extern from "simd/processor.hpp" namespace "gaut":
    bint has_avx2()
    bint has_avx512()


def builds():
    """The names of the builds that run here, the fastest last."""
    names = ["portable"]
    if has_avx2():
        names.append("avx2")
    if has_avx512():
        names.append("avx512")
    return names
