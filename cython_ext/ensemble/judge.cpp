// The choice among binary words.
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
    for (int i = 0; i < checks.rows(); ++i)
        for (int w = 0; w < limbs; ++w) {
            const Limb mark = fits ? Limb(w == i / 64) << i % 64 : random();
            for (int e = checks.start[i]; e < checks.start[i + 1]; ++e) signatures[checks.index[e] * limbs + w] ^= mark;
        }
    return signatures;
}

class BinaryJudge : public Judge {
public:
    explicit BinaryJudge(const SparseRows& checks)
        : checks_(checks), graph_(checks, 0), signature_of_(signature_map(checks)), by_rank_(signatures_of(checks, 1)) {}

    int length() const override { return checks_.columns; }
    int word_bits() const override { return checks_.columns; }

    bool is_code_word(const Limb* word) const override {
        Limb syndrome[2] = {};
        signature_of_.limbs() == 1 ? signature_of_.apply_short<1>(word, syndrome) : signature_of_.apply_short<2>(word, syndrome);
        return !(syndrome[0] | syndrome[1]) && (checks_.rows() <= 128 || each_check_holds(word));
    }

    bool is_likelier(const float* llr, const Limb* word, const Limb* other) const override {
        double lead = 0;
        for_each_one(limbs_for(length()), [&](int w) { return word[w] ^ other[w]; }, [&](int j) {
            const float value = std::clamp(llr[j], -kCertain, kCertain);
            lead += test_bit(word, j) ? -value : value;
        });
        return lead > 0;
    }

    void prove(const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words, size_t paths_left,
               uint8_t* settled, Watch& watch) const override {
        Frame frame(frames.n);
        std::vector<uint32_t> left;
        for (const uint32_t i : chosen) {
            frame.read(frames, i);
            settled[i] = by_rank_.holds(frame, words + size_t(i) * limbs_for(frames.n));
            if (!settled[i] && paths_left >= kWorthAFlow) left.push_back(i);
        }
        if (!left.empty()) prove_by_flow(graph_, frames, left, words, settled, watch);
    }

private:
    static constexpr size_t kWorthAFlow = 4;  // fewer paths take less time than this proof saves

    static LinearMap signature_map(const SparseRows& checks) {
        const int limbs = limbs_for(checks.rows()) == 2 ? 2 : 1;
        return LinearMap(signatures_of(checks, limbs).data(), checks.columns, limbs);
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
    Graph graph_;
    LinearMap signature_of_;
    RankProof by_rank_;
};

Judge* new_judge(const SparseRows& checks) { return new BinaryJudge(checks); }

}  // namespace gaut
