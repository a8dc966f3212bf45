// What is made of the code words that a decoder finds: a list of the likeliest, and posterior LLRs.
// fields/lists.hpp has what differs over GF(q).
//
// The cost of a word is the sum of |LLR| where it departs from the hard decision. Correlations differ by twice as
// much as costs do. So the max-log LLR of a bit is the least cost of a word with a 1 there, less that with a 0.
#pragma once

#include <map>

#include "core/frames.hpp"

namespace gaut {

// The cheapest distinct words of one frame. Of equally cheap ones the earlier comes first.
template <class AnyFrame>
class ShortList {
public:
    ShortList(const AnyFrame& frame, int limbs, size_t size) : frame_(frame), limbs_(limbs), size_(size) {}

    // As a Collector does.
    double take(const Limb* word) {
        const double cost = frame_.cost(word);
        const int limbs = limbs_;
        if (cost >= bound()) return bound();
        const auto [first, end] = words_.equal_range(cost);
        const auto is_same = [&](const auto& entry) { return std::equal(word, word + limbs, entry.second.begin()); };
        if (std::any_of(first, end, is_same)) return bound();
        words_.emplace_hint(end, cost, std::vector<Limb>(word, word + limbs));
        if (words_.size() > size_) words_.erase(std::prev(words_.end()));
        return bound();
    }

    // Writes the words one after the other, and returns their number.
    int32_t write(Limb* to) const {
        for (const auto& [cost, word] : words_) to = std::copy(word.begin(), word.end(), to);
        return words_.size();
    }

private:
    double bound() const { return words_.size() == size_ ? words_.rbegin()->first : INFINITY; }

    AnyFrame frame_;
    int limbs_;
    size_t size_;
    std::multimap<double, std::vector<Limb>> words_;
};

// The cheapest word of one frame, and for each bit the least cost of a rival, which is a word that differs there.
class Rivals {
public:
    Rivals(const Frame& frame, int n) : frame_(frame), rival_costs_(n, INFINITY) {}

    // As a Collector does.
    double take(const Limb* word) {
        const double cost = frame_.cost(word);
        const int limbs = frame_.hard.size();
        if (best_.empty()) best_.assign(word, word + limbs);
        // Where a new best word differs from the old one, that is now the cheapest rival.
        const double loser_cost = cost < best_cost_ ? best_cost_ : cost;
        bool has_changed = false;
        for_each_one(limbs, [&](int w) { return word[w] ^ best_[w]; }, [&](int j) {
            has_changed |= loser_cost < rival_costs_[j];
            rival_costs_[j] = std::min(rival_costs_[j], loser_cost);
        });
        if (cost < best_cost_) {
            best_cost_ = cost;
            best_.assign(word, word + limbs);
        }
        worst_cost_ = std::max(worst_cost_, cost);
        if (has_changed) bound_ = *std::max_element(rival_costs_.begin(), rival_costs_.end());
        return bound_;
    }

    // Without a word nothing was learned, and the posterior is the input. A bit without a rival is taken to be as
    // sure as the worst word is unlikely, and at least as sure as its own |LLR| and a typical one together.
    void write(float* posterior) const {
        const int n = rival_costs_.size();
        if (best_.empty()) {
            std::copy_n(frame_.llr.begin(), n, posterior);
            return;
        }
        const double typical = frame_.typical_size();
        for (int j = 0; j < n; ++j) {
            double size = rival_costs_[j] - best_cost_;
            if (size == INFINITY) size = std::max(worst_cost_ - best_cost_, std::fabs(frame_.llr[j]) + typical);
            size = std::min<double>(size, kCertain);
            posterior[j] = test_bit(best_.data(), j) ? -size : size;
        }
    }

private:
    Frame frame_;
    std::vector<Limb> best_;
    double best_cost_ = INFINITY;
    double worst_cost_ = 0;
    double bound_ = INFINITY;  // the cost of the dearest rival
    std::vector<double> rival_costs_;
};

// Decodes, and returns for each frame a Keeper that has taken its words. `frame` is working memory.
template <class Keeper, class AnyFrame, class... Options>
std::vector<Keeper> collected(const Decoder& decoder, const Frames& frames, const Decisions& out, Watch& watch,
                              AnyFrame frame, Options... options) {
    std::vector<Keeper> keepers;
    keepers.reserve(frames.count);
    for (size_t i = 0; i < frames.count; ++i) {
        frame.read(frames, i);
        keepers.emplace_back(frame, options...);
    }
    const auto collect = [&](size_t i, const Limb* word) {
        watch.spend(frames.n);
        return keepers[i].take(word);
    };
    decoder.decode_list(frames, out, collect, watch);
    return keepers;
}

// `words` has room for `size` words a frame.
template <class AnyFrame>
void decode_to_lists(const Decoder& decoder, const Frames& frames, size_t size, Limb* words, int32_t* counts,
                     Watch& watch, const AnyFrame& frame) {
    DecisionBuffers buffers;
    Effort effort;
    const Decisions out = buffers.room_for(frames.count, decoder, &effort);
    const int limbs = limbs_for(decoder.word_bits());
    const auto lists = collected<ShortList<AnyFrame>>(decoder, frames, out, watch, frame, limbs, size);
    for (size_t i = 0; i < frames.count; ++i) counts[i] = lists[i].write(words + i * size * limbs);
}

// Decodes, and fills in the posterior from the words that the decoder finds.
template <class AnyRivals, class... Arguments>
void decode_with_rivals(const Decoder& decoder, const Frames& frames, Decisions out, Watch& watch,
                        Arguments... arguments) {
    float* posterior = out.posterior;
    out.posterior = nullptr;
    const std::vector<AnyRivals> rivals = collected<AnyRivals>(decoder, frames, out, watch, arguments...);
    for (size_t i = 0; i < frames.count; ++i) rivals[i].write(posterior + i * frames.n);
}

inline void list_bits(const Decoder& decoder, const Frames& frames, size_t size, Limb* words, int32_t* counts,
                      Watch& watch) {
    decode_to_lists(decoder, frames, size, words, counts, watch, Frame(frames.n));
}

inline void max_log_of_bits(const Decoder& decoder, const Frames& frames, const Decisions& out, Watch& watch) {
    decode_with_rivals<Rivals>(decoder, frames, out, watch, Frame(frames.n), frames.n);
}

}  // namespace gaut
