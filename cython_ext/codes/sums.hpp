// A code in systematic form, and the light combinations of its rows.
#pragma once

#include "codes/spaces.hpp"

namespace gaut {

// Counts the steps of a call, which ends when its effort is used up. So its result does not depend on the clock.
class Effort {
public:
    Effort(int64_t most, Watch& watch) : most_(most), watch_(watch) {}

    void spend(int64_t steps) {
        spent_ += steps;
        watch_.spend(steps);
    }

    int64_t spent() const { return spent_; }
    bool is_used_up() const { return spent_ > most_; }

private:
    const int64_t most_;
    Watch& watch_;
    int64_t spent_ = 0;
};

// Row i is 1 at pivots[i], where all other rows are 0.
template <class Space>
struct Systematic {
    using Word = typename Space::Word;
    std::vector<Word> rows;
    std::vector<int> pivots;

    int dimension() const { return rows.size(); }

    void clear() {
        rows.clear();
        pivots.clear();
    }

    // The word of the same coset that is 0 at all pivots.
    Word reduced(const Space& space, const Word& word) const {
        Word rest = word;
        for (int i = 0; i < dimension(); ++i) rest = space.plus(rest, space.negative(space.at(word, pivots[i])), rows[i]);
        return rest;
    }

    void add_reduced(const Space& space, const Word& word, int pivot) {
        const Word row = space.plus(Word{}, space.inverse(space.at(word, pivot)), word);
        for (Word& other : rows) other = space.plus(other, space.negative(space.at(other, pivot)), row);
        rows.push_back(row);
        pivots.push_back(pivot);
    }

    // Extends the span by a word. The pivots are the leftmost ones, so the set of rows depends on the span alone.
    bool add(const Space& space, const Word& word) {
        const Word rest = reduced(space, word);
        const int pivot = space.first(rest);
        if (pivot >= 0) add_reduced(space, rest, pivot);
        return pivot >= 0;
    }
};

// Goes through the combinations of so many rows, up to factors. The last one or two terms come from a table,
// so that the innermost loop is long.
template <class Space>
class Combinations {
public:
    using Word = typename Space::Word;

    Combinations(const Space& space, Effort& effort) : space_(space), effort_(effort) {}

    void set_rows(const std::vector<Word>& rows) {
        rows_ = &rows;
        tabulated_ = 0;
    }

    // Calls found(word, weight) for those of at most `max_weight`, which it may lower. Returns false if `found` did,
    // or if the effort ran out.
    template <class Found>
    bool each_light(int terms, const int& max_weight, Found found) {
        if (terms == 1) {
            for (const Word& row : *rows_) {
                const int weight = space_.distance(row, Word{});
                if (weight <= max_weight && !found(row, weight)) return false;
            }
            return true;
        }
        const int64_t multiples = int64_t(rows_->size()) * (space_.q - 1);
        const bool pairs_fit = multiples * multiples / 2 * sizeof(Word) <= kMostTableBytes;
        if (tabulated_ == 0) tabulate_multiples();
        if (tabulated_ == 1 && terms > 2 && pairs_fit) tabulate_pairs();
        const int tail = std::min(tabulated_, terms - 1);
        for (int i = 0; i + terms <= int(rows_->size()); ++i)
            if (!extend((*rows_)[i], i + 1, terms - 1, tail, max_weight, found)) return false;
        return true;
    }

private:
    static constexpr size_t kMostTableBytes = 1 << 19;

    // The combinations of one or of two rows. Those that use only the rows from i on begin at starts[i].
    struct Table {
        std::vector<Word> words;
        std::vector<int> starts;
    };

    void tabulate_multiples() {
        Table& table = tables_[0];
        const int count = rows_->size();
        table.words.resize(count * (space_.q - 1));
        table.starts.resize(count + 1);
        for (int i = 0; i <= count; ++i) table.starts[i] = i * (space_.q - 1);
        for (int i = 0; i < count; ++i)
            for (int factor = 1; factor < space_.q; ++factor)
                table.words[table.starts[i] + factor - 1] = space_.plus(Word{}, factor, (*rows_)[i]);
        effort_.spend(table.words.size() * space_.cost);
        tabulated_ = 1;
    }

    void tabulate_pairs() {
        const Table& single = tables_[0];
        Table& table = tables_[1];
        const int count = rows_->size();
        const int multiples = single.words.size();
        table.words.resize(multiples * (multiples - (space_.q - 1)) / 2);
        table.starts.resize(count + 1);
        Word* next = table.words.data();
        for (int i = 0; i < count; ++i) {
            table.starts[i] = next - table.words.data();
            for (int a = single.starts[i]; a < single.starts[i + 1]; ++a) {
                const Word first = single.words[a];
                for (int b = single.starts[i + 1]; b < multiples; ++b) *next++ = space_.plus(first, 1, single.words[b]);
            }
        }
        table.starts[count] = table.words.size();
        effort_.spend(table.words.size() * space_.cost);
        tabulated_ = 2;
    }

    // The first word of a range that is near `sum`, or the end of the range.
    const Word* first_near(const Word sum, const Word* word, const Word* end, const int max_weight) const {
#pragma GCC unroll 4
        for (; word < end; ++word)
            if (__builtin_expect(space_.distance(sum, *word) <= max_weight, 0)) break;
        return word;
    }

    template <class Found>
    __attribute__((noinline)) bool extend(const Word& sum, int first, int terms, int tail, const int& max_weight,
                                          Found& found) {
        if (terms > tail) {
            for (int i = first; i + terms <= int(rows_->size()); ++i)
                for (int factor = 1; factor < space_.q; ++factor)
                    if (!extend(space_.plus(sum, factor, (*rows_)[i]), i + 1, terms - 1, tail, max_weight, found))
                        return false;
            return true;
        }
        // The table holds the negative of each of its words, so differences serve as well as sums.
        const Table& table = tables_[tail - 1];
        const Word* word = table.words.data() + table.starts[first];
        const Word* end = table.words.data() + table.words.size();
        effort_.spend(8 + (end - word) * space_.cost / 2);
        for (; (word = first_near(sum, word, end, max_weight)) < end; ++word)
            if (!found(space_.plus(sum, space_.negative(1), *word), space_.distance(sum, *word))) return false;
        return !effort_.is_used_up();
    }

    const Space& space_;
    Effort& effort_;
    const std::vector<Word>* rows_ = nullptr;
    Table tables_[2];
    int tabulated_ = 0;  // how many of the tables belong to these rows
};

}  // namespace gaut
