// Tanner graphs.
//
// The checks are cut into runs of consecutive checks that have one degree. The kernels choose their code once for
// a whole run, and for the common degrees that code has no loop over the edges of a check.
#pragma once

#include "bp/diagonals.hpp"
#include "core/bits.hpp"
#include "core/sparse.hpp"

namespace gaut {

// Consecutive checks of one degree.
struct CheckRun {
    int degree;
    int checks;
    bool affine;  // whether they have a syndrome
};

// The checks, in the order in which a schedule updates them. The affine ones are the last.
class CheckOrder {
public:
    static constexpr int kLookahead = 24;  // offsets() may be read so far past the last edge

    CheckOrder(const SparseRows& checks, int affine);

    // If `disjoint`, the checks of a run share no variable, so they can be updated together in any schedule.
    const std::vector<CheckRun>& runs(bool disjoint) const { return disjoint ? disjoint_runs_ : runs_; }
    // For each edge, its variable.
    const int32_t* indices() const { return indices_.data(); }
    // For each edge, where its variable lies in an array of vectors, in units of 4 bytes.
    const uint32_t* offsets() const { return offsets_.data(); }

private:
    std::vector<int32_t> indices_;
    std::vector<uint32_t> offsets_;
    std::vector<CheckRun> runs_;
    std::vector<CheckRun> disjoint_runs_;
};

class Graph {
public:
    // The last `affine` checks sum to a syndrome that each path chooses, and the others to 0.
    Graph(const SparseRows& checks, int affine);

    int variables() const { return variables_; }
    int edges() const { return edges_; }
    int max_degree() const { return max_degree_; }
    int max_variable_degree() const { return max_variable_degree_; }
    int affine_checks() const { return affine_; }
    const CheckOrder& order(bool layered) const { return layered ? in_layers_ : as_given_; }

    // The lanes among `wanted` in which every check holds. Bit i of a mask belongs to lane i: `bits` has
    // one for each variable, and `syndrome` one for each affine check.
    template <class Mask>
    LaneSet satisfied(const Mask* bits, const LaneSet* syndrome, LaneSet wanted) const;

    // The same, for masks that have a margin of Diagonals::kBand on both sides.
    template <class Mask>
    GAUT_INLINE LaneSet satisfied_with_margin(const Mask* bits, const LaneSet* syndrome, LaneSet wanted) const {
        if (!diagonals_.pay()) return satisfied(bits, syndrome, wanted);
        return wanted & ~LaneSet(diagonals_.violated(bits, syndrome, Mask(wanted)));
    }

private:
    int variables_;
    int edges_;
    int affine_;
    int max_degree_;
    int max_variable_degree_;
    CheckOrder as_given_;
    CheckOrder in_layers_;
    Diagonals diagonals_;
};

// The greatest of the common degrees. Under the sanitizers each takes seconds to compile, and all are one template.
#ifdef __SANITIZE_ADDRESS__
constexpr int kCommonDegree = 6;
#else
constexpr int kCommonDegree = 16;
#endif

// Calls body with the degree as a compile-time constant if it is from 3 to `Degree`, and otherwise 0.
template <int Degree, class Body>
GAUT_INLINE void with_degree(int degree, Body body) {
    if constexpr (Degree < 3) body(std::integral_constant<int, 0>());
    else if (degree == Degree) body(std::integral_constant<int, Degree>());
    else with_degree<Degree - 1>(degree, body);
}

}  // namespace gaut
