// Check-node rules. A rule reads input(i) once for each edge i, then calls output(i, input, message).
#pragma once

#include "boxplus.hpp"
#include "precision.hpp"

namespace gaut {

struct BpOptions {
    int iterations;
    bool sum_product, layered, int16, early_stop;
    float scale, offset;
};

// The two least magnitudes among a check's inputs, and the product of their signs.
template <class P>
struct Extremes {
    using Magnitude = typename P::Magnitude;
    Magnitude least = Magnitude{} + P::kLimit, second = least;
    typename P::Signed sign{};

    GAUT_INLINE void include(typename P::Vector x) {
        const Magnitude m = magnitude(x);
        second = min(second, max(least, m));
        least = min(least, m);
        sign ^= typename P::Signed(x);
    }
};

template <class P>
class MinSum {
    using V = typename P::Vector;
    using Signed = typename P::Signed;

public:
    static constexpr bool kUnrolled = true;

    MinSum(const BpOptions& options, int max_degree) : shrink_(options.scale, options.offset), inputs_(max_degree) {}

    // `Degree` is `degree` where the caller knows it at compile time, which keeps the inputs in
    // registers, and otherwise 0.
    template <int Degree, class Input, class Output>
    GAUT_INLINE void update(int degree, Input input, Output output) {
        V few[Degree ? Degree : 1];
        V* inputs = Degree ? few : inputs_.data();
        Extremes<P> found;
#pragma GCC unroll 8
        for (int i = 0; i < degree; ++i) found.include(inputs[i] = input(i));
        const V usual = flip(shrink_(found.least), found.sign);
        const V for_least = flip(shrink_(found.second), found.sign);
#pragma GCC unroll 8
        for (int i = 0; i < degree; ++i) {
            const V x = inputs[i];
            output(i, x, flip(magnitude(x) == found.least ? for_least : usual, Signed(x)));
        }
    }

private:
    typename P::Shrink shrink_;
    std::vector<V> inputs_;
};

template <class P>
class SumProduct {
    using V = typename P::Vector;

public:
    static constexpr bool kUnrolled = false;

    SumProduct(const BpOptions&, int max_degree)
        : inputs_(max_degree), low_(max_degree), high_(max_degree), own_(max_degree), before_(max_degree) {}

    template <int, class Input, class Output>
    GAUT_INLINE void update(int degree, Input input, Output output) {
        for (int i = 0; i < degree; ++i) inputs_[i] = input(i);
        if constexpr (std::is_same_v<P, Float32>) {
            extrinsic(inputs_.data(), low_.data(), degree);
            for (int i = 0; i < degree; ++i) output(i, inputs_[i], low_[i]);
        } else {  // fixed point stores the messages; the rule itself needs floats
            for (int i = 0; i < degree; ++i) {
                low_[i] = to_floats(widen(inputs_[i], 0)) * P::kStep;
                high_[i] = to_floats(widen(inputs_[i], 1)) * P::kStep;
            }
            extrinsic(low_.data(), low_.data(), degree);
            extrinsic(high_.data(), high_.data(), degree);
            for (int i = 0; i < degree; ++i) output(i, inputs_[i], P::quantize(low_[i], high_[i]));
        }
    }

private:
    // out[i] is the box-plus of every input but in[i]. The two may be one array.
    void extrinsic(const Floats* in, Floats* out, int degree) {
        Extremes<Float32> found;
        for (int i = 0; i < degree; ++i) found.include(in[i]);
        // The least input rules every output but its own, which the second least rules.
        const Lowering of_least(found.least, splat(kLargeLlr));
        const Lowering of_rest(found.second, min(of_least.lower(found.second), splat(kLargeLlr + kNegligibleGap)));
        Parity sum;
        for (int i = 0; i < degree; ++i) {
            const Floats m = min(magnitude(in[i]), splat(kCertain));
            own_[i] = Parity::of(m == found.least ? of_least.lower(m) : of_rest.lower(m));
            before_[i] = sum;
            sum = sum + own_[i];
        }
        Parity after;
        for (int i = degree; i--;) {
            const Floats m = (before_[i] + after).magnitude();
            after = after + own_[i];
            const Floats raised = magnitude(in[i]) == found.least ? min(of_rest.raise(m), found.second)
                                                                  : min(of_least.raise(m), found.least);
            out[i] = flip(raised, found.sign ^ Ints(in[i]));
        }
    }

    std::vector<V> inputs_;
    std::vector<Floats> low_, high_;
    std::vector<Parity> own_, before_;
};

}  // namespace gaut
