// Runs the paths of an ensemble on a batch of frames.
//
// The paths run one after the other. Each of them decodes all frames that are still open. Its word for a frame
// is then compared with the best word so far, and replaces it if it is better. A frame is settled, and leaves
// the open ones, when enough paths have reached a code word or when its word is proved to be the likeliest.
//
// There are three ways to run a path. Belief propagation (BP) holds one frame in each lane of a vector, so
// several paths on one graph can run together when few frames are open. Successive cancellation reads the
// frames in columns, which are made once for all paths. Any other decoder is simply called.
#include "ensemble/ensemble.hpp"

#include <memory>
#include <numeric>

#include "core/columns.hpp"

namespace gaut {

// The decoder of a path, if that can read the channel's own LLRs in columns; or else null.
static const ColumnDecoder* column_decoder_of(const Path& path) {
    if (path.transform) return nullptr;
    return dynamic_cast<const ColumnDecoder*>(path.decoder);
}

struct Ensemble : Decoder {
    const Judge& judge;
    const std::vector<Path> paths;
    const Stopping stopping;
    const bool all_read_columns;

    Ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping)
        : judge(judge),
          paths(paths),
          stopping(stopping),
          all_read_columns(std::all_of(paths.begin(), paths.end(), column_decoder_of)) {}

    int length() const override { return judge.length(); }
    int word_bits() const override { return judge.word_bits(); }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        decode_list(frames, out, nullptr, watch);
    }

    // The list has the word of each path that runs. No path is skipped on a proof, which would shorten it.
    void decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const override;
    void hand_on(const Frames& frames, Soft soft, const Receiver& receive, Watch& watch) const override;
};

// One batch of frames on its way through the paths.
class EnsembleRun {
public:
    // `collect` may be empty.
    EnsembleRun(const Ensemble& ensemble, const Frames& frames, const Decisions& best, const Collector& collect,
                Watch& watch)
        : ensemble_(ensemble),
          paths_(ensemble.paths),
          frames_(frames),
          judged_(frames.judged()),
          best_(best),
          collect_(collect),
          watch_(watch),
          limbs_(limbs_for(ensemble.word_bits())),
          open_frames_(frames.count),
          successes_(frames.count),
          settled_(frames.count),
          mapped_word_(limbs_),
          preimages_(2 * limbs_) {
        std::iota(open_frames_.begin(), open_frames_.end(), 0);
    }

    void run() {
        size_t next_path = 0;
        while (next_path < paths_.size() && !open_frames_.empty()) {
            next_path += run_paths_from(next_path);
            drop_settled_frames();
        }
    }

private:
    static constexpr size_t kMostFramesPerLane = 4;  // with more, the lanes are busy without further paths

    // What a path took on the frames that were not yet settled.
    struct Spent {
        int64_t frames = 0;
        int64_t iterations = 0;
    };

    // Runs one path, or several together, and returns how many.
    size_t run_paths_from(size_t first_path) {
        const ColumnDecoder* column_decoder = column_decoder_of(paths_[first_path]);
        if (column_decoder && !frames_.channel) {
            run_on_columns(first_path, *column_decoder);
            return 1;
        }
        const std::vector<const LaneDecoder*> group = decoders_sharing_lanes(first_path);
        if (group.empty()) {
            run_alone(first_path);
            return 1;
        }
        run_in_lanes(first_path, group);
        return group.size();
    }

    void run_on_columns(size_t path_index, const ColumnDecoder& decoder) {
        const size_t count = open_frames_.size();
        if (frames_in_columns_ != count) transpose_open_frames();
        decoder.decode_columns(columns_.get(), count, results_.room_for(count, decoder, best_.effort), watch_);
        const Spent spent = take_results(path_index, 0, /* starts_at_signs */ false);
        const int64_t first_work = decoder.work(1);
        const int64_t further_work = decoder.work(2) - first_work;
        best_.effort->paths += spent.frames;
        best_.effort->work += spent.frames * first_work + (spent.iterations - spent.frames) * further_work;
    }

    // The results are taken in the order of the paths, and a result for a settled frame is passed over. So neither
    // the words nor the effort depend on which paths ran together.
    void run_in_lanes(size_t first_path, const std::vector<const LaneDecoder*>& group) {
        const LaneDecoder& first = *group.front();
        const Frames inputs = prepare_inputs(first_path, group.size());
        first.decode_together(group, inputs, results_.room_for(inputs.count, first, best_.effort), watch_);
        for (size_t i = 0; i < group.size(); ++i) {
            const Spent spent = take_results(first_path + i, i * open_frames_.size(), first.keeps_signs());
            best_.effort->paths += spent.frames;
            best_.effort->work += spent.iterations * group[i]->edges();
        }
    }

    // Such a decoder counts its own effort.
    void run_alone(size_t path_index) {
        const Decoder& decoder = *paths_[path_index].decoder;
        Frames inputs = prepare_inputs(path_index, 1);
        std::vector<float> channel;
        if (frames_.channel) {
            channel.resize(inputs.count * inputs.n + Transform::kSpare);
            write_open_frames(paths_[path_index], judged_, channel.data());
            inputs.channel = channel.data();
        }
        decoder.decode(inputs, results_.room_for(inputs.count, decoder, best_.effort), watch_);
        take_results(path_index, 0, /* starts_at_signs */ false);
    }

    void drop_settled_frames() {
        if (ensemble_.all_read_columns) {
            // To transpose the frames again costs more than to carry a few settled ones along.
            const size_t settled = std::count(settled_.begin(), settled_.end(), 1);
            const size_t still_open = frames_.count - settled;
            if (8 * still_open > 7 * open_frames_.size()) return;
        }
        size_t kept = 0;
        for (const uint32_t frame : open_frames_) {
            open_frames_[kept] = frame;
            kept += !settled_[frame];
        }
        open_frames_.resize(kept);
    }

    void transpose_open_frames() {
        const size_t open_count = open_frames_.size();
        if (!columns_) columns_ = uninitialized<Floats>(blocks_for(open_count) * frames_.n);
        for (size_t first = 0; first < open_count; first += kFloats) {
            const int count = std::min<size_t>(kFloats, open_count - first);
            to_columns(frames_, &open_frames_[first], count, &columns_[first / kFloats * frames_.n]);
        }
        frames_in_columns_ = open_count;
    }

    // The decoder of this path, and those of the following paths that can fill its idle lanes. The list is empty
    // if the path does not run BP.
    std::vector<const LaneDecoder*> decoders_sharing_lanes(size_t first_path) const {
        std::vector<const LaneDecoder*> group;
        for (size_t i = first_path; i < paths_.size(); ++i) {
            const auto* decoder = dynamic_cast<const LaneDecoder*>(paths_[i].decoder);
            if (!decoder) break;
            if (!group.empty()) {
                const size_t frames_with_it = (group.size() + 1) * open_frames_.size();
                if (frames_with_it > kMostFramesPerLane * decoder->lanes()) break;
                if (!group.front()->shares_lanes_with(*decoder)) break;
            }
            group.push_back(decoder);
        }
        return group;
    }

    // Returns the open frames as the decoders of these paths take them: first all for one path, then for the next.
    Frames prepare_inputs(size_t first_path, size_t path_count) {
        const size_t open_count = open_frames_.size();
        const bool needs_no_copy = path_count == 1 && !paths_[first_path].transform && open_count == frames_.count;
        if (needs_no_copy) return frames_;
        const size_t length = paths_[first_path].decoder->length();
        const size_t size = path_count * open_count * length + Transform::kSpare;
        if (size > inputs_size_) {
            inputs_ = uninitialized<float>(size);
            inputs_size_ = size;
        }
        for (size_t i = 0; i < path_count; ++i)
            write_open_frames(paths_[first_path + i], frames_, inputs_.get() + i * open_count * length);
        watch_.spend(size);
        return {inputs_.get(), path_count * open_count, int(length)};
    }

    void write_open_frames(const Path& path, const Frames& frames, float* to) const {
        if (path.transform) path.transform->apply(frames, open_frames_, to);
        else copy_rows(frames.llr, frames.n, open_frames_, to);
    }

    // Compares the results of one path with the best words, and settles the frames that need no further path.
    // The result for the first open frame has the number `first_result`.
    //
    // Flags are joined by & and |, not by && and ||, because a branch on them would often be mispredicted.
    Spent take_results(size_t path_index, size_t first_result, bool starts_at_signs) {
        const Path path = paths_[path_index];
        const Judge& judge = ensemble_.judge;
        const size_t result_limbs = limbs_for(path.decoder->word_bits());
        const size_t paths_left = paths_.size() - 1 - path_index;
        const bool may_prove = ensemble_.stopping.on_proof && paths_left > 0 && !collect_;
        const bool starts_at_hard_decision = starts_at_signs && !path.transform && !frames_.channel;
        const bool has_more_to_do = path.preimages.image || collect_;
        to_prove_.resize(open_frames_.size());

        // The compiler must assume that a store of a byte changes any member, but it cannot change these copies.
        const Decisions best = best_;
        const int limbs = limbs_;
        const Stopping stopping = ensemble_.stopping;
        const Limb* words = results_.words.data();
        const uint8_t* decoder_converged = results_.converged.data();
        const int32_t* iterations = results_.iterations.data();
        uint32_t* successes = successes_.data();
        uint8_t* settled = settled_.data();
        uint32_t* next_to_prove = to_prove_.data();

        Spent spent;
        size_t next_result = first_result;
        for (const uint32_t frame : open_frames_) {
            const size_t result = next_result++;
            if (settled[frame]) continue;
            ++spent.frames;
            spent.iterations += iterations[result];

            const Limb* decided = words + result * result_limbs;
            const Limb* word = decided;
            if (path.transform) word = path.transform->back(word, mapped_word_.data());
            bool is_code_word = path.trusted ? decoder_converged[result] : judge.is_code_word(word);
            if (has_more_to_do && is_code_word) {
                if (path.preimages.image) is_code_word = path.preimages.image->is_code_word(decided);
                if (is_code_word) word = likeliest_candidate(path.preimages, frame, word);
            }
            successes[frame] += is_code_word & (iterations[result] <= stopping.within);
            const bool has_enough_successes = successes[frame] == stopping.after;
            settled[frame] = has_enough_successes;
            if (path_index > 0 && !beats_best_word(frame, word, is_code_word)) continue;

            if (limbs == 1) best.words[frame] = *word;
            else std::copy_n(word, limbs, best.words + size_t(frame) * limbs);
            best.converged[frame] = is_code_word;
            best.iterations[frame] = iterations[result];
            best.path[frame] = path_index;

            // A hard decision that is a code word is the likeliest, and needs no proof.
            const bool wants_proof = may_prove & is_code_word & !has_enough_successes;
            const bool is_hard_decision = starts_at_hard_decision & (iterations[result] == 0);
            settled[frame] = has_enough_successes | (wants_proof & is_hard_decision);
            *next_to_prove = frame;
            next_to_prove += wants_proof & !is_hard_decision;
        }
        to_prove_.resize(next_to_prove - to_prove_.data());
        settle_by_proof(paths_left);
        return spent;
    }

    // The candidates of a path are this code word, and with an endomorphism all others that have the same image.
    __attribute__((noinline)) const Limb* likeliest_candidate(const Preimages& preimages, size_t frame,
                                                              const Limb* word) {
        if (collect_) collect_(frame, word);
        const Limb* likeliest = word;
        Limb* kept = preimages_.data();
        Limb* candidate = kept + limbs_;
        for (size_t i = 1; i < preimages.count; ++i) {
            ensemble_.judge.add(word, preimages.kernel + i * limbs_, candidate);
            if (collect_) collect_(frame, candidate);
            if (ensemble_.judge.is_likelier(judged_.llr + frame * judged_.n, candidate, likeliest)) {
                std::swap(kept, candidate);
                likeliest = kept;
            }
        }
        watch_.spend(preimages.count * judged_.n);
        return likeliest;
    }

    // A code word beats any other word; then the likelier wins, and then the earlier path.
    GAUT_INLINE bool beats_best_word(size_t frame, const Limb* word, bool is_code_word) const {
        if (is_code_word != best_.converged[frame]) return is_code_word;
        const Limb* best_word = best_.words + frame * limbs_;
        if (hamming_distance(word, best_word, limbs_) == 0) return false;
        return ensemble_.judge.is_likelier(judged_.llr + frame * judged_.n, word, best_word);
    }

    void settle_by_proof(size_t paths_left) {
        if (to_prove_.empty()) return;
        // Successive cancellation is so quick that all of its remaining paths count as one of BP.
        if (ensemble_.all_read_columns) paths_left = 1;
        ensemble_.judge.prove(judged_, to_prove_, best_.words, paths_left, settled_.data(), watch_);
    }

    const Ensemble& ensemble_;
    const std::vector<Path>& paths_;
    const Frames frames_;
    const Frames judged_;
    const Decisions best_;  // for each frame, the best word so far
    const Collector& collect_;
    Watch& watch_;
    const int limbs_;  // of a code word

    std::vector<uint32_t> open_frames_;  // those that a further path might improve
    std::vector<uint32_t> successes_;    // for each frame, the paths that count towards stopping
    std::vector<uint8_t> settled_;       // for each frame, whether it needs no further path
    std::vector<uint32_t> to_prove_;     // the frames whose best word is new, and may be the likeliest

    DecisionBuffers results_;        // of the paths that ran last
    std::vector<Limb> mapped_word_;  // one of their words, after the way back
    std::vector<Limb> preimages_;    // room for two more
    std::unique_ptr<float[]> inputs_;
    size_t inputs_size_ = 0;
    std::unique_ptr<Floats[]> columns_;
    size_t frames_in_columns_ = 0;  // no frame reopens, so this number tells whether the columns are current
};

void Ensemble::decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const {
    size_t batch = frames.count;
    if (all_read_columns) {
        // Every path reads the same columns, so a batch of them must stay in the second-level cache.
        constexpr int kCachedFloats = 1 << 15;
        batch = std::max(64, kCachedFloats / frames.n / 16 * 16);
    }
    const size_t limbs = limbs_for(word_bits());
    for (size_t first = 0; first < frames.count; first += batch) {
        const size_t count = std::min(batch, frames.count - first);
        const Decisions part_out{out.words + first * limbs, out.converged + first, out.iterations + first,
                                 out.path + first, /* posterior */ nullptr, out.effort};
        Collector collect_part;
        if (collect) collect_part = [&](size_t frame, const Limb* word) { return collect(first + frame, word); };
        EnsembleRun(*this, frames.part(first, count), part_out, collect_part, watch).run();
    }
}

// What a path knows of the image under an endomorphism does not determine the bits of the code, so it hands on nothing.
void Ensemble::hand_on(const Frames& frames, Soft soft, const Receiver& receive, Watch& watch) const {
    std::vector<uint32_t> all(frames.count);
    std::iota(all.begin(), all.end(), 0);
    std::vector<float> inputs;
    std::vector<float> llr(frames.count * frames.n + Transform::kSpare);
    for (const Path& path : paths) {
        if (path.preimages.image) continue;
        if (!path.transform) {
            path.decoder->hand_on(frames, soft, receive, watch);
            continue;
        }
        const int length = path.decoder->length();
        inputs.resize(frames.count * length + Transform::kSpare);
        path.transform->apply(frames, all, inputs.data());
        const auto map_back = [&](const float* of_path) {
            path.transform->soft_back({of_path, frames.count, length}, frames.n, llr.data());
            receive(llr.data());
        };
        path.decoder->hand_on({inputs.data(), frames.count, length}, soft, map_back, watch);
    }
}

Decoder* new_ensemble(const Judge& judge, const std::vector<Path>& paths, const Stopping& stopping) {
    return new Ensemble(judge, paths, stopping);
}

}  // namespace gaut
