// The exact box-plus, accurate for LLRs of 0 and of any size.
//
// A sum of bits is held as its error probability p and its bias 1 - 2p. Both combine without a
// subtraction, so neither loses digits, and the LLR is log(1 + bias / p). Where e^-|L| would
// underflow, box-plus commutes with adding a constant to all magnitudes, to float32 accuracy:
// large inputs are lowered first, and the output is raised again.
#pragma once

#include "core/frames.hpp"
#include "simd/elementary.hpp"

namespace gaut {

constexpr float kLargeLlr = 10;      // the least magnitude is lowered to this
constexpr float kLargestLlr = 43;    // the product of two error probabilities is still a normal float

// A sum of bits, which starts as the empty sum.
struct Parity {
    Floats error{};
    Floats bias = splat(1);

    static GAUT_INLINE Parity of(Floats magnitude) {
        const Decay odds = decay(min(magnitude, splat(kLargestLlr)));
        const Floats normaliser = 1.f / (1.f + odds.value);
        return {odds.value * normaliser, odds.complement * normaliser};
    }

    GAUT_INLINE Parity operator+(const Parity& other) const {
        return {error + bias * other.error, bias * other.bias};
    }

    GAUT_INLINE Floats magnitude() const {
        const Floats ratio = bias / max(error, splat(1e-30f));
        return logarithm(1.f + ratio, ratio);
    }
};

// The box-plus of llr[index[0]], ..., llr[index[count - 1]].
inline Floats boxplus(const Floats* llr, const int32_t* index, int count) {
    Floats least = splat(kCertain);
    Ints sign{};
    for (int i = 0; i < count; ++i) {
        least = min(least, magnitude(llr[index[i]]));
        sign ^= Ints(llr[index[i]]);
    }
    const Lowering shift(least, splat(kLargeLlr));
    Parity sum;
    for (int i = 0; i < count; ++i) {
        const Floats lowered = shift.lower(magnitude(llr[index[i]]));
        sum = sum + Parity::of(lowered);
    }
    const Floats raised = shift.raise(sum.magnitude());
    return flip(min(raised, least), sign);  // rounding must not make a sum surer than its least sure bit
}

}  // namespace gaut
