// The inner loops of the searches for light code words.
#include "words/words.hpp"

#include <numeric>

#include "words/lightest.hpp"

namespace gaut {

// The method of the four Russians: a row is cleared of many pivots in one pass, by tabulated sums of their rows.
static std::vector<int32_t> row_reduce_by_tables(Limb* rows, int count, int limbs, const int32_t* order, int columns,
                                                 Watch& watch) {
    std::vector<int32_t> pivots;
    constexpr int kTables = 4, kBits = 6;
    std::vector<Limb> sums((size_t(kTables) << kBits) * limbs);
    const auto row = [&](int i) { return rows + size_t(i) * limbs; };
    const auto sum = [&](int table, int s) { return &sums[size_t(table << kBits | s) * limbs]; };
    const auto add = [limbs](Limb* __restrict to, const Limb* __restrict from) {
        for (int w = 0; w < limbs; ++w) to[w] ^= from[w];
    };
    for (int c = 0, rank = 0; c < columns && rank < count;) {
        const int first = rank;
        for (; c < columns && rank < std::min(first + kTables * kBits, count); ++c) {
            int found = rank;
            for (; found < count; ++found) {
                for (int i = first; i < rank; ++i)
                    if (test_bit(row(found), pivots[i])) add(row(found), row(i));
                if (test_bit(row(found), order[c])) break;
            }
            watch.spend(64 * (found - rank));
            if (found == count) continue;
            if (found != rank) std::swap_ranges(row(found), row(found + 1), row(rank));
            for (int i = first; i < rank; ++i)
                if (test_bit(row(i), order[c])) add(row(i), row(rank));
            pivots.push_back(order[c]);
            ++rank;
        }
        int low = limbs, high = 0;  // outside these limbs the new pivots' rows are zero
        for (int p = first; p < rank; ++p)
            for (int w = 0; w < limbs; ++w)
                if (row(p)[w]) low = std::min(low, w), high = std::max(high, w + 1);
        for (int p = first; p < rank; ++p) {
            const int table = (p - first) / kBits, bit = 1 << (p - first) % kBits;
            for (int s = 0; s < bit; ++s) {
                std::copy_n(sum(table, s), limbs, sum(table, bit + s));
                add(sum(table, bit + s), row(p));
            }
        }
        for (int i = 0; i < count; ++i) {
            int s = 0;
            for (int p = first; p < rank; ++p) s |= test_bit(row(i), pivots[p]) << (p - first);
            if (s == 0 || (first <= i && i < rank)) continue;
            const Limb* terms[kTables];
            for (int t = 0; t < kTables; ++t) terms[t] = sum(t, s >> kBits * t & ((1 << kBits) - 1));
            Limb* __restrict to = row(i);
            for (int w = low; w < high; ++w) to[w] ^= terms[0][w] ^ terms[1][w] ^ terms[2][w] ^ terms[3][w];
        }
        watch.spend(int64_t(count) * (32 + limbs));
    }
    return pivots;
}

std::vector<int32_t> row_reduce(Limb* rows, int count, int limbs, const int32_t* order, int columns, Watch& watch) {
    if (count >= 512) return row_reduce_by_tables(rows, count, limbs, order, columns, watch);
    std::vector<int32_t> pivots;
    const auto row = [&](int i) { return rows + size_t(i) * limbs; };
    for (int c = 0, rank = 0; c < columns && rank < count; ++c) {
        int found = rank;
        while (found < count && !test_bit(row(found), order[c])) ++found;
        watch.spend(count);
        if (found == count) continue;
        if (found != rank) std::swap_ranges(row(found), row(found + 1), row(rank));
        const Limb* pivot = row(rank);
        for (int i = 0; i < count; ++i) {
            if (i == rank || !test_bit(row(i), order[c])) continue;
            Limb* other = row(i);
            for (int w = 0; w < limbs; ++w) other[w] ^= pivot[w];
            watch.spend(limbs / 2);
        }
        pivots.push_back(order[c]);
        ++rank;
    }
    return pivots;
}

// Runs through the sums of exactly `terms` rows and keeps the `limit` lightest of at most `max_weight`.
template <int Limbs>
class LightSums {
public:
    LightSums(const Limb* rows, int count, int limbs, int max_weight, size_t limit, Watch& watch)
        : rows_(rows), count_(count), limbs_(limbs), kept_(limbs, max_weight, limit), watch_(watch) {}

    std::vector<Limb> run(int terms) {
        std::vector<Limb> sums(size_t(terms) * limbs());
        extend(sums.data(), 0, terms);
        return kept_.take();
    }

private:
    int limbs() const { return Limbs ? Limbs : limbs_; }

    void extend(Limb* sum, int first, int terms) {
        const Limb* row = rows_ + size_t(first) * limbs();
        if (terms == 1) {
            for (int i = first; i < count_; ++i, row += limbs()) {
                const int weight = hamming_distance(sum, row, limbs());
                if (__builtin_expect(weight <= kept_.max_weight(), 0)) kept_.add_sum(sum, row, weight);
            }
            watch_.spend(int64_t(count_ - first + 4) * limbs());
            return;
        }
        for (int i = first; i + terms <= count_; ++i, row += limbs()) {
            for (int w = 0; w < limbs(); ++w) sum[limbs() + w] = sum[w] ^ row[w];
            extend(sum + limbs(), i + 1, terms - 1);
        }
    }

    const Limb* rows_;
    const int count_, limbs_;
    LightestWords kept_;
    Watch& watch_;
};

std::vector<Limb> light_sums(const Limb* rows, int count, int limbs, int terms, int max_weight, size_t limit,
                             Watch& watch) {
    if (limbs == 1) return LightSums<1>(rows, count, limbs, max_weight, limit, watch).run(terms);
    if (limbs == 2) return LightSums<2>(rows, count, limbs, max_weight, limit, watch).run(terms);
    return LightSums<0>(rows, count, limbs, max_weight, limit, watch).run(terms);
}

}  // namespace gaut
