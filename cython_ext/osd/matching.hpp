// The search for patterns of many flips, by box-and-match with bounds on the weights.
//
// A round tries all patterns of one number of flips within a window. The window has the free positions,
// which are the tableau's columns, and the few most reliable pivots, which are its heaviest rows. Flips in
// the window give a code word only if they satisfy the checks of those rows.
//
// So each pattern is split into a lighter and a heavier half. The lighter halves are stored in lists, called
// boxes, one for each value of what a half adds to these checks. A heavier half, called a seeker, is then
// compared only with the halves in the box that cancels its own value.
#pragma once

#include <memory>

#include "osd/reliability.hpp"
#include "osd/tableau.hpp"

namespace gaut {

// The fingerprint of a plan stands for the words, which change with any of these numbers.
constexpr int kMostChecks = 16;          // in a window
constexpr int kMostHalves = 1 << 17;     // in the boxes of one round
constexpr int64_t kMostSteps = 1 << 21;  // in one search; a step boxes, seeks or meets one half
constexpr int kMostTableaux = 128;       // among equal weights
constexpr int kLeastTies = 8;            // fewer exchanges hardly make a tableau another
constexpr float kShareOutside = 0.4f;    // the most of a rival's cost that is presumed to lie outside the window

// A round tries the patterns of `flips` among the `width` lightest positions of a window with `checks` rows.
struct Round {
    int flips;
    int checks;
    int width;
};

// The windows only grow, so a pattern with few enough flips in the last has just the right number in one.
inline std::vector<Round> plan_rounds(int rows, int columns) {
    const auto choose = [](int n, int k) {
        double ways = 1;
        for (int i = 0; i < k; ++i) ways = ways * std::max(n - i, 0) / (i + 1);
        return ways;
    };
    std::vector<Round> rounds;
    int checks = 0;
    for (int flips = 2; flips <= BestWord::kMostFlips; ++flips) {
        const int boxed = (flips + 1) / 2;
        int most = boxed;
        while (most < rows + columns && choose(most + 1, boxed) <= kMostHalves) ++most;
        const auto width = [&] { return std::min(columns + checks, most); };
        // Enough checks that there are fewer matches than halves.
        const auto crowded = [&] { return choose(width(), flips) > choose(width(), boxed) * (1 << checks); };
        while (checks < std::min(rows, kMostChecks) && crowded()) ++checks;
        if (flips <= width()) rounds.push_back({flips, checks, width()});
    }
    return rounds;
}

class Matching {
public:
    Matching(Tableau& tableau, BestWord& best, Watch& watch)
        : tableau_(tableau),
          best_(best),
          watch_(watch),
          n_(tableau.rows() + tableau.columns()),
          sorted_(n_),
          slot_at_(n_),
          rows_(n_ + 1),
          sketch_(tableau.slot_of(tableau.blocks() * kFloats)),
          window_(n_ + 1),
          before_(n_ + 1),
          cheapest_(n_ + 1),
          halves_(new Half[kMostHalves + 1]),
          seekers_(new Half[kMostHalves + 1]) {}

    // Runs the rounds of up to so many flips, and returns whether no limit cut them short.
    __attribute__((noinline)) bool search(const float* llr, const std::vector<Round>& rounds, int flips) {
        sorted_.sort(llr);
        steps_left_ = kMostSteps;
        prepare(false);
        return run_up_to(flips, rounds);
    }

    // Where many weights are equal, other tableaux are as good, and the early rounds on many of them find what
    // is out of reach on one.
    __attribute__((noinline)) void search_among_ties(const std::vector<Round>& rounds) {
        steps_left_ = kMostSteps;
        uint32_t state = 1;
        for (int i = 0; i < kMostTableaux && steps_left_ >= 0; ++i) {
            if (tableau_.exchange_ties(state) < kLeastTies) return;
            spend(int64_t(tableau_.rows()) * tableau_.columns() * tableau_.planes() / 16);
            best_.offer(nullptr, 0);
            for (int column = 0; column < tableau_.columns(); ++column) spend(best_.offer(&column, 1));
            prepare(true);
            run_up_to(4, rounds);
        }
    }

private:
    // A sketch is a column cut down to the 32 heaviest rows, the heaviest in bit 0.
    struct Place {
        uint32_t sketch;
        float weight;
        int slot;
    };

    // `places` has its indices in the window as digits, and `next` is the next half in its box or to meet, or 0.
    struct Half {
        uint32_t sketch;
        float weight;
        uint32_t places;
        uint32_t next;
    };

    __attribute__((noinline)) bool run_up_to(int flips, const std::vector<Round>& rounds) {
        bool whole = true;
        for (const Round& round : rounds) {
            if (round.flips > flips || steps_left_ < 0) return false;
            open_window(round);
            if (before_[round.flips] >= reach_) break;
            whole &= round.width == tableau_.columns() + round.checks;
            run(round);
        }
        return whole && steps_left_ >= 0;
    }

    // Sorts the rows of the tableau by weight, and makes the sketches of all slots and of the syndrome.
    __attribute__((noinline)) void prepare(bool tied) {
        const int rows = tableau_.rows();
        const int first = tableau_.slot_of(0);
        const int sketched = std::min(rows, 32);
        for (int i = 0; i < rows; ++i) slot_at_[tableau_.position(i)] = i;
        for (int i = first; i < first + tableau_.columns(); ++i) slot_at_[tableau_.position(i)] = i;
        for (int i = 0, count = 0; i < n_; ++i) {
            const int slot = slot_at_[sorted_[i]];
            rows_[count] = slot;
            count += slot < first;  // keeps only the rows, without a branch
        }
        if (tied)  // ordered by position, the same ties would be in every window
            std::sort(rows_.begin(), rows_.begin() + rows, [&](int a, int b) {
                return std::pair(tableau_.weight(a), a) < std::pair(tableau_.weight(b), b);
            });
        for (int i = 0; i < rows; ++i) {
            sketch_[i] = 0;
            cheapest_[i + 1] = cheapest_[i] + tableau_.weight(rows_[i]);
        }
        syndrome_ = 0;
        for (int bit = 0; bit < sketched; ++bit) {
            const int row = rows_[rows - 1 - bit];
            sketch_[row] = 1u << bit;
            syndrome_ |= ((tableau_.syndrome(row / 32) >> (row % 32)) & 1) << bit;
            least_[bit + 1] = least_[bit] + tableau_.weight(rows_[rows - sketched + bit]);
        }
        for (int b = 0; b < tableau_.blocks(); ++b) {
            UInts sketch{};
            for (int i = rows - sketched; i < rows; ++i) {
                const UInts in_row = (tableau_.plane(rows_[i] >> 5)[b] >> (rows_[i] & 31)) & 1;
                sketch = (sketch << 1) + in_row;
            }
            sketch_.vectors()[first / kFloats + b] = sketch;
        }
    }

    // Lists the lightest of the columns and of the rows that the round checks.
    void open_window(const Round& round) {
        key_ = (1u << round.checks) - 1;
        const int first = tableau_.slot_of(0);
        for (int i = 0, count = 0; count < round.width; ++i) {
            const int slot = slot_at_[sorted_[i]];
            window_[count] = {sketch_[slot], tableau_.weight(slot), slot};
            count += (slot >= first) | ((sketch_[slot] & key_) != 0);
        }
        for (int i = 0; i < round.width; ++i) before_[i + 1] = before_[i] + window_[i].weight;
        presumed_ = round.flips > 2 ? presumed_cost_outside(round.flips) : 0;
        update_reach();
    }

    // What a rival is presumed to pay outside the window: a sixteenth of the rows there for each flip, from the
    // lightest up, and only those much lighter than the rest. With few checks or hard decisions that is nothing.
    // Early rounds presumed_cost_outside less, since they are cheap and find the neighbours that light code words make.
    float presumed_cost_outside(int flips) const {
        const int outside = tableau_.rows() - kMostChecks;
        const auto weight = [&](int i) { return tableau_.weight(rows_[i]); };
        int erased = 0;
        while (erased < outside && weight(erased) == 0) ++erased;
        float sum = 0;
        const int end = erased + (outside - erased) * flips / 16;
        for (int i = erased; i < end && 1.5f * weight(i) < weight(outside - 1); ++i) sum += weight(i);
        return sum;
    }

    void update_reach() {
        cost_ = best_.cost();
        reach_ = cost_ - std::min(presumed_, kShareOutside * cost_);
    }

    // Sweeps the window, so that the boxes hold just the halves that end before those that seek them begin.
    void run(const Round& round) {
        boxed_ = (round.flips + 1) / 2;
        seeking_ = round.flips / 2;
        digit_ = 32 - __builtin_clz(round.width - 1);
        boxes_.assign(size_t(key_) + 1, 0);
        uint32_t* const boxes = boxes_.data();
        Half* const halves = halves_.get();
        Half* const seekers = seekers_.get();
        const uint32_t key = key_;
        uint32_t count = 0;
        for (int i = boxed_; i + seeking_ <= round.width && steps_left_ >= 0; ++i) {
            const float heavier = before_[i + seeking_] - before_[i];
            const float lighter = before_[boxed_];
            if (lighter + heavier >= reach_) break;

            // The lighter halves that end at place i - 1 go into their boxes. They carry the syndrome.
            const uint32_t had = count;
            const Half last_place = with(Half{syndrome_, 0, 0, 0}, i - 1);
            extend(last_place, boxed_ - 1, 0, i - 1, reach_ - heavier, [&](Half half) GAUT_LAMBDA {
                uint32_t& box = boxes[half.sketch & key];
                ++count;
                half.next = box;
                box = count;
                halves[count] = half;
            });

            // The heavier halves that begin at place i become seekers, unless their box is empty.
            size_t waiting = 0;
            size_t sought = 0;
            extend(with(Half{}, i), seeking_ - 1, i + 1, round.width, reach_ - lighter, [&](Half half) GAUT_LAMBDA {
                half.next = boxes[half.sketch & key];
                seekers[waiting] = half;
                waiting += half.next != 0;
                ++sought;
            });
            spend(count - had + sought);
            // All seekers go down their boxes in step, since a loop for each would end unpredictably.
            while (waiting && steps_left_ >= 0) waiting = meet(waiting);
        }
    }

    // Meets each seeker with its next half, and returns how many have more to meet.
    __attribute__((noinline)) size_t meet(size_t waiting) {
        const Half* const halves = halves_.get();
        Half* const seekers = seekers_.get();
        const float cost = cost_;
        size_t kept = 0;
        for (size_t i = 0; i < waiting; ++i) {
            const Half half = seekers[i];
            const Half& other = halves[half.next];
            const float least = half.weight + other.weight + least_[__builtin_popcount(half.sketch ^ other.sketch)];
            if (__builtin_expect(least < cost, 0)) join(other.places, half.places);
            seekers[kept] = half;
            seekers[kept].next = other.next;
            kept += other.next != 0;
        }
        spend(waiting);
        return kept;
    }

    void spend(int64_t steps) {
        steps_left_ -= steps;
        watch_.spend(4 * steps);
    }

    GAUT_INLINE Half with(Half half, int i) const {
        return {half.sketch ^ window_[i].sketch, half.weight + window_[i].weight, (half.places << digit_) | i, 0};
    }

    // Visits each way to add `more` places from [first, end) that keeps the weight below `limit`.
    template <class Visit>
    GAUT_INLINE void extend(Half half, int more, int first, int end, float limit, Visit visit) {
        if (half.weight >= limit) return;
        if (more == 0) return visit(half);
        // A search in depth, with a stack of its own so that it can be inlined.
        constexpr int most = BestWord::kMostFlips / 2;
        Half partial[most] = {half};
        int next[most] = {first};
        for (int depth = 0; depth >= 0;) {
            const int missing = more - depth;
            const int i = next[depth]++;
            if (missing == 1) {
                const Half base = partial[depth];
                --depth;
                for (int j = i; j < end && base.weight + window_[j].weight < limit; ++j) visit(with(base, j));
            } else if (i + missing <= end && partial[depth].weight + (before_[i + missing] - before_[i]) < limit) {
                partial[depth + 1] = with(partial[depth], i);
                next[depth + 1] = i + 1;
                ++depth;
            } else {
                --depth;
            }
        }
    }

    // Offers the pattern of two halves as the best word, unless a lower bound on its cost rules it out.
    __attribute__((noinline)) void join(uint32_t boxed, uint32_t seeking) {
        if (steps_left_ < 0) return;
        int columns[BestWord::kMostFlips + 1];
        int count = 0;
        for (auto [places, size] : {std::pair(boxed, boxed_), std::pair(seeking, seeking_)})
            for (; size--; places >>= digit_) {
                const int column = window_[places & ((1u << digit_) - 1)].slot - tableau_.slot_of(0);
                columns[count] = column;
                count += column >= 0;  // keeps only the columns, without a branch
            }
        spend(2 + tableau_.planes());
        double least = 0;
        int ones = 0;
        for (int i = 0; i < count; ++i) least += tableau_.weight(tableau_.slot_of(columns[i]));
        for (int h = 0; h < tableau_.planes(); ++h) ones += __builtin_popcount(tableau_.sum(h, columns, count));
        if (least + cheapest_[ones] >= best_.cost()) return;
        spend(best_.offer(columns, count));
        update_reach();
    }

    Tableau& tableau_;
    BestWord& best_;
    Watch& watch_;
    const int n_;
    ReliabilityOrder sorted_;
    std::vector<int> slot_at_;         // by position
    std::vector<int> rows_;            // from the lightest up
    Vectors<UInts, uint32_t> sketch_;  // by slot
    std::vector<Place> window_;        // from the lightest up
    std::vector<double> before_;       // the weight of the window before each place
    std::vector<double> cheapest_;     // the least that so many rows weigh
    std::unique_ptr<Half[]> halves_;   // those in the boxes, from index 1 on
    std::unique_ptr<Half[]> seekers_;
    std::vector<uint32_t> boxes_;  // the last half in each
    float least_[33] = {};         // the least that so many rows of a sketch weigh
    uint32_t syndrome_ = 0;        // its sketch
    uint32_t key_ = 0;             // the bits of a sketch that choose the box
    int boxed_ = 0;                // the flips of a lighter half
    int seeking_ = 0;              // those of a heavier half
    int digit_ = 0;                // the bits that one place takes in Half::places
    float cost_ = 0;               // of the best word
    float presumed_ = 0;           // what a rival pays outside the window
    float reach_ = 0;              // patterns that weigh so much in the window are left out
    int64_t steps_left_ = 0;
};

}  // namespace gaut
