// Moving integers between the lanes of vectors.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

// The most vectors among which `pick` permutes. Past them it reads lane by lane.
constexpr int kMostPicked = kFloats == 8 ? 4 : 2;

// Lane i of the result is lane source[i] of `row`, whose lanes are numbered across all of its vectors.
// `Vectors` is their number if that is known at compile time, or else 0.
template <int Vectors, class V>
GAUT_INLINE V pick(const V* row, Ints source) {
#if defined(__AVX512BW__)
    const __m512i index = __m512i(source);
    if constexpr (Vectors == 1) return V(_mm512_permutexvar_epi32(index, __m512i(row[0])));
    else if constexpr (Vectors == 2) return V(_mm512_permutex2var_epi32(__m512i(row[0]), index, __m512i(row[1])));
    else return V(_mm512_i32gather_epi32(index, row, 4));
#elif defined(__AVX2__)
    const __m256i index = __m256i(source);
    if constexpr (Vectors == 1) {
        return V(_mm256_permutevar8x32_epi32(__m256i(row[0]), index));
    } else if constexpr (Vectors > 1) {
        const V low = pick<Vectors / 2>(row, source);
        const V high = pick<Vectors / 2>(row + Vectors / 2, source);
        const Ints is_high = source << (31 - __builtin_ctz(Vectors / 2 * kFloats));
        return V(_mm256_blendv_ps(__m256(low), __m256(high), __m256(is_high)));
    } else {
        return V(_mm256_i32gather_epi32(reinterpret_cast<const int*>(row), index, 4));
    }
#else
#ifdef __aarch64__
    const uint8x16_t bytes = uint8x16_t(source * 0x04040404 + 0x03020100);
    const uint8_t* table = reinterpret_cast<const uint8_t*>(row);
    if constexpr (Vectors == 1) return V(vqtbl1q_u8(vld1q_u8(table), bytes));
    if constexpr (Vectors == 2) return V(vqtbl2q_u8(vld1q_u8_x2(table), bytes));
#endif
    const auto lane = [&](int i) { return load<int32_t>(reinterpret_cast<const char*>(row) + 4 * source[i]); };
    return V(Ints{lane(0), lane(1), lane(2), lane(3)});
#endif
}

// Lane i of the result is lane i ^ Step of x.
template <int Step, size_t... I>
GAUT_INLINE Ints exchange(Ints x, std::index_sequence<I...>) {
#ifdef __clang__
    return __builtin_shufflevector(x, x, (I ^ Step)...);
#else
    return __builtin_shuffle(x, Ints{int32_t(I ^ Step)...});
#endif
}

// Cuts the lanes into groups of `group`, a power of two, and gives each lane the combination of its group.
template <int Step = 1, class Combine>
GAUT_INLINE Ints combine_groups(Ints x, int group, Combine combine) {
    if constexpr (Step < kFloats) {
        if (Step >= group) return x;
        const Ints other = exchange<Step>(x, std::make_index_sequence<kFloats>());
        return combine_groups<2 * Step>(combine(x, other), group, combine);
    } else {
        return x;
    }
}

GAUT_INLINE Ints least_of_groups(Ints x, int group) {
    return combine_groups(x, group, [](Ints a, Ints b) GAUT_LAMBDA { return min(a, b); });
}

GAUT_INLINE Ints greatest_of_groups(Ints x, int group) {
    return combine_groups(x, group, [](Ints a, Ints b) GAUT_LAMBDA { return max(a, b); });
}

// For each lane, how many of its group of eight come before it: those that are less, and equal ones in lower lanes.
// No lane may hold INT32_MAX.
GAUT_INLINE Ints ranks_in_eights(Ints x) {
    constexpr auto lanes = std::make_index_sequence<kFloats>();
    // x + 1 where the partner under an exchange with this highest bit lies in a lower lane.
    const auto bound = [&](int bit) GAUT_LAMBDA { return x - ((lane_numbers<Ints>() & bit) != 0); };
    const Ints far = exchange<4>(x, lanes);
    const Ints near_ones = (exchange<1>(x, lanes) < bound(1)) + (exchange<2>(x, lanes) < bound(2)) + (exchange<3>(x, lanes) < bound(2));
    const Ints far_ones = (far < bound(4)) + (exchange<1>(far, lanes) < bound(4)) +
                          (exchange<2>(far, lanes) < bound(4)) + (exchange<3>(far, lanes) < bound(4));
    return -(near_ones + far_ones);
}

// Sets the lanes of x that equal those of `value` to INT32_MAX, and returns them.
GAUT_INLINE unsigned replace_equal(Ints& x, Ints value) {
#ifdef __AVX512BW__
    const unsigned lanes = _mm512_cmpeq_epi32_mask(__m512i(x), __m512i(value));
    x = x == value ? Ints{} + INT32_MAX : x;
    return lanes;
#else
    const Ints is_equal = x == value;
    x = max(x, is_equal ^ INT32_MIN);
    return top_bits(is_equal);
#endif
}

// Whether a < b in some lane.
GAUT_INLINE bool any_less(Ints a, Ints b) {
#ifdef __AVX512BW__
    return _mm512_cmplt_epi32_mask(__m512i(a), __m512i(b));
#else
    return top_bits(a < b);
#endif
}

}  // namespace gaut
