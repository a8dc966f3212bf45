// exp, log, sin and cos on vectors, to float32 accuracy. The C library's differ between machines.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

// c0 + c1 x + c2 x^2 + ...
template <class... Rest>
GAUT_INLINE Floats polynomial(Floats x, float c0, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) return splat(c0);
    else return c0 + x * polynomial(x, rest...);
}

// Returns the r between -1/2 and 1/2 with 2^y = power 2^r, where `power` is 2^k. For -126 < y <= 0.
GAUT_INLINE Floats split_exponent(Floats y, Floats& power) {
#ifdef __AVX512BW__
    const Floats r = _mm512_reduce_ps(y, _MM_FROUND_NO_EXC);
    power = _mm512_scalef_ps(splat(1), y - r);
    return r;
#else
    const Floats rounded = y + 0x1.8p23f;
    power = Floats(0x3F800000 + (UInts(rounded) << 23));
    return y - (rounded - 0x1.8p23f);
#endif
}

struct Decay {
    Floats value, complement;  // e^-a and 1 - e^-a, each with a small relative error
};

// For 0 <= a <= 87.
GAUT_INLINE Decay decay(Floats a) {
    const Ints halvings = round_to_ints(a * 1.44269504f);
    const Floats k = to_floats(halvings);
    const Floats r = (k * 0.693359375f - a) - k * 2.12194440e-4f;  // ln 2 in two parts
    const Floats expm1 = r * polynomial(r, 1.f, 1 / 2.f, 1 / 6.f, 1 / 24.f, 1 / 120.f, 1 / 720.f, 1 / 5040.f);
    const Floats power = Floats((127 - halvings) << 23);
    return {power + power * expm1, (1.f - power) - power * expm1};
}

// log y for a normal y > 0. The caller's y - 1 keeps the digits that y has lost near 1.
GAUT_INLINE Floats logarithm(Floats y, Floats y_minus_one) {
    const Ints exponent = (Ints(y) - 0x3F3504F3) >> 23;  // leaves a mantissa within sqrt(2) of 1
    const Floats mantissa = Floats(UInts(y) - (UInts(exponent) << 23));
    const Floats f = exponent == 0 ? y_minus_one : mantissa - 1.f;
    const Floats z = f / (2.f + f);
    return to_floats(exponent) * 0.693147181f + z * polynomial(z * z, 2.f, 2 / 3.f, 2 / 5.f, 2 / 7.f, 2 / 9.f);
}

// Takes the magnitude `from` down to `to`, and others with it. Two steps keep `to` beside a huge `from`.
struct Lowering {
    Floats from, to;

    GAUT_INLINE Lowering(Floats least, Floats target)
        : from(least > target ? least : Floats{}), to(least > target ? target : Floats{}) {}
    GAUT_INLINE Floats lower(Floats x) const { return (x - from) + to; }
    GAUT_INLINE Floats raise(Floats x) const { return (x - to) + from; }
};

// For |x| <= pi/4.
GAUT_INLINE Floats sine(Floats x) {
    return x * polynomial(x * x, 1.f, -1 / 6.f, 1 / 120.f, -1 / 5040.f, 1 / 362880.f);
}

GAUT_INLINE Floats cosine(Floats x) {
    return polynomial(x * x, 1.f, -1 / 2.f, 1 / 24.f, -1 / 720.f, 1 / 40320.f);
}

}  // namespace gaut
