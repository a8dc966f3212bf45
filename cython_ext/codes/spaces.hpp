// Short words of a fixed size, and their arithmetic. The search is compiled once for each of these spaces.
//
// Over GF(2), GF(3) and GF(4), bit b of every symbol lies in plane b, so that one instruction treats 64 symbols.
// Any other field has a byte for each symbol, and tables.
#pragma once

#include <array>

#include "codes/codes.hpp"

namespace gaut {

template <int Limbs>
struct BinarySpace {
    using Word = std::array<Limb, Limbs>;
    static constexpr int q = 2;
    static constexpr int cost = Limbs;  // the steps of one operation on words

    static Symbol at(const Word& a, int i) { return a[Limbs == 1 ? 0 : i >> 6] >> (i & 63) & 1; }
    static void put(Word& a, int i, Symbol value) { a[Limbs == 1 ? 0 : i >> 6] |= Limb(value) << (i & 63); }

    // a + factor b
    static GAUT_INLINE Word plus(Word a, Symbol factor, const Word& b) {
        for (int w = 0; w < Limbs; ++w) a[w] ^= b[w] & -Limb(factor);
        return a;
    }

    static GAUT_INLINE int distance(const Word& a, const Word& b) { return hamming_distance(a.data(), b.data(), Limbs); }

    // The first position that is not zero, or -1.
    static int first(const Word& a) {
        for (int w = 0; w < Limbs; ++w)
            if (a[w]) return 64 * w + __builtin_ctzll(a[w]);
        return -1;
    }

    template <class Visit>
    static GAUT_INLINE void for_each_entry(const Word& a, Visit visit) {
        for_each_one(Limbs, [&](int w) { return a[w]; }, [&](int i) { visit(i, 1); });
    }

    static Symbol inner(const Word& a, const Word& b) {
        Limb both = 0;
        for (int w = 0; w < Limbs; ++w) both ^= a[w] & b[w];
        return __builtin_parityll(both);
    }

    static Symbol negative(Symbol a) { return a; }
    static Symbol inverse(Symbol a) { return a; }
};

// GF(3) or GF(4), up to length 64.
template <int Order>
struct TwoPlaneSpace {
    using Word = std::array<Limb, 2>;
    static constexpr int q = Order;
    static constexpr int cost = 2;

    static Symbol at(const Word& a, int i) { return (a[0] >> i & 1) | (a[1] >> i & 1) << 1; }

    static void put(Word& a, int i, Symbol value) {
        a[0] |= Limb(value & 1) << i;
        a[1] |= Limb(value >> 1) << i;
    }

    static GAUT_INLINE Word plus(const Word& a, Symbol factor, const Word& b) {
        const Limb once = -Limb(factor & 1);
        const Limb by_two = -Limb(factor >> 1);
        const Limb low = (b[0] & once) ^ (b[1] & by_two);
        if constexpr (Order == 4) {
            const Limb high = (b[1] & once) ^ ((b[0] ^ b[1]) & by_two);
            return {a[0] ^ low, a[1] ^ high};
        } else {
            const Limb high = (b[1] & once) ^ (b[0] & by_two);
            const Limb differ = (a[0] | high) ^ (a[1] | low);
            return {(a[1] | high) ^ differ, (a[0] | low) ^ differ};
        }
    }

    static GAUT_INLINE int distance(const Word& a, const Word& b) {
        return __builtin_popcountll((a[0] ^ b[0]) | (a[1] ^ b[1]));
    }

    static int first(const Word& a) { return a[0] | a[1] ? __builtin_ctzll(a[0] | a[1]) : -1; }

    template <class Visit>
    static GAUT_INLINE void for_each_entry(const Word& a, Visit visit) {
        for_each_one(1, [&](int) { return a[0] | a[1]; }, [&](int i) { visit(i, at(a, i)); });
    }

    // Linear in a. Over GF(4) it is the Hermitian product, which vanishes on exactly the codes of even weights.
    static Symbol inner(const Word& a, const Word& b) {
        if constexpr (Order == 4) {
            const Limb conjugate_low = b[0] ^ b[1];
            const Limb low = (a[0] & conjugate_low) ^ (a[1] & b[1]);
            const Limb high = (a[0] & b[1]) ^ (a[1] & b[0]);
            return __builtin_parityll(low) | __builtin_parityll(high) << 1;
        } else {
            const int ones = __builtin_popcountll((a[0] & b[0]) | (a[1] & b[1]));
            const int twos = __builtin_popcountll((a[0] & b[1]) | (a[1] & b[0]));
            return (ones + 2 * twos) % 3;
        }
    }

    static Symbol negative(Symbol a) { return Order == 3 && a ? 3 - a : a; }
    static Symbol inverse(Symbol a) { return Order == 4 && a > 1 ? 5 - a : a; }
};

template <int Length>
struct ByteSpace {
    using Word = std::array<Symbol, Length>;
    const Field& field;
    const int length;
    const int q = field.q;
    const int cost = 2 + length / 4;

    static Symbol at(const Word& a, int i) { return a[i]; }
    static void put(Word& a, int i, Symbol value) { a[i] = value; }

    Word plus(Word a, Symbol factor, const Word& b) const {
        if (factor) field.add_multiple(a.data(), a.data(), factor, b.data(), length);
        return a;
    }

    GAUT_INLINE int distance(const Word& a, const Word& b) const {
        int total = 0;
        for (int start = 0; start < length; start += 32) {
            uint8_t differences = 0;
            for (int i = 0; i < 32; ++i) differences += a[start + i] != b[start + i];
            total += differences;
        }
        return total;
    }

    int first(const Word& a) const {
        for (int i = 0; i < length; ++i)
            if (a[i]) return i;
        return -1;
    }

    template <class Visit>
    void for_each_entry(const Word& a, Visit visit) const {
        for (int i = 0; i < length; ++i)
            if (a[i]) visit(i, a[i]);
    }

    Symbol inner(const Word& a, const Word& b) const {
        Symbol sum = 0;
        for (int i = 0; i < length; ++i) sum = field.plus(sum)[field.times(a[i])[q == 4 && b[i] > 1 ? 5 - b[i] : b[i]]];
        return sum;
    }

    Symbol negative(Symbol a) const { return field.negative(a); }
    Symbol inverse(Symbol a) const { return field.inverse(a); }
};

// Returns work(space) for the quickest space that holds such words.
template <class Work>
auto in_space_for(const Field& field, int length, Work work) {
    if (field.q == 2 && length <= 64) return work(BinarySpace<1>{});
    if (field.q == 2 && length <= 128) return work(BinarySpace<2>{});
    if (field.q == 2) return work(BinarySpace<4>{});
    if (field.q == 3 && length <= 64) return work(TwoPlaneSpace<3>{});
    if (field.q == 4 && length <= 64) return work(TwoPlaneSpace<4>{});
    return work(ByteSpace<kLongestSearched>{field, length});
}

}  // namespace gaut
