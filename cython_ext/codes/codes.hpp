// The search for good codes that a monomial map preserves, and the distance of short codes over small fields.
#pragma once

#include "core/watch.hpp"
#include "fields/field.hpp"

namespace gaut {

constexpr int kLongestSearched = 256;

// Matrices are passed row by row, with a byte for each symbol. Effort is counted in steps of about a nanosecond.

struct Lightest {
    int weight;     // of the lightest word that was seen
    int64_t count;  // of the words of that weight that were seen, up to factors
    bool complete;  // whether no word of that weight or less was missed
};

// Looks for the lightest words in the span of independent rows. It ends early at a word lighter than `floor`.
Lightest lightest_words(const Field& field, const Symbol* rows, int count, int length, int floor, int64_t effort,
                        Watch& watch);

struct IrreducibleFactor {
    std::vector<Symbol> coefficients;  // the constant term first
    int exponent;
};

// The codes of one dimension that are closed under the map of e_i to scalars[i] e_images[i].
struct CodeFamily {
    std::vector<int32_t> images;
    std::vector<Symbol> scalars;
    std::vector<IrreducibleFactor> factors;  // of the characteristic polynomial of the map
    int dimension;
    int distance;
    int divisor;  // of all weights: 1, or 2 or 4 over GF(2), 3 over GF(3), 2 over GF(4)
};

struct WalkOutcome {
    std::vector<Symbol> basis;  // of a code of the family that has the distance, or empty
    int64_t tested = 0;         // codes, of any dimension
    int64_t effort = 0;
    int highest = 0;      // the greatest dimension of a code that had the distance
    double nearness = 0;  // grows with each code of the full dimension that failed only late in its test
};

WalkOutcome walk_to_code(const Field& field, const CodeFamily& family, int64_t effort, uint64_t seed, Watch& watch);

}  // namespace gaut
