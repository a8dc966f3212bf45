// The order in which OSD takes the positions.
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
            Ints own[together], below[together] = {};
            for (int v = 0; v < together; ++v) own[v] = load<Ints>(&key_[j + v * kFloats]);
            for (int i = 0; i < n; ++i)
                for (int v = 0; v < together; ++v) below[v] -= own[v] > key_[i];
            for (int v = 0; v < together; ++v) store(&rank_[j + v * kFloats], below[v]);
        }
        std::fill(ties_.begin(), ties_.end(), 0);
        for (int j = n; j--;) position_[rank_[j] + ties_[rank_[j]]++] = j;
    }

private:
    // Up to here, counting the smaller keys without a branch beats sorting.
    static constexpr int kMostCounted = 512;
    int n_;
    std::vector<int32_t> position_, key_, rank_, ties_;
};

}  // namespace gaut
