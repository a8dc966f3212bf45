// Two binary decoders in series.
//
// The first decodes all frames. Where it reaches no code word, the second runs on each soft output of the first,
// and judges its candidates by the channel's own LLRs. Its words then compete as those of an ensemble do.
//
// Most frames need no soft output, and an ensemble knows only after its last path which do. So the first decoder
// runs at its full speed, and then makes its soft outputs in a second run on the frames that it failed on.
#include "ensemble/ensemble.hpp"

namespace gaut {

class Series : public Decoder {
public:
    Series(const Judge& judge, const Decoder& first, const Decoder& second, Soft soft, int first_paths)
        : judge_(judge), first_(first), second_(second), soft_(soft), first_paths_(first_paths) {}

    int length() const override { return judge_.length(); }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        first_.decode(frames, out, watch);
        fall_back(frames, out, nullptr, watch);
    }

    void decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const override {
        first_.decode_list(frames, out, collect, watch);
        fall_back(frames, out, collect, watch);
    }

    void hand_on(const Frames& frames, Soft soft, const Receiver& receive, Watch& watch) const override {
        const auto through_second = [&](const float* of_first) {
            second_.hand_on({of_first, frames.count, frames.n}, soft, receive, watch);
        };
        first_.hand_on(frames, soft_, through_second, watch);
    }

private:
    static std::vector<float> rows_of(const Frames& frames, const std::vector<uint32_t>& chosen) {
        std::vector<float> rows(chosen.size() * frames.n);
        copy_rows(frames.llr, frames.n, chosen, rows.data());
        return rows;
    }

    // `collect` may be empty.
    void fall_back(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const {
        std::vector<uint32_t> failed;
        std::vector<int32_t> first_iterations;
        for (size_t frame = 0; frame < frames.count; ++frame) {
            if (out.converged[frame]) continue;
            failed.push_back(frame);
            first_iterations.push_back(out.iterations[frame]);
        }
        if (failed.empty()) return;
        const int n = frames.n;
        const size_t limbs = limbs_for(n);
        const std::vector<float> llr = rows_of(frames, failed);
        std::vector<float> earlier_channel;
        if (frames.channel) earlier_channel = rows_of(frames.judged(), failed);
        const float* channel = frames.channel ? earlier_channel.data() : llr.data();

        DecisionBuffers buffers;
        const Decisions found = buffers.room_for(failed.size(), second_, out.effort);
        const auto collect_failed = [&](size_t i, const Limb* word) { return collect(failed[i], word); };
        int run = 0;
        const auto run_second = [&](const float* soft) {
            const Frames inputs{soft, failed.size(), n, channel};
            if (collect) second_.decode_list(inputs, found, collect_failed, watch);
            else second_.decode(inputs, found, watch);
            for (size_t i = 0; i < failed.size(); ++i) {
                const size_t frame = failed[i];
                const Limb* word = found.words + i * limbs;
                Limb* best = out.words + frame * limbs;
                bool wins = run == 0 || found.converged[i] > out.converged[frame];
                if (!wins && found.converged[i] == out.converged[frame])
                    wins = judge_.is_likelier(channel + i * n, word, best);
                if (!wins) continue;
                std::copy_n(word, limbs, best);
                out.converged[frame] = found.converged[i];
                out.iterations[frame] = std::min<int64_t>(int64_t(first_iterations[i]) + found.iterations[i], INT32_MAX);
                out.path[frame] = first_paths_ + run;
            }
            ++run;
        };
        first_.hand_on({llr.data(), failed.size(), n}, soft_, run_second, watch);
    }

    const Judge& judge_;
    const Decoder& first_;
    const Decoder& second_;
    const Soft soft_;
    const int first_paths_;
};

Decoder* new_series(const Judge& judge, const Decoder& first, const Decoder& second, Soft soft, int first_paths) {
    return new Series(judge, first, second, soft, first_paths);
}

}  // namespace gaut
