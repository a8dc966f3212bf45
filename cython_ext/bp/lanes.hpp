// The BP kernel: streams frames through the lanes, refilling each as soon as its frame ends.
#pragma once

#include "bp/messages.hpp"

namespace gaut {

// A Feed has
//   bool next(size_t& frame, float* row, Limb* hard)   the next frame as Frames::read gives it, if any
//   void finish(frame, word, converged, iterations)    takes a result, in any order
//   float* posterior(frame)                            where its totals go, or null
template <class State, class Feed>
class Lanes {
    using P = typename State::Precision;
    static constexpr int kWidth = State::kWidth;

public:
    Lanes(const Graph& graph, const BpOptions& options, Feed& feed, Watch& watch)
        : graph_(graph), options_(options), feed_(feed), watch_(watch), state_(graph, options),
          entering_(graph.variables()), word_(limbs_for(graph.variables())) {}

    void run() {
        unsigned fresh = refill(~0u >> (32 - kWidth)), busy = fresh;
        while (busy) {
            state_.iterate(fresh);
            watch_.spend(2 * graph_.edges() + graph_.variables());
            ++clock_;
            unsigned expired = 0;
            for (int i = 0; i < kWidth; i += kFloats)
                expired |= top_bits(clock_ - load<UInts>(started_ + i) == uint32_t(options_.iterations)) << i;
            expired &= busy;
            const unsigned tested = options_.early_stop ? busy : expired;
            const unsigned converged = tested ? state_.satisfied(tested) : 0;
            const unsigned ended = converged | expired;
            if (ended) retire(ended, converged);
            fresh = refill(ended);
            busy = (busy & ~ended) | fresh;
        }
    }

private:
    void retire(unsigned ended, unsigned converged) {
        state_.decide();
        for (; ended; ended &= ended - 1) {
            const int lane = __builtin_ctz(ended);
            state_.word(lane, word_.data());
            if (float* llr = feed_.posterior(frame_[lane])) state_.posterior(lane, llr);
            feed_.finish(frame_[lane], word_.data(), converged >> lane & 1, clock_ - started_[lane]);
        }
    }

    // Returns the lanes that got a frame.
    unsigned refill(unsigned empty) {
        unsigned filled = 0;
        for (; empty && admit(__builtin_ctz(empty)); empty &= empty - 1) filled |= empty & -empty;
        return filled;
    }

    // Frames that need no iteration end here, without taking the lane.
    GAUT_INLINE bool admit(int lane) {
        float* row = entering_.llr.data();
        if constexpr (std::is_same_v<P, Float32>) row = state_.row(lane);
        Limb* hard = entering_.hard.data();
        const int n = graph_.variables();
        size_t frame;
        while (feed_.next(frame, row, hard)) {
            const bool valid = (options_.early_stop || options_.iterations == 0) && graph_.satisfied_by(hard);
            if (valid || options_.iterations == 0) {
                if (float* llr = feed_.posterior(frame)) std::copy_n(row, n, llr);
                feed_.finish(frame, hard, valid, 0);
                watch_.spend(n);
                continue;
            }
            if constexpr (std::is_same_v<P, Int16>) {
                int16_t* steps = state_.row(lane);
                for (int j = 0; j < n; j += kWidth)
                    store(steps + j, P::quantize(load<Floats>(row + j), load<Floats>(row + j + kFloats)));
            }
            frame_[lane] = frame;
            started_[lane] = clock_;
            return true;
        }
        return false;
    }

    const Graph& graph_;
    const BpOptions options_;
    Feed& feed_;
    Watch& watch_;
    State state_;
    Frame entering_;
    std::vector<Limb> word_;
    size_t frame_[kWidth] = {};
    uint32_t started_[kWidth] = {}, clock_ = 0;
};

template <class P, class Rule, class Feed>
void run_schedule(const Graph& graph, const BpOptions& options, Feed& feed, Watch& watch) {
    if (options.layered) Lanes<Messages<P, Rule, true>, Feed>(graph, options, feed, watch).run();
    else Lanes<Messages<P, Rule, false>, Feed>(graph, options, feed, watch).run();
}

template <class P, class Feed>
void run_rule(const Graph& graph, const BpOptions& options, Feed& feed, Watch& watch) {
    if (options.sum_product) run_schedule<P, SumProduct<P>>(graph, options, feed, watch);
    else run_schedule<P, MinSum<P>>(graph, options, feed, watch);
}

template <class Feed>
void run_bp(const Graph& graph, const BpOptions& options, Feed& feed, Watch& watch) {
    if (options.int16) run_rule<Int16>(graph, options, feed, watch);
    else run_rule<Float32>(graph, options, feed, watch);
}

}  // namespace gaut
