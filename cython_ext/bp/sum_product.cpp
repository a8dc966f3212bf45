// The sum-product rule.
#include "bp/lanes.hpp"
#include "bp/min_sum.hpp"
#include "ensemble/boxplus.hpp"

namespace gaut {

template <class P>
class SumProduct {
    using V = typename P::Vector;

public:
    using Precision = P;
    static constexpr bool kUnrolled = false;

    explicit SumProduct(int max_degree)
        : inputs_(max_degree), low_(max_degree), high_(max_degree), own_(max_degree), before_(max_degree) {}

    void set_variant(int, const Variant&) {}

    template <int, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        for (int c = 0; c < checks; ++c) {
            const auto odd = begin(c);
            update_one(degree, [&](int i) { return input(c * degree + i); }, [&](int i, V x, V y) { output(c * degree + i, x, flip(y, odd)); });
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
        Extremes<Float32> extremes{};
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

void run_sum_product(const BpJob& job) {
    if (job.options.int16) run_schedule<SumProduct<Int16>>(job);
    else run_schedule<SumProduct<Float32>>(job);
}

}  // namespace gaut
