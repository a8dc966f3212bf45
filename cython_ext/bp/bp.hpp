// Belief propagation (BP) on one graph, as a decoder.
//
// The kernel works on several frames at once, one in each lane of a vector. It is put together from four parts:
// lanes.hpp moves the frames into the lanes and out again, messages.hpp holds the state and the schedule,
// min_sum.hpp or sum_product.hpp is the rule of a check, and precision.hpp is the number format.
#pragma once

#include "bp/graph.hpp"
#include "core/frames.hpp"

namespace gaut {

// What all lanes of a vector have in common.
struct BpOptions {
    int iterations;
    bool sum_product;  // or else min-sum
    bool layered;      // or else flooding
    bool int16;        // or else float32
    bool early_stop;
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
    BpOptions options;
    std::vector<const Variant*> variants;
    size_t frames_per_variant;
    Frames frames;
    Decisions out;
    Watch& watch;
};

class Bp : public LaneDecoder {
public:
    // The graph must outlive the decoder.
    Bp(const Graph& graph, const BpOptions& options, const Variant& variant)
        : graph_(graph), options_(options), variant_(variant) {}

    int length() const override { return graph_.variables(); }
    int lanes() const override { return options_.int16 ? kLanes<Shorts> : kFloats; }
    int64_t edges() const override { return graph_.edges(); }
    bool shares_lanes_with(const LaneDecoder& other) const override;
    void decode_together(const std::vector<const LaneDecoder*>& decoders, const Frames& frames,
                         const Decisions& out, Watch& watch) const override;

private:
    const Graph& graph_;
    BpOptions options_;
    Variant variant_;
};

}  // namespace gaut
