#include "bp/graph.hpp"

#include <numeric>

namespace gaut {

constexpr int kLongestRun = 32;  // checks; the test of a word can give up after each run

static std::vector<CheckRun> find_runs(const SparseRows& checks, int affine, bool disjoint) {
    std::vector<CheckRun> runs;
    std::vector<size_t> last_run(checks.columns);  // for each variable, the last run that has it, counted from 1
    const int first_affine = checks.rows() - affine;
    for (int i = 0; i < checks.rows(); ++i) {
        const int degree = checks.degree(i);
        const int32_t* row = checks.index.data() + checks.start[i];
        const bool shares_variable = std::any_of(row, row + degree, [&](int j) { return last_run[j] == runs.size(); });
        const bool fits_last_run = !runs.empty() && runs.back().degree == degree && runs.back().checks < kLongestRun;
        if (!fits_last_run || i == first_affine || (disjoint && shares_variable))
            runs.push_back({degree, 0, i >= first_affine});
        ++runs.back().checks;
        for (int e = 0; e < degree; ++e) last_run[row[e]] = runs.size();
    }
    return runs;
}

// Under the layered schedule, checks that share no variable can change places, and no bit changes. So each is moved
// to the first layer after those that it waits for, and the processor can overlap the checks of a layer. The checks
// stay within a window, where their variables are still in the cache.
static SparseRows sorted_into_layers(const SparseRows& checks, int affine) {
    constexpr int kWindow = 128;
    std::vector<int> rows(checks.rows());
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<int> layer(checks.rows());
    std::vector<int> free_from(checks.columns);  // for each variable, the layer after its last check
    const int movable = checks.rows() - affine;
    for (int i = 0; i < movable; ++i) {
        layer[i] = i / kWindow * kWindow;
        for (int e = checks.start[i]; e < checks.start[i + 1]; ++e) layer[i] = std::max(layer[i], free_from[checks.index[e]]);
        for (int e = checks.start[i]; e < checks.start[i + 1]; ++e) free_from[checks.index[e]] = layer[i] + 1;
    }
    std::stable_sort(rows.begin(), rows.begin() + movable, [&](int a, int b) {
        return std::pair(layer[a], checks.degree(a)) < std::pair(layer[b], checks.degree(b));
    });

    SparseRows sorted;
    sorted.columns = checks.columns;
    sorted.start = {0};
    for (const int i : rows) {
        sorted.index.insert(sorted.index.end(), checks.index.begin() + checks.start[i], checks.index.begin() + checks.start[i + 1]);
        sorted.start.push_back(sorted.index.size());
    }
    return sorted;
}

static int max_column_weight(const SparseRows& checks) {
    std::vector<int> weights(checks.columns);
    for (const int32_t j : checks.index) ++weights[j];
    return *std::max_element(weights.begin(), weights.end());
}

CheckOrder::CheckOrder(const SparseRows& checks, int affine)
    : indices_(checks.index), runs_(find_runs(checks, affine, false)), disjoint_runs_(find_runs(checks, affine, true)) {
    for (const int32_t j : indices_) offsets_.push_back(j * kFloats);
    offsets_.resize(indices_.size() + kLookahead);
}

Graph::Graph(const SparseRows& checks, int affine)
    : variables_(checks.columns),
      edges_(checks.index.size()),
      affine_(affine),
      max_degree_(checks.max_degree()),
      max_variable_degree_(max_column_weight(checks)),
      as_given_(checks, affine),
      in_layers_(sorted_into_layers(checks, affine), affine),
      diagonals_(checks, affine) {}

template <class Mask>
LaneSet Graph::satisfied(const Mask* bits, const LaneSet* syndrome, LaneSet wanted) const {
    const int32_t* index = as_given_.indices();
    for (const CheckRun run : as_given_.runs(false)) {
        Mask violated = 0;
        with_degree<kCommonDegree>(run.degree, [&](auto known) GAUT_LAMBDA {
            const int degree = known() ? known() : run.degree;
            for (int c = 0; c < run.checks; ++c, index += degree) {
                Mask parity = run.affine ? *syndrome++ : 0;
                repeat<known()>(degree, [&](int i) GAUT_LAMBDA { parity ^= bits[index[i]]; });
                asm("" : "+r"(parity));  // or GCC gathers into vectors, which is slower
                violated |= parity;
            }
        });
        wanted &= ~LaneSet(violated);
        if (wanted == 0) break;
    }
    return wanted;
}

template LaneSet Graph::satisfied(const uint8_t*, const LaneSet*, LaneSet) const;
template LaneSet Graph::satisfied(const uint16_t*, const LaneSet*, LaneSet) const;
template LaneSet Graph::satisfied(const uint32_t*, const LaneSet*, LaneSet) const;
template LaneSet Graph::satisfied(const uint64_t*, const LaneSet*, LaneSet) const;

}  // namespace gaut
