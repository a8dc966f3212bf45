// Ordered statistics decoding, on the parity-check side.
//
// The k most reliable independent positions are what remains once the n - k least reliable
// independent columns of H are taken. With those columns reduced to unit vectors, the syndrome plus
// the columns of the flipped positions lists the other bits that re-encoding flips.
//
// Most patterns are ruled out without adding up their cost. The pivots form a light half and a heavy half, and
// i flips in a half cost at least as much as its i lightest pivots.
//
// After another decoder, its soft output chooses the positions and the bits that are flipped, and the channel's LLRs
// give the costs. A free position then has a negative weight if its flip restores the channel's hard decision.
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
          best_flips_(order),
          role_(n),
          candidate_(limbs_for(n)) {}

    // From now on each word that may be of use goes to `collect`, as one of this frame.
    void list_to(const Collector& collect, size_t frame) {
        collect_ = &collect;
        frame_ = frame;
    }

    // The columns that it has added to others so far, in eliminations and in patterns.
    int64_t additions() const { return additions_; }

    // Turns `word`, the hard decision, into the best code word found. `channel` is null if `llr` is the channel's.
    void correct(const float* llr, const Limb* syndrome, const Frame* channel, Limb* word) {
        word_ = word;
        reduce(llr, syndrome, /* needs_all_positions */ collect_ || (channel && order_ > 0));
        std::copy_n(column(n_), limbs(), sums_.begin());
        double spent = 0;
        if (channel && (order_ > 0 || collect_)) spent = weigh_by(*channel);
        best_cost_ = INFINITY;
        bound_ = INFINITY;
        consider(0, spent);
        if (order_ > 0) extend(0, 0, spent);
        flip(best_flips_.data(), best_count_, best_sum_.data(), word);
    }

private:
    struct Place {
        int position;
        int column;    // its index in sorted order
        float weight;  // what its flip costs
    };

    struct Role {
        int row;     // of a pivot, or -1
        int column;  // of a free position
    };

    int limbs() const { return Limbs ? Limbs : limbs_; }
    Limb* column(int i) { return reinterpret_cast<Limb*>(columns_.data()) + size_t(i) * limbs(); }

    void flip(const int* positions, int count, const Limb* rows, Limb* word) const {
        for (int i = 0; i < count; ++i) flip_bit(word, positions[i]);
        for_each_one(limbs(), [&](int w) { return rows[w]; }, [&](int r) { flip_bit(word, pivot_[r].position); });
    }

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
    void reduce(const float* llr, const Limb* syndrome, bool needs_all_positions) {
        sorted_.sort(llr);
        for (int i = 0; i < n_; ++i)
            for (int w = 0; w < limbs(); ++w) column(i)[w] = checks_[size_t(sorted_[i]) * limbs() + w];
        std::copy_n(syndrome, limbs(), column(n_));
        std::fill(taken_.begin(), taken_.end(), 0);
        std::fill(heavy_.begin(), heavy_.end(), 0);
        free_count_ = 0;
        const bool may_stop = prune_ && !needs_all_positions;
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
            note_weight(row, rank++);
            eliminate(i, row);
            if (may_stop && order_zero_cost == INFINITY && open_row(column(n_)) < 0) {
                if (order_ == 0) break;
                order_zero_cost = cost_of_pivots(column(n_));
            }
        }
    }

    // Enters the pivot of this row into the bounds, after `rank` pivots that are no heavier.
    GAUT_INLINE void note_weight(int row, int rank) {
        if (rank < light_pivots_) {
            cheapest_light_[rank + 1] = cheapest_light_[rank] + pivot_[row].weight;
        } else {
            const int earlier = rank - light_pivots_;
            cheapest_heavy_[earlier + 1] = cheapest_heavy_[earlier] + pivot_[row].weight;
            flip_bit(heavy_.data(), row);
        }
    }

    // Gives all positions the weights of the channel, and returns what the free positions cost without a flip.
    // The word takes the channel's hard decisions at the pivots, so that none of those has a negative weight.
    double weigh_by(const Frame& channel) {
        const auto departs = [&](int j) { return test_bit(word_, j) != test_bit(channel.hard.data(), j); };
        for (int i = 0; i < free_count_; ++i) role_[free_[i].position] = {-1, free_[i].column};
        for_each_one(limbs(), [&](int w) { return taken_[w]; }, [&](int r) { role_[pivot_[r].position].row = r; });
        std::fill(heavy_.begin(), heavy_.end(), 0);
        sorted_.sort(channel.llr.data());
        double spent = 0;
        int rank = 0;
        int negative = 0;  // these go first, the heaviest of them at the front
        for (int i = 0; i < free_count_; ++i) negative += departs(free_[i].position);
        int next_positive = negative;
        for (int i = 0; i < n_; ++i) {
            const int j = sorted_[i];
            const float weight = std::fabs(channel.llr[j]);
            const int row = role_[j].row;
            if (row >= 0) {
                pivot_[row].weight = weight;
                note_weight(row, rank++);
                if (!departs(j)) continue;
                flip_bit(word_, j);
                flip_bit(sums_.data(), row);
            } else if (departs(j)) {
                free_[--negative] = {j, role_[j].column, -weight};
                spent += weight;
            } else {
                free_[next_positive++] = {j, role_[j].column, weight};
            }
        }
        return spent;
    }

    // Makes column `pivot` the unit vector of `row`, by adding that row to the others where the column has a 1.
    void eliminate(int pivot, int row) {
        Limb* __restrict clearing = clearing_.data();
        for (int w = 0; w < limbs(); ++w) clearing[w] = column(pivot)[w];
        flip_bit(clearing, row);
        additions_ += n_ - pivot;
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

    __attribute__((noinline)) double collect_candidate(int count, const Limb* sum) {
        std::copy_n(word_, candidate_.size(), candidate_.begin());
        flip(flips_.data(), count, sum, candidate_.data());
        return (*collect_)(frame_, candidate_.data());
    }

    // Keeps the pattern flips_[0 .. count) if it is the best so far. Its own positions cost `spent`.
    GAUT_INLINE void consider(int count, double spent) {
        const Limb* sum = &sums_[size_t(count) * limbs()];
        const double cost = spent + cost_of_pivots(sum);
        if (cost >= bound_) return;
        bound_ = collect_ ? std::max(collect_candidate(count, sum), std::min(cost, best_cost_)) : cost;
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
            if (with_flip >= bound_) break;
            if (with_flip + least_cost_of_pivots(sum, free_[i]) < bound_) break;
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
            const double most_regained = (order_ - count - 1) * double(std::min(place.weight, 0.f));
            if (prune_ && with_flip + most_regained >= bound_) break;  // the weights only grow
            flips_[count] = place.position;
            for (int w = 0; w < limbs(); ++w) sum[limbs() + w] = sum[w] ^ column(place.column)[w];
            if (!prune_ || with_flip + least_cost_of_pivots(sum, place) < bound_) consider(count + 1, with_flip);
            if (!is_last_flip) extend(count + 1, i + 1, with_flip);
        }
        additions_ += i - first;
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
    std::vector<Role> role_;      // for each position
    std::vector<Limb> candidate_;
    Limb* word_ = nullptr;  // that the patterns flip
    const Collector* collect_ = nullptr;
    size_t frame_ = 0;
    int64_t additions_ = 0;
    int free_count_ = 0;
    int best_count_ = 0;  // of the best flips
    double best_cost_ = 0;
    double bound_ = 0;  // a word that costs so much is of no use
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
        decode_list(frames, out, nullptr, watch);
    }

    // The list has the word of each pattern.
    void decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const override {
        if (syndrome_of_.limbs() == 1) decode_with<1>(frames, out, collect, watch);
        else if (syndrome_of_.limbs() == 2) decode_with<2>(frames, out, collect, watch);
        else decode_with<0>(frames, out, collect, watch);
    }

private:
    template <int Limbs>
    void decode_with(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const {
        OsdSearch<Limbs> search(columns_.data(), frames.n, syndrome_of_.limbs(), rows_ / 2, order_, prune_, watch);
        Frame channel(frames.n);
        const auto correct = [&](size_t frame, const float* llr, const Limb* syndrome, Limb* word) {
            if (collect) search.list_to(collect, frame);
            if (frames.channel) channel.read(frames.judged(), frame);
            search.correct(llr, syndrome, frames.channel ? &channel : nullptr, word);
        };
        const bool skip_code_words = prune_ && !collect && !frames.channel;
        correct_each(frames, out, watch, syndrome_of_, skip_code_words, correct);
        out.effort->work += search.additions() * rows_;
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
