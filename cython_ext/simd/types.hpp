// The vector types of this build, and what the compilers' vector extensions do alike on all of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#define GAUT_LAMBDA __attribute__((always_inline))
#define GAUT_INLINE inline GAUT_LAMBDA

namespace gaut {

typedef float Floats __attribute__((vector_size(kVectorBytes)));
typedef int32_t Ints __attribute__((vector_size(kVectorBytes)));
typedef uint32_t UInts __attribute__((vector_size(kVectorBytes)));
typedef int16_t Shorts __attribute__((vector_size(kVectorBytes)));
typedef uint16_t UShorts __attribute__((vector_size(kVectorBytes)));
typedef int8_t Bytes __attribute__((vector_size(kVectorBytes)));
typedef uint8_t UBytes __attribute__((vector_size(kVectorBytes)));

// Signed integers with the lanes of V. Not the type of a comparison, for which Clang takes plain chars.
template <class V>
using SignedOf = std::conditional_t<std::is_same_v<V, Floats>, Ints, V>;

using LaneSet = uint64_t;  // bit i stands for lane i

template <class V>
constexpr int kLanes = sizeof(V) / sizeof(V{}[0]);
constexpr int kFloats = kLanes<Floats>;

// Not std::memcpy, whose checked form under _FORTIFY_SOURCE keeps vectors out of registers.
template <class V>
GAUT_INLINE V load(const void* from) {
    V v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

template <class V>
GAUT_INLINE void store(void* to, V v) { __builtin_memcpy(to, &v, sizeof v); }

GAUT_INLINE Floats splat(float x) { return x - Floats{}; }

GAUT_INLINE Floats add(Floats a, Floats b) { return a + b; }
GAUT_INLINE Floats subtract(Floats a, Floats b) { return a - b; }

// 0, 1, 2, ...
template <class V>
GAUT_INLINE V lane_numbers() {
    V v{};
    for (int i = 0; i < kLanes<V>; ++i) v[i] = i;
    return v;
}

template <class V>
GAUT_INLINE V min(V a, V b) { return a < b ? a : b; }

template <class V>
GAUT_INLINE V max(V a, V b) { return a > b ? a : b; }

// The lanes from 0 up to `count`, which is at least 1.
constexpr LaneSet first_lanes(int count) { return ~LaneSet(0) >> (64 - count); }

// lanes_of without mask registers. Not a comparison, whose result GCC would turn into a blend.
template <class V>
GAUT_INLINE V lanes_by_shifting(unsigned bits) {
    using Scalar = std::decay_t<decltype(V{}[0])>;
    using Unsigned = std::conditional_t<sizeof(Scalar) == 2, UShorts, UInts>;
    const Unsigned bit = (Unsigned{} + 1) << lane_numbers<Unsigned>();
    return V(-(bit & Unsigned(V{} + Scalar(bits)))) >> (8 * sizeof(Scalar) - 1);
}

template <>
GAUT_INLINE Bytes lanes_by_shifting<Bytes>(unsigned bits) {
    constexpr uint64_t each = 0x0101010101010101, own_bit = 0x8040201008040201;
    uint64_t octets[kVectorBytes / 8];
    for (int i = 0; i < kVectorBytes / 8; ++i) octets[i] = (uint64_t(bits) >> 8 * i & 255) * each & own_bit;
    return Bytes(load<Bytes>(octets) != 0);
}

// The low (half = 0) or high (half = 1) lanes of x, widened.
GAUT_INLINE Ints widen(Shorts x, int half) {
    typedef int16_t Half __attribute__((vector_size(kVectorBytes / 2)));
    return __builtin_convertvector(load<Half>(reinterpret_cast<const Half*>(&x) + half), Ints);
}

}  // namespace gaut
