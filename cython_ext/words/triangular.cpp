#include "words/triangular.hpp"

#include <stdexcept>

namespace gaut {

Triangle triangulate(const SparseRows& rows, const SparseRows& columns, Watch& watch) {
    std::vector<int> open(rows.rows());  // how many columns of a row are still unknown
    std::vector<std::vector<int>> waiting(rows.max_degree() + 1);  // by that number; outdated entries stay
    for (int i = rows.rows(); i--;) waiting[open[i] = rows.degree(i)].push_back(i);
    std::vector<bool> known(rows.columns);
    Triangle triangle;
    for (size_t fewest = 1; fewest < waiting.size();) {
        if (waiting[fewest].empty()) {
            ++fewest;
            continue;
        }
        const int i = waiting[fewest].back();
        if (open[i] != int(fewest)) {
            waiting[fewest].pop_back();
            continue;
        }
        int j = -1;  // the heaviest column goes to the gap, since it helps the most rows
        for (int e = rows.start[i]; e < rows.start[i + 1]; ++e)
            if (const int other = rows.index[e]; !known[other] && (j < 0 || columns.degree(other) > columns.degree(j)))
                j = other;
        if (j < 0) throw std::invalid_argument("a row names a column twice");
        if (fewest == 1) triangle.rows.push_back(i), triangle.columns.push_back(j);
        known[j] = true;
        for (int e = columns.start[j]; e < columns.start[j + 1]; ++e)
            if (const int row = columns.index[e]; --open[row] > 0) waiting[open[row]].push_back(row);
        fewest = std::max<size_t>(1, fewest - 1);
        watch.spend(8 * (rows.degree(i) + columns.degree(j)));
    }
    return triangle;
}

void substitute_all(const SparseRows& steps, const int32_t* targets, Limb* values, int limbs, Watch& watch) {
    for (int i = 0; i < steps.rows(); ++i) {
        substitute(steps, targets, i, i + 1, values, limbs);
        watch.spend(int64_t(steps.degree(i)) * limbs);
    }
}

// Swaps the two off-diagonal quarters of each square block of twice this size, and goes on with the quarters.
template <int Size>
GAUT_INLINE void transpose_square(Limb* square) {
    constexpr Limb low = ~Limb(0) / ((Limb(1) << Size) + 1);
    for (int block = 0; block < 64; block += 2 * Size)
        for (int i = block; i < block + Size; ++i) {
            const Limb swapped = (square[i] >> Size ^ square[i + Size]) & low;
            square[i] ^= swapped << Size;
            square[i + Size] ^= swapped;
        }
    if constexpr (Size > 1) transpose_square<Size / 2>(square);
}

void transpose_bits(const Limb* rows, int count, int limbs, int columns, Limb* transposed, int transposed_limbs) {
    Limb square[64];
    for (int w = 0; w < limbs_for(columns); ++w)
        for (int v = 0; v < transposed_limbs; ++v) {
            for (int i = 0; i < 64; ++i) square[i] = 64 * v + i < count ? rows[size_t(64 * v + i) * limbs + w] : 0;
            transpose_square<32>(square);
            for (int i = 0; i < std::min(64, columns - 64 * w); ++i)
                transposed[size_t(64 * w + i) * transposed_limbs + v] = square[i];
        }
}

}  // namespace gaut
