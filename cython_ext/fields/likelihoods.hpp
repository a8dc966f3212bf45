// Frames over GF(q): for each symbol q log-likelihoods, to which any constant may be added.
//
// The peak of a symbol is its largest log-likelihood. The gap of an element is by how much it falls short of the
// peak, and its weight is e^-gap. Gaps and weights no longer depend on the constant.
#pragma once

#include "core/frames.hpp"
#include "fields/field.hpp"
#include "simd/elementary.hpp"

namespace gaut {

constexpr float kImpossible = 1e29f;  // an element so far below the likeliest has probability 0
constexpr float kWidestGap = 60;      // short of that, two checks can overrule the channel

GAUT_INLINE float bounded(float x) { return max(min(x, kCertain), -kCertain); }

// Returns the first of the likeliest elements of a symbol, and sets `peak` to its bounded log-likelihood.
GAUT_INLINE Symbol find_peak(const float* from, int q, float& peak) {
    float most = -INFINITY;
    int best = 0;
    bool invalid = false;
    if (q % kFloats == 0) {
        Floats highest = splat(most);
        Floats sum{};  // NaN if any value is
        for (int a = 0; a < q; a += kFloats) {
            const Floats x = load<Floats>(from + a);
            highest = max(highest, x);
            sum += magnitude(x);
        }
        float lanes[kFloats];
        store(lanes, highest);
#pragma GCC unroll 4
        for (int half = kFloats / 2; half; half /= 2)
            for (int i = 0; i < half; ++i) lanes[i] = max(lanes[i], lanes[i + half]);
        most = lanes[0];
        invalid = top_bits(sum != sum);
        best = q;
        for (int a = 0; a < q; a += kFloats) {
            const unsigned equal = top_bits(load<Floats>(from + a) == most);
            const int first_equal = a + __builtin_ctz(equal | (1u << 31));
            const int penalty = q & -int(equal == 0);  // q if no lane is equal, without a branch
            best = std::min(best, first_equal + penalty);
        }
    } else {
        for (int a = 0; a < q; ++a) {
            invalid |= from[a] != from[a];
            best += (a - best) & -int(from[a] > most);  // best = a if so; a branch is seldom predicted
            most = max(from[a], most);
        }
    }
    if (invalid) throw std::invalid_argument("a log-likelihood is NaN");
    if (most == -INFINITY) throw std::invalid_argument("every element of a symbol has the log-likelihood -inf");
    peak = bounded(most) + 0.f;
    return best;
}

inline void find_peaks(const float* frame, int n, int q, Symbol* __restrict hard, float* __restrict peaks) {
    const auto each = [&](int size) GAUT_LAMBDA {
        for (int j = 0; j < n; ++j) hard[j] = find_peak(frame + j * size, size, peaks[j]);
    };
    // With a constant size, the compiler unrolls the loops of the smallest fields.
    if (q == 3) each(3);
    else if (q == 4) each(4);
    else each(q);
}

// By how much each element of n symbols falls short of the likeliest. `gaps` needs kFloats spare places.
GAUT_INLINE void find_gaps(const float* from, const float* peaks, int n, int q, float* gaps) {
    for (int j = 0; j < n; ++j)
        for (int a = 0; a < q; a += kFloats) store(gaps + j * q + a, splat(peaks[j]));
    int i = 0;
    for (; i + kFloats <= n * q; i += kFloats)
        store(gaps + i, load<Floats>(gaps + i) - clamp(load<Floats>(from + i), kCertain));
    for (; i < n * q; ++i) gaps[i] -= bounded(from[i]);
}

// One frame, as its hard decision and the cost of each element.
struct SymbolFrame {
    const int n;
    const int q;
    std::vector<float> peaks;
    std::vector<float> gaps;
    std::vector<Symbol> hard;

    SymbolFrame(int n, int q) : n(n), q(q), peaks(n), gaps(size_t(n) * q + kFloats), hard(n) {}

    void read(const Frames& frames, size_t index) {
        const float* from = frames.llr + index * frames.n;
        find_peaks(from, n, q, hard.data(), peaks.data());
        find_gaps(from, peaks.data(), n, q, gaps.data());
    }

    float gap(int j, int element) const { return gaps[j * q + element]; }

    double cost(const Limb* word) const {
        double sum = 0;
        for (int j = 0; j < n; ++j) sum += gap(j, symbols_of(word)[j]);
        return sum;
    }

    // The least cost of departing from the hard decision.
    float reliability(int j) const {
        float least = INFINITY;
        for (int a = 0; a < q; ++a) least = std::min(least, a == hard[j] ? INFINITY : gap(j, a));
        return least;
    }
};

inline bool is_likelier_word(const float* frame, int n, int q, const Symbol* word, const Symbol* other) {
    double lead = 0;
    for (int j = 0; j < n; ++j, frame += q) lead += double(bounded(frame[word[j]])) - bounded(frame[other[j]]);
    return lead > 0;
}

// These two work in place, on arrays with kFloats spare places.
inline void gaps_to_weights(float* x, size_t count) {
    for (size_t i = 0; i < count; i += kFloats) {
        const Floats gap = load<Floats>(x + i);
        const Floats weight = decay(min(gap, splat(kWidestGap))).value;
        store(x + i, gap < kImpossible ? weight : Floats{});
    }
}

inline void take_logarithms(float* x, size_t count) {
    for (size_t i = 0; i < count; i += kFloats) {
        const Floats y = max(load<Floats>(x + i), splat(0x1p-126f));
        store(x + i, logarithm(y, y - 1.f));
    }
}

// The log-likelihoods of symbols whose `degree` bits have these LLRs. The likeliest element gets 0, so that
// a certain bit leaves the others their digits. `to` needs kFloats spare places.
inline void likelihoods_of_bits(const void* floats, size_t symbols, int degree, float* to) {
    const float* llr = static_cast<const float*>(floats);
    const int q = 1 << degree;
    Ints invalid{};
    for (size_t j = 0; j < symbols; ++j, llr += degree, to += q) {
        // What bit b adds to the elements in the lanes. The top bit of `ones` is set where they have a 1 there.
        const auto term = [&](int b, Ints ones) GAUT_LAMBDA {
            const Floats x = splat(load<float>(llr + b));
            invalid |= x != x;
            return max(min(flip(x, ones), Floats{}), splat(-kCertain));
        };
        // The low bits vary within one vector. Each further bit doubles the number of vectors.
        Floats sum{};
        int b = 0;
        for (; b < degree && (1 << b) < kFloats; ++b) sum += term(b, Ints(lane_numbers<UInts>() << (31 - b)));
        store(to, sum);
        for (; b < degree; ++b) {
            const Floats if_zero = term(b, Ints{});
            const Floats if_one = term(b, ~Ints{});
            for (int a = 0; a < (1 << b); a += kFloats) {
                sum = load<Floats>(to + a);
                store(to + a, sum + if_zero);
                store(to + a + (1 << b), sum + if_one);
            }
        }
    }
    if (top_bits(invalid)) throw std::invalid_argument("an LLR is NaN");
}

// Frames to hold at a time: many for each lane, unless that takes much memory.
inline size_t block_of_symbols(int length) {
    const size_t wanted = std::max<size_t>(block_frames(length), 256);
    const size_t affordable = std::max((1 << 22) / length, 16);
    return std::min(wanted, affordable);
}

}  // namespace gaut
