// Looks for the transfers of flow_proof.hpp with the kernel of layered belief propagation.
//
// The margins take the place of the channel values, and the transfers that of the checks' messages. They are in
// fixed point, so that their sums are exact. The kernel's hard decision then marks the margins that are still
// negative, and the proof has succeeded if that word is zero.
#include "ensemble/flow_proof.hpp"

#include <memory>

#include "bp/lanes.hpp"

namespace gaut {

constexpr int kMostSweeps = 16;         // through all checks
constexpr float kMeanMagnitude = 8;     // the LLRs of a frame are scaled to this
constexpr int16_t kWantedMargin = 64;   // in steps of 1/32; a variable that has it can give to others too

// A rule for bp/messages.hpp. It raises the least variable of a check, but not past the second least. The least
// total never falls below both its old value and the wanted margin, so nothing saturates downwards.
class Transfer {
public:
    using Precision = Int16;
    static constexpr int kUnrolledDegree = 0;
    static constexpr bool kReadsAhead = false;

    Transfer(int max_degree, const BpOptions&) : inputs_(max_degree) {}

    void set_variant(int, const Variant&) {}

    template <int, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        Shorts* inputs = inputs_.data();
        for (int c = 0; c < checks; ++c) {
            begin(c);
            Shorts least = Shorts{} + int16_t(INT16_MAX);
            Shorts second = least;
            repeat<0>(degree, [&](int i) GAUT_LAMBDA {
                const Shorts margin = input(c * degree + i);
                inputs[i] = margin;
                second = min(second, max(least, margin));
                least = min(least, margin);
            });
            const Shorts lacking = min(subtract(Shorts{} + kWantedMargin, least), Shorts{} + Int16::kLimit);
            const Shorts half_gap = subtract(second, least) >> 1;  // 0 where two variables are least
            const Shorts amount = max(min(lacking, half_gap), Shorts{});
            repeat<0>(degree, [&](int i) GAUT_LAMBDA {
                output(c * degree + i, inputs[i], inputs[i] == least ? amount : -amount);
            });
        }
    }

private:
    std::vector<Shorts> inputs_;
};

// The factor that brings the mean |LLR| of a frame to about kMeanMagnitude. It comes from sums of integers, which
// are the same in any order, and so in every build.
static float scale_of(const Frame& frame, int n) {
    const float* llr = frame.llr.data();

    Ints largest_in_lane{};  // the bits of positive floats are ordered like the floats
    for (int j = 0; j < n; j += kFloats) largest_in_lane = max(largest_in_lane, Ints(magnitude(load<Floats>(llr + j))));
    int32_t largest_bits = 0;
    for (int lane = 0; lane < kFloats; ++lane) largest_bits = std::max(largest_bits, largest_in_lane[lane]);
    const float to_integers = 4096 / std::max(load<float>(&largest_bits), 1e-30f);

    Ints sum_in_lane{};
    for (int j = 0; j < n; j += kFloats) sum_in_lane += round_to_ints(magnitude(load<Floats>(llr + j)) * to_integers);
    int32_t sum = 0;
    for (int lane = 0; lane < kFloats; ++lane) sum += sum_in_lane[lane];
    return to_integers * std::min(kMeanMagnitude * n / std::max(sum, 1), 1.f);
}

// Writes the scaled margins, lowered by half a step so that the kernel rounds them down. Returns false if a
// negative one is beyond the range of the fixed point, since cutting it off would make the proof wrong.
static bool write_margins(const Frame& frame, const Limb* word, int n, float* margins) {
    const float* llr = frame.llr.data();
    const float scale = scale_of(frame, n);
    Floats least{};
    for (int j = 0; j < n; j += kFloats) {
        const Ints is_one = lanes_of<Ints>(word[j >> 6] >> (j & 63));
        const Floats margin = flip(load<Floats>(llr + j), is_one) * scale - 0.51f * Int16::step;
        least = min(least, margin);
        store(margins + j, margin);
    }
    return !negative_lanes(least + Int16::kLimit * Int16::step);
}

void prove_by_flow(const Graph& graph, const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words,
                   uint8_t* settled, Watch& watch) {
    const size_t n = frames.n;
    const size_t limbs = limbs_for(n);
    const std::unique_ptr<float[]> margins(new float[chosen.size() * n + kFloats]);
    std::vector<uint32_t> tried;
    Frame frame(n);
    for (const uint32_t i : chosen) {
        frame.read(frames, i);
        if (write_margins(frame, words + i * limbs, n, &margins[tried.size() * n])) tried.push_back(i);
    }

    std::vector<Limb> negative(tried.size() * limbs);
    std::vector<uint8_t> converged(tried.size());
    std::vector<int32_t> sweeps(tried.size());
    BpOptions options{};
    options.iterations = kMostSweeps;
    options.layered = true;
    options.format = Format::kInt16;
    options.early_stop = true;
    const Variant plain{};
    const Frames inputs{margins.get(), tried.size(), int(n)};
    const Decisions out{negative.data(), converged.data(), sweeps.data(), nullptr, nullptr, nullptr};
    const BpJob job{graph, options, {&plain}, tried.size(), inputs, out, watch};
    Lanes<Messages<Transfer, /* Layered */ true>>(job).run();

    for (size_t t = 0; t < tried.size(); ++t) settled[tried[t]] = is_zero(&negative[t * limbs], limbs);
}

}  // namespace gaut
