// Moving integers between the lanes of vectors.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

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
    } else if constexpr (Vectors == 2) {
        const __m256 low = _mm256_permutevar8x32_ps(__m256(row[0]), index);
        const __m256 high = _mm256_permutevar8x32_ps(__m256(row[1]), index);
        return V(_mm256_blendv_ps(low, high, __m256(source << 28)));
    } else {
        return V(_mm256_i32gather_epi32(reinterpret_cast<const int*>(row), index, 4));
    }
#else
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

// Whether a < b in some lane.
GAUT_INLINE bool any_less(Ints a, Ints b) {
#ifdef __AVX512BW__
    return _mm512_cmplt_epi32_mask(__m512i(a), __m512i(b));
#else
    return top_bits(a < b);
#endif
}

}  // namespace gaut
