// A frame's parity checks in systematic form, with the least reliable positions as the pivots.
//
// Each row stands for a pivot and each column for a free position. Flipping some free positions of the
// hard decision gives a code word, once the rows in the sum of their columns and the syndrome flip too.
//
// Every frame starts from one systematic form, and exchanges heavy rows for light columns, where the weight of a
// position is its |LLR|. Half of the wanted pivots are pivots from the start, so this is faster than a new
// elimination, and it needs no sorting.
#pragma once

#include "core/frames.hpp"

namespace gaut {

// An array of 32-bit values that is also read as whole vectors.
template <class Vector, class Scalar>
class Vectors {
public:
    explicit Vectors(size_t count, Scalar value = 0) : vectors_((count + kFloats - 1) / kFloats, Vector{} + value) {}

    GAUT_INLINE Scalar& operator[](size_t i) { return reinterpret_cast<Scalar*>(vectors_.data())[i]; }
    GAUT_INLINE Scalar operator[](size_t i) const { return reinterpret_cast<const Scalar*>(vectors_.data())[i]; }
    GAUT_INLINE Vector* vectors() { return vectors_.data(); }
    GAUT_INLINE const Vector* vectors() const { return vectors_.data(); }

private:
    std::vector<Vector> vectors_;
};

// The systematic form that every frame starts from. A plane holds 32 rows of all the columns.
struct Systematic {
    int rows;
    int columns;
    int planes;
    int stride;  // the columns, rounded up to whole vectors of every build
    std::vector<int> position;  // of the rows, and from 32 * planes on of the columns
    Vectors<UInts, uint32_t> bits;

    // `checks` holds the n columns of a matrix that has a unit column for each row.
    Systematic(const Limb* checks, int n, int limbs, int rank)
        : rows(rank),
          columns(n - rank),
          planes(std::max((rank + 31) / 32, 1)),
          stride((columns + 15) / 16 * 16),
          position(32 * planes, -1),
          bits(size_t(planes) * stride) {
        for (int j = 0; j < n; ++j) {
            const Limb* column = checks + size_t(j) * limbs;
            int ones = 0;
            int row = 0;  // of the last one
            for_each_one(limbs, [&](int w) { return column[w]; }, [&](int i) {
                ++ones;
                row = i;
            });
            const int slot = position.size() - 32 * planes;
            if (ones && row >= rows) throw std::invalid_argument("the checks have more rows than their rank");
            if (ones == 1 && position[row] < 0) {
                position[row] = j;
                continue;
            }
            if (slot == columns) throw std::invalid_argument("the checks are not in systematic form");
            position.push_back(j);
            for (int h = 0; h < planes; ++h) bits[size_t(h) * stride + slot] = column[h / 2] >> (h % 2 * 32);
        }
    }
};

// Below, `Planes` is their number, or 0 if only known at run time.
class Tableau {
public:
    Tableau(const Systematic& start, Watch& watch)
        : start_(start),
          watch_(watch),
          rows_(start.rows),
          columns_(start.columns),
          planes_(start.planes),
          stride_(start.stride),
          position_(start.position),
          bits_(start.bits),
          weight_(32 * planes_ + stride_, INFINITY),
          syndrome_(planes_),
          open_(planes_),
          moved_(planes_) {}

    int rows() const { return rows_; }
    int columns() const { return columns_; }
    template <int Planes = 0>
    int planes() const { return Planes ? Planes : planes_; }
    int blocks() const { return stride_ / kFloats; }  // the vectors in a plane

    // Rows and columns are numbered together as slots. What is neither weighs infinity.
    int slot_of(int column) const { return 32 * planes() + column; }
    int position(int slot) const { return position_[slot]; }
    float weight(int slot) const { return weight_[slot]; }
    const Floats* column_weights() const { return weight_.vectors() + slot_of(0) / kFloats; }

    const UInts* plane(int h) const { return bits_.vectors() + size_t(h) * blocks(); }
    uint32_t bits(int h, int column) const { return bits_[h * stride_ + column]; }
    uint32_t syndrome(int h) const { return syndrome_[h]; }

    // The rows of a plane that flip along with these columns.
    GAUT_INLINE uint32_t sum(int h, const int* columns, int count) const {
        uint32_t rows = syndrome(h);
        for (int i = 0; i < count; ++i) rows ^= bits(h, columns[i]);
        return rows;
    }

    // The rows of a plane that weigh less than `limit`.
    GAUT_INLINE uint32_t rows_below(int h, float limit) const { return below<32>(32 * h, limit); }

    void start(const float* llr, const Limb* syndrome) {
        position_ = start_.position;
        bits_ = start_.bits;
        for (int i = 0; i < rows(); ++i) weight_[i] = std::fabs(llr[start_.position[i]]);
        for (int i = slot_of(0); i < slot_of(columns()); ++i) weight_[i] = std::fabs(llr[start_.position[i]]);
        for (int h = 0; h < planes(); ++h) syndrome_[h] = syndrome[h / 2] >> (h % 2 * 32);
    }

    // How many positions weigh less than the float with these bits.
    GAUT_INLINE int count_below(int32_t bits) const {
        Ints counts{};
        for (int i = 0; i < slot_of(stride_) / kFloats; ++i) counts -= Ints(weight_.vectors()[i]) < bits;
        int count = 0;
        for (int i = 0; i < kFloats; ++i) count += counts[i];
        return count;
    }

    // A weight with `most` positions below it, or up to `slack` fewer, or as many as ties allow.
    __attribute__((noinline)) float border(int most, int slack) const {
        // Bisects the bits of a float, after finding a bracket around some weight.
        constexpr int32_t octave = 1 << 23;  // adding this to the bits doubles the float
        constexpr int32_t infinity = 255 * octave;
        const float some = 0.5f * std::max({weight(0), weight(rows() / 2), weight(rows() - 1)});
        int32_t low = 0;
        int32_t high = infinity;
        int32_t middle = load<int32_t>(&some);
        for (int64_t step = octave; high - low > 1; step = std::min<int64_t>(2 * step, infinity)) {
            const int missing = most - count_below(middle);
            low = missing >= 0 ? middle : low;
            high = missing >= 0 ? high : middle;
            if (0 <= missing && missing <= slack) break;
            if (low == 0 && high - step > 0) middle = high - step;
            else if (high == infinity && low + step < high) middle = low + step;
            else middle = low + (high - low) / 2;
        }
        return load<float>(&low);
    }

    // Makes rows of the lightest independent positions below `border`, and with `all` of those above it too.
    void arrange(float border, bool all) {
        if (planes() == 2) arrange_with<2>(border, all);
        else if (planes() == 3) arrange_with<3>(border, all);
        else arrange_with<0>(border, all);
    }

    // Exchanges each column for a random row of the same weight, if it has one, and returns how many did.
    int exchange_ties(uint32_t& state) {
        int count = 0;
        for (int column = 0; column < columns(); ++column) {
            const float own = weight(slot_of(column));
            const float above = std::nextafter(own, INFINITY);
            state = state * 1664525 + 1013904223;  // a linear congruential generator
            const int start = (Limb(state) * rows()) >> 32;  // the search goes round from this row
            for (int i = 0; i <= planes() && own > 0; ++i) {
                const int h = (start / 32 + i) % planes();
                const uint32_t ahead = i ? ~0u : ~0u << (start % 32);
                const uint32_t ties = bits(h, column) & rows_below(h, above) & ~rows_below(h, own) & ahead;
                if (!ties) continue;
                exchange<0>(32 * h + __builtin_ctz(ties), column);
                ++count;
                break;
            }
        }
        return count;
    }

    // The lightest of the columns in whose lanes wanted(block) is set, or -1. Weights that differ only in
    // their last bits may count as equal.
    template <class Wanted>
    GAUT_INLINE int lightest(Wanted wanted) const {
        // The lowest bits of each weight give way to the number of its column, so one minimum finds both.
        const int32_t low = (2 << (31 - __builtin_clz(stride_ | 1))) - 1;
        Ints least = Ints{} + INT32_MAX;
        Ints number = lane_numbers<Ints>();
        for (int b = 0; b < blocks(); ++b, number += kFloats)
            least = wanted(b) ? min(least, (Ints(column_weights()[b]) & ~low) | number) : least;
        int32_t found = INT32_MAX;
        for (int i = 0; i < kFloats; ++i) found = std::min(found, least[i]);
        const int column = found & low;
        return column < columns() ? column : -1;
    }

private:
    // A mask of those among `Count` slots, from `slot` on, that weigh less than `limit`.
    template <int Count>
    GAUT_INLINE uint32_t below(int slot, float limit) const {
        uint32_t found = 0;
        for (int i = 0; i < Count / kFloats; ++i)
            found |= top_bits(Ints(weight_.vectors()[slot / kFloats + i]) - load<int32_t>(&limit)) << (i * kFloats);
        return found;
    }

    template <int Planes>
    __attribute__((noinline)) void arrange_with(float border, bool all) {
        for (int h = 0; h < planes<Planes>(); ++h) open_[h] = rows_below(h, INFINITY) & ~rows_below(h, border);
        for (int first = 0; first < columns(); first += 64) {
            Limb light = 0;
            for (int j = 0; j < 64 && first + j < columns(); j += 16)
                light |= Limb(below<16>(slot_of(first + j), border)) << j;
            for (; light; light &= light - 1) take_in<Planes>(first + __builtin_ctzll(light));
        }
        for (int h = 0; h < planes<Planes>() && all; ++h)
            for (uint32_t rest = open_[h]; rest; rest &= rest - 1) lighten<Planes>(32 * h + __builtin_ctz(rest));
    }

    // A light column replaces a heavy row, or else the heaviest of the light rows that it depends on.
    template <int Planes>
    GAUT_INLINE void take_in(int column) {
        int row = -1;
        for (int h = 0; h < planes<Planes>(); h += 2) {
            const Limb next = h + 1 < planes<Planes>() ? bits(h + 1, column) & open_[h + 1] : 0;
            const Limb open = (next << 32) | (bits(h, column) & open_[h]);
            row = open ? 32 * h + __builtin_ctzll(open) : row;
        }
        if (row >= 0) {
            for (int h = 0; h < planes<Planes>(); ++h) open_[h] ^= uint32_t(h == row >> 5) << (row & 31);
        } else {
            float heaviest = weight(slot_of(column));
            for (int h = 0; h < planes(); ++h)
                for (uint32_t rest = bits(h, column) & ~rows_below(h, heaviest); rest; rest &= rest - 1) {
                    const int i = 32 * h + __builtin_ctz(rest);
                    row = weight(i) > heaviest ? i : row;
                    heaviest = std::max(heaviest, weight(i));
                }
            if (row < 0) return;
        }
        exchange<Planes>(row, column);
    }

    // A heavy row gives way to the lightest column that can replace it.
    template <int Planes>
    void lighten(int row) {
        const UInts* own = plane(row / 32);
        const int column = lightest([&](int b) GAUT_LAMBDA { return (own[b] & (1u << (row % 32))) != 0; });
        if (column >= 0 && weight(slot_of(column)) < weight(row)) exchange<Planes>(row, column);
    }

    // The column keeps its bits, which are also those of the position that leaves the rows.
    template <int Planes>
    GAUT_INLINE void exchange(unsigned row, int column) {
        const int own = row / 32;  // the plane of the row
        const int count = blocks();
        const uint32_t bit = 1u << (row % 32);
        const uint32_t flipped = -((syndrome_[own] >> (row % 32)) & 1);  // all ones if the syndrome has the row
        uint32_t few[Planes + 1];  // a known number of planes stays in registers
        uint32_t* __restrict moved = Planes ? few : moved_.data();
        for (int h = 0; h < planes<Planes>(); ++h) {
            moved[h] = bits(h, column) ^ (uint32_t(h == own) << (row % 32));
            syndrome_[h] ^= moved[h] & flipped;
        }
        UInts* block = bits_.vectors();
        Ints number = lane_numbers<Ints>();
        for (int b = 0; b < count; ++b, ++block, number += kFloats) {
            const UInts hit = number != column ? block[size_t(own) * count] & bit : UInts{};
            for (int h = 0; h < planes<Planes>(); ++h) {
                UInts& x = block[size_t(h) * count];
                x = hit != 0 ? x ^ moved[h] : x;
            }
        }
        std::swap(position_[row], position_[slot_of(column)]);
        std::swap(weight_[row], weight_[slot_of(column)]);
        if (!Planes) watch_.spend(int64_t(planes()) * count);
    }

    const Systematic& start_;
    Watch& watch_;
    const size_t rows_, columns_, planes_, stride_;  // no store of 32 bits can change these
    std::vector<int> position_;
    Vectors<UInts, uint32_t> bits_;
    Vectors<Floats, float> weight_;
    std::vector<uint32_t> syndrome_;
    std::vector<uint32_t> open_;   // the rows that are still heavy
    std::vector<uint32_t> moved_;  // the rows that an exchange changes
};

// The cheapest code word so far. Its cost is the weight of the positions where it leaves the hard decision.
class BestWord {
public:
    static constexpr int kMostFlips = 12;

    explicit BestWord(const Tableau& tableau) : tableau_(tableau), flips_(tableau.rows() + kMostFlips) {}

    double cost() const { return cost_; }
    void reset() { cost_ = INFINITY; }

    // Keeps the word that flips these columns if it is cheaper, and returns the steps that this took.
    __attribute__((noinline)) int offer(const int* columns, int count) {
        double cost = 0;
        int steps = 0;
        for (int i = 0; i < count; ++i) cost += tableau_.weight(tableau_.slot_of(columns[i]));
        for (int h = 0; h < tableau_.planes() && cost < cost_; ++h, steps += 16)
            for (uint32_t rest = tableau_.sum(h, columns, count); rest; rest &= rest - 1)
                cost += tableau_.weight(32 * h + __builtin_ctz(rest));
        if (cost >= cost_) return steps;
        cost_ = cost;
        int* flip = flips_.data();
        for (int i = 0; i < count; ++i) *flip++ = tableau_.position(tableau_.slot_of(columns[i]));
        for (int h = 0; h < tableau_.planes(); ++h)
            for (uint32_t rest = tableau_.sum(h, columns, count); rest; rest &= rest - 1)
                *flip++ = tableau_.position(32 * h + __builtin_ctz(rest));
        count_ = flip - flips_.data();
        return steps;
    }

    // Turns the hard decision into this word.
    void apply(Limb* word) const {
        for (int i = 0; i < count_; ++i) flip_bit(word, flips_[i]);
    }

private:
    const Tableau& tableau_;
    std::vector<int> flips_;  // positions, which outlast an exchange
    int count_ = 0;
    double cost_ = INFINITY;
};

}  // namespace gaut
