// List decoding by successive cancellation, with one path in each lane.
//
// No path is ever copied. A node reports from which slot each of its surviving paths came, and its parent
// applies that as it loads its own LLRs and bits. They are stored in rows, with one lane for each slot. Only the
// LLRs of the nodes above kPieceLevel are in strands instead.
#pragma once

#include "core/columns.hpp"
#include "core/prefetcher.hpp"
#include "sc/metrics.hpp"
#include "sc/rules.hpp"
#include "sc/strands.hpp"
#include "sc/tree.hpp"

namespace gaut {

class ListDecoder {
public:
    virtual ~ListDecoder() = default;
    // `llr` and `word` have one frame in each lane. Decodes the frames in the given lanes, and writes their x.
    // Unless `report` is empty, it first writes the x of each survivor, the best first, and reports its lane.
    // Returns the lanes in which no path passes the final checks. Those get the best path, and report nothing.
    virtual unsigned decode(const Floats* llr, unsigned lanes, UInts* word, const std::function<void(int)>& report) = 0;
};

// `Width` is as in Metrics.
template <class Rule, int Width>
class PathList : public ListDecoder {
public:
    PathList(const Tree& tree, int list_size, Prefetcher& prefetcher, Watch& watch)
        : tree_(tree), kinds_(tree.kinds.data()), prefetcher_(prefetcher), watch_(watch), metrics_(list_size),
          sums_(tree, width()), strands_(tree, width() * kFloats, metrics_.lanes()),
          words_(uninitialized<UInts>(size_t(pieces_for(tree.size)) * width())) {}

    unsigned decode(const Floats* llr, unsigned lanes, UInts* word, const std::function<void(int)>& report) override {
        const int frames_at_once = std::max(1, kFloats / metrics_.lanes());
        if (tree_.levels > kPieceLevel) strands_.take_block(llr);
        unsigned failed = 0;
        while (lanes) {
            int frames[kFloats];
            int count = 0;
            for (; lanes && count < frames_at_once; lanes &= lanes - 1) frames[count++] = __builtin_ctz(lanes);
            Ints frame_of_lane{};
            for (int i = 0; i < kFloats; ++i) frame_of_lane[i] = frames[std::min(i / metrics_.lanes(), count - 1)];
            decode_frames(llr, frame_of_lane);
            const Ints best_of_all = metrics_.best_slot();
            const Ints best = tree_.final_checks ? best_that_passes() : best_of_all;
            for (int i = 0; i < count; ++i) {
                const int first_slot = i * metrics_.lanes();
                const bool has_failed = tree_.final_checks && is_empty(best[first_slot]);
                if (report && !has_failed) report_survivors(best[first_slot], first_slot, word, frames[i], report);
                copy_word(has_failed ? best_of_all[first_slot] : best[first_slot], word, frames[i]);
                failed |= unsigned(has_failed) << frames[i];
            }
        }
        return failed;
    }

private:
    static constexpr int kRoom = Metrics<Width>::kRoom;

    GAUT_INLINE int width() const { return metrics_.width(); }
    GAUT_INLINE Floats* llr_at(int level) { return &llr_[size_t(width()) << level]; }

    void decode_frames(const Floats* llr, Ints frame_of_lane) {
        metrics_.reset();
        sums_.clear();
        Ints source[kRoom];
        if (tree_.levels > kPieceLevel) {
            strands_.choose_frames(frame_of_lane);
            if (kinds_[1] == Node::kZero) std::fill_n(words_.get(), pieces_for(tree_.size) * width(), UInts{});
            else large_branch(tree_.levels, 1, words_.get(), source);
            return;
        }
        Floats* root = llr_at(tree_.levels);
        for (int j = 0; j < tree_.size; ++j) std::fill_n(root + j * width(), width(), pick<1>(llr + j, frame_of_lane));
        switch (tree_.levels) {
            case 0: visit<0>(1, words_.get(), source); break;
            case 1: visit<1>(1, words_.get(), source); break;
            case 2: visit<2>(1, words_.get(), source); break;
            case 3: visit<3>(1, words_.get(), source); break;
            case 4: visit<4>(1, words_.get(), source); break;
            default: visit<5>(1, words_.get(), source);
        }
        watch_.spend(width() * (width() + 4) << tree_.levels);
    }

    bool is_empty(int slot) { return metrics_[slot / kFloats][slot % kFloats] == INFINITY; }

    // Empties the slots of the paths that fail a final check.
    Ints best_that_passes() {
        for (int v = 0; v < width(); ++v) metrics_[v] = sums_.fails(v) ? splat(INFINITY) : metrics_[v];
        return metrics_.best_slot();
    }

    void copy_word(int slot, UInts* word, int frame) const {
        for (int piece = 0; piece < pieces_for(tree_.size); ++piece)
            word[piece][frame] = words_[piece * width() + slot / kFloats][slot % kFloats];
    }

    __attribute__((noinline)) void report_survivors(int best_slot, int first_slot, UInts* word, int frame,
                                                    const std::function<void(int)>& report) {
        copy_word(best_slot, word, frame);
        report(frame);
        for (int slot = first_slot; slot < first_slot + metrics_.lanes(); ++slot) {
            if (is_empty(slot) || slot == best_slot) continue;
            copy_word(slot, word, frame);
            report(frame);
        }
    }

    // Frozen bits before the first information bit cost all paths the same, so they are left out.
    GAUT_INLINE bool skips_left_child(int level, int node) const {
        return kinds_[2 * node] == Node::kZero && tree_.first_leaf(level, node) < tree_.first_free;
    }

    // Decodes a node from its strands, and writes its word. Returns whether paths have changed their slots, and
    // only then writes to `source` the slot that each had before.
    GAUT_INLINE bool visit_strands(int level, int node, UInts* word, Ints* source) {
        if (level == kPieceLevel) {
            prefetcher_.step<4>();
            Floats* rows = llr_at(kPieceLevel);
            strands_.for_each_row(kPieceLevel, [&](int j, int v, Floats llr) GAUT_LAMBDA { rows[j * width() + v] = llr; });
            return visit<kPieceLevel>(node, word, source);
        }
        if (kinds_[node] != Node::kZero) return large_branch(level, node, word, source);
        strands_.for_each_row(level, [&](int, int v, Floats llr) GAUT_LAMBDA {
            metrics_[v] = charged_for_zero(metrics_[v], llr);
        });
        std::fill_n(word, pieces_for(1 << level) * width(), UInts{});
        return false;
    }

    __attribute__((noinline)) bool large_branch(int level, int node, UInts* word, Ints* source) {
        watch_.spend(int64_t(width()) * (width() + 4) << level);
        const int pieces = pieces_for(1 << (level - 1));
        bool left_moved = false;
        if (skips_left_child(level, node)) {
            std::fill_n(word, pieces * width(), UInts{});
        } else {
            strands_.prepare_left(level, node);
            left_moved = visit_strands(level - 1, 2 * node, word, source);
        }
        strands_.prepare_right(level, node, word, left_moved ? source : nullptr);

        UInts* right_word = word + pieces * width();
        Ints right_source[kRoom];
        const bool right_moved = visit_strands(level - 1, 2 * node + 1, right_word, right_source);
        if (right_moved) follow(right_source, word, pieces, source, left_moved);
        for (int i = 0; i < pieces * width(); ++i) word[i] ^= right_word[i];
        return left_moved || right_moved;
    }

    // As visit_strands, from the rows at llr_at(Level).
    template <int Level>
    GAUT_INLINE bool visit(int node, UInts* word, Ints* source) {
        if (kinds_[node] == Node::kZero) {
            charge_zeros<Level>(word);
            return false;
        }
        if constexpr (Level == 0) return leaf(node, word, source);
        else return branch<Level>(node, word, source);
    }

    template <int Level>
    __attribute__((noinline)) bool branch(int node, UInts* word, Ints* source) {
        constexpr int half = 1 << (Level - 1);
        const int width = this->width();
        if constexpr (!Rule::kExact)
            if (kinds_[node] == Node::kFree && follow_hard_decision<Level>(node, word)) return false;

        bool left_moved = false;
        if (skips_left_child(Level, node)) {
            std::fill_n(word, width, UInts{});
        } else {
            const Floats* llr = llr_at(Level);
            Floats* child = llr_at(Level - 1);
            repeat<half * Width>(half * width, [&](int i) GAUT_LAMBDA { child[i] = Rule::left(llr[i], llr[half * width + i]); });
            left_moved = visit<Level - 1>(2 * node, word, source);
        }
        if (left_moved) prepare_right<Level, true>(word, source);
        else prepare_right<Level, false>(word, source);

        UInts right_word[kRoom];
        Ints right_source[kRoom];
        const bool right_moved = visit<Level - 1>(2 * node + 1, right_word, right_source);
        if (right_moved) follow_at_once(right_source, word, source, left_moved);
        for (int v = 0; v < width; ++v) word[v] = (word[v] ^ right_word[v]) | right_word[v] << half;
        return left_moved || right_moved;
    }

    // Writes the LLRs of the right child.
    template <int Level, bool Moved>
    GAUT_INLINE void prepare_right(const UInts* left_word, const Ints* source) {
        constexpr int half = 1 << (Level - 1);
        const int width = this->width();
        const Floats* lower = llr_at(Level);
        const Floats* upper = lower + half * width;
        Floats* child = llr_at(Level - 1);
        for (int v = 0; v < width; ++v) {
            const Ints from = Moved ? source[v] : Ints{};
            const auto read = [&](const Floats* row) GAUT_LAMBDA { return Moved ? pick<Width>(row, from) : row[v]; };
            const UInts left = left_word[v];
            repeat<Width ? half : 0>(half, [&](int j) GAUT_LAMBDA {
                child[j * width + v] = right_llr(read(lower + j * width), read(upper + j * width), left, j);
            });
        }
    }

    // Lets the left child's word and sources follow the moves within the right child.
    GAUT_INLINE void follow(const Ints* right_source, UInts* left_word, int pieces, Ints* source, bool left_moved) const {
        for (int piece = 0; piece < pieces; ++piece) rearrange(left_word + piece * width(), right_source);
        if (left_moved) rearrange(source, right_source);
        else std::copy_n(right_source, width(), source);
    }

    // The same for a word of up to 16 bits, which shares its lanes with the sources for one move of both.
    GAUT_INLINE void follow_at_once(const Ints* right_source, UInts* left_word, Ints* source, bool left_moved) const {
        UInts both[kRoom];
        for (int v = 0; v < width(); ++v) both[v] = left_word[v] << 16 | UInts(left_moved ? source[v] : metrics_.slots(v));
        for (int v = 0; v < width(); ++v) {
            const UInts moved = pick<Width>(both, right_source[v]);
            left_word[v] = moved >> 16;
            source[v] = Ints(moved & 0xFFFF);
        }
    }

    template <class V>
    GAUT_INLINE void rearrange(V* row, const Ints* source) const {
        V picked[kRoom];
        for (int v = 0; v < width(); ++v) picked[v] = pick<Width>(row, source[v]);
        for (int v = 0; v < width(); ++v) row[v] = picked[v];
    }

    // What the leaves of a frozen node add to a metric is what its own LLRs add for the zero word.
    template <int Level>
    GAUT_INLINE void charge_zeros(UInts* word) {
        const Floats* llr = llr_at(Level);
        for (int v = 0; v < width(); ++v) {
            Floats metric = metrics_[v];
            repeat<Width ? 1 << Level : 0>(1 << Level, [&](int j) GAUT_LAMBDA { metric = charged_for_zero(metric, llr[j * width() + v]); });
            metrics_[v] = metric;
        }
        std::fill_n(word, width(), UInts{});
    }

    static GAUT_INLINE Floats charged_for_zero(Floats metric, Floats llr) {
        return Rule::add_base_cost(metric, llr) - min(llr, Floats{});
    }

    // Under min-sum no leaf of a free node is weaker than the node's weakest LLR. If no path can afford to
    // go against that, all take the hard decision at no cost.
    template <int Level>
    GAUT_INLINE bool follow_hard_decision(int node, UInts* word) {
        Ints best_rival = Ints{} + INT32_MAX;
        for (int v = 0; v < width(); ++v) {
            const HardDecision hard = HardDecision::of<1 << Level>(llr_at(Level) + v, width());
            word[v] = hard.word;
            best_rival = min(best_rival, Ints(metrics_[v] + Floats(hard.least)));
        }
        if (any_less(best_rival, metrics_.worst() + 1)) return false;
        for (int v = 0; v < width(); ++v) sums_.add<Level>(node, word[v], v);
        return true;
    }

    GAUT_INLINE bool leaf(int node, UInts* word, Ints* source) {
        const int index = node - tree_.size;
        const Floats* llr = llr_at(0);
        if (kinds_[node] == Node::kDynamic) {
            for (int v = 0; v < width(); ++v) {
                word[v] = sums_.value(index, v);
                metrics_[v] = charged_for_zero(metrics_[v], flip(llr[v], Ints(word[v] << 31)));
            }
            return false;
        }
        Ints rivals[kRoom];
        for (int v = 0; v < width(); ++v) {
            word[v] = decision(llr[v]);
            metrics_[v] = Rule::add_base_cost(metrics_[v], llr[v]);
            rivals[v] = Ints(metrics_[v] + magnitude(llr[v]));
        }
        const bool moved = metrics_.admit(rivals, source);
        if (moved) {
            rearrange(word, source);
            for (int v = 0; v < width(); ++v) word[v] ^= UInts(source[v] != metrics_.slots(v)) & 1;
            sums_.for_each_row_from(index, [&](UInts* row) GAUT_LAMBDA { rearrange(row, source); });
        }
        for (int v = 0; v < width(); ++v) sums_.add<0>(node, word[v], v);
        return moved;
    }

    const Tree& tree_;
    const Node* const kinds_;
    Prefetcher& prefetcher_;
    Watch& watch_;
    Metrics<Width> metrics_;
    DynamicSums sums_;
    Strands<Rule> strands_;
    Floats llr_[kRoom * 2 << kPieceLevel];  // the rows of a node with s leaves begin at row s
    std::unique_ptr<UInts[]> words_;
};

}  // namespace gaut
