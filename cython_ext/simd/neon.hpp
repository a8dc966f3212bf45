// 16-byte vectors on 64-bit ARM.
//
// min and max of floats stay a comparison and a choice, as on x86-64. NEON's own treat NaN and -0 in another way.
#pragma once

#include <arm_neon.h>

namespace gaut {
constexpr int kVectorBytes = 16;
}

#include "simd/one_part.hpp"

namespace gaut {

using FloatSizes = Ints;

// Lane i has bit i.
template <class Unsigned>
GAUT_INLINE Unsigned own_bits() { return (Unsigned{} + 1) << lane_numbers<Unsigned>(); }

template <class V>
GAUT_INLINE V lanes_of(unsigned bits) {
    if constexpr (kLanes<V> == 16) return lanes_by_shifting<V>(bits);
    else if constexpr (kLanes<V> == 8) return V(vtstq_u16(vdupq_n_u16(bits), uint16x8_t(own_bits<UShorts>())));
    else return V(vtstq_u32(vdupq_n_u32(bits), uint32x4_t(own_bits<UInts>())));
}

GAUT_INLINE UShorts magnitude(Shorts x) { return UShorts(vabsq_s16(int16x8_t(x))); }

template <class V>
GAUT_INLINE void pin(V& v) { asm("" : "+w"(v)); }

GAUT_INLINE unsigned top_bits(Ints x) { return vaddvq_u32(uint32x4_t(UInts(x < 0) & own_bits<UInts>())); }
GAUT_INLINE unsigned top_bits(Shorts x) { return vaddvq_u16(uint16x8_t(UShorts(x < 0) & own_bits<UShorts>())); }
GAUT_INLINE Shorts add(Shorts a, Shorts b) { return Shorts(vqaddq_s16(int16x8_t(a), int16x8_t(b))); }
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) { return Shorts(vqsubq_s16(int16x8_t(a), int16x8_t(b))); }
GAUT_INLINE Floats square_root(Floats x) { return Floats(vsqrtq_f32(float32x4_t(x))); }
GAUT_INLINE Ints round_to_ints(Floats x) { return Ints(vcvtnq_s32_f32(float32x4_t(x))); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) { return Shorts(vqmovn_high_s32(vqmovn_s32(int32x4_t(low)), int32x4_t(high))); }
GAUT_INLINE Shorts multiply_q15(Shorts x, Shorts factor) { return Shorts(vqrdmulhq_s16(int16x8_t(x), int16x8_t(factor))); }

GAUT_INLINE UBytes magnitude(Bytes x) { return UBytes(vabsq_s8(int8x16_t(x))); }
GAUT_INLINE unsigned top_bits(Bytes x) {
    const uint8x16_t bits = uint8x16_t(UBytes(x < 0) & (UBytes{} + 1) << (lane_numbers<UBytes>() & 7));
    return vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8;
}
GAUT_INLINE Bytes add(Bytes a, Bytes b) { return Bytes(vqaddq_s8(int8x16_t(a), int8x16_t(b))); }
GAUT_INLINE Bytes subtract(Bytes a, Bytes b) { return Bytes(vqsubq_s8(int8x16_t(a), int8x16_t(b))); }
GAUT_INLINE Bytes narrow(Ints a, Ints b, Ints c, Ints d) {
    return Bytes(vqmovn_high_s16(vqmovn_s16(int16x8_t(narrow(a, b))), int16x8_t(narrow(c, d))));
}
GAUT_INLINE Bytes look_up(const int8_t* table, UBytes indices) { return Bytes(vqtbl1q_s8(vld1q_s8(table), uint8x16_t(indices))); }

GAUT_INLINE unsigned negative_lanes(Floats x) { return top_bits(x < 0); }

// A look-up in a table of bytes, which keeps the old byte where the index is past the table.
template <class V>
struct Route {
    uint8x16_t indices;

    GAUT_INLINE Route(unsigned lanes, const uint8_t* sources) {
        using Signed = SignedOf<V>;
        Signed source{};
        for (int i = 0; i < kLanes<V>; ++i) source[i] = sources[i];
        if constexpr (kLanes<V> == 8) source = source * 0x0202 + 0x0100;
        else if constexpr (kLanes<V> == 4) source = source * 0x04040404 + 0x03020100;
        indices = uint8x16_t(source | ~lanes_of<Signed>(lanes));
    }
    GAUT_INLINE V operator()(V from, V old) const { return V(vqtbx1q_u8(uint8x16_t(old), uint8x16_t(from), indices)); }
};

}  // namespace gaut
