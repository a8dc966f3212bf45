// The sum-product rule, accurate to about 1e-6 for LLRs of 0 and of any size.
//
// A sum of bits is held as two weights: `odd`, and `bias`, by which the weight of an even sum exceeds it.
// They combine without a subtraction or a division, so neither loses digits. A single edge is one long chain
// of operations that wait for each other, so each step is a loop of its own over many edges.
#pragma once

#include "bp/min_sum.hpp"
#include "simd/elementary.hpp"

namespace gaut {

constexpr float kLargest = 80;  // e^-80 is still a normal float
// Past kPlain, a check's magnitudes are lowered by a constant, and its outputs raised again. That is exact to
// float32, as is leaving out an input that is kGap above another.
constexpr float kPlain = 45;
constexpr float kGap = 17;
// Only an output above this can come from such inputs, since an output is at least the second least input, less
// the logarithm of the degree.
constexpr float kSuspect = 33;

struct Odds {
    Floats odd;   // of one bit: e^-|L|
    Floats bias;  // of one bit: 1 - e^-|L|

    GAUT_INLINE Floats even() const { return odd + bias; }
    GAUT_INLINE Odds with_bit(const Odds& bit) const { return {odd + even() * bit.odd, bias * bit.bias}; }

    GAUT_INLINE Odds with(const Odds& other) const {
        return {odd * other.even() + even() * other.odd, bias * other.bias};
    }

    GAUT_INLINE Odds normalised() const {
        const Floats factor = 1.f / even();
        return {odd * factor, bias * factor};
    }
};

// The two long computations take several edges through each step together.
constexpr int kAbreast = kVectorBytes == 64 ? 8 : 4;  // what the registers hold

template <class Step>
GAUT_INLINE void abreast(Step step) { repeat<kAbreast>(kAbreast, step); }

// Sets y[i] to the polynomial with the coefficients c0, rest... at x[i], by Horner's rule.
template <class... Rest>
GAUT_INLINE void polynomials(const Floats* x, Floats* y, float c0, Rest... rest) {
    if constexpr (sizeof...(rest) > 0) polynomials(x, y, rest...);
    abreast([&](int i) GAUT_LAMBDA {
        y[i] = sizeof...(rest) ? c0 + x[i] * y[i] : splat(c0);
        if (sizeof...(rest)) pin(y[i]);
    });
}

GAUT_INLINE void to_odds(const Floats* llr, Odds* odds) {
    Floats r[kAbreast], power[kAbreast], series[kAbreast];  // e^-|L| = power 2^r
    abreast([&](int i) GAUT_LAMBDA {
        const Floats size = min(magnitude(llr[i]), splat(kLargest));
        r[i] = split_exponent(size * -1.44269504f, power[i]);  // -1 / log 2
    });
    polynomials(r, series, 0.693147136f, 0.240223521f, 0.0555052395f, 0.00966620486f, 0.00133240053f);
    abreast([&](int i) GAUT_LAMBDA {
        const Floats rest = power[i] * r[i] * series[i];
        odds[i] = {power[i] + rest, (1.f - power[i]) - rest};
    });
}

// log(even / odd) is k log 2 + 2 artanh(z), where 2^k brings the two within a factor of 1.5.
GAUT_INLINE void to_sizes(const Odds* odds, Floats* size) {
    Floats whole[kAbreast], z[kAbreast], squares[kAbreast], series[kAbreast];
    abreast([&](int i) GAUT_LAMBDA {
        const Floats odd = odds[i].odd;
        const Floats even = odds[i].even();
        const Ints k = (Ints(even) - Ints(odd) + (1 << 22)) & -(1 << 23);
        const Floats near = Floats(Ints(odd) + k);
        z[i] = (odds[i].bias + (odd - near)) / (even + near);
        whole[i] = to_floats(k) * (0.693147181f * 0x1p-23f);
        pin(z[i]);
    });
    abreast([&](int i) GAUT_LAMBDA { squares[i] = z[i] * z[i]; });
    polynomials(squares, series, 2.00000061f, 0.66639379f, 0.417880099f);
    abreast([&](int i) GAUT_LAMBDA { size[i] = whole[i] + z[i] * series[i]; });
}

// The magnitudes of a check's outputs from those of its inputs, for several checks of one degree.
// All arrays have kAbreast spare places.
class Extrinsic {
public:
    explicit Extrinsic(size_t edges) : bits_(edges), sums_(edges) {}

    void operator()(const Floats* in, Floats* out, int checks, int degree) {
        if (degree == 1) {
            std::fill_n(out, checks, splat(kCertain));
            return;
        }
        const int edges = checks * degree;
        const Floats largest = compute_unshifted(in, out, edges, degree);
        if (negative_lanes(kSuspect - largest)) {
            for (int e = 0; e < edges; e += degree) lower(in + e, out + e, degree);
            compute_unshifted(out, out, edges, degree);
            for (int e = 0; e < edges; e += degree) raise(in + e, out + e, degree);
        }
    }

private:
    // For each edge, the sum of the other bits of its check. Two checks at a time do not wait for each other.
    template <int Checks>
    GAUT_INLINE void sum_others(int first, int degree) {
        const Odds* __restrict bits = bits_.data() + first;
        Odds* __restrict sums = sums_.data() + first;
        // Calls step(c, e) for each check c, whose first edge is e.
        const auto each = [&](auto step) GAUT_LAMBDA {
            repeat<Checks>(Checks, [&](int c) GAUT_LAMBDA { step(c, c * degree); });
        };
        const auto extended = [&](const Odds& sum, int e, int count) GAUT_LAMBDA {
            return count % 32 ? sum.with_bit(bits[e]) : sum.with_bit(bits[e]).normalised();  // each bit may double it
        };
        const int last = degree - 1;
        Odds before[Checks];  // the sum of the bits before an edge, in the forward pass
        Odds after[Checks];   // the sum of those after it, in the backward pass
        each([&](int c, int e) GAUT_LAMBDA {
            before[c] = bits[e];
            after[c] = bits[e + last];
        });
        for (int i = 1; i < last; ++i)
            each([&](int c, int e) GAUT_LAMBDA {
                sums[e + i] = before[c];
                before[c] = extended(before[c], e + i, i);
            });
        for (int i = last - 1; i > 0; --i)
            each([&](int c, int e) GAUT_LAMBDA {
                sums[e + i] = sums[e + i].with(after[c]);
                after[c] = extended(after[c], e + i, last - i);
            });
        each([&](int c, int e) GAUT_LAMBDA {
            sums[e] = after[c];
            sums[e + last] = before[c];
        });
    }

    // Computes the outputs as if no input were past kPlain, and returns the largest.
    Floats compute_unshifted(const Floats* in, Floats* out, int edges, int degree) {
        Odds* bits = bits_.data();
        Odds* sums = sums_.data();
        for (int e = 0; e < edges; e += kAbreast) to_odds(in + e, bits + e);
        int e = 0;
        for (; e + degree < edges; e += 2 * degree) sum_others<2>(e, degree);
        if (e < edges) sum_others<1>(e, degree);
        Floats largest{};
        std::fill_n(sums + edges, kAbreast - 1, Odds{splat(1), Floats{}});
        for (int e = 0; e < edges; e += kAbreast) {
            to_sizes(sums + e, out + e);
            abreast([&](int i) GAUT_LAMBDA { largest = max(largest, out[e + i]); });
        }
        return largest;
    }

    // The least input rules every output but its own, which the second least rules.
    struct Shifts {
        Floats least, second;
        Lowering of_least, of_rest;
    };

    static GAUT_INLINE Shifts shifts(const Floats* in, int degree) {
        Extremes<Float32> extremes(Ints{}, in[0], Float32::largest_size());
        for (int i = 1; i < degree; ++i) extremes.include(in[i]);
        const Floats least = Floats(extremes.least);
        const Floats second = Floats(extremes.second);
        const Lowering of_least(least, splat(kPlain));
        return {least, second, of_least, Lowering(second, min(of_least.lower(second), splat(kPlain + kGap)))};
    }

    static void lower(const Floats* in, Floats* out, int degree) {
        const Shifts s = shifts(in, degree);
        for (int i = 0; i < degree; ++i) {
            const Floats size = min(magnitude(in[i]), splat(kCertain));
            out[i] = size == s.least ? s.of_least.lower(size) : s.of_rest.lower(size);
        }
    }

    static void raise(const Floats* in, Floats* out, int degree) {
        const Shifts s = shifts(in, degree);
        for (int i = 0; i < degree; ++i)
            out[i] = magnitude(in[i]) == s.least ? s.of_rest.raise(out[i]) : s.of_least.raise(out[i]);
    }

    std::vector<Odds> bits_, sums_;
};

template <class P>
class SumProduct {
    using V = typename P::Vector;
    using Signed = typename P::Signed;

public:
    using Precision = P;
    static constexpr int kUnrolledDegree = 0;
    static constexpr bool kReadsAhead = true;  // it reads several checks before it writes the first

    SumProduct(int max_degree, const BpOptions&)
        : capacity_(std::max(max_degree, kEdgesAtOnce) + kAbreast),
          extrinsic_(capacity_),
          inputs_(capacity_),
          signs_(capacity_),
          sizes_(3 * capacity_) {}

    void set_variant(int, const Variant&) {}

    template <int, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        if (degree == 0) return;
        V* inputs = inputs_.data();
        Signed* signs = signs_.data();
        for (int first = 0, count; first < checks; first += count) {
            count = std::min(checks - first, std::max(1, kEdgesAtOnce / degree));
            const int before = first * degree;
            for (int c = 0, e = 0; c < count; ++c) {
                Signed sign = begin(first + c);
                for (int i = 0; i < degree; ++i, ++e) {
                    const V x = input(before + e);
                    inputs[e] = x;
                    sign ^= Signed(x);
                }
                signs[c] = sign;
            }
            const V* sizes = find_sizes(count, degree);
            for (int c = 0, e = 0; c < count; ++c)
                for (int i = 0; i < degree; ++i, ++e)
                    output(before + e, inputs[e], flip(sizes[e], signs[c] ^ Signed(inputs[e])));
        }
    }

private:
    static constexpr int kEdgesAtOnce = 32;  // edges

    const V* find_sizes(int checks, int degree) {
        Floats* low = sizes_.data();
        if constexpr (std::is_same_v<P, Float32>) {
            extrinsic_(inputs_.data(), low, checks, degree);
            return low;
        } else {  // fixed point stores the messages; the rule itself needs floats
            Floats* high = low + capacity_;
            Floats* in = high + capacity_;
            for (const int half : {0, 1}) {
                for (int e = 0; e < checks * degree; ++e) in[e] = to_floats(widen(inputs_[e], half)) * P::step;
                extrinsic_(in, half ? high : low, checks, degree);
            }
            quantized_.resize(capacity_);
            for (int e = 0; e < checks * degree; ++e) quantized_[e] = P::quantize(low[e], high[e]);
            return quantized_.data();
        }
    }

    const int capacity_;  // edges in the buffers
    Extrinsic extrinsic_;
    std::vector<V> inputs_, quantized_;
    std::vector<Signed> signs_;
    std::vector<Floats> sizes_;
};

}  // namespace gaut
