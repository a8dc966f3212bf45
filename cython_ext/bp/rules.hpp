// Check-node rules. Given a run of checks, a rule calls begin(e) with the first edge of each, reads
// input(e) once for each edge e, and later calls output(e, input, message).
#pragma once

#include "bp/boxplus.hpp"
#include "bp/precision.hpp"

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
    Magnitude least = P::size(typename P::Vector{} + P::kLimit), second = least;
    typename P::Signed sign{};

    GAUT_INLINE void include(typename P::Vector x) {
        const Magnitude m = P::size(x);
        second = min(second, max(least, m));
        least = min(least, m);
        sign ^= typename P::Signed(x);
        pin(second);
        pin(sign);
    }
};

template <class P>
class MinSum {
    using V = typename P::Vector;
    using Signed = typename P::Signed;

public:
    static constexpr bool kUnrolled = true;

    MinSum(const BpOptions& options, int max_degree)
        : shrink_(options.scale, options.offset), inputs_(2 * max_degree) {}

    // `Degree` is `degree` where the caller knows it at compile time, and otherwise 0.
    // A check's outputs wait for a long chain of minima, so the next check is read in the meantime.
    template <int Degree, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        const typename P::Shrink shrink = shrink_;
        const auto read = [&](int e, V* inputs) GAUT_LAMBDA {
            begin(e);
            Extremes<P> found;
            repeat<Degree>(degree, [&](int i) GAUT_LAMBDA { found.include(inputs[i] = input(e + i)); });
            return Reply{found.least, flip(shrink(found.least), found.sign), flip(shrink(found.second), found.sign)};
        };
        const auto write = [&](int e, const V* inputs, const Reply& reply) GAUT_LAMBDA {
            repeat<Degree>(degree, [&](int i) GAUT_LAMBDA {
                const V x = inputs[i];
                output(e + i, x, flip(P::size(x) == reply.least ? reply.to_least : reply.to_others, Signed(x)));
            });
        };
        V *current = inputs_.data(), *next = current + degree;
        Reply reply = read(0, current);
        for (int c = 1; c < checks; ++c) {
            const Reply following = read(c * degree, next);
            write((c - 1) * degree, current, reply);
            reply = following;
            std::swap(current, next);
        }
        asm("" : "+r"(current));  // or GCC keeps a lone check's inputs in registers, and spills them too
        write((checks - 1) * degree, current, reply);
    }

private:
    struct Reply {
        typename P::Magnitude least;
        V to_others, to_least;
    };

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

    template <int, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        for (int e = 0; e < checks * degree; e += degree) {
            begin(e);
            update_one(degree, [&](int i) { return input(e + i); }, [&](int i, V x, V y) { output(e + i, x, y); });
        }
    }

private:
    template <class Input, class Output>
    GAUT_INLINE void update_one(int degree, Input input, Output output) {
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

    // out[i] is the box-plus of every input but in[i]. The two may be one array.
    void extrinsic(const Floats* in, Floats* out, int degree) {
        Extremes<Float32> extremes;
        for (int i = 0; i < degree; ++i) extremes.include(in[i]);
        const Floats least = Floats(extremes.least), second = Floats(extremes.second);
        // The least input rules every output but its own, which the second least rules.
        const Lowering of_least(least, splat(kLargeLlr));
        const Lowering of_rest(second, min(of_least.lower(second), splat(kLargeLlr + kNegligibleGap)));
        Parity sum;
        for (int i = 0; i < degree; ++i) {
            const Floats m = min(magnitude(in[i]), splat(kCertain));
            own_[i] = Parity::of(m == least ? of_least.lower(m) : of_rest.lower(m));
            before_[i] = sum;
            sum = sum + own_[i];
        }
        Parity after;
        for (int i = degree; i--;) {
            const Floats m = (before_[i] + after).magnitude();
            after = after + own_[i];
            const Floats raised = magnitude(in[i]) == least ? min(of_rest.raise(m), second)
                                                                  : min(of_least.raise(m), least);
            out[i] = flip(raised, extremes.sign ^ Ints(in[i]));
        }
    }

    std::vector<V> inputs_;
    std::vector<Floats> low_, high_;
    std::vector<Parity> own_, before_;
};

}  // namespace gaut
