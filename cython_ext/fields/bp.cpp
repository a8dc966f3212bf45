// Belief propagation over GF(q), which streams frames through the lanes of a vector as bp/lanes.hpp does.
//
// All lanes do one iteration of messages.hpp together. A frame ends when its checks hold or its iterations are used
// up, and its lane then gets the next frame at once.
#include <tuple>

#include "fields/messages.hpp"

namespace gaut {

class FieldBp : public LaneDecoder {
public:
    FieldBp(const Field& field, const FieldRows& checks, const FieldBpOptions& options)
        : field_(field), checks_(checks), options_(options), n_(checks.columns) {
        // A slot holds one factor of a belief. Those of the memory come first, and then one for each edge.
        std::vector<std::vector<int32_t>> slots(n_);
        for (size_t j = 0; j < options.memory.size(); ++j) slots[j].push_back(factors_.columns++);
        for (const int32_t j : checks.index) slots[j].push_back(factors_.columns++);
        for (const auto& own : slots) {
            factors_.index.insert(factors_.index.end(), own.begin(), own.end());
            factors_.start.push_back(factors_.index.size());
        }
    }

    int length() const override { return n_ * field_.q; }
    int word_bits() const override { return 8 * n_; }
    int lanes() const override { return kDoubles; }
    int64_t edges() const override { return checks_.index.size(); }

    bool shares_lanes_with(const LaneDecoder& other) const override {
        const auto as_tuple = [](const FieldBpOptions& o) {
            return std::tie(o.iterations, o.layered, o.early_stop, o.memory, o.syndrome);
        };
        const auto* bp = dynamic_cast<const FieldBp*>(&other);
        return bp && &bp->checks_ == &checks_ && as_tuple(bp->options_) == as_tuple(options_);
    }

    void decode_together(const std::vector<const LaneDecoder*>&, const Frames& frames, const Decisions& out,
                         Watch& watch) const override {
        if (field_.q == 3) run<Hartley<3>>(frames, out, watch);
        else if (field_.q == 4) run<Walsh<4>>(frames, out, watch);
        else if (field_.p == 2) run<Walsh<0>>(frames, out, watch);
        else run<Hartley<0>>(frames, out, watch);
    }

private:
    bool satisfied(const Symbol* word) const {
        for (int i = 0; i < checks_.rows(); ++i)
            if (checks_.row_times(field_, i, word) != options_.syndrome[i]) return false;
        return true;
    }

    void finish(const Decisions& out, size_t frame, const Symbol* word, bool converged, int iterations) const {
        const size_t limbs = limbs_for(word_bits());
        out.words[frame * limbs + limbs - 1] = 0;
        std::copy_n(word, n_, symbols_of(out.words + frame * limbs));
        out.converged[frame] = converged;
        out.iterations[frame] = iterations;
    }

    // Reads on to the next frame that needs an iteration, and returns whether there is one. The others end here.
    bool find_work(const Frames& frames, size_t& next, SymbolFrame& frame, const Decisions& out, Watch& watch) const {
        for (; next < frames.count; ++next) {
            find_peaks(frames.llr + next * frames.n, n_, field_.q, frame.hard.data(), frame.peaks.data());
            watch.spend(length());
            const bool is_tested = options_.early_stop || options_.iterations == 0;
            const bool valid = is_tested && satisfied(frame.hard.data());
            if (options_.iterations > 0 && !valid) return true;
            finish(out, next, frame.hard.data(), valid, 0);
            if (!out.posterior) continue;
            frame.read(frames, next);
            channel_posterior(frame, out.posterior + next * length());
        }
        return false;
    }

    void channel_posterior(const SymbolFrame& frame, float* to) const {
        const int q = field_.q;
        std::vector<float> weights = frame.gaps;
        std::vector<float> sums(n_ + kFloats);
        gaps_to_weights(weights.data(), length());
        for (int i = 0; i < length(); ++i) sums[i / q] += weights[i];
        take_logarithms(sums.data(), n_);
        for (int i = 0; i < length(); ++i) to[i] = bounded(-frame.gaps[i] - sums[i / q]);
    }

    template <class Group>
    __attribute__((noinline)) void run(const Frames& frames, const Decisions& out, Watch& watch) const {
        SymbolFrame frame(n_, field_.q);
        size_t next = 0;
        if (!find_work(frames, next, frame, out, watch)) return;
        FieldMessages<Group> state(field_, checks_, factors_, options_);
        std::vector<Symbol> words(size_t(kDoubles) * n_);
        std::vector<float> peaks(words.size());
        size_t frame_in[kDoubles] = {};  // for each lane, as are the next two
        const float* sources[kDoubles] = {};
        int iterations[kDoubles] = {};
        unsigned busy = 0;
        while (busy || next < frames.count) {
            unsigned fresh = 0;
            for (int lane = 0; lane < kDoubles && next < frames.count; ++lane) {
                if ((busy >> lane) & 1) continue;
                sources[lane] = frames.llr + next * frames.n;
                std::copy_n(frame.peaks.begin(), n_, &peaks[size_t(lane) * n_]);
                fresh |= 1u << lane;
                frame_in[lane] = next++;
                iterations[lane] = 0;
                find_work(frames, next, frame, out, watch);
            }
            if (fresh) state.enter(fresh, sources, peaks.data());
            busy |= fresh;
            state.iterate(fresh | ~busy, watch);  // an idle lane must not drift into numbers that are slow
            watch.spend(length());
            bool decided = false;
            for (int lane = 0; lane < kDoubles; ++lane) {
                if (!((busy >> lane) & 1)) continue;
                ++iterations[lane];
                const bool expired = iterations[lane] == options_.iterations;
                if (!expired && !options_.early_stop) continue;
                if (!decided) state.decide(words.data(), n_);  // for all lanes at once
                decided = true;
                const Symbol* word = &words[size_t(lane) * n_];
                const bool converged = satisfied(word);
                if (!converged && !expired) continue;
                finish(out, frame_in[lane], word, converged, iterations[lane]);
                if (out.posterior) state.posterior(lane, out.posterior + frame_in[lane] * length());
                busy &= ~(1u << lane);
            }
        }
    }

    const Field& field_;
    const FieldRows& checks_;
    const FieldBpOptions options_;
    const int n_;
    SparseRows factors_;  // row j lists the slots of variable j
};

Decoder* new_field_bp(const Field& field, const FieldRows& checks, const FieldBpOptions& options) {
    return new FieldBp(field, checks, options);
}

}  // namespace gaut
