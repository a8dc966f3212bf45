// The soft output "sum": for each lane, the sum of the totals after each iteration of its frame.
#pragma once

#include "bp/precision.hpp"

namespace gaut {

// The sums are floats in any number format, so they never saturate.
template <class V>
class Sums {
    static constexpr int kWidth = kLanes<V>;

public:
    // With no variables it does nothing.
    explicit Sums(int n) : n_(n), sums_(size_t(n) * kWidth) {}

    bool is_wanted() const { return n_ > 0; }

    // Adds total(j) for each variable j. The lanes in `fresh` start from 0.
    template <class Total>
    GAUT_INLINE void add(LaneSet fresh, Total total) {
        float kept[kWidth];
        for (int lane = 0; lane < kWidth; ++lane) kept[lane] = (fresh >> lane) & 1 ? 0 : 1;
        float* __restrict sums = sums_.data();
        for (int j = 0; j < n_; ++j, sums += kWidth) {
            const V totals = total(j);
            for (int lane = 0; lane < kWidth; ++lane) sums[lane] = sums[lane] * kept[lane] + totals[lane];
        }
    }

    // Writes the sums of a lane in units of LLRs, together with the frame's input.
    void write(int lane, float step, const float* input, float* llr) const {
        for (int j = 0; j < n_; ++j)
            llr[j] = sums_[size_t(j) * kWidth + lane] * step + std::clamp(input[j], -kCertain, kCertain);
    }

private:
    int n_;
    std::vector<float> sums_;
};

}  // namespace gaut
