// 64-byte vectors.
#pragma once

// GCC 12 takes the undefined vectors within its own intrinsics for mistakes.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

namespace gaut {
constexpr int kVectorBytes = 64;
}

#include "simd/types.hpp"

namespace gaut {

using FloatSizes = Ints;

template <class V>
GAUT_INLINE V lanes_of(LaneSet bits) {
    if constexpr (kLanes<V> == 64) return V(_mm512_movm_epi8(bits));
    else if constexpr (kLanes<V> == 32) return V(_mm512_movm_epi16(bits));
    else return V(_mm512_movm_epi32(bits));
}

GAUT_INLINE UShorts magnitude(Shorts x) { return UShorts(_mm512_abs_epi16(__m512i(x))); }
GAUT_INLINE Shorts flip(Shorts x, Shorts sign) {
    return Shorts(_mm512_mask_sub_epi16(__m512i(x), _mm512_movepi16_mask(__m512i(sign)), __m512i{}, __m512i(x)));
}

GAUT_INLINE UBytes magnitude(Bytes x) { return UBytes(_mm512_abs_epi8(__m512i(x))); }
GAUT_INLINE Bytes flip(Bytes x, Bytes sign) {
    return Bytes(_mm512_mask_sub_epi8(__m512i(x), _mm512_movepi8_mask(__m512i(sign)), __m512i{}, __m512i(x)));
}

template <class V, class Scalar>
GAUT_INLINE V load_parts(const Scalar* from, size_t step) {
    __m512 v = _mm512_broadcast_f32x4(load<__m128>(from));
    v = _mm512_mask_broadcast_f32x4(v, 0x00F0, load<__m128>(from + step));
    v = _mm512_mask_broadcast_f32x4(v, 0x0F00, load<__m128>(from + 2 * step));
    return V(_mm512_mask_broadcast_f32x4(v, 0xF000, load<__m128>(from + 3 * step)));
}

GAUT_INLINE UInts load_eights(const uint32_t* from, size_t step) {
    return UInts(_mm512_inserti64x4(_mm512_castsi256_si512(load<__m256i>(from)), load<__m256i>(from + step), 1));
}

GAUT_INLINE void store_eights(uint32_t* to, size_t step, UInts v) {
    store(to, _mm512_castsi512_si256(__m512i(v)));
    store(to + step, _mm512_extracti64x4_epi64(__m512i(v), 1));
}

GAUT_INLINE void spread_bits(uint32_t bits, uint8_t* bytes) { store(bytes, _mm256_maskz_mov_epi8(bits, _mm256_set1_epi8(1))); }

template <class V>
GAUT_INLINE void pin(V& v) { asm("" : "+v"(v)); }

GAUT_INLINE Floats min(Floats a, Floats b) { return _mm512_min_ps(a, b); }
GAUT_INLINE Floats max(Floats a, Floats b) { return _mm512_max_ps(a, b); }
GAUT_INLINE unsigned top_bits(Ints x) { return _mm512_movepi32_mask(__m512i(x)); }
GAUT_INLINE unsigned top_bits(Shorts x) { return _mm512_movepi16_mask(__m512i(x)); }
GAUT_INLINE Shorts add(Shorts a, Shorts b) { return Shorts(_mm512_adds_epi16(__m512i(a), __m512i(b))); }
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) { return Shorts(_mm512_subs_epi16(__m512i(a), __m512i(b))); }
GAUT_INLINE Floats square_root(Floats x) { return _mm512_sqrt_ps(x); }
GAUT_INLINE Ints round_to_ints(Floats x) { return Ints(_mm512_cvtps_epi32(x)); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) {
    const __m512i order = _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7);
    return Shorts(_mm512_permutexvar_epi64(order, _mm512_packs_epi32(__m512i(low), __m512i(high))));
}
GAUT_INLINE Shorts multiply_q15(Shorts x, Shorts factor) {
    return Shorts(_mm512_mulhrs_epi16(__m512i(x), __m512i(factor)));
}

GAUT_INLINE LaneSet top_bits(Bytes x) { return _mm512_movepi8_mask(__m512i(x)); }
GAUT_INLINE Bytes add(Bytes a, Bytes b) { return Bytes(_mm512_adds_epi8(__m512i(a), __m512i(b))); }
GAUT_INLINE Bytes subtract(Bytes a, Bytes b) { return Bytes(_mm512_subs_epi8(__m512i(a), __m512i(b))); }
GAUT_INLINE Bytes narrow(Ints a, Ints b, Ints c, Ints d) {
    const __m512i low = _mm512_packs_epi32(__m512i(a), __m512i(b));
    const __m512i high = _mm512_packs_epi32(__m512i(c), __m512i(d));
    const __m512i order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    return Bytes(_mm512_permutexvar_epi32(order, _mm512_packs_epi16(low, high)));
}
GAUT_INLINE Bytes look_up(const int8_t* table, UBytes indices) {
    const __m512i top_bit_past_table = _mm512_adds_epu8(__m512i(indices), _mm512_set1_epi8(0x70));
    return Bytes(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(load<__m128i>(table)), top_bit_past_table));
}

GAUT_INLINE Floats capped(Floats x, Floats limit) { return _mm512_range_ps(x, limit, 2); }
GAUT_INLINE Floats capped_by_magnitude(Floats x, Floats y) { return capped(x, y); }
GAUT_INLINE unsigned negative_lanes(Floats x) { return _mm512_cmp_ps_mask(x, Floats{}, _CMP_LT_OQ); }

template <class V>
struct Kept {
    LaneSet mask;

    explicit GAUT_INLINE Kept(LaneSet lanes) : mask(lanes) {}
    GAUT_INLINE V subtract(V a, V b) const {
        if constexpr (kLanes<V> == 64) return V(_mm512_mask_subs_epi8(__m512i(a), mask, __m512i(a), __m512i(b)));
        else if constexpr (kLanes<V> == 32) return V(_mm512_mask_subs_epi16(__m512i(a), mask, __m512i(a), __m512i(b)));
        else return _mm512_mask_sub_ps(a, mask, a, b);
    }
};

template <class V>
struct Route {
    unsigned mask;
    __m512i source;

    GAUT_INLINE Route(unsigned lanes, const uint8_t* sources) : mask(lanes) {
        if constexpr (kLanes<V> == 32) source = _mm512_cvtepu8_epi16(load<__m256i>(sources));
        else source = _mm512_cvtepu8_epi32(load<__m128i>(sources));
    }
    GAUT_INLINE V operator()(V from, V old) const {
        if constexpr (kLanes<V> == 32) return V(_mm512_mask_permutexvar_epi16(__m512i(old), mask, source, __m512i(from)));
        else return _mm512_mask_permutexvar_ps(old, mask, source, from);
    }
};

// A shuffle of bytes stays within 16 of them, so each quarter is offered to all lanes.
template <>
struct Route<Bytes> {
    LaneSet from_quarter[4];
    __m512i source;

    GAUT_INLINE Route(LaneSet lanes, const uint8_t* sources) : source(load<__m512i>(sources)) {
        for (int i = 0; i < 4; ++i) from_quarter[i] = lanes & top_bits((Bytes(source) & 48) == int8_t(16 * i));
    }
    GAUT_INLINE Bytes operator()(const Bytes& from, Bytes old) const {
        __m512i routed = __m512i(old);
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i) {
            const __m512i quarter = _mm512_broadcast_i32x4(load<__m128i>(reinterpret_cast<const char*>(&from) + 16 * i));
            routed = _mm512_mask_shuffle_epi8(routed, from_quarter[i], quarter, source);
        }
        return Bytes(routed);
    }
};

}  // namespace gaut
