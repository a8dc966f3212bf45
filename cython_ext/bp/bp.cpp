// Chooses the kernel for a job, by its number format, its rule, its schedule and its number of frames.
#include "bp/bp.hpp"

#include <tuple>

#include "bp/lanes.hpp"
#include "bp/lone.hpp"
#include "bp/min_sum.hpp"
#include "bp/sum_product.hpp"

namespace gaut {

template <class Rule>
__attribute__((noinline)) static void run_rule(const BpJob& job) {
    if constexpr (std::is_same_v<typename Rule::Precision, Float32>) {
        if (job.frames.count == 1 && job.variants[0]->memory.empty() && job.out.soft == Soft::kLast) {
            Lone<Rule>(job).run();
            return;
        }
    }
    if (job.options.layered) Lanes<Messages<Rule, true>>(job).run();
    else Lanes<Messages<Rule, false>>(job).run();
}

template <class Precision>
static void run_in(const BpJob& job) {
    if (job.options.sum_product) run_rule<SumProduct<Precision>>(job);
    else run_rule<MinSum<Precision>>(job);
}

static auto compared(const BpOptions& options) {
    const Widths& widths = options.widths;
    return std::tie(options.iterations, options.sum_product, options.layered, options.early_stop, options.format,
                    widths.step, widths.total_limit, widths.sizes);
}

// The narrowest lanes in which no sum of the format goes wrong.
int Bp::lane_bytes(bool remembers) const {
    if (options_.format == Format::kFloat32) return 4;
    if (options_.format == Format::kInt16) return 2;
    const int64_t message = options_.widths.message_limit();
    const int64_t total = options_.widths.total_limit;
    int64_t largest = total;  // a sum that saturates is limited to this anyway
    if (!options_.layered) largest = std::max(total, message * (graph_.max_variable_degree() + 1));  // it must be exact
    if (remembers) largest += 2 * total;
    if (largest <= INT8_MAX && !remembers) return 1;
    return largest <= INT16_MAX ? 2 : 4;
}

bool Bp::shares_lanes_with(const LaneDecoder& other) const {
    const Bp* bp = dynamic_cast<const Bp*>(&other);
    return bp && &bp->graph_ == &graph_ && compared(bp->options_) == compared(options_);
}

void Bp::decode_together(const std::vector<const LaneDecoder*>& decoders, const Frames& frames,
                         const Decisions& out, Watch& watch) const {
    BpJob job{graph_, options_, {}, frames.count / decoders.size(), frames, out, watch};
    for (const LaneDecoder* decoder : decoders) job.variants.push_back(&static_cast<const Bp*>(decoder)->variant_);
    const int bytes = lane_bytes(job.has_memory());
    if (options_.format == Format::kFloat32) run_in<Float32>(job);
    else if (options_.format == Format::kInt16) run_in<Int16>(job);
    else if (bytes == 1) run_rule<MinSum<Fixed<Bytes>>>(job);
    else if (bytes == 2) run_rule<MinSum<Fixed<Shorts>>>(job);
    else run_rule<MinSum<Fixed<Floats>>>(job);
}

}  // namespace gaut
