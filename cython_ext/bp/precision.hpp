// The number formats of BP. A format has a vector type, the step of its numbers, and its limits.
#pragma once

#include "bp/bp.hpp"

namespace gaut {

struct Float32 {
    using Scalar = float;
    using Vector = Floats;
    using Signed = Ints;  // the same bits, for sign and mask work
    using Magnitude = FloatSizes;
    static constexpr Scalar kLimit = kCertain;
    static constexpr float step = 1;

    explicit Float32(const BpOptions&) {}

    static GAUT_INLINE Magnitude size(Vector x) { return Magnitude(magnitude(x)); }
    static GAUT_INLINE Magnitude largest_size() { return size(splat(kLimit)); }
    // A sum, within the range of the totals.
    static GAUT_INLINE Vector limited(Vector x) { return x; }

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
    static constexpr float step = 1 / 32.f;

    explicit Int16(const BpOptions&) {}

    static GAUT_INLINE Magnitude size(Vector x) { return magnitude(x); }
    static GAUT_INLINE Magnitude largest_size() { return size(Vector{} + kLimit); }
    static GAUT_INLINE Vector limited(Vector x) { return x; }

    static Scalar fraction(float factor) { return std::clamp<long>(std::lrint(factor * 32768), -32767, 32767); }
    static GAUT_INLINE Vector times(Vector x, Vector fraction) { return multiply_q15(x, fraction); }

    static GAUT_INLINE Vector quantize(Floats low, Floats high) {
        const auto steps = [](Floats x) { return round_to_ints(clamp(x * (1 / step), kLimit)); };
        return narrow(steps(low), steps(high));
    }
};

// Whole steps within the user's limits. bp.cpp chooses the narrowest lanes that hold every sum: Bytes, Shorts, or
// else Floats, in which these integers are exact.
template <class V>
struct Fixed {
    using Vector = V;
    using Scalar = std::decay_t<decltype(V{}[0])>;
    using Signed = SignedOf<V>;
    using Magnitude = decltype(magnitude(V{}));

    float step;
    int message_limit;
    V highest;
    V lowest;

    explicit Fixed(const BpOptions& options)
        : step(options.widths.step),
          message_limit(options.widths.message_limit()),
          highest(V{} + Scalar(options.widths.total_limit)),
          lowest(-highest) {}

    static GAUT_INLINE Magnitude size(V x) { return magnitude(x); }
    GAUT_INLINE Magnitude largest_size() const { return size(V{} + Scalar(message_limit)); }
    GAUT_INLINE V limited(V x) const { return max(min(x, highest), lowest); }

    // As in Int16. Bytes are never chosen for a path with memory.
    static Scalar fraction(float factor) { return Int16::fraction(factor); }
    static GAUT_INLINE V times(V x, V fraction) {
        if constexpr (sizeof(Scalar) == 4) return to_floats((round_to_ints(x) * round_to_ints(fraction) + 16384) >> 15);
        else if constexpr (sizeof(Scalar) == 2) return multiply_q15(x, fraction);
        else __builtin_trap();
    }

    // Packs steps(0), steps(1), ..., which are vectors of Ints within the limits, into one vector.
    template <class Steps>
    static GAUT_INLINE V packed(Steps steps) {
        if constexpr (sizeof(Scalar) == 4) return to_floats(steps(0));
        else if constexpr (sizeof(Scalar) == 2) return narrow(steps(0), steps(1));
        else return narrow(steps(0), steps(1), steps(2), steps(3));
    }
};

template <class P>
constexpr bool kIsFixed = false;
template <class V>
constexpr bool kIsFixed<Fixed<V>> = true;

}  // namespace gaut
