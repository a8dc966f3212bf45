// The order in which OSD takes the positions.
//
// For a short code, the place of each position is found by counting the smaller magnitudes, a vector at a time.
// That takes n^2 comparisons, but no branch. The magnitudes are compared as integers, which have the same order.
#pragma once

#include <numeric>

#include "core/bits.hpp"

namespace gaut {

// Orders positions from the least reliable up; of two equal ones the later comes first.
class ReliabilityOrder {
public:
    explicit ReliabilityOrder(int n) : n_(n), position_(n), key_(padded(n)), rank_(padded(n)), ties_(n) {}

    int operator[](int i) const { return position_[i]; }

    void sort(const float* llr) {
        const int n = n_;
        for (int j = 0; j < n; j += kFloats) store(&key_[j], magnitude(load<Floats>(llr + j)));
        if (n > kMostCounted) {
            std::iota(position_.rbegin(), position_.rend(), 0);
            std::stable_sort(position_.begin(), position_.end(), [&](int a, int b) { return key_[a] < key_[b]; });
            return;
        }
        constexpr int together = 4;
        for (int j = 0; j < n; j += together * kFloats) {
            Ints own[together];
            Ints below[together] = {};
            for (int v = 0; v < together; ++v) own[v] = load<Ints>(&key_[j + v * kFloats]);
            for (int i = 0; i < n; ++i)
                for (int v = 0; v < together; ++v) below[v] -= own[v] > key_[i];  // true is -1
            for (int v = 0; v < together; ++v) store(&rank_[j + v * kFloats], below[v]);
        }
        std::fill(ties_.begin(), ties_.end(), 0);
        for (int j = n - 1; j >= 0; --j) {
            const int rank = rank_[j];
            const int earlier_ties = ties_[rank]++;
            position_[rank + earlier_ties] = j;
        }
    }

private:
    // Up to here, counting the smaller keys without a branch beats sorting.
    static constexpr int kMostCounted = 512;
    int n_;
    std::vector<int32_t> position_;
    std::vector<int32_t> key_;   // the bits of |LLR|
    std::vector<int32_t> rank_;  // how many keys are smaller
    std::vector<int32_t> ties_;  // for each rank, the positions that have got it so far
};

}  // namespace gaut
