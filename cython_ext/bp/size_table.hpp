// The correction of min-sum in fixed point: a table that gives the size of a message for each least input.
#pragma once

#include "bp/precision.hpp"

namespace gaut {

// Lane by lane, for any table.
template <class V, class Index>
GAUT_INLINE V looked_up(const int16_t* table, Index indices) {
    V sizes;
    for (int lane = 0; lane < kLanes<V>; ++lane) sizes[lane] = table[int(indices[lane])];
    return sizes;
}

// The widths must outlive the table.
template <class V>
struct SizeTable {
    const int16_t* sizes;

    explicit SizeTable(const Widths& widths) : sizes(widths.sizes.data()) {}
    GAUT_INLINE V operator()(V least) const { return looked_up<V>(sizes, least); }
};

// For most scales, a product in fixed point gives the whole table.
template <>
struct SizeTable<Shorts> {
    const int16_t* sizes;
    Shorts scale;  // in units of 2^-14
    Shorts offset;
    bool is_product = true;

    explicit SizeTable(const Widths& widths)
        : sizes(widths.sizes.data()),
          scale(Shorts{} + int16_t(std::ceil(widths.scale * 16384))),
          offset(Shorts{} + int16_t(widths.offset)) {
        for (int least = 0; least <= widths.message_limit(); ++least)
            is_product = is_product && product(UShorts{} + uint16_t(least))[0] == sizes[least];
    }

    GAUT_INLINE Shorts product(UShorts least) const { return max(multiply_q15(Shorts(least + least), scale) - offset, Shorts{}); }
    GAUT_INLINE Shorts operator()(UShorts least) const { return is_product ? product(least) : looked_up<Shorts>(sizes, least); }
};

template <>
struct SizeTable<Bytes> {
    int8_t sizes[128] = {};
    int sixteens;

    explicit SizeTable(const Widths& widths) : sixteens(widths.message_limit() / 16 + 1) {
        std::copy(widths.sizes.begin(), widths.sizes.end(), sizes);
    }

    GAUT_INLINE Bytes operator()(UBytes least) const {
        Bytes found = look_up(sizes, least);
        for (int i = 1; i < sixteens; ++i) {
            const uint8_t first = 16 * i;
            found |= look_up(sizes + first, least - first);
        }
        return found;
    }
};

}  // namespace gaut
