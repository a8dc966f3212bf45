// The min-sum rule.
#pragma once

#include "bp/bp.hpp"
#include "bp/precision.hpp"

namespace gaut {

// The two least magnitudes among a check's inputs, and the product of their signs.
template <class P>
struct Extremes {
    using Magnitude = typename P::Magnitude;
    typename P::Signed sign;
    Magnitude least = P::size(typename P::Vector{} + P::kLimit), second = least;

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
    using Precision = P;
    static constexpr bool kUnrolled = true;

    explicit MinSum(int max_degree) : inputs_(2 * max_degree) {}

    void set_variant(int lane, const Variant& variant) { shrink_.set(lane, variant.scale, variant.offset); }

    // `Degree` is `degree` where the caller knows it at compile time, and otherwise 0.
    // A check's outputs wait for a long chain of minima, so the next check is read in the meantime.
    template <int Degree, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        const typename P::Shrink shrink = shrink_;
        const auto read = [&](int c, V* inputs) GAUT_LAMBDA {
            Extremes<P> found{begin(c)};
            repeat<Degree>(degree, [&](int i) GAUT_LAMBDA { found.include(inputs[i] = input(c * degree + i)); });
            return Reply{found.least, flip(shrink(found.least), found.sign), flip(shrink(found.second), found.sign)};
        };
        const auto write = [&](int c, const V* inputs, const Reply& reply) GAUT_LAMBDA {
            repeat<Degree>(degree, [&](int i) GAUT_LAMBDA {
                const V x = inputs[i];
                const V size = P::size(x) == reply.least ? reply.to_least : reply.to_others;
                output(c * degree + i, x, flip(size, Signed(x)));
            });
        };
        V *current = inputs_.data(), *next = current + degree;
        Reply reply = read(0, current);
        for (int c = 1; c < checks; ++c) {
            const Reply following = read(c, next);
            write(c - 1, current, reply);
            reply = following;
            std::swap(current, next);
        }
        asm("" : "+r"(current));  // or GCC keeps a lone check's inputs in registers, and spills them too
        write(checks - 1, current, reply);
    }

private:
    struct Reply {
        typename P::Magnitude least;
        V to_others, to_least;
    };

    typename P::Shrink shrink_;
    std::vector<V> inputs_;
};

}  // namespace gaut
