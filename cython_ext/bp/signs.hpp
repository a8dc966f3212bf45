// The hard decisions of all lanes: for each variable a mask, with one bit a lane.
#pragma once

#include "core/bits.hpp"

namespace gaut {

template <int Width>
class Signs {
public:
    using Mask = std::conditional_t<(Width <= 16), uint16_t, uint32_t>;

    explicit Signs(int n) : masks_(padded(n)) {}

    Mask* masks() { return masks_.data(); }

    // Writes the word of one lane. Its bit of each mask is shifted to the top, where top_bits collects it.
    GAUT_INLINE void word(int lane, Limb* bits) const {
        using Masks = std::conditional_t<(Width <= 16), UShorts, UInts>;
        using Signed = std::conditional_t<(Width <= 16), Shorts, Ints>;
        const int shift = 8 * sizeof(Mask) - 1 - lane;
        const Mask* end = masks_.data() + masks_.size();
        for (const Mask* from = masks_.data(); from < end; from += 64) {
            Limb limb = 0;
#pragma GCC unroll 16
            for (int i = 0; i < 64; i += kLanes<Masks>)
                limb |= Limb(top_bits(Signed(load<Masks>(from + i) << shift))) << i;
            *bits++ = limb;
        }
    }

private:
    std::vector<Mask> masks_;
};

}  // namespace gaut
