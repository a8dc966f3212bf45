// The paths run one after the other, each on all frames of a batch that are still open. After each path its
// words are weighed against the best so far, and a frame is settled if a rule for stopping says so.
#include "ensemble/ensemble.hpp"

#include <memory>
#include <numeric>

#include "core/columns.hpp"

namespace gaut {

// The decoder of a path, if that can read the channel's own LLRs in columns; or else null.
static const ColumnDecoder* reader_of_columns(const Path& path) {
    if (path.transform) return nullptr;
    return dynamic_cast<const ColumnDecoder*>(path.decoder);
}

struct Ensemble : Decoder {
    const Judge& judge;
    const std::vector<Path> paths;
    const Stopping stopping;
    const bool only_columns;  // whether every path reads columns

    Ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping)
        : judge(judge), paths(paths), stopping(stopping),
          only_columns(std::all_of(paths.begin(), paths.end(), reader_of_columns)) {}

    int length() const override { return judge.length(); }
    int word_bits() const override { return judge.word_bits(); }
    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override;
};

// One batch of frames on its way through the paths. `out` holds the best word of each so far.
class EnsembleRun {
public:
    EnsembleRun(const Ensemble& ensemble, const Frames& frames, const Decisions& out, Watch& watch)
        : ensemble_(ensemble), paths_(ensemble.paths), frames_(frames), out_(out), watch_(watch),
          limbs_(limbs_for(ensemble.word_bits())), open_(frames.count), reached_(frames.count),
          settled_(frames.count), mapped_(limbs_) {
        std::iota(open_.begin(), open_.end(), 0);
    }

    void run() {
        for (size_t next = 0; next < paths_.size() && !open_.empty();) {
            if (const ColumnDecoder* decoder = reader_of_columns(paths_[next])) {
                run_on_columns(next, *decoder);
                ++next;
            } else if (const std::vector<const LaneDecoder*> sharing = sharing_lanes(next); !sharing.empty()) {
                run_in_lanes(next, sharing);
                next += sharing.size();
            } else {
                run_alone(next);
                ++next;
            }
            drop_settled_frames();
        }
    }

private:
    void run_on_columns(size_t number, const ColumnDecoder& decoder) {
        if (frames_in_columns_ != open_.size()) transpose_open_frames();
        decoder.decode_columns(columns_.get(), open_.size(), make_room(open_.size(), decoder), watch_);
        const int64_t first_work = decoder.work(1);
        const int64_t further_work = decoder.work(2) - first_work;
        const Spent spent = weigh(number, 0, false);
        out_.effort->paths += spent.frames;
        out_.effort->work += spent.frames * first_work + (spent.iterations - spent.frames) * further_work;
    }

    void run_in_lanes(size_t first, const std::vector<const LaneDecoder*>& sharing) {
        const Frames staged = stage(first, sharing.size());
        sharing[0]->decode_together(sharing, staged, make_room(staged.count, *sharing[0]), watch_);
        for (size_t i = 0; i < sharing.size(); ++i) {
            const Spent spent = weigh(first + i, i * open_.size(), true);
            out_.effort->paths += spent.frames;
            out_.effort->work += spent.iterations * sharing[i]->edges();
        }
    }

    // Such a decoder counts its own effort.
    void run_alone(size_t number) {
        const Decoder& decoder = *paths_[number].decoder;
        const Frames staged = stage(number, 1);
        decoder.decode(staged, make_room(staged.count, decoder), watch_);
        weigh(number, 0, false);
    }

    void drop_settled_frames() {
        if (ensemble_.only_columns) {
            // To transpose the frames again costs more than to carry a few settled ones along.
            const size_t settled = std::count(settled_.begin(), settled_.end(), 1);
            const size_t still_open = frames_.count - settled;
            if (8 * still_open > 7 * open_.size()) return;
        }
        size_t kept = 0;
        for (const uint32_t frame : open_) {
            open_[kept] = frame;
            kept += !settled_[frame];
        }
        open_.resize(kept);
    }

    void transpose_open_frames() {
        if (!columns_) columns_ = uninitialized<Floats>(blocks_for(open_.size()) * frames_.n);
        for (size_t first = 0; first < open_.size(); first += kFloats) {
            const int count = std::min<size_t>(kFloats, open_.size() - first);
            to_columns(frames_, &open_[first], count, &columns_[first / kFloats * frames_.n]);
        }
        frames_in_columns_ = open_.size();
    }

    // Where few frames are open, the following paths fill the idle lanes. What they find out of turn is
    // weighed in turn, so neither the words nor the effort depend on it.
    std::vector<const LaneDecoder*> sharing_lanes(size_t first) const {
        std::vector<const LaneDecoder*> sharing;
        for (size_t i = first; i < paths_.size(); ++i) {
            const auto* decoder = dynamic_cast<const LaneDecoder*>(paths_[i].decoder);
            if (!decoder) break;
            if (!sharing.empty()) {
                const bool has_room = (sharing.size() + 1) * open_.size() <= size_t(4 * decoder->lanes());
                if (!has_room || !sharing[0]->shares_lanes_with(*decoder)) break;
            }
            sharing.push_back(decoder);
        }
        return sharing;
    }

    // The open frames, once for each of these paths.
    Frames stage(size_t first, size_t count) {
        if (count == 1 && !paths_[first].transform && open_.size() == frames_.count) return frames_;
        const size_t n = paths_[first].decoder->length();
        const size_t size = count * open_.size() * n + Transform::kSpare;
        if (size > staged_size_) {
            staged_ = uninitialized<float>(size);
            staged_size_ = size;
        }
        float* to = staged_.get();
        for (size_t i = first; i < first + count; ++i, to += open_.size() * n) {
            if (paths_[i].transform) {
                paths_[i].transform->apply(frames_, open_, to);
                continue;
            }
            for (size_t f = 0; f < open_.size(); ++f) std::copy_n(frames_.llr + open_[f] * n, n, to + f * n);
        }
        watch_.spend(size);
        return {staged_.get(), count * open_.size(), int(n)};
    }

    Decisions make_room(size_t count, const Decoder& decoder) {
        const auto room = [](auto& buffer, size_t size) {
            buffer.resize(std::max(buffer.size(), size));
            return buffer.data();
        };
        return {room(words_, count * limbs_for(decoder.word_bits())), room(converged_, count),
                room(iterations_, count), room(inner_path_, count), nullptr, out_.effort};
    }

    // What a path took on the frames that were not yet settled.
    struct Spent {
        int64_t frames = 0;
        int64_t iterations = 0;
    };

    // Takes the results of one path, which begin at `slot`. Flags are joined by & and |, not by && and ||,
    // because a branch on them would often be mispredicted.
    Spent weigh(size_t number, size_t slot, bool is_bp) {
        const Path path = paths_[number];
        const Judge& judge = ensemble_.judge;
        const size_t stride = limbs_for(path.decoder->word_bits());
        const size_t paths_left = paths_.size() - 1 - number;
        const bool try_proof = ensemble_.stopping.on_proof && paths_left > 0;
        const bool starts_at_hard_decision = is_bp && !path.transform;
        // Local copies, which a store of a byte cannot change.
        const Decisions out = out_;
        const int limbs = limbs_;
        const Stopping stopping = ensemble_.stopping;
        const Limb* words = words_.data();
        const uint8_t* verdicts = converged_.data();
        const int32_t* iterations = iterations_.data();
        uint32_t* reached = reached_.data();
        uint8_t* settled = settled_.data();
        Spent spent;
        unproven_.resize(open_.size());
        uint32_t* unproven = unproven_.data();
        for (const uint32_t frame : open_) {
            const size_t i = slot++;
            if (settled[frame]) continue;
            ++spent.frames;
            spent.iterations += iterations[i];
            const Limb* word = words + i * stride;
            if (path.transform) word = path.transform->back(word, mapped_.data());
            const bool converged = path.trusted ? verdicts[i] : judge.is_code_word(word);
            reached[frame] += converged & (iterations[i] <= stopping.within);
            const bool stopped = reached[frame] == stopping.after;
            settled[frame] = stopped;
            if (number > 0 && !beats_leader(frame, word, converged)) continue;
            if (limbs == 1) out.words[frame] = *word;
            else std::copy_n(word, limbs, out.words + size_t(frame) * limbs);
            out.converged[frame] = converged;
            out.iterations[frame] = iterations[i];
            out.path[frame] = number;
            // A hard decision that is a code word is the likeliest, and needs no proof.
            const bool wants_proof = try_proof & converged & !stopped;
            const bool is_hard_decision = starts_at_hard_decision & (iterations[i] == 0);
            settled[frame] = stopped | (wants_proof & is_hard_decision);
            *unproven = frame;
            unproven += wants_proof & !is_hard_decision;
        }
        unproven_.resize(unproven - unproven_.data());
        // Successive cancellation is so quick that all of its remaining paths count as one of BP.
        const size_t paths_to_save = ensemble_.only_columns ? 1 : paths_left;
        if (!unproven_.empty()) judge.prove(frames_, unproven_, out_.words, paths_to_save, settled_.data(), watch_);
        return spent;
    }

    // A code word beats any other word; then the likelier wins, and then the earlier path.
    GAUT_INLINE bool beats_leader(size_t frame, const Limb* word, bool converged) const {
        if (converged != out_.converged[frame]) return converged;
        const Limb* leader = out_.words + frame * limbs_;
        return hamming_distance(word, leader, limbs_) != 0 &&
               ensemble_.judge.is_likelier(frames_.llr + frame * frames_.n, word, leader);
    }

    const Ensemble& ensemble_;
    const std::vector<Path>& paths_;
    const Frames frames_;
    const Decisions out_;
    Watch& watch_;
    const int limbs_;
    std::vector<uint32_t> open_;     // frames that a further path might improve
    std::vector<uint32_t> reached_;  // for each frame, the paths that count towards stopping
    std::vector<uint32_t> unproven_;
    std::vector<uint8_t> settled_, converged_;
    std::vector<Limb> mapped_, words_;
    std::vector<int32_t> iterations_, inner_path_;
    std::unique_ptr<float[]> staged_;
    size_t staged_size_ = 0;
    std::unique_ptr<Floats[]> columns_;
    size_t frames_in_columns_ = 0;  // frames only ever leave open_, so its size tells whether these are current
};

void Ensemble::decode(const Frames& frames, const Decisions& out, Watch& watch) const {
    // Every path reads the same columns, so a batch of them must stay in the second-level cache.
    const size_t batch = only_columns ? std::max(64, (1 << 15) / frames.n / 16 * 16) : frames.count;
    for (size_t first = 0; first < frames.count; first += batch) {
        const Frames part{frames.llr + first * frames.n, std::min(batch, frames.count - first), frames.n};
        const Decisions part_out{out.words + first * limbs_for(word_bits()), out.converged + first,
                                 out.iterations + first, out.path + first, nullptr, out.effort};
        EnsembleRun(*this, part, part_out, watch).run();
    }
}

Decoder* new_ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping) {
    return new Ensemble(judge, paths, stopping);
}

}  // namespace gaut
