// The LLRs of the large nodes of a list decoder, in one array for each path: its strand.
//
// A path that has changed its slot reads the strand of the old one, so nothing moves between lanes here. Before the
// first information bit all paths of a frame are alike. A node there is shared, and has one strand for each frame.
#pragma once

#include "core/columns.hpp"
#include "sc/rules.hpp"
#include "sc/tree.hpp"

namespace gaut {

template <class Rule>
class Strands {
public:
    // The list of one frame takes `lanes` of the slots.
    Strands(const Tree& tree, int slots, int lanes)
        : tree_(tree), slots_(slots), lanes_(lanes), frame_of_slot_(slots),
          llr_(uninitialized<Floats>((size_t(slots + kFloats) << tree.levels) / kFloats)) {}

    // Takes the root's LLRs of a block, which has one frame in each lane of `columns`.
    void take_block(const Floats* columns) {
        for (int j = 0; j < tree_.size; j += kFloats) {
            const float* square = reinterpret_cast<const float*>(columns + j);
            for_each_column<Floats>(square, kFloats, kFloats, [&](int frame, Floats llr) GAUT_LAMBDA {
                strand(tree_.levels, frame)[j / kFloats] = llr;
            });
        }
    }

    void choose_frames(Ints frame_of_lane) {
        for (int first = 0; first < slots_; first += kFloats) store(&frame_of_slot_[first], frame_of_lane);
    }

    // Writes the LLRs of the left child.
    GAUT_INLINE void prepare_left(int level, int node) {
        prepare(level, node, 2 * node, nullptr, [](int, const Floats* lower, const Floats* upper, Floats* child) GAUT_LAMBDA {
            unroll<kPiece>([&](int v) GAUT_LAMBDA { child[v] = Rule::left(lower[v], upper[v]); });
        });
    }

    // The same for the right child. The left word is in rows, and `source` is null if no path has moved.
    GAUT_INLINE void prepare_right(int level, int node, const UInts* left_word, const Ints* source) {
        const uint32_t* pieces = reinterpret_cast<const uint32_t*>(left_word);
        const UInts to_top = 31 - lane_numbers<UInts>();
        prepare(level, node, 2 * node + 1, source, [&](int place, const Floats* lower, const Floats* upper, Floats* child) GAUT_LAMBDA {
            const UInts left = UInts{} + load<uint32_t>(pieces + place);
            unroll<kPiece>([&](int v) GAUT_LAMBDA { child[v] = upper[v] + flip(lower[v], Ints(left << (to_top - v * kFloats))); });
        });
    }

    // Calls take(j, v, llr) with LLR j of the slots in vector v, for each v and then in the order of j.
    template <class Take>
    GAUT_INLINE void for_each_row(int level, Take take) {
        for (int v = 0; v < slots_ / kFloats; ++v) {
            const float* first = reinterpret_cast<const float*>(strand(level, v * kFloats));
            for_each_column<Floats>(first, 1 << level, 1 << level, [&](int j, Floats llr) GAUT_LAMBDA { take(j, v, llr); });
        }
    }

private:
    static constexpr int kPiece = 32 / kFloats;  // vectors

    GAUT_INLINE Floats* strand(int level, int index) { return &llr_[(size_t(slots_ + index) << level) / kFloats]; }

    // What for_each_row reads is never shared.
    GAUT_INLINE bool is_shared(int level, int node) const {
        if (node == 1) return true;
        const bool is_read_in_rows = level == kPieceLevel || tree_.kinds[node] == Node::kZero;
        return !is_read_in_rows && tree_.first_leaf(level, node) <= tree_.first_free;
    }

    // Calls fill(place, lower, upper, child) for each piece of each of the child's strands. `place` is that of
    // the piece in a word that is stored in rows.
    template <class Fill>
    GAUT_INLINE void prepare(int level, int node, int child, const Ints* source, Fill fill) {
        const int slots = slots_;
        const int half = 1 << (level - 1);
        const bool child_is_shared = is_shared(level - 1, child);
        const int step = child_is_shared ? lanes_ : 1;
        const int32_t* frames = frame_of_slot_.data();
        const int32_t* owners = is_shared(level, node) ? frames : reinterpret_cast<const int32_t*>(source);
        const Floats* parents = strand(level, 0);
        Floats* children = strand(level - 1, 0);
        const size_t vectors = half / kFloats;
        for (int slot = 0; slot < slots; slot += step) {
            const Floats* lower = parents + 2 * vectors * (owners ? load<int32_t>(owners + slot) : slot);
            Floats* target = children + vectors * (child_is_shared ? frames[slot] : slot);
            for (int piece = 0; piece < half / 32; ++piece, lower += kPiece, target += kPiece)
                fill(piece * slots + slot, lower, lower + vectors, target);
        }
    }

    const Tree& tree_;
    const int slots_;
    const int lanes_;
    std::vector<int32_t> frame_of_slot_;
    std::unique_ptr<Floats[]> llr_;  // the strands of a node with s leaves begin at s * slots_
};

}  // namespace gaut
