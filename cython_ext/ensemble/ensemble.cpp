#include "ensemble/ensemble.hpp"

#include <memory>
#include <numeric>

namespace gaut {

struct Ensemble : Decoder {
    const Judge& judge;
    const std::vector<Path> paths;
    const Stopping stopping;

    Ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping)
        : judge(judge), paths(paths), stopping(stopping) {}

    int length() const override { return judge.length(); }
    int word_bits() const override { return judge.word_bits(); }
    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override;
};

// One batch of frames on its way through the paths. `out` holds the best word of each so far.
class Contest {
public:
    Contest(const Ensemble& ensemble, const Frames& frames, const Decisions& out, Watch& watch)
        : ensemble_(ensemble), paths_(ensemble.paths), frames_(frames), out_(out), watch_(watch),
          limbs_(limbs_for(ensemble.word_bits())), open_(frames.count), reached_(frames.count),
          settled_(frames.count), mapped_(limbs_) {
        std::iota(open_.begin(), open_.end(), 0);
    }

    void run() {
        for (size_t first = 0; first < paths_.size() && !open_.empty();) {
            const std::vector<const LaneDecoder*> sharing = sharing_lanes(first);
            const size_t count = std::max<size_t>(sharing.size(), 1);
            const Frames staged = stage(first, count);
            const Decisions found = make_room(staged.count, *paths_[first].decoder);
            if (sharing.empty()) paths_[first].decoder->decode(staged, found, watch_);
            else sharing[0]->decode_together(sharing, staged, found, watch_);
            for (size_t i = 0; i < count; ++i) weigh(first + i, i * open_.size(), sharing.empty() ? nullptr : sharing[i]);
            first += count;
            size_t kept = 0;
            for (const uint32_t frame : open_) {
                open_[kept] = frame;
                kept += !settled_[frame];
            }
            open_.resize(kept);
        }
    }

private:
    // Where few frames are open, the following paths fill the idle lanes. What they find out of turn is
    // weighed in turn, so neither the words nor the effort depend on it.
    std::vector<const LaneDecoder*> sharing_lanes(size_t first) const {
        std::vector<const LaneDecoder*> sharing;
        for (size_t i = first; i < paths_.size(); ++i) {
            const auto* decoder = dynamic_cast<const LaneDecoder*>(paths_[i].decoder);
            if (!decoder) break;
            if (i > first && ((i - first + 1) * open_.size() > size_t(4 * decoder->lanes()) ||
                              !sharing[0]->shares_lanes_with(*decoder)))
                break;
            sharing.push_back(decoder);
        }
        return sharing;
    }

    // The open frames, once for each of these paths.
    Frames stage(size_t first, size_t count) {
        if (count == 1 && !paths_[first].transform && open_.size() == frames_.count) return frames_;
        const size_t n = paths_[first].decoder->length(), size = count * open_.size() * n + Transform::kSpare;
        if (size > staged_size_) staged_.reset(new float[staged_size_ = size]);
        float* to = staged_.get();
        for (size_t i = first; i < first + count; ++i, to += open_.size() * n) {
            if (paths_[i].transform) paths_[i].transform->apply(frames_, open_, to);
            else for (size_t f = 0; f < open_.size(); ++f) std::copy_n(frames_.llr + open_[f] * n, n, to + f * n);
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

    // Takes the results of one path, from `slot` on. `bp` is its decoder if that has counted no effort.
    void weigh(size_t number, size_t slot, const LaneDecoder* bp) {
        const Path path = paths_[number];
        const Judge& judge = ensemble_.judge;
        const size_t stride = limbs_for(path.decoder->word_bits()), paths_left = paths_.size() - 1 - number;
        const bool try_proof = ensemble_.stopping.on_proof && paths_left > 0;
        // Local copies, which a store of a byte cannot change.
        const Decisions out = out_;
        const int limbs = limbs_;
        const Stopping stopping = ensemble_.stopping;
        const Limb* words = words_.data();
        const uint8_t* verdicts = converged_.data();
        const int32_t* used = iterations_.data();
        uint32_t* reached = reached_.data();
        uint8_t* settled = settled_.data();
        int64_t runs = 0, iterations = 0;
        unproven_.resize(open_.size());
        uint32_t* unproven = unproven_.data();
        for (const uint32_t frame : open_) {
            const size_t i = slot++;
            if (settled[frame]) continue;
            ++runs;
            iterations += used[i];
            const Limb* word = words + i * stride;
            if (path.transform) word = path.transform->back(word, mapped_.data());
            const bool converged = path.trusted ? verdicts[i] : judge.is_code_word(word);
            const bool stopped = (reached[frame] += converged & (used[i] <= stopping.within)) == stopping.after;
            settled[frame] = stopped;
            if (number > 0 && !beats_leader(frame, word, converged)) continue;
            if (limbs == 1) out.words[frame] = *word;
            else std::copy_n(word, limbs, out.words + size_t(frame) * limbs);
            out.converged[frame] = converged;
            out.iterations[frame] = used[i];
            out.path[frame] = number;
            // Without an iteration or a transform, the word of BP is the hard decision itself.
            const bool wanted = try_proof & converged & !stopped, plain = (bp && !path.transform) & (used[i] == 0);
            settled[frame] = stopped | (wanted & plain);
            *unproven = frame;
            unproven += wanted & !plain;
        }
        unproven_.resize(unproven - unproven_.data());
        if (bp) out_.effort->paths += runs, out_.effort->work += iterations * bp->edges();
        if (!unproven_.empty()) judge.prove(frames_, unproven_, out_.words, paths_left, settled_.data(), watch_);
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
};

void Ensemble::decode(const Frames& frames, const Decisions& out, Watch& watch) const {
    Contest(*this, frames, out, watch).run();
}

Decoder* new_ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping) {
    return new Ensemble(judge, paths, stopping);
}

}  // namespace gaut
