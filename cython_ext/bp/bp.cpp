#include "bp/bp.hpp"

#include <tuple>

#include "bp/lanes.hpp"
#include "bp/lone.hpp"
#include "bp/min_sum.hpp"
#include "bp/sum_product.hpp"

namespace gaut {

template <class Rule>
__attribute__((noinline)) static void run_rule(const BpJob& job) {
    if constexpr (std::is_same_v<typename Rule::Precision, Float32>)
        if (job.frames.count == 1 && job.variants[0]->memory.empty()) return Lone<Rule>(job).run();
    if (job.options.layered) Lanes<Messages<Rule, true>>(job).run();
    else Lanes<Messages<Rule, false>>(job).run();
}

template <class Precision>
static void run_in(const BpJob& job) {
    job.options.sum_product ? run_rule<SumProduct<Precision>>(job) : run_rule<MinSum<Precision>>(job);
}

bool Bp::shares_lanes_with(const LaneDecoder& other) const {
    const auto common = [](const Bp& bp) {
        const BpOptions& o = bp.options_;
        return std::tuple(&bp.graph_, o.iterations, o.sum_product, o.layered, o.int16, o.early_stop);
    };
    const Bp* bp = dynamic_cast<const Bp*>(&other);
    return bp && common(*bp) == common(*this);
}

void Bp::decode_together(const std::vector<const LaneDecoder*>& decoders, const Frames& frames,
                         const Decisions& out, Watch& watch) const {
    BpJob job{graph_, options_, {}, frames.count / decoders.size(), frames, out, watch};
    for (const LaneDecoder* decoder : decoders) job.variants.push_back(&static_cast<const Bp*>(decoder)->variant_);
    options_.int16 ? run_in<Int16>(job) : run_in<Float32>(job);
}

}  // namespace gaut
