// The metrics of the paths of a list, and the choice of the paths that survive an information bit.
//
// Each path has a lane, its slot. A long list takes several vectors, and short lists of several frames share
// one. An empty slot has an infinite metric. Metrics are never negative, so they are compared as integers.
#pragma once

#include "simd/permute.hpp"

namespace gaut {

constexpr int kLongestList = 1024;

// The lanes that the list of one frame takes: a power of two if it is short, or else whole vectors.
inline int lanes_for_list(int list_size) {
    if (list_size > kMostPicked * kFloats) return (list_size + kFloats - 1) / kFloats * kFloats;
    int lanes = 1;
    while (lanes < list_size) lanes *= 2;
    return lanes;
}

// Hands out the slots of one frame's row in the order of their values, and the first slot of equal ones.
template <int Width>
class Ranking {
public:
    GAUT_INLINE explicit Ranking(const Ints* row) {
        std::copy_n(row, Width, row_);
        take_least();
    }

    GAUT_INLINE int32_t value() const { return value_; }
    GAUT_INLINE int slot() const { return __builtin_ctzll(slots_); }

    GAUT_INLINE void advance() {
        slots_ &= slots_ - 1;
        if (__builtin_expect(slots_ == 0, true)) take_least();
    }

private:
    // Equal values leave the row together, so the next minimum need not wait until their slots are known.
    GAUT_INLINE void take_least() {
        Ints least = row_[0];
        for (int v = 1; v < Width; ++v) least = min(least, row_[v]);
        least = least_of_groups(least, kFloats);
        value_ = least[0];
        slots_ = 0;
        for (int v = 0; v < Width; ++v) slots_ |= uint64_t(replace_equal(row_[v], least)) << v * kFloats;
    }

    Ints row_[Width];
    int32_t value_;
    uint64_t slots_;  // those with this value that have not been handed out
};

// `Width` is the number of vectors in a row of all slots if that is known at compile time, or else 0.
template <int Width>
class Metrics {
public:
    static constexpr int kRoom = Width ? Width : kLongestList / kFloats;

    explicit Metrics(int list_size)
        : lanes_(lanes_for_list(list_size)), width_((lanes_ + kFloats - 1) / kFloats) {
        for (int v = 0; v < width_; ++v) unused_[v] = slots(v) % lanes_ >= list_size;
    }

    GAUT_INLINE int width() const { return Width ? Width : width_; }
    int lanes() const { return lanes_; }
    static GAUT_INLINE Ints slots(int vector) { return lane_numbers<Ints>() + vector * kFloats; }
    GAUT_INLINE Floats& operator[](int vector) { return metrics_[vector]; }

    // Each frame begins with one path.
    void reset() {
        for (int v = 0; v < width(); ++v) metrics_[v] = slots(v) % lanes_ == 0 ? Floats{} : splat(INFINITY);
    }

    // In each lane, the greatest metric of its frame.
    GAUT_INLINE Ints worst() const { return worst_of(metrics_); }

    // In each lane, the first slot of its frame with the least metric.
    Ints best_slot() const {
        Ints values[kRoom] = {};
        for (int v = 0; v < width(); ++v) values[v] = Ints(metrics_[v]);
        return first_slot_with(least_of(values), values);
    }

    // Every path has followed its LLR, and `rivals` has the metrics of the opposite decisions. As long as the
    // best rival is better than the worst path, it takes the slot of that path. Of equal ones the first slot
    // goes first. Returns whether any rival got in, and if so writes for each slot where its path came from.
    // A rival is no better than its own path, so it never takes the slot that it came from.
    GAUT_INLINE bool admit(Ints* rivals, Ints* source) {
        if constexpr (Width == 1 && kFloats >= 8)
            if (lanes_ == 8) return admit_in_eights(*rivals, *source);
        if constexpr (Width > 1) return admit_by_ranking(rivals, source);
        return admit_in_all_frames(rivals, source);
    }

private:
    // A rival that got in is never the worst again, as the later rivals are no better. So the rival of each rank
    // meets the path of that rank from the end. With eight slots, a frame's rivals in order fit into one integer.
    GAUT_INLINE bool admit_in_eights(Ints rivals, Ints& source) {
        const Ints metrics = Ints(metrics_[0]) | unused_[0];
        if (!any_less(rivals, greatest_of_groups(metrics, 8))) return false;
        const Ints digits = (slots(0) & 7) << 3 * ranks_in_eights(rivals);
        const Ints order = combine_groups(digits, 8, [](Ints a, Ints b) GAUT_LAMBDA { return a | b; });
        const Ints from = (order >> 3 * ranks_in_eights(~metrics) & 7) | (slots(0) & ~7);
        const Ints rival = pick<1>(&rivals, from);
        source = rival < metrics ? from : slots(0);
        metrics_[0] = Floats(rival < metrics ? rival : Ints(metrics_[0]));
        return true;
    }

    // The same pairs, for the vectors of one frame.
    GAUT_INLINE bool admit_by_ranking(const Ints* rivals, Ints* source) {
        Ints negated[Width];
        for (int v = 0; v < Width; ++v) negated[v] = ~Ints(metrics_[v]) & ~unused_[v];
        Ranking<Width> best(rivals);
        Ranking<Width> worst(negated);
        if (best.value() >= ~worst.value()) return false;
        for (int v = 0; v < Width; ++v) source[v] = slots(v);
        do {
            store(reinterpret_cast<int32_t*>(metrics_) + worst.slot(), best.value());
            store(reinterpret_cast<int32_t*>(source) + worst.slot(), int32_t(best.slot()));
            best.advance();
            worst.advance();
        } while (best.value() < ~worst.value());
        return true;
    }

    // For any number of vectors, and for several frames in one.
    GAUT_INLINE bool admit_in_all_frames(Ints* rivals, Ints* source) {
        Ints worst = worst_of(metrics_);
        Ints least_rivals = rivals[0];
        for (int v = 1; v < width(); ++v) least_rivals = min(least_rivals, rivals[v]);
        if (!any_less(least_rivals, worst)) return false;

        Ints metrics[kRoom];  // -1 in the unused slots, which are then never the worst
        Ints origins[kRoom];
        for (int v = 0; v < width(); ++v) {
            metrics[v] = Ints(metrics_[v]) | unused_[v];
            origins[v] = slots(v);
        }
        const Ints infinite = Ints(splat(INFINITY));
        Ints best = least_of_groups(least_rivals, group());
        do {
            const Ints from = first_slot_with(best, rivals);
            const Ints to = best < worst ? first_slot_with(worst, metrics) : Ints{} - 1;
            for (int v = 0; v < width(); ++v) {
                metrics[v] = slots(v) == to ? best : metrics[v];
                origins[v] = slots(v) == to ? from : origins[v];
                rivals[v] = slots(v) == from ? infinite : rivals[v];
            }
            best = least_of(rivals);
            worst = worst_of(metrics);
        } while (any_less(best, worst));
        for (int v = 0; v < width(); ++v) {
            metrics_[v] = Floats(unused_[v] ? infinite : metrics[v]);
            source[v] = origins[v];
        }
        return true;
    }

    // The lanes of a vector that belong to one frame.
    GAUT_INLINE int group() const { return Width > 1 ? kFloats : lanes_; }

    template <class V>
    GAUT_INLINE Ints worst_of(const V* row) const {
        Ints worst = Ints(row[0]) | unused_[0];
        for (int v = 1; v < width(); ++v) worst = max(worst, Ints(row[v]) | unused_[v]);
        return greatest_of_groups(worst, group());
    }

    GAUT_INLINE Ints least_of(const Ints* row) const {
        Ints least = row[0];
        for (int v = 1; v < width(); ++v) least = min(least, row[v]);
        return least_of_groups(least, group());
    }

    GAUT_INLINE Ints first_slot_with(Ints value, const Ints* row) const {
        Ints first = Ints{} + kLongestList;
        for (int v = width() - 1; v >= 0; --v) first = row[v] == value ? slots(v) : first;
        return least_of_groups(first, group());
    }

    const int lanes_;
    const int width_;
    Ints unused_[kRoom];  // all ones in the slots past the size of the list
    Floats metrics_[kRoom];
};

}  // namespace gaut
