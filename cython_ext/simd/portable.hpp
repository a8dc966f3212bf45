// 16-byte vectors for any processor but ARM: SSE2 where there is that, and otherwise lane by lane.
#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace gaut {
constexpr int kVectorBytes = 16;
}

#include "simd/one_part.hpp"

namespace gaut {

// The type in which magnitudes of floats are compared fastest.
using FloatSizes = Floats;

// All ones in lane i if bit i is set.
template <class V>
GAUT_INLINE V lanes_of(unsigned bits) { return lanes_by_shifting<V>(bits); }

// Unsigned, so that -32768 has one.
GAUT_INLINE UShorts magnitude(Shorts x) { return min(UShorts(x), -UShorts(x)); }
GAUT_INLINE UBytes magnitude(Bytes x) { return min(UBytes(x), -UBytes(x)); }

// table[i] for each index i below 16, and 0 for the others. Inlined at each use, it would take minutes to compile.
__attribute__((noinline)) inline Bytes look_up(const int8_t* table, UBytes indices) {
    Bytes found;
    for (int i = 0; i < kLanes<Bytes>; ++i) found[i] = table[indices[i] & 15];
    return found & Bytes(indices < 16);
}

// pin(v) has v computed there: GCC would otherwise regroup a running minimum and run out of registers.
// top_bits makes the top bit of lane i bit i. add, subtract and narrow saturate. round_to_ints takes
// ties to even.
#ifdef __SSE2__

template <class V>
GAUT_INLINE void pin(V& v) { asm("" : "+x"(v)); }

// Without these, GCC turns a minimum against a constant into a comparison and a blend.
GAUT_INLINE Floats min(Floats a, Floats b) { return _mm_min_ps(a, b); }
GAUT_INLINE Floats max(Floats a, Floats b) { return _mm_max_ps(a, b); }
GAUT_INLINE unsigned top_bits(Ints x) { return _mm_movemask_ps(__m128(x)); }
GAUT_INLINE unsigned top_bits(Shorts x) { return _mm_movemask_epi8(_mm_packs_epi16(__m128i(x), __m128i{})); }
GAUT_INLINE Shorts add(Shorts a, Shorts b) { return Shorts(_mm_adds_epi16(__m128i(a), __m128i(b))); }
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) { return Shorts(_mm_subs_epi16(__m128i(a), __m128i(b))); }
GAUT_INLINE Floats square_root(Floats x) { return _mm_sqrt_ps(x); }
GAUT_INLINE Ints round_to_ints(Floats x) { return Ints(_mm_cvtps_epi32(x)); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) { return Shorts(_mm_packs_epi32(__m128i(low), __m128i(high))); }
GAUT_INLINE unsigned top_bits(Bytes x) { return _mm_movemask_epi8(__m128i(x)); }
GAUT_INLINE Bytes add(Bytes a, Bytes b) { return Bytes(_mm_adds_epi8(__m128i(a), __m128i(b))); }
GAUT_INLINE Bytes subtract(Bytes a, Bytes b) { return Bytes(_mm_subs_epi8(__m128i(a), __m128i(b))); }
GAUT_INLINE Bytes narrow(Ints a, Ints b, Ints c, Ints d) { return Bytes(_mm_packs_epi16(__m128i(narrow(a, b)), __m128i(narrow(c, d)))); }

#else

template <class V>
GAUT_INLINE void pin(V&) {}

template <class V, class Lane>
GAUT_INLINE V from_lanes(Lane lane) {
    V v{};
    for (int i = 0; i < kLanes<V>; ++i) v[i] = lane(i);
    return v;
}

template <class V>
GAUT_INLINE unsigned top_bits(V x) {
    unsigned bits = 0;
    for (int i = 0; i < kLanes<V>; ++i) bits |= unsigned(x[i] < 0) << i;
    return bits;
}

GAUT_INLINE Shorts add(Shorts a, Shorts b) {
    return from_lanes<Shorts>([&](int i) { return std::clamp(a[i] + b[i], -32768, 32767); });
}
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) {
    return from_lanes<Shorts>([&](int i) { return std::clamp(a[i] - b[i], -32768, 32767); });
}
GAUT_INLINE Floats square_root(Floats x) { return from_lanes<Floats>([&](int i) { return std::sqrt(x[i]); }); }
GAUT_INLINE Ints round_to_ints(Floats x) { return from_lanes<Ints>([&](int i) { return std::lrint(x[i]); }); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) {
    return from_lanes<Shorts>([&](int i) { return std::clamp(i < kFloats ? low[i] : high[i - kFloats], -32768, 32767); });
}
GAUT_INLINE Bytes add(Bytes a, Bytes b) { return from_lanes<Bytes>([&](int i) { return std::clamp(a[i] + b[i], -128, 127); }); }
GAUT_INLINE Bytes subtract(Bytes a, Bytes b) { return from_lanes<Bytes>([&](int i) { return std::clamp(a[i] - b[i], -128, 127); }); }
GAUT_INLINE Bytes narrow(Ints a, Ints b, Ints c, Ints d) {
    const Ints parts[] = {a, b, c, d};
    return from_lanes<Bytes>([&](int i) { return std::clamp(parts[i / kFloats][i % kFloats], -128, 127); });
}

#endif

// x * factor / 2^15, rounded half up. The two are not both -32768.
GAUT_INLINE Shorts multiply_q15(Shorts x, Shorts factor) {
    const auto half = [&](int i) { return (widen(x, i) * widen(factor, i) + 16384) >> 15; };
    return narrow(half(0), half(1));
}

// Without -0.
GAUT_INLINE unsigned negative_lanes(Floats x) { return top_bits(x < 0); }

// route(from, old) is from[source[i]] in each of the given lanes i, and old[i] in the others.
template <class V>
struct Route {
    using Signed = SignedOf<V>;
    Signed mask;
    uint8_t source[kLanes<V>];

    GAUT_INLINE Route(unsigned lanes, const uint8_t* sources) : mask(lanes_of<Signed>(lanes)) {
        std::copy_n(sources, kLanes<V>, source);
    }
    GAUT_INLINE V operator()(const V& from, V old) const {
        return V((Signed(gather(from, std::make_index_sequence<kLanes<V>>())) & mask) | (Signed(old) & ~mask));
    }
    template <size_t... I>
    GAUT_INLINE V gather(const V& from, std::index_sequence<I...>) const { return V{from[source[I]]...}; }
};

}  // namespace gaut
