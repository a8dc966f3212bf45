// The arithmetic of successive cancellation. With a and b from the two halves of a node's LLRs, the left
// child gets the box-plus of a and b, and the right child gets b + a or b - a.
//
// A decision adds a base cost to the metric of a path, and |llr| more if it goes against the LLR. Under
// either rule the metrics of whole words differ as their correlations with the channel do.
#pragma once

#include "ensemble/boxplus.hpp"

namespace gaut {

struct MinSumRule {
    static constexpr bool kExact = false;

    static GAUT_INLINE Floats left(Floats a, Floats b) { return flip(capped_by_magnitude(a, b), Ints(b)); }
    static GAUT_INLINE Floats add_base_cost(Floats metric, Floats) { return metric; }
};

struct ExactRule {
    static constexpr bool kExact = true;

    __attribute__((noinline)) static Floats left(Floats a, Floats b) {
        const Floats pair[] = {a, b};
        const int32_t both[] = {0, 1};
        return boxplus(pair, both, 2);
    }

    // The base cost is log(1 + e^-|llr|). The cap keeps the numbers normal, and changes it by under 1e-17.
    __attribute__((noinline)) static Floats add_base_cost(Floats metric, Floats llr) {
        const Floats odds = decay(min(magnitude(llr), splat(40))).value;
        return metric + logarithm(1.f + odds, odds);
    }
};

// The LLR of the right child at a place where the left child decided on bit `place` of `left_piece`.
GAUT_INLINE Floats right_llr(Floats a, Floats b, UInts left_piece, int place) {
    return b + flip(a, Ints(left_piece << (31 - place)));
}

// 1 where the LLR is negative. An LLR of 0 gives 0, whatever its sign bit.
GAUT_INLINE UInts decision(Floats llr) { return UInts(llr < 0) & 1; }

// The sign bits of the LLRs of a node, which lie `stride` vectors apart, and the least of their magnitudes.
struct HardDecision {
    UInts word;
    Ints least;  // the bits of a float, which are ordered as the floats are

    template <int Size>
    static GAUT_INLINE HardDecision of(const Floats* llr, int stride) {
        UInts word{};
        Ints least = Ints{} + INT32_MAX;
        unroll<Size>([&](int j) GAUT_LAMBDA {
            const Floats x = llr[j * stride];
            word = word >> 1 | (UInts(x) & 0x80000000);
            least = min(least, Ints(magnitude(x)));
        });
        return {word >> (32 - Size), least};
    }
};

}  // namespace gaut
