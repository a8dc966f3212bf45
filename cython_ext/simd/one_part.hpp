// What is alike for all vectors of 16 bytes.
#pragma once

#include "simd/types.hpp"

namespace gaut {

// x, negated in the lanes where the top bit of `sign` is set.
GAUT_INLINE Shorts flip(Shorts x, Shorts sign) { return (x ^ (sign >> 15)) - (sign >> 15); }
GAUT_INLINE Bytes flip(Bytes x, Bytes sign) { return (x ^ Bytes(sign < 0)) - Bytes(sign < 0); }

// Part i of the vector is the 16 bytes at from + i * step.
template <class V, class Scalar>
GAUT_INLINE V load_parts(const Scalar* from, size_t) { return load<V>(from); }

// Lanes 8 i to 8 i + 7 lie i * step further on.
GAUT_INLINE UInts load_eights(const uint32_t* from, size_t) { return load<UInts>(from); }
GAUT_INLINE void store_eights(uint32_t* to, size_t, UInts v) { store(to, v); }

// Writes 32 bits as 32 bytes.
GAUT_INLINE void spread_bits(uint32_t bits, uint8_t* bytes) {
    constexpr uint64_t each = 0x0101010101010101, own_bit = 0x8040201008040201;
    for (int i = 0; i < 4; ++i)
        store(bytes + 8 * i, (((bits >> 8 * i & 255) * each & own_bit) + 127 * each) >> 7 & each);
}

}  // namespace gaut
