// The lightest words of a short code, by the method of Brouwer and Zimmermann.
//
// The code is put into several systematic forms, each with as many new pivots as possible. A word that is no
// combination of up to t rows of any form has more than t entries on each set of pivots, and so is heavy.
#include "codes/sums.hpp"

namespace gaut {
namespace {

template <class Space>
class LightestSearch {
public:
    using Word = typename Space::Word;

    LightestSearch(const Space& space, const Symbol* symbols, int count, int length, Effort& effort)
        : space_(space), dimension_(count), length_(length), effort_(effort) {
        std::vector<Word> rows(count);
        for (int i = 0; i < count; ++i)
            for (int j = 0; j < length; ++j) space.put(rows[i], j, symbols[i * length + j]);
        std::vector<bool> is_used(length);
        while (add_form(rows, is_used)) {}
    }

    Lightest run(int floor) {
        Lightest lightest{length_, 0, false};
        Combinations<Space> combinations(space_, effort_);
        for (int terms = 1; terms <= dimension_; ++terms) {
            for (size_t form = 0; form < forms_.size(); ++form) {
                const auto found = [&](const Word& word, int weight) {
                    if (weight < lightest.weight) lightest = {weight, 0, false};
                    lightest.count += is_new(word, form, terms);
                    return weight >= floor;
                };
                combinations.set_rows(forms_[form].rows);
                if (!combinations.each_light(terms, lightest.weight, found)) return lightest;
                lightest.complete = terms == dimension_ || least_unseen_weight(form, terms) > lightest.weight;
                if (lightest.complete) return lightest;
            }
        }
        return lightest;
    }

private:
    // Returns false if no further form is worth its combinations.
    bool add_form(std::vector<Word> rows, std::vector<bool>& is_used) {
        Systematic<Space> form;
        std::vector<Word> on_used_positions;
        for (const Word& row : rows) {
            const Word rest = form.reduced(space_, row);
            int pivot = 0;
            while (pivot < length_ && (is_used[pivot] || !space_.at(rest, pivot))) ++pivot;
            if (pivot < length_) form.add_reduced(space_, rest, pivot);
            else on_used_positions.push_back(rest);
        }
        const int old_pivots = on_used_positions.size();
        if (2 * old_pivots > dimension_ || old_pivots == dimension_) return false;
        for (int pivot : form.pivots) is_used[pivot] = true;
        for (const Word& row : on_used_positions) form.add(space_, row);
        forms_.push_back(form);
        old_pivots_.push_back(old_pivots);
        return true;
    }

    // Whether no earlier step has come across this word.
    bool is_new(const Word& word, size_t form, int terms) const {
        for (size_t other = 0; other < forms_.size(); ++other) {
            int other_terms = 0;
            for (int pivot : forms_[other].pivots) other_terms += space_.at(word, pivot) != 0;
            if (other_terms < terms || (other_terms == terms && other < form)) return false;
        }
        effort_.spend(length_);
        return true;
    }

    int least_unseen_weight(size_t last_form, int terms) const {
        int weight = 0;
        for (size_t form = 0; form < forms_.size(); ++form)
            weight += std::max(0, terms + (form <= last_form) - old_pivots_[form]);
        return weight;
    }

    const Space& space_;
    const int dimension_, length_;
    Effort& effort_;
    std::vector<Systematic<Space>> forms_;
    std::vector<int> old_pivots_;  // for each form, how many of its pivots an earlier one has
};

}  // namespace

Lightest lightest_words(const Field& field, const Symbol* rows, int count, int length, int floor, int64_t most_effort,
                        Watch& watch) {
    Effort effort(most_effort, watch);
    return in_space_for(field, length,
                        [&](const auto& space) { return LightestSearch(space, rows, count, length, effort).run(floor); });
}

}  // namespace gaut
