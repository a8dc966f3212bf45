// Decoding near maximum likelihood after another decoder.
//
// The soft output of BP puts fewer errors among the most reliable positions than the channel does, but now and then
// it is very sure of a wrong bit. So many short searches run, each on another random mixture of the two. The
// channel's LLRs alone judge the words that they find. If none of these is convincing, the full search runs on the
// channel's LLRs.
//
// A word is convincing if many searches have found it, or if two have and it is too cheap to be there by chance.
// In a random code with m checks, a set of positions corrects the hard decision with probability 2^-m. So the sets
// that weigh no more than the word costs, times 2^-m, are the rivals to expect. Those must be far fewer than one.
// This alone would not do, since a long sparse code has many more light words than a random one.
#pragma once

#include "osd/tableau.hpp"

namespace gaut {

// The binary logarithm of the number of sets of positions whose weight is at most `cost`, rounded down.
// It counts the sets by their weights, with each weight rounded to a step of the cost.
inline int log_sets_within(double cost, const float* llr, int n) {
    constexpr int kSteps = 256;
    if (cost == 0) return std::count(llr, llr + n, 0.f);
    double buffers[2][kSteps + 1] = {{1}};
    double* sets = buffers[0];  // by their weight, in units of 2^exponent
    double* next = buffers[1];
    int exponent = 0;
    for (int j = 0; j < n; ++j) {
        const double exact = std::fabs(llr[j]) / cost * kSteps;
        if (exact > kSteps) continue;
        const int weight = exact + 0.5;
        std::copy_n(sets, weight, next);
        for (int w = weight; w <= kSteps; ++w) next[w] = sets[w] + sets[w - weight];
        std::swap(sets, next);
        const bool may_overflow = j % 256 == 0 && *std::max_element(sets, sets + kSteps + 1) > 0x1p300;
        if (!may_overflow) continue;
        for (int w = 0; w <= kSteps; ++w) sets[w] *= 0x1p-300;
        exponent += 300;
    }
    return exponent + std::ilogb(std::accumulate(sets, sets + kSteps + 1, 0.0));
}

template <class Search>
class GuidedSearch {
public:
    GuidedSearch(Search& search, const LinearMap& syndrome_of, int checks)
        : search_(search),
          syndrome_of_(syndrome_of),
          n_(syndrome_of.inputs()),
          checks_(checks),
          channel_(n_),
          soft_(n_),
          guide_(n_),
          mixture_(n_),
          syndrome_(syndrome_of.limbs()),
          word_(limbs_for(n_)) {}

    // Writes the best code word found for one of the frames.
    void decode(const Frames& frames, size_t frame, Limb* best) {
        channel_.read(frames.judged(), frame);
        soft_.read(frames, frame);
        best_ = best;
        best_cost_ = INFINITY;
        random_state_ = 1;
        const bool is_complete = search_on(channel_, kShortFlips);
        if (is_complete) return;
        for (int i = 0; i < kMostMixtures && !is_convincing(); ++i) {
            if (i == 0) mix(kFirstShare, 0);
            else if (i == 1) mix(1, 0);
            else mix(kLeastShare + (1 - kLeastShare) * uniform(), 1);
            search_on(guide_, kShortFlips);
        }
        if (!is_convincing()) search_on(channel_, BestWord::kMostFlips);
    }

private:
    // The fingerprint of a plan stands for the words, which change with any of these numbers.
    static constexpr int kShortFlips = 4;
    static constexpr int kMostMixtures = 40;
    static constexpr int kEnoughFinds = 10;
    static constexpr double kFirstShare = 0.6;  // of the soft output in a mixture
    static constexpr double kLeastShare = 0.2;
    static constexpr double kRelativeNoise = 0.6;
    static constexpr double kAbsoluteNoise = 0.2;
    // A cheap word expects under 2^-11 rivals. That is so few because the light words of a real code put
    // cheap neighbours around the word that was sent.
    static constexpr int kMarginBits = 11;

    bool is_convincing() const { return finds_ >= (is_cheap_ ? 2 : kEnoughFinds); }

    // From 0 to 1, by a linear congruential generator.
    double uniform() {
        random_state_ = random_state_ * 1664525 + 1013904223;
        return random_state_ * 0x1p-32;
    }

    // Both inputs count in units of their typical size, so their scales do not matter.
    void mix(double share, double noisiness) {
        const auto factor = [](double weight, const Frame& frame) {
            const double unit = frame.typical_size();
            return unit > 0 ? weight / unit : weight;
        };
        const double of_channel = factor(1 - share, channel_);
        const double of_soft = factor(share, soft_);
        for (int j = 0; j < n_; ++j) {
            double noise = uniform();
            noise = noisiness * (noise - uniform());
            const double mixed = of_channel * channel_.llr[j] + of_soft * soft_.llr[j];
            const double disturbed = mixed * (1 + kRelativeNoise * noise) + kAbsoluteNoise * noise;
            mixture_[j] = std::clamp<double>(disturbed, -kCertain, kCertain);
        }
        guide_.read({mixture_.data(), 1, n_}, 0);
    }

    // Keeps the word that the search finds if it is the best so far. Returns whether the search was complete.
    bool search_on(const Frame& guide, int flips) {
        word_ = guide.hard;
        syndrome_of_.apply(word_.data(), syndrome_.data());
        const bool is_complete = search_.correct(guide.llr.data(), syndrome_.data(), word_.data(), flips);
        const double cost = channel_.cost(word_.data());
        if (cost == best_cost_) ++finds_;
        if (cost < best_cost_) {
            best_cost_ = cost;
            std::copy(word_.begin(), word_.end(), best_);
            finds_ = 1;
            is_cheap_ = log_sets_within(cost, channel_.llr.data(), n_) < checks_ - kMarginBits;
        }
        return is_complete;
    }

    Search& search_;
    const LinearMap& syndrome_of_;
    const int n_;
    const int checks_;
    Frame channel_;
    Frame soft_;
    Frame guide_;
    std::vector<float> mixture_;
    std::vector<Limb> syndrome_;
    std::vector<Limb> word_;
    Limb* best_ = nullptr;
    double best_cost_ = 0;
    bool is_cheap_ = false;
    int finds_ = 0;  // the searches that have found the best word
    uint32_t random_state_ = 0;
};

}  // namespace gaut
