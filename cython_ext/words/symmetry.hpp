// The inner loops of the search for sparse generalized automorphisms. Both work on a code's light words.
#pragma once

#include "core/sparse.hpp"
#include "core/watch.hpp"

namespace gaut {

// For each of `count` sets of `size` positions, describes the words that avoid the set. Sets whose words differ
// only by a permutation of the positions get the same digest. `rigid` becomes 1 where it is certain that only
// the identity maps those words onto themselves.
void digest_avoiding_words(const SparseRows& words, const int32_t* sets, size_t count, int size, uint64_t* digests,
                           uint8_t* rigid, Watch& watch);

// Symmetric n x n matrices, side by side: row i of all `layers` comes before row i + 1.
struct Affinities {
    const int16_t* entries;
    int n, layers;
};

// Changes the permutation `images` by swaps, so that the sum of A[i][j] * A[images[i]][images[j]] over all layers
// and all i <= j grows, less `penalty` for each fixed point. This is simulated annealing: a loss is accepted
// with probability exp(-loss / temperature), for `steps` swaps at each of the temperatures.
void anneal(const Affinities& affinities, int32_t* images, int32_t penalty, const int32_t* temperatures, int count,
            int64_t steps, uint64_t seed, Watch& watch);

}  // namespace gaut
