#include "bp/graph.hpp"

namespace gaut {

constexpr int kLongestRun = 32;  // checks; the test of a word can give up after each run

Graph::Graph(const SparseRows& checks, int affine)
    : checks_(checks),
      affine_(affine),
      max_degree_(checks.max_degree()),
      runs_(find_runs(false)),
      disjoint_runs_(find_runs(true)) {
    for (const int32_t j : checks.index) offsets_.push_back(j * kFloats);
    offsets_.resize(edges() + kLookahead);
}

std::vector<Graph::Run> Graph::find_runs(bool disjoint) const {
    std::vector<Run> runs;
    std::vector<size_t> last_run(variables());  // for each variable, the last run that has it, counted from 1
    const int first_affine = checks_.rows() - affine_;
    for (int i = 0; i < checks_.rows(); ++i) {
        const int degree = checks_.degree(i);
        const int32_t* row = checks_.index.data() + checks_.start[i];
        const bool shares_variable = std::any_of(row, row + degree, [&](int j) { return last_run[j] == runs.size(); });
        const bool fits_last_run = !runs.empty() && runs.back().degree == degree && runs.back().checks < kLongestRun;
        if (!fits_last_run || i == first_affine || (disjoint && shares_variable))
            runs.push_back({degree, 0, i >= first_affine});
        ++runs.back().checks;
        for (int e = 0; e < degree; ++e) last_run[row[e]] = runs.size();
    }
    return runs;
}

template <class Mask>
unsigned Graph::satisfied(const Mask* bits, const uint32_t* syndrome, unsigned wanted) const {
    const int32_t* index = checks_.index.data();
    for (const Run run : runs_) {
        Mask violated = 0;
        with_degree<true>(run.degree, [&](auto known) GAUT_LAMBDA {
            const int degree = known() ? known() : run.degree;
            for (int c = 0; c < run.checks; ++c, index += degree) {
                Mask parity = run.affine ? *syndrome++ : 0;
                repeat<known()>(degree, [&](int i) GAUT_LAMBDA { parity ^= bits[index[i]]; });
                asm("" : "+r"(parity));  // or GCC gathers into vectors, which is slower
                violated |= parity;
            }
        });
        wanted &= ~unsigned(violated);
        if (wanted == 0) break;
    }
    return wanted;
}

template unsigned Graph::satisfied(const uint16_t*, const uint32_t*, unsigned) const;
template unsigned Graph::satisfied(const uint32_t*, const uint32_t*, unsigned) const;

}  // namespace gaut
