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

static auto as_tuple(const BpOptions& options) {
    return std::tuple(options.iterations, options.sum_product, options.layered, options.int16, options.early_stop);
}

bool Bp::shares_lanes_with(const LaneDecoder& other) const {
    const Bp* bp = dynamic_cast<const Bp*>(&other);
    return bp && &bp->graph_ == &graph_ && as_tuple(bp->options_) == as_tuple(options_);
}

void Bp::decode_together(const std::vector<const LaneDecoder*>& decoders, const Frames& frames,
                         const Decisions& out, Watch& watch) const {
    BpJob job{graph_, options_, {}, frames.count / decoders.size(), frames, out, watch};
    for (const LaneDecoder* decoder : decoders) job.variants.push_back(&static_cast<const Bp*>(decoder)->variant_);
    if (options_.int16) run_in<Int16>(job);
    else run_in<Float32>(job);
}

}  // namespace gaut
