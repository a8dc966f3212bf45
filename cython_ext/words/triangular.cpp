#include "words/triangular.hpp"

#include <queue>

namespace gaut {

// What it is worth to learn a column of a row with so many unknown ones. Of two, one gives the other at once.
static int worth(int open) { return 2 <= open && open <= 5 ? 64 >> open : 1; }

Triangle triangulate(const SparseRows& rows, const SparseRows& columns, Watch& watch) {
    std::vector<int> open(rows.rows()), ready;  // the unknown columns of each row, and the rows that have one
    std::vector<int64_t> score(rows.columns);   // of an unknown column, or -1
    for (int i = 0; i < rows.rows(); ++i) {
        if ((open[i] = rows.degree(i)) == 1) ready.push_back(i);
        for (int e = rows.start[i]; e < rows.start[i + 1]; ++e) score[rows.index[e]] += worth(open[i]);
    }
    std::priority_queue<std::pair<int64_t, int>> best;  // outdated entries stay in it
    for (int j = 0; j < rows.columns; ++j) best.emplace(score[j], j);
    const auto learn = [&](int j) {
        score[j] = -1;
        for (int e = columns.start[j]; e < columns.start[j + 1]; ++e) {
            const int i = columns.index[e];
            if (--open[i] == 1) ready.push_back(i);
            const int gain = worth(open[i]) - worth(open[i] + 1);
            for (int f = rows.start[i]; f < rows.start[i + 1] && gain > 0; ++f)
                if (const int other = rows.index[f]; score[other] >= 0) best.emplace(score[other] += gain, other);
        }
        watch.spend(100 * columns.degree(j));
    };
    Triangle triangle;
    while (!best.empty()) {
        if (ready.empty()) {
            const auto [top, j] = best.top();
            best.pop();
            if (top == score[j]) learn(j);
            continue;
        }
        const int i = ready.back();
        ready.pop_back();
        for (int e = rows.start[i]; e < rows.start[i + 1] && open[i] == 1; ++e)
            if (const int j = rows.index[e]; score[j] >= 0) {
                triangle.rows.push_back(i), triangle.columns.push_back(j);
                learn(j);
            }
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
