// The hard decisions of all lanes: for each variable a mask, with one bit a lane.
#pragma once

#include "bp/diagonals.hpp"
#include "core/bits.hpp"

namespace gaut {

template <int Width>
class Signs {
    static constexpr bool kInBytes = Width == 8 && kFloats == 8;  // four masks then take one instruction
    // With a byte a lane, the masks are too long to search for each word. So the words are made in the lanes.
    static constexpr bool kHasOctets = Width == kVectorBytes;
    using WideMask = std::conditional_t<(Width <= 32), uint32_t, uint64_t>;

public:
    using Mask = std::conditional_t<kInBytes, uint8_t, std::conditional_t<(Width <= 16), uint16_t, WideMask>>;

    explicit Signs(int n) : n_(n), masks_(padded(n) + 2 * Diagonals::kBand), octets_(kHasOctets ? padded(n) / 8 : 0) {}

    Mask* masks() { return masks_.data() + Diagonals::kBand; }
    const Mask* masks() const { return masks_.data() + Diagonals::kBand; }

    // Takes the top bits of value(j) for each variable j.
    template <class Value>
    GAUT_INLINE void collect(Value value) {
        Mask* masks = this->masks();
        const int n = n_;
        int j = 0;
        if constexpr (kInBytes) {
            for (; j + 4 <= n; j += 4)
                store(masks + j, uint32_t(top_bits(narrow(value(j), value(j + 1), value(j + 2), value(j + 3)))));
        }
        if constexpr (kHasOctets) {
            for (UBytes* octet = octets_.data(); j < n; j += 8, ++octet) {
                UBytes bits{};
                const auto take = [&](int i) GAUT_LAMBDA {
                    const Bytes x = value(j + i);
                    masks[j + i] = top_bits(x);
                    const uint8_t bit = 1 << i;
                    bits = x < 0 ? bits + bit : bits;
                };
                if (j + 8 <= n) unroll<8>(take);
                else repeat<0>(n - j, take);
                *octet = bits;
            }
        }
#pragma GCC unroll 4
        for (; j < n; ++j) masks[j] = top_bits(value(j));
    }

    // Writes the word of one lane.
    GAUT_INLINE void word(int lane, Limb* bits) const {
        if constexpr (kHasOctets) word_from_octets(lane, bits);
        else word_from_masks(lane, bits);
    }

private:
    GAUT_INLINE void word_from_octets(int lane, Limb* bits) const {
        const UBytes* octet = octets_.data();
        for (int w = 0, limbs = limbs_for(n_); w < limbs; ++w, octet += 8) {
            Limb limb = 0;
            unroll<8>([&](int i) GAUT_LAMBDA { limb |= Limb(octet[i][lane]) << 8 * i; });
            bits[w] = limb;
        }
    }

    // The lane's bit of each mask is shifted to the top, where top_bits collects it.
    GAUT_INLINE void word_from_masks(int lane, Limb* bits) const {
        using Shifted = std::conditional_t<(Width <= 16), UShorts, UInts>;
        using Signed = std::conditional_t<kInBytes, Bytes, std::conditional_t<(Width <= 16), Shorts, Ints>>;
        const int shift = 8 * sizeof(Mask) - 1 - lane;
        const Mask* end = masks() + n_;
        for (const Mask* from = masks(); from < end; from += 64) {
            Limb limb = 0;
#pragma GCC unroll 16
            for (int i = 0; i < 64; i += kLanes<Signed>)
                limb |= Limb(top_bits(Signed(load<Shifted>(from + i) << shift))) << i;
            *bits++ = limb;
        }
    }

    int n_;
    std::vector<Mask> masks_;
    std::vector<UBytes> octets_;  // entry i has the decisions of the variables from 8 i on
};

}  // namespace gaut
