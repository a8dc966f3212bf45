// The min-sum rule.
//
// A check sends each variable the least magnitude among its other inputs, with the product of their signs. So it
// needs only the two least magnitudes of all its inputs: the least input gets the second, and all others the least.
#pragma once

#include "bp/precision.hpp"
#include "bp/size_table.hpp"

namespace gaut {

// The two least magnitudes among a check's inputs, and the product of their signs.
template <class P>
struct Extremes {
    using Magnitude = typename P::Magnitude;
    typename P::Signed sign;
    Magnitude second;
    Magnitude least;

    GAUT_INLINE Extremes(typename P::Signed odd, typename P::Vector first, Magnitude largest)
        : sign(odd ^ typename P::Signed(first)), second(largest), least(min(largest, P::size(first))) {}

    GAUT_INLINE void include(typename P::Vector x) {
        const Magnitude m = P::size(x);
        second = min(second, max(least, m));
        least = min(least, m);
        sign ^= typename P::Signed(x);
        pin(second);
        pin(sign);
    }
};

// The correction of min-sum, max(scale * m - offset, 0), and with it what a check sends. with_sender(body)
// calls body(send), where send(reply, x) is the output for the input x.
template <class P>
struct Correction;

template <>
struct Correction<Float32> {
    Floats scale{};
    Floats offset{};
    bool has_offset = false;

    explicit Correction(const BpOptions&) {}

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

    template <class Body>
    GAUT_INLINE void with_sender(Body body) const {
        const auto scaled = [&](const Reply& reply, Floats x) GAUT_LAMBDA {
            return Floats(Ints(capped(x, reply.second)) ^ reply.swap) * scale;
        };
        const auto scaled_and_offset = [&](const Reply& reply, Floats x) GAUT_LAMBDA {
            const Floats output = scaled(reply, x);
            return output - capped(output, offset);
        };
        if (has_offset) body(scaled_and_offset);
        else body(scaled);
    }
};

template <>
struct Correction<Int16> {
    Shorts scale{};  // in units of 2^-14
    Shorts offset{};

    explicit Correction(const BpOptions&) {}

    struct Reply {
        UShorts least;
        Shorts to_others;
        Shorts to_least;
    };

    void set(int lane, const Variant& variant) {
        scale[lane] = std::lrint(variant.scale * 16384);
        offset[lane] = std::lrint(std::min<float>(variant.offset / Int16::step, Int16::kLimit));
    }

    GAUT_INLINE Reply reply(const Extremes<Int16>& found) const {
        const auto corrected = [&](UShorts m) GAUT_LAMBDA {
            return flip(max(multiply_q15(Shorts(m + m), scale) - offset, Shorts{}), found.sign);
        };
        return {found.least, corrected(found.least), corrected(found.second)};
    }

    template <class Body>
    GAUT_INLINE void with_sender(Body body) const {
        body([](const Reply& reply, Shorts x) GAUT_LAMBDA {
            return flip(magnitude(x) == reply.least ? reply.to_least : reply.to_others, x);
        });
    }
};

template <class V>
struct Correction<Fixed<V>> {
    using P = Fixed<V>;
    SizeTable<V> size_for;

    explicit Correction(const BpOptions& options) : size_for(options.widths) {}

    struct Reply {
        typename P::Magnitude least;
        V to_others;
        V to_least;
    };

    void set(int, const Variant&) {}

    GAUT_INLINE Reply reply(const Extremes<P>& found) const {
        return {found.least, flip(size_for(found.least), found.sign), flip(size_for(found.second), found.sign)};
    }

    // An input past the limit is never equal to `least`, but if it is the least, then `second` is at the limit too.
    template <class Body>
    GAUT_INLINE void with_sender(Body body) const {
        body([](const Reply& reply, V x) GAUT_LAMBDA {
            return flip(P::size(x) == reply.least ? reply.to_least : reply.to_others, typename P::Signed(x));
        });
    }
};

template <class P>
class MinSum {
    using V = typename P::Vector;

public:
    using Precision = P;
    // Each unrolled degree takes time to compile, and fixed point in wide lanes is seldom run.
    static constexpr int kUnrolledDegree = kIsFixed<P> && sizeof(typename P::Scalar) > 1 ? 0 : kCommonDegree;
    static constexpr bool kReadsAhead = false;

    MinSum(int max_degree, const BpOptions& options)
        : correction_(options), largest_(P(options).largest_size()), inputs_(max_degree) {}

    void set_variant(int lane, const Variant& variant) { correction_.set(lane, variant); }

    // `Degree` is `degree` where the caller knows it at compile time, and otherwise 0.
    template <int Degree, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        if constexpr (Degree == 0)
            if (degree == 0) return;
        const Correction<P> correction = correction_;
        const typename P::Magnitude largest = largest_;
        V in_registers[std::max(Degree, 1)];
        V* inputs = Degree ? in_registers : inputs_.data();
        correction.with_sender([&](auto send) GAUT_LAMBDA {
            for (int c = 0; c < checks; ++c) {
                const int first = c * degree;
                inputs[0] = input(first);
                Extremes<P> found(begin(c), inputs[0], largest);
                repeat<std::max(Degree - 1, 0)>(degree - 1, [&](int i) GAUT_LAMBDA {
                    const V x = input(first + 1 + i);
                    inputs[1 + i] = x;
                    found.include(x);
                });
                const auto reply = correction.reply(found);
                repeat<Degree>(degree, [&](int i) GAUT_LAMBDA { output(first + i, inputs[i], send(reply, inputs[i])); });
            }
        });
    }

private:
    Correction<P> correction_;
    typename P::Magnitude largest_;
    std::vector<V> inputs_;
};

}  // namespace gaut
