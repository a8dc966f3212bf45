// 32-byte vectors.
#pragma once

#include <immintrin.h>

namespace gaut {
constexpr int kVectorBytes = 32;
}

#include "simd/types.hpp"

namespace gaut {

using FloatSizes = Ints;  // ordered like the floats, and compared twice as fast

template <class V>
GAUT_INLINE V lanes_of(unsigned bits) { return lanes_by_shifting<V>(bits); }

GAUT_INLINE UShorts magnitude(Shorts x) { return UShorts(_mm256_abs_epi16(__m256i(x))); }
GAUT_INLINE Shorts flip(Shorts x, Shorts sign) { return Shorts(_mm256_sign_epi16(__m256i(x), __m256i(sign | 1))); }

GAUT_INLINE UBytes magnitude(Bytes x) { return UBytes(_mm256_abs_epi8(__m256i(x))); }
GAUT_INLINE Bytes flip(Bytes x, Bytes sign) { return Bytes(_mm256_sign_epi8(__m256i(x), __m256i(sign | 1))); }

template <class V, class Scalar>
GAUT_INLINE V load_parts(const Scalar* from, size_t step) {
    return V(_mm256_set_m128i(load<__m128i>(from + step), load<__m128i>(from)));
}

GAUT_INLINE UInts load_eights(const uint32_t* from, size_t) { return load<UInts>(from); }
GAUT_INLINE void store_eights(uint32_t* to, size_t, UInts v) { store(to, v); }

GAUT_INLINE void spread_bits(uint32_t bits, uint8_t* bytes) {
    constexpr uint64_t each = 0x0101010101010101, own_bit = 0x8040201008040201;
    const __m256i sources = _mm256_setr_epi64x(0, each, 2 * each, 3 * each);
    const __m256i octets = _mm256_shuffle_epi8(_mm256_set1_epi32(bits), sources);
    store(bytes, _mm256_min_epu8(octets & _mm256_set1_epi64x(own_bit), _mm256_set1_epi8(1)));
}

template <class V>
GAUT_INLINE void pin(V& v) { asm("" : "+x"(v)); }

GAUT_INLINE Floats min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
GAUT_INLINE Floats max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
GAUT_INLINE unsigned top_bits(Ints x) { return _mm256_movemask_ps(__m256(x)); }
GAUT_INLINE unsigned top_bits(Shorts x) {
    const __m256i v = __m256i(x);
    return _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1)));
}
GAUT_INLINE unsigned top_bits(Bytes x) { return _mm256_movemask_epi8(__m256i(x)); }
GAUT_INLINE Bytes add(Bytes a, Bytes b) { return Bytes(_mm256_adds_epi8(__m256i(a), __m256i(b))); }
GAUT_INLINE Bytes subtract(Bytes a, Bytes b) { return Bytes(_mm256_subs_epi8(__m256i(a), __m256i(b))); }
GAUT_INLINE Bytes look_up(const int8_t* table, UBytes indices) {
    const __m256i top_bit_past_table = _mm256_adds_epu8(__m256i(indices), _mm256_set1_epi8(0x70));
    return Bytes(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load<__m128i>(table)), top_bit_past_table));
}
GAUT_INLINE Bytes narrow(Ints a, Ints b, Ints c, Ints d) {
    const __m256i low = _mm256_packs_epi32(__m256i(a), __m256i(b));
    const __m256i high = _mm256_packs_epi32(__m256i(c), __m256i(d));
    return Bytes(_mm256_permutevar8x32_epi32(_mm256_packs_epi16(low, high), _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
}
GAUT_INLINE Shorts add(Shorts a, Shorts b) { return Shorts(_mm256_adds_epi16(__m256i(a), __m256i(b))); }
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) { return Shorts(_mm256_subs_epi16(__m256i(a), __m256i(b))); }
GAUT_INLINE Floats square_root(Floats x) { return _mm256_sqrt_ps(x); }
GAUT_INLINE Ints round_to_ints(Floats x) { return Ints(_mm256_cvtps_epi32(x)); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) {
    return Shorts(_mm256_permute4x64_epi64(_mm256_packs_epi32(__m256i(low), __m256i(high)), 0xD8));
}
GAUT_INLINE Shorts multiply_q15(Shorts x, Shorts factor) {
    return Shorts(_mm256_mulhrs_epi16(__m256i(x), __m256i(factor)));
}

GAUT_INLINE unsigned negative_lanes(Floats x) { return top_bits(x < 0); }

template <class V>
struct Route;

template <>
struct Route<Floats> {
    __m256 mask;
    __m256i source;

    GAUT_INLINE Route(unsigned lanes, const uint8_t* sources)
        : mask(__m256(lanes_of<Ints>(lanes))), source(_mm256_cvtepu8_epi32(_mm_cvtsi64_si128(load<int64_t>(sources)))) {}
    GAUT_INLINE Floats operator()(Floats from, Floats old) const {
        return _mm256_blendv_ps(old, _mm256_permutevar8x32_ps(from, source), mask);
    }
};

// A shuffle stays within 16 bytes, so each half is offered to all lanes. An index with its top bit set gives 0.
template <class V>
struct Route {
    V mask, from_low, from_high;

    GAUT_INLINE Route(unsigned lanes, const uint8_t* sources) : mask(lanes_of<V>(lanes)) {
        V bytes;  // of the source
        if constexpr (kLanes<V> == 32) bytes = load<V>(sources);
        else bytes = V(_mm256_cvtepu8_epi16(load<__m128i>(sources))) * 0x0202 + 0x0100;
        from_low = bytes | V(Bytes(bytes) >= 16) | ~mask;
        from_high = bytes | V(Bytes(bytes) < 16) | ~mask;
    }
    GAUT_INLINE V operator()(const V& from, V old) const {
        const auto half = [&](int i, V indices) {
            const __m128i part = load<__m128i>(reinterpret_cast<const char*>(&from) + 16 * i);
            return V(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(part), __m256i(indices)));
        };
        return half(0, from_low) | half(1, from_high) | (old & ~mask);
    }
};

}  // namespace gaut
