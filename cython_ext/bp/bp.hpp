// Belief propagation (BP) on one graph, as a decoder.
//
// The kernel works on several frames at once, one in each lane of a vector. It is put together from four parts:
// lanes.hpp moves the frames into the lanes and out again, messages.hpp holds the state and the schedule,
// min_sum.hpp or sum_product.hpp is the rule of a check, and precision.hpp is the number format.
#pragma once

#include "bp/graph.hpp"
#include "core/frames.hpp"

namespace gaut {

enum class Format { kFloat32, kInt16, kFixed };

// The numbers of Format::kFixed, in whole steps. The scale and the offset of a Variant do not apply to it.
struct Widths {
    float step = 1;
    int total_limit = 0;
    std::vector<int16_t> sizes;  // of a check's message, for each least input up to the limit of the messages
    double scale = 1;            // these two are what `sizes` was made from
    int offset = 0;

    int message_limit() const { return int(sizes.size()) - 1; }
};

// What all lanes of a vector have in common.
struct BpOptions {
    int iterations;
    bool sum_product;  // or else min-sum
    bool layered;      // or else flooding
    bool early_stop;
    Format format;
    Widths widths;
};

// What may differ from lane to lane.
struct Variant {
    float scale;
    float offset;
    std::vector<float> memory;      // for each variable, or empty
    std::vector<uint8_t> syndrome;  // for each affine check
};

// One call of the kernel. Frame i is decoded with variants[i / frames_per_variant].
struct BpJob {
    const Graph& graph;
    const BpOptions& options;
    std::vector<const Variant*> variants;
    size_t frames_per_variant;
    Frames frames;
    Decisions out;
    Watch& watch;

    bool has_memory() const {
        return std::any_of(variants.begin(), variants.end(), [](const Variant* variant) { return !variant->memory.empty(); });
    }
};

class Bp : public LaneDecoder {
public:
    // The graph must outlive the decoder.
    Bp(const Graph& graph, const BpOptions& options, const Variant& variant)
        : graph_(graph), options_(options), variant_(variant) {}

    int length() const override { return graph_.variables(); }
    int lanes() const override { return kVectorBytes / lane_bytes(!variant_.memory.empty()); }
    int64_t edges() const override { return graph_.edges(); }
    bool keeps_signs() const override { return options_.format != Format::kFixed; }
    bool shares_lanes_with(const LaneDecoder& other) const override;
    void decode_together(const std::vector<const LaneDecoder*>& decoders, const Frames& frames,
                         const Decisions& out, Watch& watch) const override;

private:
    int lane_bytes(bool remembers) const;

    const Graph& graph_;
    BpOptions options_;
    Variant variant_;
};

}  // namespace gaut
