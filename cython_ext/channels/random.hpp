// Random bits and Gaussian noise as pure functions of a key and an index.
//
// Frame i is a function of the seed, the code, the noise level and i, so no two frames share a random number.
// Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, 2011) is a bijection of its counter,
// so disjoint ranges of indices never share a stream, and any range can be made on any machine.
#pragma once

#include <array>

#include "simd/elementary.hpp"

namespace gaut {

using Key = std::array<uint32_t, 4>;

// A group is 8 counters, which give 32 numbers: word w of counter c is number 8 w + c of the group.
// The layout is thus the same for every vector width.
constexpr int kGroup = 32;
constexpr int kEights = std::max(1, kFloats / 8);  // the groups that one vector spans

GAUT_INLINE std::array<UInts, 4> threefry(const Key& key, uint32_t stream, uint64_t first_counter) {
    constexpr int rotation[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}};
    const uint32_t schedule[5] = {key[0], key[1], key[2], key[3], 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
    std::array<UInts, 4> x = {lane_numbers<UInts>() + (uint32_t(first_counter) + key[0]),
                              UInts{} + (uint32_t(first_counter >> 32) + key[1]), UInts{} + (stream + key[2]),
                              UInts{} + key[3]};
    const auto mix = [&](int a, int b, int bits) {
        x[a] += x[b];
        x[b] = (x[b] << bits | x[b] >> (32 - bits)) ^ x[a];
    };
#pragma GCC unroll 13
    for (int round = 0; round < 13; ++round) {
        mix(0, round % 2 ? 3 : 1, rotation[round % 8][0]);
        mix(2, round % 2 ? 1 : 3, rotation[round % 8][1]);
        if (round % 4 == 3) {
            const uint32_t injection = round / 4 + 1;
            for (int i = 0; i < 4; ++i) x[i] += schedule[(injection + i) % 5] + (i == 3 ? injection : 0);
        }
    }
    return x;
}

// Box-Muller. The radius takes 40 bits, so it reaches 7.5 and has 700 distinct values past 6.5;
// 32 bits would leave 3. The angle takes 20 bits within an octant, and 3 bits choose the octant.
GAUT_INLINE std::array<Floats, 2> gaussian_pair(UInts a, UInts b) {
    const Floats fraction = (to_floats(Ints(b & 511)) + 0.5f) * 0x1p-9f;
    const Floats uniform = (to_floats(Ints(a >> 1)) + fraction) * 0x1p-31f;
    const Floats radius = square_root(-2.f * logarithm(uniform, uniform - 1.f));
    const Floats angle = (to_floats(Ints(b >> 9 & 0xFFFFF)) + 0.5f) * (0.785398163f * 0x1p-20f);
    const Floats near = radius * cosine(angle), far = radius * sine(angle);
    const Ints swap = Ints(b << 2) < 0;
    return {flip(swap ? far : near, Ints(b)), flip(swap ? near : far, Ints(b << 1))};
}

// Fills `buffer` with the whole groups that hold numbers [first, first + count) of a stream, and
// returns where number `first` lies. A vector may be read at any of the numbers.
inline size_t random_words(const Key key, uint32_t stream, uint64_t first, size_t count,
                           std::vector<uint32_t>& buffer) {
    constexpr int span = kEights * kGroup;
    const size_t skipped = first % span, end = skipped + count;
    buffer.resize(std::max(buffer.size(), end + 2 * span));
    uint32_t* out = buffer.data();
    for (size_t i = 0; i < end; i += span)
        for (int c = 0; c < 8; c += kFloats) {
            const auto words = threefry(key, stream, (first - skipped + i) / 4 + c);
            for (int w = 0; w < 4; ++w) store_eights(out + i + 8 * w + c, kGroup, words[w]);
        }
    return skipped;
}

// Replaces each 16 random words by the bits of 16 standard normal floats: words i and i + 8 make a pair.
// There must be room for `count` rounded up to a whole group.
inline void to_gaussians(uint32_t* words, size_t count) {
    for (size_t i = 0; i < count; i += 16 * kEights)
        for (int c = 0; c < 8; c += kFloats) {
            const auto pair = gaussian_pair(load_eights(words + i + c, 16), load_eights(words + i + c + 8, 16));
            store_eights(words + i + c, 16, UInts(pair[0]));
            store_eights(words + i + c + 8, 16, UInts(pair[1]));
        }
}

}  // namespace gaut
