// The choice among binary words.
//
// To test a word quickly, each column of H has a signature of one or two limbs, and the signatures of the word's
// ones are added. With up to 128 checks the signature is the column itself, so the sum is the syndrome. With more,
// it is a random linear image of the column. A sum other than 0 then still rules the word out, and only the words
// that pass are tested check by check.
//
// Two proofs can show that a word is the likeliest. The cheap one of rank_proof.hpp is tried first. That of
// flow_proof.hpp follows only where enough paths are left to repay it.
#include <random>

#include "ensemble/binary.hpp"
#include "ensemble/flow_proof.hpp"
#include "ensemble/rank_proof.hpp"

namespace gaut {

// Each column in so many limbs: itself if it fits, otherwise a random linear image of it.
static std::vector<Limb> signatures_of(const SparseRows& checks, int limbs) {
    std::vector<Limb> signatures(size_t(checks.columns) * limbs);
    std::mt19937_64 random;
    const bool fits = checks.rows() <= 64 * limbs;
    for (int row = 0; row < checks.rows(); ++row) {
        for (int w = 0; w < limbs; ++w) {
            Limb image_of_row = 0;
            if (!fits) image_of_row = random();
            else if (w == row / 64) image_of_row = Limb(1) << (row % 64);
            for (int e = checks.start[row]; e < checks.start[row + 1]; ++e)
                signatures[checks.index[e] * limbs + w] ^= image_of_row;
        }
    }
    return signatures;
}

class BinaryJudge : public Judge {
public:
    explicit BinaryJudge(const SparseRows& checks)
        : checks_(checks),
          graph_(checks, 0),
          signature_of_(signature_map(checks)),
          rank_proof_(signatures_of(checks, 1)) {}

    int length() const override { return checks_.columns; }
    int word_bits() const override { return checks_.columns; }

    bool is_code_word(const Limb* word) const override {
        Limb signature[2] = {};
        if (signature_of_.limbs() == 1) signature_of_.apply_short<1>(word, signature);
        else signature_of_.apply_short<2>(word, signature);
        if (signature[0] | signature[1]) return false;
        return checks_.rows() <= kMostExactChecks || each_check_holds(word);
    }

    bool is_likelier(const float* llr, const Limb* word, const Limb* other) const override {
        double advantage = 0;
        const auto difference = [&](int w) { return word[w] ^ other[w]; };
        for_each_one(limbs_for(length()), difference, [&](int j) {
            const float value = std::clamp(llr[j], -kCertain, kCertain);
            advantage += test_bit(word, j) ? -value : value;
        });
        return advantage > 0;
    }

    void add(const Limb* word, const Limb* other, Limb* sum) const override {
        for (int w = 0; w < limbs_for(length()); ++w) sum[w] = word[w] ^ other[w];
    }

    void prove(const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words, size_t paths_left,
               uint8_t* settled, Watch& watch) const override {
        const bool may_try_flow = paths_left >= kLeastPathsForFlow;
        Frame frame(frames.n);
        std::vector<uint32_t> for_flow;
        for (const uint32_t i : chosen) {
            frame.read(frames, i);
            settled[i] = rank_proof_.holds(frame, words + size_t(i) * limbs_for(frames.n));
            if (!settled[i] && may_try_flow) for_flow.push_back(i);
        }
        if (!for_flow.empty()) prove_by_flow(graph_, frames, for_flow, words, settled, watch);
    }

private:
    static constexpr int kMostExactChecks = 128;     // whose signature is the syndrome itself
    static constexpr size_t kLeastPathsForFlow = 4;  // fewer paths take less time than this proof does

    static LinearMap signature_map(const SparseRows& checks) {
        int limbs = 1;
        if (64 < checks.rows() && checks.rows() <= kMostExactChecks) limbs = 2;
        return LinearMap(signatures_of(checks, limbs).data(), checks.columns, limbs);
    }

    bool each_check_holds(const Limb* word) const {
        for (int row = 0; row < checks_.rows(); ++row) {
            bool odd = false;
            for (int e = checks_.start[row]; e < checks_.start[row + 1]; ++e) odd ^= test_bit(word, checks_.index[e]);
            if (odd) return false;
        }
        return true;
    }

    SparseRows checks_;
    Graph graph_;
    LinearMap signature_of_;
    RankProof rank_proof_;
};

Judge* new_judge(const SparseRows& checks) { return new BinaryJudge(checks); }

}  // namespace gaut
