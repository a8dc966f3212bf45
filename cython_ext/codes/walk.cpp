// A random walk among the codes that a monomial map T preserves and that have a given distance.
//
// It starts at the zero code. A step up adds the orbit of a word u with u f(T) in the code, for an irreducible
// factor f, and is taken if the distance holds. Where no such step is found, the walk goes down to a maximal
// invariant subcode, which needs no test. So it stays among large good codes, which independent draws seldom hit.
//
// The test needs only one systematic form. The images of a word under the powers of T have, on average, as many
// entries on the pivots as the share of pivots in the word's cycles says. One of them has no more than that.
#include <stdexcept>

#include "codes/sums.hpp"

namespace gaut {
namespace {

constexpr int kMostTries = 24;        // with one factor, from one code
constexpr int kMostStaleSteps = 150;  // in a row without a new code, after which the family seems exhausted
constexpr int kRevisitOdds = 4;       // a step up to a code that was seen is taken once in so many times
constexpr size_t kRemembered = 1 << 14;

// The finalizer of SplitMix64 (Steele, Lea and Flood, 2014).
uint64_t scrambled(uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}

template <class Space>
class Walk {
public:
    using Word = typename Space::Word;
    using Matrix = std::vector<Word>;

    Walk(const Space& space, const Field& field, const CodeFamily& family, Effort& effort, uint64_t seed)
        : space_(space),
          family_(family),
          length_(family.images.size()),
          effort_(effort),
          combinations_(space, effort),
          state_(seed),
          seen_(kRemembered) {
        map_ = value_at_map(field, {0, 1});
        for (const IrreducibleFactor& factor : family.factors)
            factors_.push_back({int(factor.coefficients.size()) - 1, factor.exponent, value_at_map(field, factor.coefficients)});
        for (int i = 0; i < length_; ++i) space.put(all_ones_, i, 1);
        find_cycles();
        find_dimensions();
    }

    WalkOutcome run() {
        while (code_.dimension() < family_.dimension && !effort_.is_used_up() && ++stale_steps_ < kMostStaleSteps) {
            if (!step_up()) step_down();
            outcome_.highest = std::max(outcome_.highest, code_.dimension());
        }
        if (code_.dimension() == family_.dimension)
            for (const Word& row : code_.rows)
                for (int i = 0; i < length_; ++i) outcome_.basis.push_back(space_.at(row, i));
        outcome_.effort = effort_.spent();
        return outcome_;
    }

private:
    struct Factor {
        int degree;
        int exponent;
        Matrix at_map;  // f(T)
        int used = 0;   // how often it divides the characteristic polynomial of T on the code
        // A basis of the words that may be added, modulo the code, and how many of them are still to be tried.
        Matrix choices = {};
        int tries_left = 0;
    };

    struct Cycle {
        int length = 0;
        int pivots = 0;
    };

    static constexpr int kNotSolved = -1;

    int random_below(int limit) {
        state_ += 0x9E3779B97F4A7C15;
        return (scrambled(state_) >> 32) * limit >> 32;
    }

    Matrix value_at_map(const Field& field, const std::vector<Symbol>& polynomial) const {
        Matrix value(length_);
        for (int i = 0; i < length_; ++i) {
            int position = i;
            Symbol scalar = 1;
            for (Symbol coefficient : polynomial) {
                Word term{};
                space_.put(term, position, scalar);
                value[i] = space_.plus(value[i], coefficient, term);
                scalar = field.times(scalar)[family_.scalars[position]];
                position = family_.images[position];
            }
        }
        effort_.spend(2 * length_ * polynomial.size() * space_.cost);
        return value;
    }

    void find_cycles() {
        cycle_of_.assign(length_, -1);
        for (int first = 0; first < length_; ++first) {
            if (cycle_of_[first] >= 0) continue;
            Cycle cycle;
            for (int i = first; cycle_of_[i] < 0; i = family_.images[i], ++cycle.length) cycle_of_[i] = cycles_.size();
            cycles_.push_back(cycle);
        }
    }

    void find_dimensions() {
        is_dimension_.assign(length_ + 1, false);
        is_dimension_[0] = true;
        for (const Factor& factor : factors_)
            for (int copy = 0; copy < factor.exponent; ++copy)
                for (int d = length_; d >= factor.degree; --d)
                    if (is_dimension_[d - factor.degree]) is_dimension_[d] = true;
    }

    Word times(const Word& word, const Matrix& matrix) const {
        Word image{};
        space_.for_each_entry(word, [&](int i, Symbol value) { image = space_.plus(image, value, matrix[i]); });
        return image;
    }

    Word random_combination(const Matrix& rows) {
        const int nonzero = random_below(rows.size());
        Word sum{};
        for (int i = 0; i < int(rows.size()); ++i)
            sum = space_.plus(sum, i == nonzero ? 1 : random_below(space_.q), rows[i]);
        return sum;
    }

    void add_orbit(Systematic<Space>& code, Word word, int degree) const {
        for (int i = 1; code.add(space_, word) && i < degree; ++i) word = times(word, map_);
        effort_.spend(degree * (length_ + 2 * code.dimension()) * space_.cost);
    }

    // Past even binary codes, the weights have their divisor because the code lies in its dual.
    bool is_self_orthogonal() const { return family_.divisor > (space_.q == 2 ? 2 : 1); }

    void keep_orthogonal(Matrix& words, const Word& other) const {
        const auto pivot = std::find_if(words.begin(), words.end(), [&](const Word& w) { return space_.inner(w, other); });
        if (pivot == words.end()) return;
        const Word unit = space_.plus(Word{}, space_.inverse(space_.inner(*pivot, other)), *pivot);
        words.erase(pivot);
        for (Word& word : words) word = space_.plus(word, space_.negative(space_.inner(word, other)), unit);
    }

    // Finds the kernel of f(T) on the space modulo the code, of which the positions without a pivot are a basis.
    void solve_for_choices(Factor& factor) {
        Word on_pivots{};
        for (int pivot : code_.pivots) space_.put(on_pivots, pivot, 1);
        factor.choices.clear();
        images_.clear();
        sources_.clear();
        for (int i = 0; i < length_; ++i) {
            if (space_.at(on_pivots, i)) continue;
            Word source{};
            space_.put(source, i, 1);
            Word image = code_.reduced(space_, factor.at_map[i]);
            for (int j = 0; j < images_.dimension(); ++j) {
                const Symbol multiple = space_.negative(space_.at(image, images_.pivots[j]));
                image = space_.plus(image, multiple, images_.rows[j]);
                source = space_.plus(source, multiple, sources_[j]);
            }
            const int pivot = space_.first(image);
            if (pivot < 0) {
                factor.choices.push_back(source);
                continue;
            }
            const Symbol scale = space_.inverse(space_.at(image, pivot));
            images_.rows.push_back(space_.plus(Word{}, scale, image));
            images_.pivots.push_back(pivot);
            sources_.push_back(space_.plus(Word{}, scale, source));
        }
        effort_.spend((length_ - code_.dimension()) * length_ * space_.cost);
        if (space_.q == 2 && family_.divisor > 1) keep_orthogonal(factor.choices, all_ones_);
        if (is_self_orthogonal())
            for (const Word& row : code_.rows) keep_orthogonal(factor.choices, row);
        factor.tries_left = tries_for(factor);
    }

    // As many as there are different steps, up to a limit.
    int tries_for(const Factor& factor) const {
        int steps = 0;
        for (int rank = 0; rank < int(factor.choices.size()); rank += factor.degree) {
            for (int i = 0; i < factor.degree && steps < kMostTries; ++i) steps *= space_.q;
            steps = std::min(steps + 1, kMostTries);
        }
        return steps;
    }

    bool keeps_the_divisor(const Word& word, int degree) const {
        if (!is_self_orthogonal()) return true;
        if (space_.distance(word, Word{}) % family_.divisor) return false;
        Word image = word;
        for (int i = 1; i < degree; ++i) {
            image = times(image, map_);
            effort_.spend(length_ * space_.cost);
            if (space_.inner(word, image)) return false;
        }
        return true;
    }

    // Some image of each word of this weight has at most so many entries on the pivots.
    int most_terms(const Systematic<Space>& code, int weight) {
        by_share_ = cycles_;
        for (int pivot : code.pivots) ++by_share_[cycle_of_[pivot]].pivots;
        int terms = 0;
        while (weight > 0 && !by_share_.empty()) {
            const auto has_fewer = [](Cycle a, Cycle b) { return a.pivots * b.length < b.pivots * a.length; };
            const auto densest = std::max_element(by_share_.begin(), by_share_.end(), has_fewer);
            const int entries = std::min(weight, densest->length);
            terms += entries * densest->pivots / densest->length;
            weight -= entries;
            by_share_.erase(densest);
        }
        return terms;
    }

    bool has_the_distance(const Systematic<Space>& code) {
        ++outcome_.tested;
        const int too_light = (family_.distance - 1) / family_.divisor * family_.divisor;
        const int last = most_terms(code, too_light);
        combinations_.set_rows(code.rows);
        for (int terms = 1; terms <= last; ++terms) {
            if (combinations_.each_light(terms, too_light, [](const Word&, int) { return false; })) continue;
            if (code.dimension() == family_.dimension) outcome_.nearness += std::ldexp(1.0, 4 * (terms - last));
            return false;
        }
        return true;
    }

    uint64_t digest(const Systematic<Space>& code) const {
        uint64_t sum = 0;
        for (const Word& row : code.rows) {
            uint64_t mixed = 0;
            const size_t bytes = std::min<size_t>(sizeof(Word), std::max(32, length_));
            for (size_t at = 0; at < bytes; at += 8)
                mixed = scrambled(mixed + load<uint64_t>(reinterpret_cast<const char*>(row.data()) + at));
            sum += mixed;
        }
        return sum;
    }

    // A digest may be mistaken for another, so a code of the full dimension is never taken without its test.
    bool may_step_to(const Systematic<Space>& code) {
        const uint64_t key = digest(code);
        uint64_t& entry = seen_[(key >> 32) % kRemembered];  // its lowest bit says whether the code was good
        if ((entry | 1) == (key | 1))
            return (entry & 1) && code.dimension() < family_.dimension && random_below(kRevisitOdds) == 0;
        stale_steps_ = 0;
        const bool is_good = has_the_distance(code);
        entry = (key & ~uint64_t(1)) | is_good;
        return is_good;
    }

    void move_to_next(Factor& factor, int steps) {
        if (next_.dimension() != code_.dimension() + steps * factor.degree)
            throw std::invalid_argument("these are not the irreducible factors of the map");
        std::swap(code_, next_);
        factor.used += steps;
    }

    bool step_up() {
        open_.clear();
        for (Factor& factor : factors_) {
            const int missing = family_.dimension - code_.dimension() - factor.degree;
            factor.tries_left = kNotSolved;
            if (factor.used < factor.exponent && missing >= 0 && is_dimension_[missing]) open_.push_back(&factor);
        }
        while (!open_.empty() && !effort_.is_used_up()) {
            const int place = random_below(open_.size());
            Factor& factor = *open_[place];
            if (factor.tries_left == kNotSolved) solve_for_choices(factor);
            if (factor.tries_left-- == 0) {
                open_.erase(open_.begin() + place);
                continue;
            }
            const Word word = random_combination(factor.choices);
            effort_.spend(100 + 4 * factor.choices.size() * space_.cost);
            if (!keeps_the_divisor(word, factor.degree)) continue;
            next_ = code_;
            add_orbit(next_, word, factor.degree);
            if (!may_step_to(next_)) continue;
            move_to_next(factor, 1);
            return true;
        }
        return false;
    }

    // The maximal subcodes whose quotient belongs to f are those above the image of the code under f(T).
    void step_down() {
        if (code_.dimension() == 0) return;
        int place = random_below(code_.dimension());
        Factor* factor = factors_.data();
        while ((place -= factor->used * factor->degree) >= 0) ++factor;
        next_.clear();
        for (const Word& row : code_.rows) next_.add(space_, times(row, factor->at_map));
        effort_.spend(code_.dimension() * (length_ + code_.dimension()) * space_.cost);
        while (next_.dimension() < code_.dimension() - factor->degree)
            add_orbit(next_, random_combination(code_.rows), factor->degree);
        move_to_next(*factor, -1);
    }

    const Space& space_;
    const CodeFamily& family_;
    const int length_;
    Effort& effort_;
    Combinations<Space> combinations_;
    uint64_t state_;  // of the random numbers
    std::vector<uint64_t> seen_;
    Matrix map_;
    Word all_ones_{};
    std::vector<Factor> factors_;
    std::vector<Cycle> cycles_;
    std::vector<int> cycle_of_;
    std::vector<bool> is_dimension_;  // of some invariant code
    Systematic<Space> code_;
    int stale_steps_ = 0;
    WalkOutcome outcome_;
    // Working memory, which is kept so that no step allocates any.
    Systematic<Space> next_, images_;
    Matrix sources_;
    std::vector<Factor*> open_;
    std::vector<Cycle> by_share_;
};

}  // namespace

WalkOutcome walk_to_code(const Field& field, const CodeFamily& family, int64_t most_effort, uint64_t seed, Watch& watch) {
    Effort effort(most_effort, watch);
    return in_space_for(field, family.images.size(),
                        [&](const auto& space) { return Walk(space, field, family, effort, seed).run(); });
}

}  // namespace gaut
