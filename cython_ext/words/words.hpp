// Elimination and enumeration on packed binary rows.
#pragma once

#include "core/bits.hpp"
#include "core/watch.hpp"

namespace gaut {

// Gauss-Jordan elimination in place, trying the columns in the given order. Returns the pivots.
std::vector<int32_t> row_reduce(Limb* rows, int count, int limbs, const int32_t* order, int columns, Watch& watch);

// The `limit` lightest sums of exactly `terms` rows that weigh at most `max_weight`.
std::vector<Limb> light_sums(const Limb* rows, int count, int limbs, int terms, int max_weight, size_t limit,
                             Watch& watch);

// Rows with two short linear images, by which most of their sums are ruled out without being formed.
struct MarkedRows {
    const Limb* rows;
    int count, limbs;
    const uint32_t* keys;  // one for each row, below 2^key_bits. The keys of a wanted sum cancel.
    int key_bits;
    const uint32_t* sketches;  // `sketch_size` for each row. Those of a wanted sum have few ones.
    int sketch_size;
    int max_sketch_weight;
};

constexpr int kMostTabulatedTerms = 4;
constexpr int kLargestSketch = 31;

// Like light_sums, for the sums whose keys cancel and whose sketches are light. The last `tabulated` terms
// come from a table. The work is cut into `shares` parts, and this call does the part `share`.
std::vector<Limb> matched_sums(const MarkedRows& rows, int terms, int tabulated, int share, int shares,
                               int max_weight, size_t limit, Watch& watch);

// Adds to counts[w] the number of words of weight w in the coset `offset` + the span of the rows.
void count_weights(const Limb* rows, int count, int limbs, const Limb* offset, int64_t* counts, Watch& watch);

}  // namespace gaut
