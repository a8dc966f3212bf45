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

    Intake(int n, const BpOptions& options)
        : n_(n), format_(options), values_(n), signs_(n), rounded_rows_(kIsFixed<P> ? n + 1 : 0) {}

    // For each variable its channel values, which are finite and hold no -0.
    const V* values() const { return values_.data(); }
    Signs<kWidth>& signs() { return signs_; }

    // Takes the frames from `first` on, and returns the lanes that got one.
    LaneSet take(const Frames& frames, size_t first) {
        const size_t left = frames.count - first;
        const float* rows = frames.llr + first * n_;
        if (left * n_ < size_t(kWidth) * n_ + kSpare) {
            // The transposition would read past the end of the batch, so it gets a padded copy.
            last_rows_.assign(size_t(kWidth) * n_ + kSpare, 0);
            std::copy_n(rows, left * n_, last_rows_.begin());
            rows = last_rows_.data();
        }
        Floats sum;  // NaN if any value is
        if constexpr (kIsFixed<P>) sum = take_fixed(rows);
        else if constexpr (std::is_same_v<P, Int16>) sum = take_int16(rows);
        else sum = take_floats(rows);
        if (top_bits(sum != sum)) throw std::invalid_argument("an LLR is NaN");
        return first_lanes(std::min<size_t>(left, kWidth));
    }

private:
    static constexpr int kSpare = 4;  // the transposition reads whole 16 bytes

    GAUT_INLINE Floats take_floats(const float* rows) {
        V* values = values_.data();
        Floats sums[4] = {};  // with a single one, each addition would wait for the last
        each_column(rows, [&](int j, Floats x) GAUT_LAMBDA {
            x = clamp_keeping_nan(x, kCertain) + 0.f;
            values[j] = x;
            sums[j % 4] += x;
        });
        signs_.collect([&](int j) GAUT_LAMBDA { return Ints(values[j]); });
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }

    // A vector of int16 has the lanes of two vectors of floats, so it is filled in two halves.
    GAUT_INLINE Floats take_int16(const float* rows) {
        V* values = values_.data();
        auto* masks = signs_.masks();
        Floats sum{};
        const auto steps = [&](Floats x) GAUT_LAMBDA {
            x = clamp_keeping_nan(x * (1 / P::step), P::kLimit);
            sum += x;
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
        return sum;
    }

    // It rounds first, so that only narrow numbers are transposed.
    GAUT_INLINE Floats take_fixed(const float* rows) {
        const float step = format_.step;
        int exponent;
        const bool has_exact_inverse = std::frexp(step, &exponent) == 0.5f;
        const float inverse = 1 / step;
        const Floats sum = has_exact_inverse ? round_rows(rows, [=](Floats x) GAUT_LAMBDA { return x * inverse; })
                                             : round_rows(rows, [=](Floats x) GAUT_LAMBDA { return x / step; });
        V* values = values_.data();
        const int n = n_;
        const auto* rounded = reinterpret_cast<const typename P::Scalar*>(rounded_rows_.data());
        for_each_column<V>(rounded, n, n, [&](int j, V x) GAUT_LAMBDA {
            if (j < n) values[j] = x;
        });
        signs_.collect([&](int j) GAUT_LAMBDA { return typename P::Signed(values[j]); });
        return sum;
    }

    template <class InSteps>
    GAUT_INLINE Floats round_rows(const float* rows, InSteps in_steps) {
        const float limit = format_.message_limit;
        const size_t batch = size_t(kWidth) * n_;
        V* rounded = rounded_rows_.data();
        Floats sums[4] = {};
        for (const float* from = rows; from < rows + batch; from += kWidth) {
            *rounded++ = P::packed([&](int i) GAUT_LAMBDA {
                if (i * kFloats % 16 == 0) __builtin_prefetch(from + i * kFloats + 256);
                const Floats x = clamp_keeping_nan(in_steps(load<Floats>(from + i * kFloats)), limit);
                sums[i] += x;
                return round_to_ints(x);
            });
        }
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }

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
    P format_;
    std::vector<V> values_;
    Signs<kWidth> signs_;
    std::vector<V> rounded_rows_;
    std::vector<float> last_rows_;
};

}  // namespace gaut
