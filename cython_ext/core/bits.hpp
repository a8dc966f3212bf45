// Binary words, 64 bits to a limb, lowest bit first, and linear maps on them.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

using Limb = uint64_t;
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "limbs are also read as bytes");

constexpr int limbs_for(int bits) { return (bits + 63) / 64; }
constexpr int padded(int count) { return 64 * limbs_for(count); }  // rounded up to whole limbs

GAUT_INLINE bool test_bit(const Limb* word, int i) { return (word[i >> 6] >> (i & 63)) & 1; }
GAUT_INLINE void flip_bit(Limb* word, int i) { word[i >> 6] ^= Limb(1) << (i & 63); }

// Calls visit(i) for each bit i that is set in limb(0), ..., limb(limbs - 1), in increasing order.
template <class Source, class Visit>
GAUT_INLINE void for_each_one(int limbs, Source limb, Visit visit) {
    for (int w = 0; w < limbs; ++w)
        for (Limb rest = limb(w); rest; rest &= rest - 1) visit(64 * w + __builtin_ctzll(rest));
}

GAUT_INLINE bool is_zero(const Limb* word, int limbs) {
    return std::all_of(word, word + limbs, [](Limb limb) { return limb == 0; });
}

GAUT_INLINE int hamming_distance(const Limb* a, const Limb* b, int limbs) {
    int distance = 0;
    for (int w = 0; w < limbs; ++w) distance += __builtin_popcountll(a[w] ^ b[w]);
    return distance;
}

// Writes `count` words of n bits as one byte a bit.
inline void unpack_words(const Limb* words, size_t count, int n, uint8_t* bytes) {
    const uint8_t* end = bytes + count * n;
    for (size_t i = 0; i < count; ++i, words += limbs_for(n), bytes += n) {
        const bool may_spill = end - bytes >= n + 31;  // the next word overwrites what this one spills
        if (may_spill) {
            for (int j = 0; j < n; j += 32) spread_bits(words[j >> 6] >> (j & 32), bytes + j);
        } else {
            for (int j = 0; j < n; ++j) bytes[j] = test_bit(words, j);
        }
    }
}

// A linear map over GF(2), given by the images of the unit vectors.
//
// Unless it is large, it keeps a table with the images of all 16 values of each nibble (4 bits) of the input.
// Applying it then takes one look-up for each nibble.
class LinearMap {
public:
    LinearMap() = default;

    LinearMap(const Limb* images, int inputs, int limbs)
        : inputs_(inputs), limbs_(limbs), tabulated_(limbs <= 2 || size_t(inputs) * limbs <= kMostTabulated) {
        if (!tabulated_) {
            table_.assign(images, images + size_t(inputs) * limbs);
            return;
        }
        table_.resize(size_t(4) * padded(inputs) * limbs);
        for (int i = 0; i < inputs; ++i) {
            for (int value = 0; value < 16; ++value) {
                const bool has_input = (value >> (i % 4)) & 1;
                if (!has_input) continue;
                const size_t entry = i / 4 * 16 + value;
                for (int w = 0; w < limbs; ++w) table_[entry * limbs + w] ^= images[size_t(i) * limbs + w];
            }
        }
    }

    int inputs() const { return inputs_; }
    int limbs() const { return limbs_; }

    // Bits of x past inputs() must be zero.
    GAUT_INLINE void apply(const Limb* x, Limb* image) const {
        if (limbs_ == 1) apply_short<1>(x, image);
        else if (limbs_ == 2) apply_short<2>(x, image);
        else apply_long(x, image);
    }

    // For a caller who knows that an image has 1 or 2 limbs.
    template <int Limbs>
    GAUT_INLINE void apply_short(const Limb* x, Limb* image) const {
        Limb sum[Limbs] = {};
        const Limb* entry = table_.data();
        for (int half = 0; 32 * half < inputs_; ++half) {
            const uint32_t bits = x[half / 2] >> (half % 2 * 32);
#pragma GCC unroll 8
            for (int i = 0; i < 8; ++i, entry += 16 * Limbs)
                for (int w = 0; w < Limbs; ++w) sum[w] ^= entry[((bits >> (4 * i)) & 15) * Limbs + w];
        }
        std::copy_n(sum, Limbs, image);
    }

private:
    static constexpr size_t kMostTabulated = 1 << 16;  // limbs of images; the table takes 4 times as many

    void apply_long(const Limb* x, Limb* __restrict image) const {
        const int limbs = limbs_;
        const auto add_entry = [&](size_t index) {
            const Limb* entry = table_.data() + index * limbs;
            for (int w = 0; w < limbs; ++w) image[w] ^= entry[w];
        };
        std::fill_n(image, limbs, 0);
        if (tabulated_) {
            for (int nibble = 0; 4 * nibble < inputs_; ++nibble) {
                const Limb value = (x[nibble / 16] >> (nibble % 16 * 4)) & 15;
                add_entry(16 * nibble + value);
            }
        } else {
            for_each_one(limbs_for(inputs_), [&](int w) { return x[w]; }, add_entry);
        }
    }

    int inputs_ = 0;
    int limbs_ = 0;  // of an image
    bool tabulated_ = false;
    std::vector<Limb> table_;
};

}  // namespace gaut
