// Vector types and the few operations that the compilers' vector extensions lack.
//
// Every header here is compiled twice: with 32-byte AVX2 vectors and with portable 16-byte ones.
// No result may depend on the width, so nothing sums across lanes and nothing fuses a multiply-add.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#define GAUT_LAMBDA __attribute__((always_inline))
#define GAUT_INLINE inline GAUT_LAMBDA

namespace gaut {

#ifdef __AVX2__
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

typedef float Floats __attribute__((vector_size(kVectorBytes)));
typedef int32_t Ints __attribute__((vector_size(kVectorBytes)));
typedef uint32_t UInts __attribute__((vector_size(kVectorBytes)));
typedef int16_t Shorts __attribute__((vector_size(kVectorBytes)));
typedef uint16_t UShorts __attribute__((vector_size(kVectorBytes)));

template <class V>
constexpr int kLanes = sizeof(V) / sizeof(V{}[0]);
constexpr int kFloats = kLanes<Floats>;

inline bool cpu_has_avx2() {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
           __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt");
#else
    return false;
#endif
}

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

// Calls body(0), ..., body(count - 1). `Count` is `count` if that is known at compile time, or else 0.
template <int Count, class Body>
GAUT_INLINE void repeat(int count, Body body) {
    if constexpr (Count > 0) {
#pragma GCC unroll 16
        for (int i = 0; i < Count; ++i) body(i);
    } else {
#pragma GCC unroll 2
        for (int i = 0; i < count; ++i) body(i);
    }
}

// Has v computed here. GCC would otherwise regroup a running minimum and run out of registers.
template <class V>
GAUT_INLINE void pin([[maybe_unused]] V& v) {
#ifdef __SSE2__
    asm("" : "+x"(v));
#endif
}

// 0, 1, 2, ...
template <class V>
GAUT_INLINE V lane_numbers() {
    V v{};
    for (int i = 0; i < kLanes<V>; ++i) v[i] = i;
    return v;
}

// All ones in lane i if bit i is set.
template <class V>
GAUT_INLINE V lanes_of(unsigned bits) {
    using Scalar = std::decay_t<decltype(V{}[0])>;
    using Unsigned = std::conditional_t<sizeof(Scalar) == 2, UShorts, UInts>;
    // Not a comparison, whose result GCC would turn from a cheap mask into a blend.
    const Unsigned bit = (Unsigned{} + 1) << lane_numbers<Unsigned>();
    return V(-(bit & Unsigned(V{} + Scalar(bits)))) >> (8 * sizeof(Scalar) - 1);
}

template <class V>
GAUT_INLINE V min(V a, V b) { return a < b ? a : b; }

template <class V>
GAUT_INLINE V max(V a, V b) { return a > b ? a : b; }

// Without these, GCC turns a minimum against a constant into a comparison and a blend.
#if defined(__AVX2__)
GAUT_INLINE Floats min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
GAUT_INLINE Floats max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
#elif defined(__SSE2__)
GAUT_INLINE Floats min(Floats a, Floats b) { return _mm_min_ps(a, b); }
GAUT_INLINE Floats max(Floats a, Floats b) { return _mm_max_ps(a, b); }
#endif

GAUT_INLINE Floats clamp(Floats x, float limit) { return max(min(x, splat(limit)), splat(-limit)); }
GAUT_INLINE Floats to_floats(Ints x) { return __builtin_convertvector(x, Floats); }
GAUT_INLINE Floats magnitude(Floats x) { return Floats(Ints(x) & INT32_MAX); }

// Unsigned, so that -32768 has one.
GAUT_INLINE UShorts magnitude(Shorts x) {
#ifdef __AVX2__
    return UShorts(_mm256_abs_epi16(__m256i(x)));
#else
    return min(UShorts(x), -UShorts(x));
#endif
}

// x, negated in the lanes where the top bit of `sign` is set.
GAUT_INLINE Floats flip(Floats x, Ints sign) { return Floats(Ints(x) ^ (sign & INT32_MIN)); }

GAUT_INLINE Shorts flip(Shorts x, Shorts sign) {
#ifdef __AVX2__
    return Shorts(_mm256_sign_epi16(__m256i(x), __m256i(sign | 1)));
#else
    return (x ^ (sign >> 15)) - (sign >> 15);
#endif
}

// The top bit of lane i becomes bit i.
template <class V>
GAUT_INLINE unsigned top_bits(V x) {
    unsigned bits = 0;
    for (int i = 0; i < kLanes<V>; ++i) bits |= unsigned(x[i] < 0) << i;
    return bits;
}

GAUT_INLINE Floats add(Floats a, Floats b) { return a + b; }
GAUT_INLINE Floats subtract(Floats a, Floats b) { return a - b; }

// On Shorts, add and subtract saturate. round_to_ints takes ties to even.
#if defined(__AVX2__)

GAUT_INLINE unsigned top_bits(Ints x) { return _mm256_movemask_ps(__m256(x)); }
GAUT_INLINE unsigned top_bits(Shorts x) {
    const __m256i v = __m256i(x);
    return _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1)));
}
GAUT_INLINE Shorts add(Shorts a, Shorts b) { return Shorts(_mm256_adds_epi16(__m256i(a), __m256i(b))); }
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) { return Shorts(_mm256_subs_epi16(__m256i(a), __m256i(b))); }
GAUT_INLINE Floats square_root(Floats x) { return _mm256_sqrt_ps(x); }
GAUT_INLINE Ints round_to_ints(Floats x) { return Ints(_mm256_cvtps_epi32(x)); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) {
    return Shorts(_mm256_permute4x64_epi64(_mm256_packs_epi32(__m256i(low), __m256i(high)), 0xD8));
}

#elif defined(__SSE2__)

GAUT_INLINE unsigned top_bits(Ints x) { return _mm_movemask_ps(__m128(x)); }
GAUT_INLINE unsigned top_bits(Shorts x) { return _mm_movemask_epi8(_mm_packs_epi16(__m128i(x), __m128i{})); }
GAUT_INLINE Shorts add(Shorts a, Shorts b) { return Shorts(_mm_adds_epi16(__m128i(a), __m128i(b))); }
GAUT_INLINE Shorts subtract(Shorts a, Shorts b) { return Shorts(_mm_subs_epi16(__m128i(a), __m128i(b))); }
GAUT_INLINE Floats square_root(Floats x) { return _mm_sqrt_ps(x); }
GAUT_INLINE Ints round_to_ints(Floats x) { return Ints(_mm_cvtps_epi32(x)); }
GAUT_INLINE Shorts narrow(Ints low, Ints high) { return Shorts(_mm_packs_epi32(__m128i(low), __m128i(high))); }

#else

template <class V, class Lane>
GAUT_INLINE V from_lanes(Lane lane) {
    V v{};
    for (int i = 0; i < kLanes<V>; ++i) v[i] = lane(i);
    return v;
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
    return from_lanes<Shorts>([&](int i) { return i < kFloats ? low[i] : high[i - kFloats]; });
}

#endif

// The low (half = 0) or high (half = 1) lanes of x, widened.
GAUT_INLINE Ints widen(Shorts x, int half) {
    typedef int16_t Half __attribute__((vector_size(kVectorBytes / 2)));
    return __builtin_convertvector(load<Half>(reinterpret_cast<const Half*>(&x) + half), Ints);
}

// x * factor / 2^14, rounded, for 0 <= x < 2^14 and 0 <= factor <= 2^14.
GAUT_INLINE Shorts multiply_q14(Shorts x, int16_t factor) {
#ifdef __AVX2__
    return Shorts(_mm256_mulhrs_epi16(__m256i(x + x), _mm256_set1_epi16(factor)));
#else
    return narrow((widen(x, 0) * factor + 8192) >> 14, (widen(x, 1) * factor + 8192) >> 14);
#endif
}

}  // namespace gaut
