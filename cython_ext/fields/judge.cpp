// The choice among words over GF(q). The proof is that of ensemble/rank_proof.hpp, with a symbol's
// reliability in place of |LLR|.
#include <array>
#include <random>

#include "fields/fields.hpp"
#include "fields/likelihoods.hpp"

namespace gaut {

class FieldJudge : public Judge {
public:
    FieldJudge(const Field& field, const FieldRows& checks)
        : field_(field),
          checks_(checks),
          n_(checks.columns),
          height_(std::min(checks.rows(), kMostRows)),
          columns_(n_) {
        std::mt19937 random;
        const bool fits = checks.rows() <= kMostRows;
        for (int i = 0; i < checks.rows(); ++i) {
            Column image_of_row{};
            if (fits) {
                image_of_row[i] = 1;
            } else {
                for (int r = 0; r < height_; ++r) image_of_row[r] = random() % field.q;
            }
            for (int e = checks.start[i]; e < checks.start[i + 1]; ++e) {
                Symbol* column = columns_[checks.index[e]].data();
                field.add_multiple(column, column, checks.value[e], image_of_row.data(), height_);
            }
        }
    }

    int length() const override { return n_ * field_.q; }
    int word_bits() const override { return 8 * n_; }

    bool is_code_word(const Limb* word) const override {
        for (int i = 0; i < checks_.rows(); ++i)
            if (checks_.row_times(field_, i, symbols_of(word))) return false;
        return true;
    }

    bool is_likelier(const float* frame, const Limb* word, const Limb* other) const override {
        return is_likelier_word(frame, n_, field_.q, symbols_of(word), symbols_of(other));
    }

    void add(const Limb* word, const Limb* other, Limb* sum) const override {
        field_.add_multiple(symbols_of(sum), symbols_of(word), 1, symbols_of(other), 8 * limbs_for(word_bits()));
    }

    void prove(const Frames& frames, const std::vector<uint32_t>& chosen, const Limb* words, size_t, uint8_t* settled,
               Watch& watch) const override {
        SymbolFrame frame(n_, field_.q);
        std::vector<int> doubtful;
        for (const uint32_t i : chosen) {
            frame.read(frames, i);
            settled[i] = is_likeliest(frame, symbols_of(words + size_t(i) * limbs_for(word_bits())), doubtful);
            watch.spend(2 * length());
        }
    }

private:
    static constexpr int kMostRows = 24;  // a higher matrix is replaced by random sums of its rows
    using Column = std::array<Symbol, kMostRows>;

    // `doubtful` is working memory, for the places that are not weak but cheaper than the word.
    bool is_likeliest(const SymbolFrame& frame, const Symbol* word, std::vector<int>& doubtful) const {
        double cost = 0;
        for (int j = 0; j < n_; ++j) cost += frame.gap(j, word[j]);
        cost *= 1 + 1e-6;  // the gaps are rounded
        Column basis[kMostRows + 1];
        int pivots[kMostRows + 1];
        int rank = 0;
        // Leaves in basis[rank] what the column adds to those before.
        const auto is_independent = [&](int j) {
            basis[rank] = columns_[j];
            Symbol* column = basis[rank].data();
            for (int i = 0; i < rank; ++i) {
                const Symbol entry = column[pivots[i]];
                if (entry == 0) continue;
                const Symbol factor = field_.times(field_.negative(entry))[field_.inverse(basis[i][pivots[i]])];
                field_.add_multiple(column, column, factor, basis[i].data(), height_);
            }
            pivots[rank] = std::find_if(column, column + height_, [](Symbol x) { return x; }) - column;
            return pivots[rank] < height_;
        };
        doubtful.clear();
        for (int j = 0; j < n_; ++j) {
            const double reliability = frame.reliability(j);
            const bool is_weak = word[j] != frame.hard[j] || 2 * reliability <= cost;
            if (is_weak) {
                if (!is_independent(j)) return false;
                ++rank;
            } else if (reliability <= cost) {
                doubtful.push_back(j);
            }
        }
        return std::all_of(doubtful.begin(), doubtful.end(), is_independent);
    }

    const Field& field_;
    const FieldRows checks_;
    const int n_;
    const int height_;  // of the columns
    std::vector<Column> columns_;
};

Judge* new_field_judge(const Field& field, const FieldRows& checks) { return new FieldJudge(field, checks); }

}  // namespace gaut
