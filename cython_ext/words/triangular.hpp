// Sparse systems of binary equations, solved by substitution as far as that goes.
#pragma once

#include "core/bits.hpp"
#include "core/sparse.hpp"
#include "core/watch.hpp"

namespace gaut {

// Row rows[i] gives column columns[i] from the columns before it in this list and those not in it, the gap.
struct Triangle {
    std::vector<int32_t> rows, columns;
};

// A large triangle, found greedily (Richardson and Urbanke, 2001). `columns` is the transpose of `rows`.
Triangle triangulate(const SparseRows& rows, const SparseRows& columns, Watch& watch);

// Step i sets values[targets[i]] to the sum of the other values that row i names. A value has `limbs` limbs.
GAUT_INLINE void substitute(const SparseRows& steps, const int32_t* targets, int first, int last, Limb* values,
                            int limbs) {
    for (int i = first; i < last; ++i) {
        Limb* __restrict sum = values + size_t(targets[i]) * limbs;
        std::fill_n(sum, limbs, 0);
        for (int e = steps.start[i]; e < steps.start[i + 1]; ++e) {
            if (steps.index[e] == targets[i]) continue;
            const Limb* __restrict term = values + size_t(steps.index[e]) * limbs;
            for (int w = 0; w < limbs; ++w) sum[w] ^= term[w];
        }
    }
}

void substitute_all(const SparseRows& steps, const int32_t* targets, Limb* values, int limbs, Watch& watch);

// Writes the first `columns` columns of a packed matrix as rows. Bits past `count` in a new row are zero.
void transpose_bits(const Limb* rows, int count, int limbs, int columns, Limb* transposed, int transposed_limbs);

}  // namespace gaut
