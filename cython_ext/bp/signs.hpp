// The hard decisions of all lanes: for each variable a mask, with one bit a lane.
#pragma once

#include "bp/diagonals.hpp"
#include "core/bits.hpp"

namespace gaut {

template <int Width>
class Signs {
    static constexpr bool kInBytes = Width == 8 && kFloats == 8;  // four masks then take one instruction

public:
    using Mask = std::conditional_t<kInBytes, uint8_t, std::conditional_t<(Width <= 16), uint16_t, uint32_t>>;

    explicit Signs(int n) : n_(n), masks_(padded(n) + 2 * Diagonals::kBand) {}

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
#pragma GCC unroll 4
        for (; j < n; ++j) masks[j] = top_bits(value(j));
    }

    // Writes the word of one lane. Its bit of each mask is shifted to the top, where top_bits collects it.
    GAUT_INLINE void word(int lane, Limb* bits) const {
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

private:
    int n_;
    std::vector<Mask> masks_;
};

}  // namespace gaut
