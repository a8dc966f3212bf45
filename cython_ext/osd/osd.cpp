// Ordered statistics decoding, on the parity-check side.
//
// The k most reliable independent positions are what remains once the n - k least reliable
// independent columns of H are taken. With those columns reduced to unit vectors, the syndrome plus
// the columns of the flipped positions lists the other bits that re-encoding flips.
//
// Most patterns are ruled out without adding up their cost. The pivots form a light half and a heavy half, and
// i flips in a half cost at least as much as its i lightest pivots.
#include "osd/osd.hpp"

#include "osd/reliability.hpp"

namespace gaut {

typedef Limb LimbVector __attribute__((vector_size(kVectorBytes)));

// Decodes one frame at a time. `Limbs` is the size of a column, or 0 if only known at run time.
template <int Limbs>
class OsdSearch {
public:
    OsdSearch(const Limb* checks, int n, int limbs, int light_pivots, int order, bool prune, Watch& watch)
        : checks_(checks),
          n_(n),
          limbs_(limbs),
          light_pivots_(light_pivots),
          order_(order),
          prune_(prune),
          watch_(watch),
          sorted_(n),
          columns_(size_t(n + 1) * limbs / kLanes<LimbVector> + 1),
          taken_(limbs),
          heavy_(limbs),
          clearing_(limbs),
          pivot_(64 * limbs),
          free_(n),
          cheapest_light_(n + 1),
          cheapest_heavy_(n + 1),
          sums_(size_t(order + 1) * limbs),
          best_sum_(limbs),
          flips_(order),
          best_flips_(order) {}

    // Turns `word`, the hard decision, into the best code word found.
    void correct(const float* llr, const Limb* syndrome, Limb* word) {
        reduce(llr, syndrome);
        std::copy_n(column(n_), limbs(), sums_.begin());
        best_cost_ = INFINITY;
        consider(0, 0);
        if (order_ > 0) extend(0, 0, 0);
        for (int i = 0; i < best_count_; ++i) flip_bit(word, best_flips_[i]);
        for_each_one(limbs(), [&](int w) { return best_sum_[w]; }, [&](int r) { flip_bit(word, pivot_[r].position); });
    }

private:
    struct Place {
        int position;
        int column;    // its index in sorted order
        float weight;  // its |LLR|
    };

    int limbs() const { return Limbs ? Limbs : limbs_; }
    Limb* column(int i) { return reinterpret_cast<Limb*>(columns_.data()) + size_t(i) * limbs(); }

    double cost_of_pivots(const Limb* sum) const {
        double cost = 0;
        for_each_one(limbs(), [&](int w) { return sum[w]; }, [&](int r) { cost += pivot_[r].weight; });
        return cost;
    }

    // The least that the pivots can cost when this position flips on top of `sum`.
    GAUT_INLINE double least_cost_of_pivots(const Limb* sum, const Place& place) {
        int light_ones = 0;
        int heavy_ones = 0;
        for (int w = 0; w < limbs(); ++w) {
            const Limb rows = sum[w] ^ column(place.column)[w];
            light_ones += __builtin_popcountll(rows & ~heavy_[w]);
            heavy_ones += __builtin_popcountll(rows & heavy_[w]);
        }
        return cheapest_light_[light_ones] + cheapest_heavy_[heavy_ones];
    }

    // The first row that has no pivot yet and where x is 1, or -1.
    int open_row(const Limb* x) const {
        for (int w = 0; w < limbs(); ++w) {
            const Limb open = x[w] & ~taken_[w];
            if (open) return 64 * w + __builtin_ctzll(open);
        }
        return -1;
    }

    // Gaussian elimination from the least reliable column up. The syndrome rides along as column n.
    void reduce(const float* llr, const Limb* syndrome) {
        sorted_.sort(llr);
        for (int i = 0; i < n_; ++i)
            for (int w = 0; w < limbs(); ++w) column(i)[w] = checks_[size_t(sorted_[i]) * limbs() + w];
        std::copy_n(syndrome, limbs(), column(n_));
        std::fill(taken_.begin(), taken_.end(), 0);
        std::fill(heavy_.begin(), heavy_.end(), 0);
        free_count_ = 0;
        double order_zero_cost = INFINITY;  // known once the pivots span the syndrome
        int rank = 0;
        for (int i = 0; i < n_; ++i) {
            const Place place{sorted_[i], i, std::fabs(llr[sorted_[i]])};
            if (place.weight >= order_zero_cost) break;  // no better word flips this position or a later one
            const int row = open_row(column(i));
            if (row < 0) {
                free_[free_count_++] = place;
                continue;
            }
            pivot_[row] = place;
            flip_bit(taken_.data(), row);
            if (rank < light_pivots_) {
                cheapest_light_[rank + 1] = cheapest_light_[rank] + place.weight;
            } else {
                const int earlier = rank - light_pivots_;
                cheapest_heavy_[earlier + 1] = cheapest_heavy_[earlier] + place.weight;
                flip_bit(heavy_.data(), row);
            }
            ++rank;
            eliminate(i, row);
            if (prune_ && order_zero_cost == INFINITY && open_row(column(n_)) < 0)
                order_zero_cost = cost_of_pivots(column(n_));
        }
    }

    // Makes column `pivot` the unit vector of `row`, by adding that row to the others where the column has a 1.
    void eliminate(int pivot, int row) {
        Limb* __restrict clearing = clearing_.data();
        for (int w = 0; w < limbs(); ++w) clearing[w] = column(pivot)[w];
        flip_bit(clearing, row);
        if constexpr (Limbs == 1) {  // whole aligned vectors; an earlier free column has a 0 in this row
            const Limb clear = *clearing;
            watch_.spend(n_ - pivot);
            const LimbVector* last = &columns_.back();
            for (LimbVector* v = &columns_[pivot / kLanes<LimbVector>]; v <= last; ++v)
                *v ^= clear & -((*v >> row) & 1);
            return;
        }
        Limb* __restrict later = column(pivot + 1);
        const int count = n_ - pivot;
        const int size = limbs();
        const int limb = row / 64;
        for (int i = 0; i < count; ++i, later += size) {
            const Limb hit = -((later[limb] >> (row % 64)) & 1);  // all ones if the column has this row
            for (int w = 0; w < size; ++w) later[w] ^= clearing[w] & hit;
        }
        watch_.spend(int64_t(count) * size);
    }

    // Keeps the pattern flips_[0 .. count) if it is the best so far. Its own positions cost `spent`.
    GAUT_INLINE void consider(int count, double spent) {
        const Limb* sum = &sums_[size_t(count) * limbs()];
        const double cost = spent + cost_of_pivots(sum);
        if (cost >= best_cost_) return;
        best_cost_ = cost;
        best_count_ = count;
        std::copy_n(flips_.begin(), count, best_flips_.begin());
        std::copy_n(sum, limbs(), best_sum_.begin());
    }

    // The first free position from `first` on whose flip may beat the best word, or else the first that is too
    // heavy in itself. Nearly all patterns end here, so this loop stores nothing.
    GAUT_INLINE int next_promising(const Limb* sum, int first, double spent) {
        int i = first;
        for (; i < free_count_; ++i) {
            const double with_flip = spent + free_[i].weight;
            if (with_flip >= best_cost_) break;
            if (with_flip + least_cost_of_pivots(sum, free_[i]) < best_cost_) break;
        }
        return i;
    }

    // Tries every way to add flips, from free_[first] on, to the `count` already made.
    void extend(int count, int first, double spent) {
        Limb* sum = &sums_[size_t(count) * limbs()];
        const bool is_last_flip = count + 1 == order_;
        int i = first;
        for (; i < free_count_; ++i) {
            if (prune_ && is_last_flip) i = next_promising(sum, i, spent);
            if (i == free_count_) break;
            const Place& place = free_[i];
            const double with_flip = spent + place.weight;
            if (prune_ && with_flip >= best_cost_) break;  // the weights only grow
            flips_[count] = place.position;
            for (int w = 0; w < limbs(); ++w) sum[limbs() + w] = sum[w] ^ column(place.column)[w];
            if (!prune_ || with_flip + least_cost_of_pivots(sum, place) < best_cost_) consider(count + 1, with_flip);
            if (!is_last_flip) extend(count + 1, i + 1, with_flip);
        }
        watch_.spend(int64_t(8) * (i - first + 1) * limbs());
    }

    const Limb* checks_;
    const int n_;
    const int limbs_;
    const int light_pivots_;
    const int order_;
    const bool prune_;
    Watch& watch_;
    ReliabilityOrder sorted_;
    std::vector<LimbVector> columns_;  // of H in sorted order, and then the syndrome
    std::vector<Limb> taken_;          // the rows that have a pivot
    std::vector<Limb> heavy_;          // the rows whose pivot is in the heavy half
    std::vector<Limb> clearing_;       // the rows that one step of the elimination changes
    std::vector<Place> pivot_;         // for each row
    std::vector<Place> free_;          // the other positions, in sorted order
    // Entry i is the least that i pivots of this half can cost.
    std::vector<double> cheapest_light_;
    std::vector<double> cheapest_heavy_;
    std::vector<Limb> sums_;           // the syndrome after 0, 1, 2, ... of the flips
    std::vector<Limb> best_sum_;
    std::vector<int> flips_;
    std::vector<int> best_flips_;
    int free_count_ = 0;
    int best_count_ = 0;  // of the best flips
    double best_cost_ = 0;
};

class Osd : public Decoder {
public:
    Osd(const Limb* columns, int n, int limbs, int order, bool prune)
        : columns_(columns, columns + size_t(n) * limbs), syndrome_of_(columns, n, limbs),
          order_(std::min(order, n)), prune_(prune) {
        for (int w = 0; w < limbs; ++w) {
            Limb used = 0;
            for (int j = 0; j < n; ++j) used |= columns[size_t(j) * limbs + w];
            rows_ += __builtin_popcountll(used);
        }
    }

    int length() const override { return syndrome_of_.inputs(); }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        if (syndrome_of_.limbs() == 1) decode_with<1>(frames, out, watch);
        else decode_with<0>(frames, out, watch);
    }

private:
    template <int Limbs>
    void decode_with(const Frames& frames, const Decisions& out, Watch& watch) const {
        OsdSearch<Limbs> search(columns_.data(), frames.n, syndrome_of_.limbs(), rows_ / 2, order_, prune_, watch);
        correct_each(frames, out, watch, syndrome_of_, prune_, search);
    }

    std::vector<Limb> columns_;
    LinearMap syndrome_of_;
    int rows_ = 0;  // that are not zero
    int order_;
    bool prune_;
};

Decoder* new_osd(const Limb* columns, int n, int limbs, int order, bool prune) {
    return new Osd(columns, n, limbs, order, prune);
}

}  // namespace gaut
