// Light sums of many rows, by meeting in the middle.
//
// A sum is cut into a head and a tail, its last few rows. All tails are tabulated in buckets by their key.
// Each head then meets only the tails of its own key, and tests their sketches a vector at a time.
#include <numeric>

#include "words/lightest.hpp"
#include "words/words.hpp"

namespace gaut {
namespace {

// The number of ones in each byte.
GAUT_INLINE UInts ones_by_byte(UInts x) {
    x -= x >> 1 & 0x55555555;
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    return (x + (x >> 4)) & 0x0F0F0F0F;
}

GAUT_INLINE Ints sum_of_bytes(UInts x) {
    x = (x & 0x00FF00FF) + (x >> 8 & 0x00FF00FF);
    return Ints((x + (x >> 16)) & 0xFFFF);
}

// Within a bucket, the tails are ordered by their first row, from high to low. So those that may follow
// a given head come first.
class TailTable {
public:
    TailTable(const MarkedRows& rows, int terms, int lowest_row)
        : rows_(rows), terms_(terms), start_((size_t(1) << rows.key_bits) + 1) {
        for_each_tail(terms, lowest_row, 0, 0, [&](uint64_t, uint32_t key) { ++start_[key + 1]; });
        std::partial_sum(start_.begin(), start_.end(), start_.begin());
        stride_ = start_.back() + kFloats;  // a vector may be loaded from the last tail on
        tails_.resize(start_.back());
        first_rows_.resize(start_.back());
        sketches_.resize(stride_ * rows.sketch_size);
        std::vector<uint32_t> next = start_;
        for_each_tail(terms, lowest_row, 0, 0, [&](uint64_t tail, uint32_t key) { put(next[key]++, tail); });
    }

    uint32_t begin(uint32_t key) const { return start_[key]; }
    uint32_t end(uint32_t key) const { return start_[key + 1]; }
    int first_row(uint32_t entry) const { return first_rows_[entry]; }
    int row(uint32_t entry, int term) const { return uint16_t(tails_[entry] >> 16 * term); }
    UInts sketches(uint32_t entry, int part) const { return load<UInts>(&sketches_[part * stride_ + entry]); }

private:
    // A tail is the numbers of its rows, 16 bits each, with the first row highest.
    template <class Visit>
    void for_each_tail(int terms, int lowest_row, uint64_t tail, uint32_t key, Visit visit) const {
        for (int i = rows_.count - terms; i >= lowest_row; --i) {
            if (terms == 1) visit(tail << 16 | i, key ^ rows_.keys[i]);
            else for_each_tail(terms - 1, i + 1, tail << 16 | i, key ^ rows_.keys[i], visit);
        }
    }

    void put(uint32_t entry, uint64_t tail) {
        tails_[entry] = tail;
        first_rows_[entry] = row(entry, terms_ - 1);
        for (int part = 0; part < rows_.sketch_size; ++part) {
            uint32_t sketch = 0;
            for (int term = 0; term < terms_; ++term) sketch ^= rows_.sketches[row(entry, term) * rows_.sketch_size + part];
            sketches_[part * stride_ + entry] = sketch;
        }
    }

    const MarkedRows& rows_;
    const int terms_;
    std::vector<uint32_t> start_;
    size_t stride_;
    std::vector<uint64_t> tails_;
    std::vector<uint16_t> first_rows_;
    std::vector<uint32_t> sketches_;
};

class MatchedSums {
public:
    MatchedSums(const MarkedRows& rows, int terms, int tabulated, int share, int shares, LightestWords& kept, Watch& watch)
        : rows_(rows), head_terms_(terms - tabulated), tail_terms_(tabulated), share_(share), shares_(shares),
          table_(rows, tabulated, head_terms_), head_(head_terms_), sketches_((head_terms_ + 1) * rows.sketch_size),
          head_sum_(rows.limbs), tail_sum_(rows.limbs), kept_(kept), watch_(watch) {}

    // The head has `depth` rows so far, which lie below `lowest_row` and have this key.
    void extend_head(int depth, int lowest_row, uint32_t key) {
        if (depth == std::min(head_terms_, 3) && beginnings_++ % shares_ != share_) return;
        const int size = rows_.sketch_size;
        uint32_t* sketch = &sketches_[depth * size];
        if (depth == head_terms_) return meet_tails(lowest_row, key, sketch);
        const int terms_left = head_terms_ - depth + tail_terms_;
        for (int i = lowest_row; i + terms_left <= rows_.count; ++i) {
            head_[depth] = i;
            for (int part = 0; part < size; ++part) sketch[size + part] = sketch[part] ^ rows_.sketches[i * size + part];
            extend_head(depth + 1, i + 1, key ^ rows_.keys[i]);
        }
        watch_.spend(rows_.count - lowest_row);
    }

private:
    void meet_tails(int lowest_row, uint32_t key, const uint32_t* sketch) {
        const uint32_t end = table_.end(key);
        const auto may_follow = [&](uint32_t entry) { return entry < end && table_.first_row(entry) >= lowest_row; };
        uint32_t entry = table_.begin(key);
        for (; may_follow(entry); entry += kFloats) {
            UInts ones{};
            for (int part = 0; part < rows_.sketch_size; ++part) ones += ones_by_byte(table_.sketches(entry, part) ^ sketch[part]);
            unsigned light_lanes = top_bits(sum_of_bytes(ones) - (rows_.max_sketch_weight + 1));
            for (; light_lanes; light_lanes &= light_lanes - 1) {
                const uint32_t candidate = entry + __builtin_ctz(light_lanes);
                if (may_follow(candidate)) weigh(candidate);
            }
        }
        watch_.spend(10 + int64_t(entry - table_.begin(key)) * rows_.sketch_size);
    }

    void weigh(uint32_t entry) {
        const int limbs = rows_.limbs;
        for (int w = 0; w < limbs; ++w) {
            Limb head = 0;
            Limb tail = 0;
            for (const int i : head_) head ^= rows_.rows[size_t(i) * limbs + w];
            for (int term = 0; term < tail_terms_; ++term) tail ^= rows_.rows[size_t(table_.row(entry, term)) * limbs + w];
            head_sum_[w] = head;
            tail_sum_[w] = tail;
        }
        const int weight = hamming_distance(head_sum_.data(), tail_sum_.data(), limbs);
        if (weight <= kept_.max_weight()) kept_.add_sum(head_sum_.data(), tail_sum_.data(), weight);
        watch_.spend(int64_t(head_terms_ + tail_terms_) * limbs);
    }

    const MarkedRows& rows_;
    const int head_terms_, tail_terms_;
    const uint32_t share_, shares_;
    uint32_t beginnings_ = 0;  // of heads, counted so that each goes to one share
    const TailTable table_;
    std::vector<int> head_;
    std::vector<uint32_t> sketches_;  // of the head's first 0, 1, 2, ... rows
    std::vector<Limb> head_sum_, tail_sum_;
    LightestWords& kept_;
    Watch& watch_;
};

}  // namespace

std::vector<Limb> matched_sums(const MarkedRows& rows, int terms, int tabulated, int share, int shares,
                               int max_weight, size_t limit, Watch& watch) {
    LightestWords kept(rows.limbs, max_weight, limit);
    MatchedSums(rows, terms, tabulated, share, shares, kept, watch).extend_head(0, 0, 0);
    return kept.take();
}

}  // namespace gaut
