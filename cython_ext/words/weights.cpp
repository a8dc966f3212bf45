// Counting the words of each weight. The span of a few rows is tabulated, and a Gray code runs through the rest.
#include "words/words.hpp"

namespace gaut {
namespace {

// Words that follow each other count in different histograms, so that no increment waits for the one before.
constexpr int kHistograms = 4;

template <int Limbs>
void count_distances(const std::vector<Limb>& table, const Limb* word, int limbs, int64_t* __restrict histograms) {
    if (Limbs) limbs = Limbs;
    const Limb* entry = table.data();
    const Limb* end = entry + table.size();
    for (; entry + kHistograms * limbs <= end; entry += kHistograms * limbs)
        repeat<kHistograms>(kHistograms, [&](int i) GAUT_LAMBDA {
            ++histograms[hamming_distance(entry + i * limbs, word, limbs) * kHistograms + i];
        });
    for (; entry < end; entry += limbs) ++histograms[hamming_distance(entry, word, limbs) * kHistograms];
}

}  // namespace

void count_weights(const Limb* rows, int count, int limbs, const Limb* offset, int64_t* counts, Watch& watch) {
    const int tabulated = std::min(count, limbs <= 2 ? 10 : 6);
    std::vector<Limb> table(size_t(limbs) << tabulated);
    for (int i = 0; i < tabulated; ++i) {
        const size_t filled = size_t(limbs) << i;
        for (size_t place = 0; place < filled; ++place) table[filled + place] = table[place] ^ rows[i * limbs + place % limbs];
    }
    std::vector<int64_t> histograms((64 * limbs + 1) * kHistograms);
    std::vector<Limb> word(offset, offset + limbs);
    const uint64_t steps = uint64_t(1) << (count - tabulated);
    for (uint64_t step = 0; step < steps; ++step) {
        if (step) {
            const Limb* row = rows + size_t(tabulated + __builtin_ctzll(step)) * limbs;
            for (int w = 0; w < limbs; ++w) word[w] ^= row[w];
        }
        if (limbs == 1) count_distances<1>(table, word.data(), limbs, histograms.data());
        else if (limbs == 2) count_distances<2>(table, word.data(), limbs, histograms.data());
        else count_distances<0>(table, word.data(), limbs, histograms.data());
        watch.spend(table.size());
    }
    for (size_t i = 0; i < histograms.size(); ++i) counts[i / kHistograms] += histograms[i];
}

}  // namespace gaut
