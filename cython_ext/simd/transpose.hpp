// From one frame a row to one frame a lane.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

// Interleaves the low or the high halves of a and b, within each 16 bytes: one instruction.
template <int High, class V, size_t... I>
GAUT_INLINE V zip(V a, V b, std::index_sequence<I...>) {
    constexpr int side = 16 / sizeof(a[0]);
    constexpr auto source = [](int i) {
        return i / side * side + High * side / 2 + i % side / 2 + i % 2 * kLanes<V>;
    };
#ifdef __clang__
    return __builtin_shufflevector(a, b, source(I)...);
#else
    return __builtin_shuffle(a, b, decltype(a < b){source(I)...});
#endif
}

// Calls take(j, v), where lane i of v is rows[i * stride + j], for each j below `count` rounded up
// to 16 bytes.
template <class V, class Scalar, class Take>
GAUT_INLINE void for_each_column(const Scalar* rows, size_t stride, int count, Take take) {
    constexpr int side = 16 / sizeof(Scalar);
    constexpr auto lanes = std::make_index_sequence<kLanes<V>>();
    for (int j = 0; j < count; j += side) {
        V v[side], zipped[side];
#pragma GCC unroll 16
        for (int i = 0; i < side; ++i) v[i] = load_parts<V>(rows + i * stride + j, side * stride);
        // log2(side) perfect shuffles transpose a square.
#pragma GCC unroll 4
        for (int done = 1; done < side; done *= 2) {
#pragma GCC unroll 8
            for (int i = 0; i < side / 2; ++i) {
                zipped[2 * i] = zip<0>(v[i], v[i + side / 2], lanes);
                zipped[2 * i + 1] = zip<1>(v[i], v[i + side / 2], lanes);
            }
#pragma GCC unroll 16
            for (int i = 0; i < side; ++i) v[i] = zipped[i];
        }
#pragma GCC unroll 16
        for (int i = 0; i < side; ++i) take(j + i, v[i]);
    }
}

}  // namespace gaut
