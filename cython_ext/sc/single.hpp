// Successive cancellation without a list, on one frame in each lane.
//
// Under min-sum, two kinds of nodes are decided at once. A node of information bits takes the hard decision.
// A node with one parity check also flips its weakest bit if the check fails. Both give exactly what the
// walk to the leaves gives, unless an LLR is 0 or two are weakest. Then the walk is made after all.
#pragma once

#include "core/columns.hpp"
#include "core/prefetcher.hpp"
#include "sc/rules.hpp"
#include "sc/tree.hpp"
#include "simd/permute.hpp"

namespace gaut {

template <class Rule>
class SinglePath {
public:
    // A walk through the tree steps the prefetcher on its way.
    SinglePath(const Tree& tree, Prefetcher& prefetcher)
        : tree_(tree), kinds_(tree.kinds.data()), sums_(tree, 1), llr_(uninitialized<Floats>(tree.size)),
          prefetcher_(prefetcher) {}

    // Writes the word x. Returns the lanes in which a dynamic bit after the last information bit, such as
    // one of a CRC, was not confirmed by its LLR, or in which a final check fails.
    unsigned decode(const Floats* llr, UInts* word) {
        sums_.clear();
        unconfirmed_ = 0;
        switch (tree_.levels) {
            case 0: *word = small_node<0>(1, llr); break;
            case 1: *word = small_node<1>(1, llr); break;
            case 2: *word = small_node<2>(1, llr); break;
            case 3: *word = small_node<3>(1, llr); break;
            case 4: *word = small_node<4>(1, llr); break;
            default: large_node(tree_.levels, 1, llr, word);
        }
        return tree_.final_checks ? top_bits(sums_.fails(0)) : unconfirmed_;
    }

private:
    void large_node(int level, int node, const Floats* llr, UInts* word) {
        if (level == kPieceLevel) {
            *word = small_node<kPieceLevel>(node, llr);
            return;
        }
        const int half = 1 << (level - 1);
        const int pieces = half / 32;
        const Floats* upper = llr + half;
        Floats* child = &llr_[half];
        if (kinds_[2 * node] == Node::kZero) {
            std::fill_n(word, pieces, UInts{});
        } else {
            repeat<0>(half, [&](int j) GAUT_LAMBDA { child[j] = Rule::left(llr[j], upper[j]); });
            large_node(level - 1, 2 * node, child, word);
        }
        for (int piece = 0; piece < pieces; ++piece) {
            const UInts left = word[piece];
            unroll<32>([&](int place) GAUT_LAMBDA {
                const int j = 32 * piece + place;
                child[j] = right_llr(llr[j], upper[j], left, place);
            });
        }
        large_node(level - 1, 2 * node + 1, child, word + pieces);
        for (int piece = 0; piece < pieces; ++piece) word[piece] ^= word[pieces + piece];
    }

    // The lowest levels are inlined, so that their LLRs stay in registers.
    template <int Level>
    GAUT_INLINE UInts small_node(int node, const Floats* llr) {
        if constexpr (Level == 0) return leaf(node, *llr);
        else if constexpr (Level <= 2) return branch<Level>(node, llr);
        else return called_branch<Level>(node, llr);
    }

    template <int Level>
    __attribute__((noinline)) UInts called_branch(int node, const Floats* llr) {
        prefetcher_.step<8>();
        return branch<Level>(node, llr);
    }

    template <int Level>
    GAUT_INLINE UInts branch(int node, const Floats* llr) {
        constexpr int half = 1 << (Level - 1);
        if constexpr (!Rule::kExact && Level >= 2) {
            UInts word;
            if (decide_at_once<2 * half>(kinds_[node], llr, word)) {
                sums_.add<Level>(node, word, 0);
                return word;
            }
        }
        Floats child[half];
        UInts left{};
        if (kinds_[2 * node] == Node::kZero) {
            unroll<half>([&](int j) GAUT_LAMBDA { child[j] = llr[half + j] + llr[j]; });
        } else {
            unroll<half>([&](int j) GAUT_LAMBDA { child[j] = Rule::left(llr[j], llr[half + j]); });
            left = small_node<Level - 1>(2 * node, child);
            unroll<half>([&](int j) GAUT_LAMBDA { child[j] = right_llr(llr[j], llr[half + j], left, j); });
        }
        const UInts right = small_node<Level - 1>(2 * node + 1, child);
        return (left ^ right) | right << half;
    }

    template <int Size>
    static GAUT_INLINE bool decide_at_once(Node kind, const Floats* llr, UInts& word) {
        if (kind != Node::kFree && kind != Node::kParity) return false;
        const HardDecision hard = HardDecision::of<Size>(llr, 1);
        word = hard.word;
        if (kind == Node::kFree) return !any_less(hard.least, Ints{} + 1);
        UInts weakest{};
        Ints parity{};
        unroll<Size>([&](int j) GAUT_LAMBDA {
            weakest = Ints(magnitude(llr[j])) == hard.least ? weakest | 1u << j : weakest;
            parity ^= Ints(llr[j]);
        });
        word ^= weakest & UInts(parity >> 31);
        const Ints further_weakest = Ints((weakest & (weakest - 1)) >> 1);
        return !any_less(Ints{}, further_weakest);
    }

    GAUT_INLINE UInts leaf(int node, Floats llr) {
        const Node kind = kinds_[node];
        if (kind == Node::kZero) return UInts{};
        if (kind == Node::kFree) {
            const UInts bit = decision(llr);
            sums_.add<0>(node, bit, 0);
            return bit;
        }
        const int index = node - tree_.size;
        const UInts bit = sums_.value(index, 0);
        if (index > tree_.last_free) unconfirmed_ |= top_bits(flip(llr, Ints(bit << 31)) <= 0);
        return bit;
    }

    const Tree& tree_;
    const Node* const kinds_;
    DynamicSums sums_;
    std::unique_ptr<Floats[]> llr_;  // those of a node with s leaves begin at s
    Prefetcher& prefetcher_;
    unsigned unconfirmed_ = 0;
};

}  // namespace gaut
