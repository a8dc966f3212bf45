// Tanner graphs.
//
// The checks are cut into runs of consecutive checks that have one degree. The kernels choose their code once for
// a whole run, and for the common degrees that code has no loop over the edges of a check.
#pragma once

#include "core/bits.hpp"
#include "core/sparse.hpp"

namespace gaut {

class Graph {
public:
    // Consecutive checks of one degree, which are updated together.
    struct Run {
        int degree;
        int checks;
        bool affine;  // whether they have a syndrome
    };

    static constexpr int kLookahead = 24;  // offsets() may be read so far past the last edge

    // The last `affine` checks sum to a syndrome that each path chooses, and the others to 0.
    Graph(const SparseRows& checks, int affine);

    int variables() const { return checks_.columns; }
    int edges() const { return checks_.start.back(); }
    int max_degree() const { return max_degree_; }
    int affine_checks() const { return affine_; }
    // The layered schedule may join only checks that share no variable.
    const std::vector<Run>& runs(bool disjoint) const { return disjoint ? disjoint_runs_ : runs_; }

    // For each edge, its variable.
    const int32_t* indices() const { return checks_.index.data(); }
    // For each edge, where its variable lies in an array of vectors, in units of 4 bytes.
    const uint32_t* offsets() const { return offsets_.data(); }

    // The lanes among `wanted` in which every check holds. Bit i of a mask belongs to lane i: `bits` has
    // one for each variable, and `syndrome` one for each affine check.
    template <class Mask>
    unsigned satisfied(const Mask* bits, const uint32_t* syndrome, unsigned wanted) const;

private:
    std::vector<Run> find_runs(bool disjoint) const;

    SparseRows checks_;
    int affine_;
    int max_degree_;
    std::vector<uint32_t> offsets_;
    std::vector<Run> runs_;
    std::vector<Run> disjoint_runs_;
};

// Calls body with the degree as a compile-time constant if it is a common one, and otherwise 0.
template <bool Unrolled, int Degree = 16, class Body>
GAUT_INLINE void with_degree(int degree, Body body) {
    if constexpr (!Unrolled || Degree < 3) body(std::integral_constant<int, 0>());
    else if (degree == Degree) body(std::integral_constant<int, Degree>());
    else with_degree<true, Degree - 1>(degree, body);
}

}  // namespace gaut
