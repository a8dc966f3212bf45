// A cheap proof, for short codes, that a code word is the maximum-likelihood one.
//
// A word's cost is the sum of |LLR| where it departs from the hard decision. Call a place weak if this
// word departs there or its |LLR| is at most half the cost. A cheaper code word departs in weak places
// and in at most one other, whose |LLR| is below the cost. The difference of the two is a dependency
// among those columns of H, so if there is no such dependency, there is no such word.
#pragma once

#include "core/frames.hpp"

namespace gaut {

class RankProof {
public:
    // The columns of H, or linear images of them.
    explicit RankProof(const std::vector<Limb>& columns) : columns_(columns) {
        if (columns_.size() <= 64 && any_four_are_independent()) always_independent_ = 4;
    }

    GAUT_INLINE bool holds(const Frame& frame, const Limb* word) const {
        const int limbs = limbs_for(columns_.size());
        const float cost = frame.cost(word);  // rounded to nearest, so what is below the true cost is at most this
        if (limbs == 1 && __builtin_popcountll(places_at_most(cost, frame, 0)) <= always_independent_) return true;

        Limb basis[kMostColumns];
        int rank = 0;
        const auto weak_places = [&](int w) { return places_at_most(cost / 2, frame, w) | (word[w] ^ frame.hard[w]); };
        // What a column adds to the span of the basis. Each step clears the leading bit of one basis vector.
        const auto reduced_column = [&](int j) {
            Limb column = columns_[j];
            for (int i = 0; i < rank; ++i) column = std::min(column, column ^ basis[i]);
            return column;
        };

        // The columns of the weak places must be independent.
        for (int w = 0; w < limbs; ++w) {
            Limb places = weak_places(w);
            if (rank + __builtin_popcountll(places) > kMostColumns) return false;
            for (; places; places &= places - 1) {
                const Limb column = reduced_column(64 * w + __builtin_ctzll(places));
                if (column == 0) return false;
                basis[rank] = column;
                ++rank;
            }
        }
        // They must stay so with any one other place that is cheap enough.
        for (int w = 0; w < limbs; ++w) {
            for (Limb places = places_at_most(cost, frame, w) & ~weak_places(w); places; places &= places - 1)
                if (reduced_column(64 * w + __builtin_ctzll(places)) == 0) return false;
        }
        return true;
    }

private:
    static constexpr int kMostColumns = 40;  // past this a proof costs more than it saves

    // That is so if all sums of up to two columns differ.
    bool any_four_are_independent() const {
        std::vector<Limb> sums{0};
        for (size_t i = 0; i < columns_.size(); ++i) {
            sums.push_back(columns_[i]);
            for (size_t j = 0; j < i; ++j) sums.push_back(columns_[i] ^ columns_[j]);
        }
        std::sort(sums.begin(), sums.end());
        return std::adjacent_find(sums.begin(), sums.end()) == sums.end();
    }

    // The places of limb w where |LLR| <= bound.
    GAUT_INLINE Limb places_at_most(float bound, const Frame& frame, int w) const {
        Limb places = 0;
#pragma GCC unroll 16
        for (int i = 0; i < 64; i += kFloats)
            places |= Limb(top_bits(magnitude(load<Floats>(&frame.llr[64 * w + i])) <= bound)) << i;
        const size_t positions_left = columns_.size() - 64 * w;
        if (positions_left < 64) places &= (Limb(1) << positions_left) - 1;
        return places;
    }

    std::vector<Limb> columns_;
    int always_independent_ = 0;  // any so many columns are independent
};

}  // namespace gaut
