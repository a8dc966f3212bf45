// The BP kernel, which streams frames through the lanes of a vector.
//
// All lanes do one iteration together. A frame ends when its checks hold or its iterations are used up. Its lane
// then gets the next frame at once, so no lane waits for the slowest. A frame whose hard decision is already a code
// word ends in the intake, and never takes a lane.
#pragma once

#include "bp/intake.hpp"
#include "bp/messages.hpp"
#include "bp/sums.hpp"

namespace gaut {

template <class State>
class Lanes {
    using P = typename State::Precision;
    using V = typename P::Vector;
    static constexpr int kWidth = State::kWidth;

public:
    explicit Lanes(const BpJob& job)
        : job_(job),
          graph_(job.graph),
          options_(job.options),
          out_(job.out),
          n_(graph_.variables()),
          state_(graph_, options_, job.has_memory()),
          intake_(n_, options_),
          signs_(n_),
          sums_(job.out.soft == Soft::kSum ? n_ : 0),
          waiting_syndrome_(graph_.affine_checks()) {}

    void run() {
        LaneSet fresh = refill(first_lanes(kWidth));  // the lanes whose frame has had no iteration yet
        LaneSet busy = fresh;
        while (busy) {
            state_.iterate(fresh);
            if (sums_.is_wanted()) add_to_sums(fresh);
            job_.watch.spend(2 * graph_.edges() + n_);
            ++clock_;
            const LaneSet expired = lanes_at_last_iteration() & busy;
            const LaneSet tested = options_.early_stop ? busy : expired;
            fresh = 0;
            if (tested) {
                state_.decide(signs_);
                const LaneSet converged = graph_.satisfied_with_margin(signs_.masks(), state_.syndrome(), tested);
                const LaneSet ended = converged | expired;
                finish_lanes(ended, converged);
                fresh = refill(ended);
                busy = (busy & ~ended) | fresh;
            }
        }
    }

private:
    const Variant* variant_of(size_t frame) const {
        if (job_.variants.size() == 1) return job_.variants[0];  // saves a division
        return job_.variants[frame / job_.frames_per_variant];
    }

    GAUT_INLINE LaneSet lanes_at_last_iteration() const {
        LaneSet lanes = 0;
        for (int i = 0; i < kWidth; i += kFloats) {
            const UInts iterations = clock_ - load<UInts>(started_ + i);
            lanes |= LaneSet(top_bits(iterations == uint32_t(options_.iterations))) << i;
        }
        return lanes;
    }

    GAUT_INLINE void finish(size_t frame, const Signs<kWidth>& signs, int lane, bool converged, int iterations) {
        signs.word(lane, out_.words + frame * limbs_for(n_));
        out_.converged[frame] = converged;
        out_.iterations[frame] = iterations;
    }

    GAUT_INLINE void finish_lanes(LaneSet ended, LaneSet converged) {
        for (; ended; ended &= ended - 1) {
            const int lane = __builtin_ctzll(ended);
            finish(frame_[lane], signs_, lane, (converged >> lane) & 1, clock_ - started_[lane]);
            if (out_.posterior) write_posterior(lane);
        }
    }

    __attribute__((noinline)) void add_to_sums(LaneSet fresh) {
        sums_.add(fresh, [&](int j) GAUT_LAMBDA { return state_.total(j); });
    }

    void write_posterior(int lane) {
        const size_t start = frame_[lane] * n_;
        if (sums_.is_wanted()) sums_.write(lane, P(options_).step, job_.frames.llr + start, out_.posterior + start);
        else state_.posterior(lane, out_.posterior + start);
    }

    // Moves waiting frames into these lanes, and returns those that got one.
    LaneSet refill(const LaneSet empty) {
        LaneSet left = empty;
        while (left && (waiting_ || take_more())) {
            const LaneSet before = left;
            for (; left && waiting_; left &= left - 1, waiting_ &= waiting_ - 1) {
                const int lane = __builtin_ctzll(left);
                source_[lane] = __builtin_ctzll(waiting_);
                frame_[lane] = next_ - kWidth + source_[lane];
                started_[lane] = clock_;
                const Variant* variant = variant_of(frame_[lane]);
                if (variant != variant_[lane]) {
                    variant_[lane] = variant;
                    state_.set_variant(lane, *variant);
                }
            }
            state_.enter(intake_.values(), Route<V>(before & ~left, source_));
        }
        return empty & ~left;
    }

    const float* llr_of_frame(size_t frame) const { return job_.frames.llr + std::min(frame, job_.frames.count) * n_; }

    // Returns whether there is another frame for a lane. Those that need no iteration end here.
    bool take_more() {
        for (; !waiting_ && next_ < job_.frames.count; next_ += kWidth) {
            waiting_ = intake_.take(job_.frames, next_);
            job_.watch.spend(4 * n_);
            state_.prefetch(llr_of_frame(next_ + kWidth), llr_of_frame(next_ + 2 * kWidth));
            if (options_.early_stop || options_.iterations == 0) finish_without_iterating();
        }
        return waiting_;
    }

    GAUT_INLINE void finish_without_iterating() {
        for (size_t c = 0; c < waiting_syndrome_.size(); ++c) {
            waiting_syndrome_[c] = 0;
            for (int lane = 0; lane < kWidth && (waiting_ >> lane) != 0; ++lane)
                waiting_syndrome_[c] |= LaneSet(variant_of(next_ + lane)->syndrome[c]) << lane;
        }
        const LaneSet valid = graph_.satisfied_with_margin(intake_.signs().masks(), waiting_syndrome_.data(), waiting_);
        for (LaneSet ended = options_.iterations ? valid : waiting_; ended; ended &= ended - 1) {
            const int lane = __builtin_ctzll(ended);
            const size_t frame = next_ + lane;
            finish(frame, intake_.signs(), lane, (valid >> lane) & 1, 0);
            if (out_.posterior) copy_channel_to_posterior(frame, lane);
            waiting_ &= ~(LaneSet(1) << lane);
        }
    }

    void copy_channel_to_posterior(size_t frame, int lane) {
        const float* llr = job_.frames.llr + frame * n_;
        float* posterior = out_.posterior + frame * n_;
        for (int j = 0; j < n_; ++j) {
            if constexpr (kIsFixed<P>) posterior[j] = intake_.values()[j][lane] * options_.widths.step;
            else posterior[j] = std::clamp(llr[j], -kCertain, kCertain) + 0.f;
        }
    }

    const BpJob& job_;
    const Graph& graph_;
    const BpOptions& options_;
    const Decisions out_;
    const int n_;
    State state_;
    Intake<P> intake_;
    Signs<kWidth> signs_;
    Sums<V> sums_;
    std::vector<LaneSet> waiting_syndrome_;
    LaneSet waiting_ = 0;  // the lanes of the intake whose frames have not entered
    size_t next_ = 0;       // the first frame past those of the intake

    // These four have an entry for each lane.
    size_t frame_[kWidth] = {};
    const Variant* variant_[kWidth] = {};
    uint8_t source_[kWidth] = {};    // the lane of the intake that its frame came from
    uint32_t started_[kWidth] = {};  // the clock when its frame entered
    uint32_t clock_ = 0;             // the iterations so far
};

}  // namespace gaut
