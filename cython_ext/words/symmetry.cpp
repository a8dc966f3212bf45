#include "words/symmetry.hpp"

#include <algorithm>

#include "simd/vectors.hpp"

namespace gaut {
namespace {

// The finalizer of SplitMix64: every bit of the result depends on every bit of x.
GAUT_INLINE uint64_t scrambled(uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}

// Colour refinement: a word is coloured by the colours of its positions, and a position by those of its words.
void refine_colours(const SparseRows& words, const std::vector<int>& chosen, std::vector<uint64_t>& colours,
                    std::vector<uint64_t>& sums) {
    sums = colours;
    for (const int word : chosen) {
        const int32_t* begin = words.index.data() + words.start[word];
        const int32_t* end = words.index.data() + words.start[word + 1];
        uint64_t colour = 0;
        for (const int32_t* j = begin; j < end; ++j) colour += colours[*j];
        colour = scrambled(colour);
        for (const int32_t* j = begin; j < end; ++j) sums[*j] += colour;
    }
    for (size_t j = 0; j < colours.size(); ++j) colours[j] = scrambled(sums[j]);
}

}  // namespace

void digest_avoiding_words(const SparseRows& words, const int32_t* sets, size_t count, int size, uint64_t* digests,
                           uint8_t* rigid, Watch& watch) {
    const int n = words.columns;
    const int total = words.rows();
    std::vector<uint8_t> holds(size_t(n) * total);  // for each position, which words have it
    for (int word = 0; word < total; ++word)
        for (int e = words.start[word]; e < words.start[word + 1]; ++e) holds[size_t(words.index[e]) * total + word] = 1;

    std::vector<uint8_t> touched(total);
    std::vector<int> avoiding;
    std::vector<uint64_t> colours(n), sums(n);
    for (const int32_t* set = sets; set < sets + count * size; set += size) {
        std::fill(touched.begin(), touched.end(), 0);
        std::fill(colours.begin(), colours.end(), 1);
        for (int i = 0; i < size; ++i) {
            const uint8_t* __restrict column = holds.data() + size_t(set[i]) * total;
            uint8_t* __restrict marks = touched.data();
            for (int word = 0; word < total; ++word) marks[word] |= column[word];
            colours[set[i]] = 2 + i;  // no word sees these, so the digest does not depend on their order
        }
        avoiding.resize(total + 1);
        int kept = 0;
        for (int word = 0; word < total; ++word) {
            avoiding[kept] = word;
            kept += !touched[word];
        }
        avoiding.resize(kept);
        refine_colours(words, avoiding, colours, sums);
        refine_colours(words, avoiding, colours, sums);

        uint64_t digest = 0;
        for (const uint64_t colour : colours) digest += colour;
        *digests++ = digest;
        std::sort(colours.begin(), colours.end());
        *rigid++ = std::adjacent_find(colours.begin(), colours.end()) == colours.end();
        watch.spend(2 * int64_t(words.index.size()) + 20 * n);
    }
}

namespace {

class Annealing {
public:
    Annealing(const Affinities& affinities, int32_t* images, int32_t penalty)
        : n_(affinities.n), layers_(affinities.layers), width_((n_ * layers_ + 63) / 64 * 64), images_(images),
          penalty_(penalty), fixed_(size_t(n_) * width_), moved_(fixed_.size()) {
        for (int i = 0; i < n_; ++i)
            for (int layer = 0; layer < layers_; ++layer)
                for (int j = 0; j < n_; ++j) {
                    fixed_[place(i, layer, j)] = affinities.entries[(size_t(i) * layers_ + layer) * n_ + j];
                    moved_[place(i, layer, j)] = affinities.entries[(size_t(images[i]) * layers_ + layer) * n_ + images[j]];
                }
    }

    // By how much the objective grows if a and b swap their images.
    GAUT_INLINE int32_t gain(int a, int b) const {
        const int16_t* fixed_a = &fixed_[place(a, 0, 0)];
        const int16_t* fixed_b = &fixed_[place(b, 0, 0)];
        const int16_t* moved_a = &moved_[place(a, 0, 0)];
        const int16_t* moved_b = &moved_[place(b, 0, 0)];
        const auto term = [&](int j) { return int16_t(fixed_a[j] - fixed_b[j]) * int16_t(moved_b[j] - moved_a[j]); };
        int32_t sum = 0;
        for (int j = 0; j < width_; ++j) sum += term(j);
        for (int first = 0; first < n_ * layers_; first += n_) {  // in the columns a and b, the diagonal moves instead
            sum -= term(first + a) + term(first + b);
            sum += (fixed_a[first + a] - fixed_b[first + b]) * (moved_b[first + b] - moved_a[first + a]);
        }
        const int fixed_before = (images_[a] == a) + (images_[b] == b);
        const int fixed_after = (images_[b] == a) + (images_[a] == b);
        return sum - penalty_ * (fixed_after - fixed_before);
    }

    void swap(int a, int b) {
        std::swap(images_[a], images_[b]);
        std::swap_ranges(&moved_[place(a, 0, 0)], &moved_[place(a, 0, 0)] + width_, &moved_[place(b, 0, 0)]);
        for (int layer = 0; layer < layers_; ++layer)
            for (int i = 0; i < n_; ++i) std::swap(moved_[place(i, layer, a)], moved_[place(i, layer, b)]);
    }

private:
    size_t place(int i, int layer, int j) const { return size_t(i) * width_ + layer * n_ + j; }

    const int n_, layers_, width_;
    int32_t* images_;
    const int32_t penalty_;
    std::vector<int16_t> fixed_;  // A[i][j]
    std::vector<int16_t> moved_;  // A[images[i]][images[j]]
};

// 256 times -ln(u) for u = (bits + 1) / 2^24, with the logarithm taken as linear between powers of two.
GAUT_INLINE int exponential_variate(uint32_t bits) {
    const int exponent = 31 - __builtin_clz(bits + 1);
    const int log2_times_256 = 256 * (exponent - 1) + int((uint64_t(bits + 1) << 8) >> exponent);
    return (256 * 24 - log2_times_256) * 177 / 256;
}

}  // namespace

void anneal(const Affinities& affinities, int32_t* images, int32_t penalty, const int32_t* temperatures, int count,
            int64_t steps, uint64_t seed, Watch& watch) {
    Annealing state(affinities, images, penalty);
    const uint64_t n = affinities.n;
    for (int stage = 0; stage < count; ++stage)
        for (int64_t step = 0; step < steps; ++step) {
            seed += 0x9E3779B97F4A7C15;
            const uint64_t random = scrambled(seed);
            const int a = (random & 0xFFFFF) * n >> 20;
            const int b = (random >> 20 & 0xFFFFF) * n >> 20;
            const int64_t tolerated = int64_t(temperatures[stage]) * exponential_variate(random >> 40) / 256;
            if (a != b && state.gain(a, b) >= -tolerated) state.swap(a, b);
            watch.spend(20 + n / 4);
        }
}

}  // namespace gaut
