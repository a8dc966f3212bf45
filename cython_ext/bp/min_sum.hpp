// The min-sum rule.
//
// A check sends each variable the least magnitude among its other inputs, with the product of their signs. So it
// needs only the two least magnitudes of all its inputs: the least input gets the second, and all others the least.
#pragma once

#include "bp/bp.hpp"
#include "bp/precision.hpp"

namespace gaut {

// The two least magnitudes among a check's inputs, and the product of their signs.
template <class P>
struct Extremes {
    using Magnitude = typename P::Magnitude;
    typename P::Signed sign;
    Magnitude least = P::size(typename P::Vector{} + P::kLimit);
    Magnitude second = least;

    GAUT_INLINE void include(typename P::Vector x) {
        const Magnitude m = P::size(x);
        second = min(second, max(least, m));
        least = min(least, m);
        sign ^= typename P::Signed(x);
        pin(second);
        pin(sign);
    }
};

// The correction of min-sum, max(scale * m - offset, 0), and with it what a check sends. send(reply, each)
// calls each(to), where to(x) is the output for the input x.
template <class P>
struct Correction;

template <>
struct Correction<Float32> {
    Floats scale{};
    Floats offset{};
    bool has_offset = false;

    // An input that is capped at the second least is one of the two, and an exclusive or with `swap` makes it the
    // other. That also gives it the product of the other inputs' signs.
    struct Reply {
        Floats second;
        Ints swap;
    };

    void set(int lane, const Variant& variant) {
        scale[lane] = variant.scale;
        offset[lane] = variant.offset;
        has_offset |= variant.offset != 0;
    }

    GAUT_INLINE Reply reply(const Extremes<Float32>& found) const {
        return {Floats(found.second), Ints(found.least) ^ Ints(found.second) ^ (found.sign & INT32_MIN)};
    }

    template <class Each>
    GAUT_INLINE void send(const Reply& reply, Each each) const {
        const auto scaled = [&](Floats x) GAUT_LAMBDA {
            return Floats(Ints(capped(x, reply.second)) ^ reply.swap) * scale;
        };
        const auto scaled_and_offset = [&](Floats x) GAUT_LAMBDA {
            const Floats output = scaled(x);
            return output - capped(output, offset);
        };
        if (has_offset) each(scaled_and_offset);
        else each(scaled);
    }
};

template <>
struct Correction<Int16> {
    Shorts scale{};  // in units of 2^-14
    Shorts offset{};

    struct Reply {
        UShorts least;
        Shorts to_others;
        Shorts to_least;
    };

    void set(int lane, const Variant& variant) {
        scale[lane] = std::lrint(variant.scale * 16384);
        offset[lane] = std::lrint(std::min<float>(variant.offset / Int16::kStep, Int16::kLimit));
    }

    GAUT_INLINE Reply reply(const Extremes<Int16>& found) const {
        const auto corrected = [&](UShorts m) GAUT_LAMBDA {
            return flip(max(multiply_q15(Shorts(m + m), scale) - offset, Shorts{}), found.sign);
        };
        return {found.least, corrected(found.least), corrected(found.second)};
    }

    template <class Each>
    GAUT_INLINE void send(const Reply& reply, Each each) const {
        each([&](Shorts x) GAUT_LAMBDA {
            return flip(magnitude(x) == reply.least ? reply.to_least : reply.to_others, x);
        });
    }
};

template <class P>
class MinSum {
    using V = typename P::Vector;
    using Reply = typename Correction<P>::Reply;

public:
    using Precision = P;
    static constexpr bool kUnrolled = true;

    explicit MinSum(int max_degree) : inputs_(2 * max_degree) {}

    void set_variant(int lane, const Variant& variant) { correction_.set(lane, variant); }

    // `Degree` is `degree` where the caller knows it at compile time, and otherwise 0.
    // A check's outputs wait for a long chain of minima, so the next check is read in the meantime.
    template <int Degree, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        const Correction<P> correction = correction_;
        const auto read = [&](int c, V* inputs) GAUT_LAMBDA {
            Extremes<P> found{begin(c)};
            repeat<Degree>(degree, [&](int i) GAUT_LAMBDA {
                const V x = input(c * degree + i);
                inputs[i] = x;
                found.include(x);
            });
            return correction.reply(found);
        };
        const auto write = [&](int c, const V* inputs, const Reply& reply) GAUT_LAMBDA {
            correction.send(reply, [&](auto to) GAUT_LAMBDA {
                repeat<Degree>(degree, [&](int i) GAUT_LAMBDA { output(c * degree + i, inputs[i], to(inputs[i])); });
            });
        };
        V* current = inputs_.data();
        V* next = current + degree;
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
    Correction<P> correction_;
    std::vector<V> inputs_;
};

}  // namespace gaut
