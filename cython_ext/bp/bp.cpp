#include "bp/bp.hpp"

#include <tuple>

namespace gaut {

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
    (options_.sum_product ? run_sum_product : options_.int16 ? run_min_sum_int16 : run_min_sum_float32)(job);
}

}  // namespace gaut
