// The transfers are the messages of a layered decoder in fixed point, so that their sums are exact.
#include "ensemble/flow_proof.hpp"

#include <memory>

#include "bp/lanes.hpp"

namespace gaut {

constexpr int kSweeps = 16;
constexpr float kMeanSize = 8;    // the LLRs of a frame are scaled to this
constexpr int16_t kReserve = 64;  // in steps of 1/32: what a variable is raised to, so that it can give too

// Raises the least variable of a check, but not past the second least. The least total never falls
// below both its old value and the reserve, so nothing saturates downwards.
class Transfer {
public:
    using Precision = Int16;
    static constexpr bool kUnrolled = false;

    explicit Transfer(int max_degree) : inputs_(max_degree) {}

    void set_variant(int, const Variant&) {}

    template <int, class Begin, class Input, class Output>
    GAUT_INLINE void update(int checks, int degree, Begin begin, Input input, Output output) {
        Shorts* inputs = inputs_.data();
        for (int c = 0; c < checks; ++c) {
            begin(c);
            Shorts least = Shorts{} + int16_t(INT16_MAX), second = least;
            repeat<0>(degree, [&](int i) GAUT_LAMBDA {
                const Shorts x = inputs[i] = input(c * degree + i);
                second = min(second, max(least, x));
                least = min(least, x);
            });
            // Where two are least, this is 0.
            const Shorts wanted = min(subtract(Shorts{} + kReserve, least), Shorts{} + Int16::kLimit);
            const Shorts amount = max(min(wanted, subtract(second, least) >> 1), Shorts{});
            repeat<0>(degree, [&](int i) GAUT_LAMBDA { output(c * degree + i, inputs[i], inputs[i] == least ? amount : -amount); });
        }
    }

private:
    std::vector<Shorts> inputs_;
};

// Writes r, scaled and such that the kernel rounds it down. Returns false if that would cut off a negative one.
static bool write_margins(const Frame& frame, const Limb* word, int n, float* margins) {
    // Integer sums, which are the same in any order, give the scale.
    const float* llr = frame.llr.data();
    Ints largest{}, sum{};
    for (int j = 0; j < n; j += kFloats) largest = max(largest, Ints(magnitude(load<Floats>(llr + j))));
    int32_t top = 0, total = 0;
    for (int i = 0; i < kFloats; ++i) top = std::max(top, largest[i]);
    const float unit = 4096 / std::max(load<float>(&top), 1e-30f);
    for (int j = 0; j < n; j += kFloats) sum += round_to_ints(magnitude(load<Floats>(llr + j)) * unit);
    for (int i = 0; i < kFloats; ++i) total += sum[i];
    const float scale = unit * std::min(kMeanSize * n / std::max(total, 1), 1.f);
    Floats least{};
    for (int j = 0; j < n; j += kFloats) {
        const Floats r = flip(load<Floats>(llr + j), lanes_of<Ints>(word[j >> 6] >> (j & 63))) * scale - 0.51f * Int16::kStep;
        least = min(least, r);
        store(margins + j, r);
    }
    return !negative_lanes(least + Int16::kLimit * Int16::kStep);
}

void prove_by_flow(const Graph& graph, const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words,
                   uint8_t* settled, Watch& watch) {
    const size_t n = frames.n, limbs = limbs_for(n);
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
    const Variant none{};
    const BpJob job{graph, {kSweeps, false, true, true, true}, {&none}, tried.size(), {margins.get(), tried.size(), int(n)},
                    {negative.data(), converged.data(), sweeps.data(), nullptr, nullptr, nullptr}, watch};
    Lanes<Messages<Transfer, true>>(job).run();
    for (size_t t = 0; t < tried.size(); ++t)
        settled[tried[t]] = std::all_of(&negative[t * limbs], &negative[t * limbs] + limbs, [](Limb limb) { return !limb; });
}

}  // namespace gaut
