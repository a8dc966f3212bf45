// Vectors. All that depends on the instruction set is in this folder, in one header for each.
//
// Every kernel is compiled once for each of them, and no result may depend on the width: nothing sums
// across lanes, and nothing fuses a multiply-add. portable.hpp and one_part.hpp say what each operation does.
#pragma once

#if defined(__AVX512BW__)
#include "simd/avx512.hpp"
#elif defined(__AVX2__)
#include "simd/avx2.hpp"
#elif defined(__aarch64__)
#include "simd/neon.hpp"
#else
#include "simd/portable.hpp"
#endif

namespace gaut {

// Calls body(0), ..., body(count - 1). `Count` is `count` if that is known at compile time, or else 0.
template <int Count, class Body>
GAUT_INLINE void repeat(int count, Body body) {
    if constexpr (Count > 0) {
#pragma GCC unroll 16
        for (int i = 0; i < Count; ++i) body(i);
    } else {
#pragma GCC unroll 2
        for (int i = 0; i < count; ++i) body(i);
    }
}

// The same without any loop, so that `body` may shift by its argument as by a constant.
template <int Count, class Body>
GAUT_INLINE void unroll(Body body) {
#pragma GCC unroll 32
    for (int i = 0; i < Count; ++i) body(i);
}

#ifndef __AVX512BW__  // which has instructions for these three

// x, with its magnitude cut down to `limit`. A zero may change its sign.
GAUT_INLINE Floats capped(Floats x, Floats limit) { return max(min(x, limit), -limit); }

// x, with its magnitude cut down to that of y. A zero may change its sign.
GAUT_INLINE Floats capped_by_magnitude(Floats x, Floats y) { return capped(x, Floats(Ints(y) & INT32_MAX)); }

// Subtracts in the given lanes only.
template <class V>
struct Kept {
    using Signed = SignedOf<V>;
    Signed mask;

    explicit GAUT_INLINE Kept(LaneSet lanes) : mask(lanes_of<Signed>(lanes)) {}
    GAUT_INLINE V subtract(V a, V b) const { return gaut::subtract(a, V(Signed(b) & mask)); }
};

#endif

GAUT_INLINE Floats clamp(Floats x, float limit) { return max(min(x, splat(limit)), splat(-limit)); }
GAUT_INLINE Floats clamp_keeping_nan(Floats x, float limit) { return max(splat(-limit), min(splat(limit), x)); }
GAUT_INLINE Floats to_floats(Ints x) { return __builtin_convertvector(x, Floats); }
GAUT_INLINE Floats magnitude(Floats x) { return Floats(Ints(x) & INT32_MAX); }

// x, negated in the lanes where the top bit of `sign` is set.
GAUT_INLINE Floats flip(Floats x, Ints sign) { return Floats(Ints(x) ^ (sign & INT32_MIN)); }

}  // namespace gaut
