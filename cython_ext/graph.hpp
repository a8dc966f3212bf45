// Sparse binary matrices and Tanner graphs.
#pragma once

#include <random>

#include "bits.hpp"

namespace gaut {

// Row i has its ones in the columns index[start[i]], ..., index[start[i + 1] - 1].
struct SparseRows {
    int columns = 0;
    std::vector<int32_t> start{0}, index;

    int rows() const { return int(start.size()) - 1; }
    int degree(int row) const { return start[row + 1] - start[row]; }

    int max_degree() const {
        int most = 0;
        for (int i = 0; i < rows(); ++i) most = std::max(most, degree(i));
        return most;
    }
};

class Graph {
public:
    // Consecutive checks of one degree, which one unrolled loop serves.
    struct Run {
        int degree, checks;
    };

    explicit Graph(const SparseRows& checks) : checks_(checks), signatures_(checks.columns) {
        std::mt19937_64 random;
        for (int i = 0; i < checks.rows(); ++i) {
            const Limb mark = checks.rows() <= 64 ? Limb(1) << i : random();
            for (int e = checks.start[i]; e < checks.start[i + 1]; ++e) {
                signatures_[checks.index[e]] ^= mark;
                offsets_.push_back(checks.index[e] * kFloats);
            }
            if (runs_.empty() || runs_.back().degree != checks.degree(i)) runs_.push_back({checks.degree(i), 0});
            ++runs_.back().checks;
        }
        signature_of_ = LinearMap(signatures_.data(), checks.columns, 1);
    }

    int variables() const { return checks_.columns; }
    int edges() const { return int(offsets_.size()); }
    int max_degree() const { return checks_.max_degree(); }
    const std::vector<Run>& runs() const { return runs_; }

    // For each edge, where its variable lies in an array of vectors, in units of 4 bytes.
    const uint32_t* offsets() const { return offsets_.data(); }

    // Column j in 64 bits: itself if it fits, otherwise a random linear image of it.
    Limb signature(int j) const { return signatures_[j]; }

    GAUT_INLINE bool satisfied_by(const Limb* word) const {
        Limb syndrome;
        signature_of_.apply_short<1>(word, &syndrome);
        return syndrome == 0 && (checks_.rows() <= 64 || each_check_holds(word));
    }

private:
    bool each_check_holds(const Limb* word) const {
        for (int i = 0; i < checks_.rows(); ++i) {
            bool odd = false;
            for (int e = checks_.start[i]; e < checks_.start[i + 1]; ++e) odd ^= test_bit(word, checks_.index[e]);
            if (odd) return false;
        }
        return true;
    }

    SparseRows checks_;
    std::vector<Limb> signatures_;
    LinearMap signature_of_;
    std::vector<uint32_t> offsets_;
    std::vector<Run> runs_;
};

}  // namespace gaut
