// The two number formats of BP messages.
#pragma once

#include "core/frames.hpp"

namespace gaut {

struct Float32 {
    using Scalar = float;
    using Vector = Floats;
    using Signed = Ints;  // the same bits, for sign and mask work
    using Magnitude = FloatSizes;
    static constexpr Scalar kLimit = kCertain;
    static constexpr float kStep = 1;

    static GAUT_INLINE Magnitude size(Vector x) { return Magnitude(magnitude(x)); }

    // A factor between -1 and 1, and the product with it.
    static Scalar fraction(float factor) { return factor; }
    static GAUT_INLINE Vector times(Vector x, Vector fraction) { return x * fraction; }
};

// Fixed point in steps of 1/32. Channel values and check outputs saturate just below 64, and totals
// at 1024, so that a total is exact for up to 15 saturated checks.
struct Int16 {
    using Scalar = int16_t;
    using Vector = Shorts;
    using Signed = Shorts;
    using Magnitude = UShorts;
    static constexpr Scalar kLimit = 2047;
    static constexpr float kStep = 1 / 32.f;

    static GAUT_INLINE Magnitude size(Vector x) { return magnitude(x); }

    static Scalar fraction(float factor) { return std::clamp<long>(std::lrint(factor * 32768), -32767, 32767); }
    static GAUT_INLINE Vector times(Vector x, Vector fraction) { return multiply_q15(x, fraction); }

    static GAUT_INLINE Vector quantize(Floats low, Floats high) {
        const auto steps = [](Floats x) { return round_to_ints(clamp(x * (1 / kStep), kLimit)); };
        return narrow(steps(low), steps(high));
    }
};

}  // namespace gaut
