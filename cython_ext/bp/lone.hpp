// BP on a lone frame, with one check in each lane. It gives the bits that lanes.hpp would.
//
// It takes up to a vector of checks from a run. It gathers the totals of their variables into one vector for each
// edge of a check, applies the rule to those vectors, and scatters the results back to the variables.
#pragma once

#include "bp/bp.hpp"
#include "bp/precision.hpp"

namespace gaut {

// For float32, and without memory.
template <class Rule>
class Lone {
public:
    explicit Lone(const BpJob& job)
        : job_(job),
          graph_(job.graph),
          order_(graph_.order(job.options.layered)),
          n_(graph_.variables()),
          layered_(job.options.layered),
          rule_(graph_.max_degree(), job.options),
          frame_(n_),
          totals_(2 * padded(n_)) {
        frame_.read(job.frames, 0);
        start_totals();
        for (int lane = 0; lane < kFloats; ++lane) rule_.set_variant(lane, *job.variants[0]);
        for (const uint8_t odd : job.variants[0]->syndrome) syndrome_.push_back(odd ? kSign : 0);
    }

    void run() {
        const BpOptions& options = job_.options;
        const Decisions& out = job_.out;
        int iterations = 0;
        for (;; ++iterations) {
            const bool last = iterations == options.iterations;
            const bool is_tested = last || options.early_stop;
            *out.converged = is_tested && graph_.satisfied(totals_.data(), syndrome_.data(), kSign);
            if (last || *out.converged) break;
            iterate();
        }
        *out.iterations = iterations;
        std::fill_n(out.words, limbs_for(n_), 0);
        for (int j = 0; j < n_; j += kFloats) out.words[j / 64] |= Limb(top_bits(load<Ints>(&totals_[j]))) << (j % 64);
        if (out.posterior) __builtin_memcpy(out.posterior, totals_.data(), 4 * n_);
    }

private:
    static constexpr uint32_t kSign = 1u << 31;

    void start_totals() { __builtin_memcpy(totals_.data(), frame_.llr.data(), 4 * n_); }

    void iterate() {
        if (vectors_.empty()) make_room();
        uint32_t* totals = totals_.data();
        uint32_t* previous = totals;
        if (!layered_) {
            previous = totals + padded(n_);
            std::copy_n(totals, n_, previous);
            start_totals();
        }
        Floats* work = vectors_.data();
        Floats* messages = work + graph_.max_degree();
        const int32_t* index = order_.indices();
        const LaneSet* syndrome = syndrome_.data();
        for (const CheckRun run : order_.runs(layered_)) {
            for (int first = 0; first < run.checks; first += kFloats, messages += run.degree) {
                const int checks = std::min(run.checks - first, kFloats);
                // Calls visit(variable, its place in `work`) for each edge of these checks.
                const auto each_edge = [&](auto visit) GAUT_LAMBDA {
                    with_degree<Rule::kUnrolledDegree>(run.degree, [&](auto known) GAUT_LAMBDA {
                        const int degree = known() ? known() : run.degree;
                        for (int c = 0; c < checks; ++c)
                            repeat<known()>(degree, [&](int i) GAUT_LAMBDA {
                                visit(index[c * degree + i], reinterpret_cast<float*>(work + i) + c);
                            });
                    });
                };
                Ints odd{};
                if (run.affine) {
                    for (int c = 0; c < checks; ++c) odd[c] = *syndrome++;
                }
                each_edge([&](int j, float* place) GAUT_LAMBDA { *place = load<float>(previous + j); });
                rule_.template update<0>(
                    1, run.degree, [&](int) { return odd; }, [&](int i) { return work[i] - messages[i]; },
                    [&](int i, Floats input, Floats output) {
                        work[i] = layered_ ? input + output : output;
                        messages[i] = output;
                    });
                // A variable's messages are added in the order of the rows.
                if (layered_) {
                    each_edge([&](int j, float* place) GAUT_LAMBDA { store(totals + j, *place); });
                } else {
                    each_edge([&](int j, float* place) GAUT_LAMBDA {
                        store(totals + j, load<float>(totals + j) + *place);
                    });
                }
                index += checks * run.degree;
            }
        }
        job_.watch.spend(4 * graph_.edges() + n_);
    }

    void make_room() {
        size_t count = graph_.max_degree() + 1;
        for (const CheckRun run : order_.runs(layered_)) count += (run.checks + kFloats - 1) / kFloats * run.degree;
        vectors_.resize(count);
    }

    const BpJob& job_;
    const Graph& graph_;
    const CheckOrder& order_;
    const int n_;
    const bool layered_;
    Rule rule_;
    Frame frame_;
    std::vector<uint32_t> totals_;  // the bits of floats; under flooding, those of the last iteration follow
    std::vector<LaneSet> syndrome_;
    std::vector<Floats> vectors_;  // the edges of the checks in hand, and then the messages of all
};

}  // namespace gaut
