// A collection that keeps only the lightest of the words that it is given.
#pragma once

#include "core/bits.hpp"

namespace gaut {

class LightestWords {
public:
    LightestWords(int limbs, int max_weight, size_t limit) : limbs_(limbs), max_weight_(max_weight), limit_(limit) {}

    // A heavier word is of no use. The value falls once there are enough words.
    int max_weight() const { return max_weight_; }

    // Adds the word a + b, which has this weight.
    void add_sum(const Limb* a, const Limb* b, int weight) {
        for (int w = 0; w < limbs_; ++w) words_.push_back(a[w] ^ b[w]);
        weights_.push_back(weight);
        if (weights_.size() >= 2 * limit_) trim();
    }

    // The first `limit` of the lightest words, in the order in which they came.
    std::vector<Limb> take() {
        trim();
        return std::move(words_);
    }

private:
    void trim() {
        if (weights_.size() <= limit_) return;
        std::vector<int> sorted = weights_;
        std::nth_element(sorted.begin(), sorted.begin() + (limit_ - 1), sorted.end());
        const int heaviest = sorted[limit_ - 1];
        size_t places_for_heaviest = std::count(sorted.begin(), sorted.begin() + limit_, heaviest);
        size_t kept = 0;
        for (size_t i = 0; i < weights_.size(); ++i) {
            if (weights_[i] > heaviest) continue;
            if (weights_[i] == heaviest) {
                if (places_for_heaviest == 0) continue;
                --places_for_heaviest;
            }
            for (int w = 0; w < limbs_; ++w) words_[kept * limbs_ + w] = words_[i * limbs_ + w];
            weights_[kept] = weights_[i];
            ++kept;
        }
        weights_.resize(kept);
        words_.resize(kept * limbs_);
        max_weight_ = heaviest - 1;
    }

    const int limbs_;
    int max_weight_;
    const size_t limit_;
    std::vector<Limb> words_;
    std::vector<int> weights_;
};

}  // namespace gaut
