// Lists and posteriors over GF(q), as core/lists.hpp makes them for bits. A word costs the sum of its gaps.
#pragma once

#include "core/lists.hpp"
#include "fields/likelihoods.hpp"

namespace gaut {

// For each element of each symbol, the least cost of a word that has it there.
class SymbolRivals {
public:
    explicit SymbolRivals(const SymbolFrame& frame) : frame_(frame), costs_(size_t(frame.n) * frame.q, INFINITY) {}

    // As a Collector does.
    double take(const Limb* word) {
        const double cost = frame_.cost(word);
        bool has_changed = false;
        for (int j = 0; j < frame_.n; ++j) {
            double& least = costs_[j * frame_.q + symbols_of(word)[j]];
            has_changed |= cost < least;
            least = std::min(least, cost);
        }
        best_cost_ = std::min(best_cost_, cost);
        worst_cost_ = std::max(worst_cost_, cost);
        if (has_changed) bound_ = *std::max_element(costs_.begin(), costs_.end());
        return bound_;
    }

    // Writes log-probabilities, up to a constant for each symbol. The rules are those of Rivals::write.
    void write(float* posterior) const {
        const int q = frame_.q;
        if (best_cost_ == INFINITY) {
            for (size_t i = 0; i < costs_.size(); ++i) posterior[i] = -frame_.gaps[i];
            return;
        }
        const double typical = typical_reliability();
        for (int j = 0; j < frame_.n; ++j) {
            const double* costs = &costs_[j * q];
            const float own_gap = frame_.gap(j, std::min_element(costs, costs + q) - costs);
            for (int a = 0; a < q; ++a) {
                double size = costs[a] - best_cost_;
                if (size == INFINITY)
                    size = std::max(worst_cost_ - best_cost_, std::fabs(frame_.gap(j, a) - own_gap) + typical);
                posterior[j * q + a] = -std::min<double>(size, kCertain);
            }
        }
    }

private:
    double typical_reliability() const {
        double sum = 0;
        int count = 0;
        for (int j = 0; j < frame_.n; ++j) {
            const float reliability = frame_.reliability(j);
            if (reliability == 0 || reliability >= kImpossible) continue;
            sum += reliability;
            ++count;
        }
        return count ? sum / count : 0;
    }

    SymbolFrame frame_;
    std::vector<double> costs_;
    double best_cost_ = INFINITY;
    double worst_cost_ = 0;
    double bound_ = INFINITY;
};

inline void list_symbols(const Decoder& decoder, const Frames& frames, int q, size_t size, Limb* words,
                         int32_t* counts, Watch& watch) {
    decode_to_lists(decoder, frames, size, words, counts, watch, SymbolFrame(frames.n / q, q));
}

inline void max_log_of_symbols(const Decoder& decoder, const Frames& frames, int q, const Decisions& out,
                               Watch& watch) {
    decode_with_rivals<SymbolRivals>(decoder, frames, out, watch, SymbolFrame(frames.n / q, q));
}

}  // namespace gaut
