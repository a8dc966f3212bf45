// Tanner graphs.
#pragma once

#include <random>

#include "core/bits.hpp"
#include "core/sparse.hpp"

namespace gaut {

class Graph {
public:
    // Consecutive checks of one degree, which are updated together.
    struct Run {
        int degree, checks;
    };

    static constexpr int kLookahead = 24;  // offsets() may be read so far past the last edge

    explicit Graph(const SparseRows& checks) : checks_(checks), signatures_(checks.columns) {
        std::mt19937_64 random;
        for (int i = 0; i < checks.rows(); ++i) {
            const Limb mark = checks.rows() <= 64 ? Limb(1) << i : random();
            for (int e = checks.start[i]; e < checks.start[i + 1]; ++e) {
                signatures_[checks.index[e]] ^= mark;
                offsets_.push_back(checks.index[e] * kFloats);
            }
        }
        offsets_.resize(edges() + kLookahead);
        runs_ = find_runs(false);
        disjoint_runs_ = find_runs(true);
        signature_of_ = LinearMap(signatures_.data(), checks.columns, 1);
    }

    int variables() const { return checks_.columns; }
    int edges() const { return checks_.start.back(); }
    int max_degree() const { return checks_.max_degree(); }
    // The layered schedule may join only checks that share no variable.
    const std::vector<Run>& runs(bool disjoint) const { return disjoint ? disjoint_runs_ : runs_; }

    // For each edge, where its variable lies in an array of vectors, in units of 4 bytes.
    const uint32_t* offsets() const { return offsets_.data(); }

    // Each column in 64 bits: itself if it fits, otherwise a random linear image of it.
    const std::vector<Limb>& signatures() const { return signatures_; }

    GAUT_INLINE bool satisfied_by(const Limb* word) const {
        Limb syndrome;
        signature_of_.apply_short<1>(word, &syndrome);
        return syndrome == 0 && (checks_.rows() <= 64 || each_check_holds(word));
    }

private:
    static constexpr int kMostTogether = 32;  // the test of a word can give up after each run

    std::vector<Run> find_runs(bool disjoint) const {
        std::vector<Run> runs;
        std::vector<size_t> last_run(variables());
        for (int i = 0; i < checks_.rows(); ++i) {
            const int degree = checks_.degree(i);
            const int32_t* row = checks_.index.data() + checks_.start[i];
            const bool meets = std::any_of(row, row + degree, [&](int j) { return last_run[j] == runs.size(); });
            if (runs.empty() || runs.back().degree != degree || runs.back().checks == kMostTogether ||
                (disjoint && meets))
                runs.push_back({degree, 0});
            ++runs.back().checks;
            for (int e = 0; e < degree; ++e) last_run[row[e]] = runs.size();
        }
        return runs;
    }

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
    std::vector<Run> runs_, disjoint_runs_;
};

}  // namespace gaut
