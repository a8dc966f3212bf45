// Turns frames from rows into lanes, a vector of them at a time.
//
// It transposes the frames, so that vector j holds LLR j of each of them. On the way it bounds the values, converts
// them to the number format, and notes their hard decisions. The frames wait here until a lane of the kernel is free.
#pragma once

#include "bp/precision.hpp"
#include "bp/signs.hpp"
#include "simd/transpose.hpp"

namespace gaut {

template <class P>
class Intake {
    using V = typename P::Vector;

public:
    static constexpr int kWidth = kLanes<V>;

    explicit Intake(int n) : n_(n), values_(n), signs_(n) {}

    // For each variable its channel values, which are finite and hold no -0.
    const V* values() const { return values_.data(); }
    Signs<kWidth>& signs() { return signs_; }

    // Takes the frames from `first` on, and returns the lanes that got one.
    unsigned take(const Frames& frames, size_t first) {
        const size_t left = frames.count - first;
        const float* rows = frames.llr + first * n_;
        if (left * n_ < size_t(kWidth) * n_ + kSpare) {
            // The transposition would read past the end of the batch, so it gets a padded copy.
            last_rows_.assign(size_t(kWidth) * n_ + kSpare, 0);
            std::copy_n(rows, left * n_, last_rows_.begin());
            rows = last_rows_.data();
        }
        V* values = values_.data();
        Floats sums[4] = {};  // NaN if any value is; with a single sum, each addition would wait for the last
        if constexpr (std::is_same_v<P, Float32>) {
            each_column(rows, [&](int j, Floats x) GAUT_LAMBDA {
                x = clamp_keeping_nan(x, kCertain) + 0.f;
                values[j] = x;
                sums[j % 4] += x;
            });
            signs_.collect([&](int j) GAUT_LAMBDA { return Ints(values[j]); });
        } else {
            auto* masks = signs_.masks();
            // A vector of int16 has the lanes of two vectors of floats, so it is filled in two halves.
            const auto steps = [&](Floats x) GAUT_LAMBDA {
                x = clamp_keeping_nan(x * (1 / P::kStep), P::kLimit);
                sums[0] += x;
                return round_to_ints(x);
            };
            each_column(rows, [&](int j, Floats x) GAUT_LAMBDA {
                values[j] = V(steps(x));
                masks[j] = negative_lanes(x);
            });
            each_column(rows + size_t(kFloats) * n_, [&](int j, Floats x) GAUT_LAMBDA {
                values[j] = narrow(Ints(values[j]), steps(x));
                masks[j] |= negative_lanes(x) << kFloats;
            });
        }
        const Floats sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        if (top_bits(sum != sum)) throw std::invalid_argument("an LLR is NaN");
        return ~0u >> (32 - std::min<size_t>(left, kWidth));
    }

private:
    static constexpr int kSpare = 4;  // the transposition reads whole 16 bytes

    template <class Take>
    GAUT_INLINE void each_column(const float* rows, Take take) const {
        const int n = n_;
        const float* coming = rows + size_t(kWidth) * n;
        for_each_column<Floats>(rows, n, n, [&](int j, Floats x) GAUT_LAMBDA {
            if (j % (16 / kFloats) == 0) __builtin_prefetch(coming + size_t(j) * kFloats, 0, 2);
            if (j < n) take(j, x);
        });
    }

    int n_;
    std::vector<V> values_;
    Signs<kWidth> signs_;
    std::vector<float> last_rows_;
};

}  // namespace gaut
