// The tree that successive cancellation walks, and the frozen bits that depend on earlier bits.
//
// A word is x = u F^(⊗m). Node 1 is the root, node v has the children 2v and 2v + 1, and leaf 2^m + i
// decides u_i. A node at `level` has 2^level leaves below it, and as many LLRs and bits.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

// Each lane holds the word of a node in 32-bit pieces. A node up to this level has one piece.
constexpr int kPieceLevel = 5;
constexpr int pieces_for(int bits) { return (bits + 31) / 32; }

// What the leaves below a node are. The first three are also the kinds of leaves.
enum class Node : uint8_t {
    kZero,     // all frozen to 0
    kFree,     // all information bits
    kDynamic,  // one leaf, frozen to a sum of earlier information bits
    kParity,   // the first frozen to 0, and the others free
    kMixed,
};

struct Tree {
    int levels = 0;
    int size;
    std::vector<Node> kinds;
    std::vector<int32_t> dynamic_before;  // for each index up to `size`, the dynamic bits below it
    int first_free, last_free = -1;       // the indices of the first and of the last information bit
    int sum_pieces;
    std::vector<uint32_t> feeds;  // sum_pieces for each index: bit d says that it is a term of dynamic bit d
    int final_checks;             // sums after those of the dynamic bits, which must be 0 at the end of the walk

    // Row i of `terms` begins at terms[i * stride].
    Tree(const uint8_t* leaves, int size, const uint32_t* terms, size_t stride, int final_checks)
        : size(size), kinds(2 * size), dynamic_before(size + 1), first_free(size), final_checks(final_checks) {
        while (1 << levels < size) ++levels;
        for (int i = 0; i < size; ++i) {
            const Node kind = Node(leaves[i]);
            kinds[size + i] = kind;
            dynamic_before[i + 1] = dynamic_before[i] + (kind == Node::kDynamic);
            if (kind != Node::kFree) continue;
            first_free = std::min(first_free, i);
            last_free = i;
        }
        for (int node = size - 1; node > 0; --node) kinds[node] = kind_of_parent(node);
        sum_pieces = pieces_for(dynamic_before[size] + final_checks);
        for (int i = 0; i < size; ++i) feeds.insert(feeds.end(), terms + i * stride, terms + i * stride + sum_pieces);
    }

    // The index of the first leaf below a node.
    int first_leaf(int level, int node) const { return (node << level) - size; }

private:
    Node kind_of_parent(int node) const {
        const Node left = kinds[2 * node];
        const Node right = kinds[2 * node + 1];
        if (left == Node::kZero && right == Node::kZero) return Node::kZero;
        if (right != Node::kFree) return Node::kMixed;
        if (left == Node::kFree) return Node::kFree;
        const bool has_leaves = 2 * node >= size;
        if (left == Node::kParity || (left == Node::kZero && has_leaves)) return Node::kParity;
        return Node::kMixed;
    }
};

// For each lane, the value so far of every dynamic frozen bit. A row is `width` vectors with 32 of them.
class DynamicSums {
public:
    DynamicSums(const Tree& tree, int width) : tree_(tree), width_(width), rows_(size_t(tree.sum_pieces) * width) {}

    void clear() { std::fill(rows_.begin(), rows_.end(), UInts{}); }

    // Takes in the word x of a node without dynamic bits, for one vector of lanes.
    template <int Level>
    GAUT_INLINE void add(int node, UInts x, int vector) {
        const int pieces = tree_.sum_pieces;
        if (pieces == 0) return;
        const int first = tree_.first_leaf(Level, node);
        constexpr uint32_t lower_halves[] = {0x55555555, 0x33333333, 0x0F0F0F0F, 0x00FF00FF, 0x0000FFFF};
        UInts u = x;  // the polar transform is its own inverse
        for (int step = 0; step < Level; ++step) u ^= u >> (1 << step) & lower_halves[step];
        for (int piece = tree_.dynamic_before[first] / 32; piece < pieces; ++piece) {
            const uint32_t* feeds = &tree_.feeds[size_t(first) * pieces + piece];
            UInts sums = rows_[piece * width_ + vector];
            unroll<(1 << Level)>([&](int i) GAUT_LAMBDA { sums ^= UInts(Ints(u << (31 - i)) >> 31) & feeds[i * pieces]; });
            rows_[piece * width_ + vector] = sums;
        }
    }

    // The value, 0 or 1, of the dynamic bit with this index.
    GAUT_INLINE UInts value(int index, int vector) const {
        const int number = tree_.dynamic_before[index];
        return rows_[number / 32 * width_ + vector] >> (number % 32) & 1;
    }

    // At the end of the walk: all ones in the lanes that fail a final check.
    GAUT_INLINE Ints fails(int vector) const {
        const int first = tree_.dynamic_before[tree_.size];
        UInts failed = rows_[first / 32 * width_ + vector] >> (first % 32);
        for (int piece = first / 32 + 1; piece < tree_.sum_pieces; ++piece) failed |= rows_[piece * width_ + vector];
        return failed != 0;
    }

    // Calls visit(row) for the rows that are still needed at this index.
    template <class Visit>
    GAUT_INLINE void for_each_row_from(int index, Visit visit) {
        for (int piece = tree_.dynamic_before[index] / 32; piece < tree_.sum_pieces; ++piece) visit(&rows_[piece * width_]);
    }

private:
    const Tree& tree_;
    const int width_;
    std::vector<UInts> rows_;
};

}  // namespace gaut
