// Decoding near maximum likelihood (ML).
//
// The weight of a position is its |LLR|. The search goes in up to three stages, and ends as soon as its best word is
// proved to be the likeliest. First it brings only the lightest positions into the rows of the tableau, and tries
// patterns of up to two flips. Then it does the same with the fully arranged tableau. Last, matching.hpp tries
// patterns of more flips, for as long as they may win and within a bound on its work.
//
// The matching works in a window of the k free positions and up to 16 of the most reliable dependent ones. Flips in
// the window give a code word only if they satisfy the checks of those dependent positions. So a set of 2 to 12 flips
// is split into two halves. The cheaper halves are stored, sorted by their effect on these checks, and each costlier
// half looks up those that complete it. The table holds at most 2^17 halves, so with more flips only the least
// reliable positions take part: 512 for 3 and 4 flips, 93 for 5 and 6, then 43, 29 and 23.
//
// A word usually differs from the hard decision outside the window too, so sets of flips that alone cost nearly as
// much as the best word are skipped. The least reliable positions outside are assumed to be added, but at most 40% of
// the best cost, and nothing for hard decisions or a code with at most 16 checks.
//
// With hard or coarsely rounded decisions, many information sets are equally reliable. If the matching did not finish,
// it is repeated with up to 4 flips on up to 128 others. Each of the two stops after about 2^21 operations on halves.
// The stages before them take about n (n - k) k bit operations, like Gaussian elimination.
//
// Weights are only ever compared with sums of weights, so the scale of the LLRs does not matter.
// After another decoder, guided.hpp runs many such searches.
#include <optional>

#include "osd/guided.hpp"
#include "osd/matching.hpp"
#include "osd/osd.hpp"

namespace gaut {

// With more columns, pairs are left to the matching.
constexpr int kMostPaired = 256;

// The number of ones in each lane, by adding ever wider groups of bits.
GAUT_INLINE UInts ones_in_lanes(UInts x) {
    x -= (x >> 1) & 0x55555555;
    x = (x & 0x33333333) + ((x >> 2) & 0x33333333);
    x = (x + (x >> 4)) & 0x0F0F0F0F;
    x += x >> 8;
    return (x + (x >> 16)) & 255;
}

class NearMlSearch {
public:
    NearMlSearch(const Systematic& start, const std::vector<Round>& rounds, Watch& watch)
        : tableau_(start, watch), best_(tableau_), rounds_(rounds), watch_(watch), counted_(start.planes) {}

    // Turns `word`, the hard decision, into the best code word found with up to so many flips. Returns whether
    // the search was complete, so that more flips would not change the word.
    bool correct(const float* llr, const Limb* syndrome, Limb* word, int flips) {
        tableau_.start(llr, syndrome);
        best_.reset();
        // Where the noise is low, a few of the exchanges are enough to prove a word ML.
        const int rows = tableau_.rows();
        const int erased = std::min(tableau_.count_below(1), rows);
        const int few = (rows - erased) * 3 / 5;
        unit_ = tableau_.border(erased + few, few / 3);
        tableau_.arrange(unit_, false);
        bool is_proved = try_few_flips();
        if (!is_proved) {
            tableau_.arrange(tableau_.border(rows, 2), true);
            is_proved = try_few_flips();
        }
        bool is_complete = is_proved;
        if (!is_proved) {
            if (!matching_) matching_.emplace(tableau_, best_, watch_);
            is_complete = matching_->search(llr, rounds_, flips);
            if (!is_complete && flips == BestWord::kMostFlips) matching_->search_among_ties(rounds_);
        }
        best_.apply(word);
        return is_complete;
    }

private:
    float weight(int column) const { return tableau_.weight(tableau_.slot_of(column)); }

    // Tries single flips, and pairs if no more than two can win. Returns whether the best word is then ML.
    __attribute__((noinline)) bool try_few_flips() {
        best_.offer(nullptr, 0);
        const Floats* weights = tableau_.column_weights();
        unsigned light = 0;
        for (int b = 0; b < tableau_.blocks(); ++b) light |= top_bits(Ints(weights[b] - float(best_.cost())));
        if (!light) return true;
        for (int h = 0; h < tableau_.planes(); ++h) counted_[h] = ~tableau_.rows_below(h, unit_);
        scan<1>(0);
        if (tableau_.columns() > kMostPaired || three_may_win()) return false;
        const float half = best_.cost() / 2;  // one of a pair that wins weighs less
        for (int b = 0; b < tableau_.blocks(); ++b)
            for (unsigned rest = top_bits(Ints(weights[b] - half)); rest; rest &= rest - 1)
                scan<2>(b * kFloats + __builtin_ctz(rest));
        return true;
    }

    // Tries each column alone, or each that is no lighter than `first` together with it.
    // The slack stays as it was at the start, so that vectors of every width offer the same patterns.
    template <int Flips>
    void scan(int first) {
        const float spent = Flips == 2 ? weight(first) : 0;
        const float slack = best_.cost() - spent;
        for (int b = 0; b < tableau_.blocks(); ++b) {
            const Floats own = tableau_.column_weights()[b];
            UInts ones{};
            for (int h = 0; h < tableau_.planes(); ++h) {
                const uint32_t base = tableau_.syndrome(h) ^ (Flips == 2 ? tableau_.bits(h, first) : 0);
                ones += ones_in_lanes((tableau_.plane(h)[b] ^ base) & counted_[h]);
            }
            // Each counted row that flips costs at least `unit_`, which bounds the cost of a pattern from below.
            const Floats least = own + unit_ * to_floats(Ints(ones));
            const unsigned promising = top_bits(Ints(least - slack) & ~Ints(own - spent));
            for (unsigned rest = promising; rest; rest &= rest - 1) {
                const int columns[] = {b * kFloats + __builtin_ctz(rest), first};
                if (Flips == 1 || columns[0] != first) best_.offer(columns, Flips);
            }
        }
        watch_.spend(int64_t(tableau_.planes()) * tableau_.columns());
    }

    // Whether the three lightest columns together weigh less than the best word costs.
    bool three_may_win() const {
        int taken[] = {-1, -1, -1};
        double least = 0;
        for (int& column : taken) {
            column = tableau_.lightest([&](int b) GAUT_LAMBDA {
                const Ints number = lane_numbers<Ints>() + b * kFloats;
                return (number != taken[0]) & (number != taken[1]);
            });
            if (column < 0) return false;
            least += weight(column);
            if (least >= best_.cost()) return false;
        }
        return true;
    }

    Tableau tableau_;
    BestWord best_;
    std::optional<Matching> matching_;
    const std::vector<Round>& rounds_;
    Watch& watch_;
    std::vector<uint32_t> counted_;  // the rows that weigh `unit_` or more
    float unit_ = 0;
};

class NearMl : public Decoder {
public:
    NearMl(const Limb* columns, int n, int limbs, int rank)
        : start_(columns, n, limbs, rank), syndrome_of_(columns, n, limbs),
          rounds_(plan_rounds(rank, n - rank)) {}

    int length() const override { return syndrome_of_.inputs(); }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        NearMlSearch search(start_, rounds_, watch);
        GuidedSearch<NearMlSearch> guided(search, syndrome_of_, start_.rows);
        const auto correct = [&](size_t frame, const float* llr, const Limb* syndrome, Limb* word) {
            if (frames.channel) guided.decode(frames, frame, word);
            else search.correct(llr, syndrome, word, BestWord::kMostFlips);
        };
        correct_each(frames, out, watch, syndrome_of_, /* skip_code_words */ !frames.channel, correct);
    }

private:
    Systematic start_;
    LinearMap syndrome_of_;
    std::vector<Round> rounds_;
};

Decoder* new_near_ml(const Limb* columns, int n, int limbs, int rank) { return new NearMl(columns, n, limbs, rank); }

}  // namespace gaut
