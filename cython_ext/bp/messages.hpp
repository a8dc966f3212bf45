// The state of BP on one graph, one frame a lane, and the two schedules that advance it.
#pragma once

#include "bp/graph.hpp"
#include "bp/rules.hpp"
#include "simd/transpose.hpp"

namespace gaut {

template <class P, class Rule, bool Layered>
class Messages {
    using Scalar = typename P::Scalar;
    using V = typename P::Vector;
    using Signed = typename P::Signed;
    using Unsigned = typename P::Unsigned;

public:
    using Precision = P;
    static constexpr int kWidth = kLanes<V>;

    Messages(const Graph& graph, const BpOptions& options)
        : graph_(graph), n_(graph.variables()), stride_(padded(n_) + 64 / sizeof(Scalar)),
          rule_(options, graph.max_degree()), rows_(size_t(kWidth) * stride_), channel_(Layered ? 0 : padded(n_)),
          nodes_(padded(n_)), to_variable_(graph.edges()), signs_(padded(n_) / kLaneBits) {}

    // Where to put the channel values of the frame that enters this lane.
    Scalar* row(int lane) { return rows_.data() + size_t(lane) * stride_; }

    // One iteration. The lanes in `fresh` start over from their rows.
    void iterate(unsigned fresh) {
        const Signed restart = lanes_of<Signed>(fresh);
        begin_iteration(fresh, restart);
        const uint32_t* offset = graph_.offsets();
        V* message = to_variable_.data();
        for (const Graph::Run& run : graph_.runs(Layered)) {
            with_degree<Rule::kUnrolled>(run.degree, [&](auto degree) {
                update_checks<degree()>(run, offset, message, ~restart);
            });
            offset += run.degree * run.checks;
            message += run.degree * run.checks;
        }
    }

    // The lanes among `wanted` whose hard decision satisfies every check.
    unsigned satisfied(unsigned wanted) {
        const uint32_t* offset = graph_.offsets();
        Signed violated = lanes_of<Signed>(~wanted);
        for (const Graph::Run& run : graph_.runs(false)) {
            with_degree<true>(run.degree,
                              [&](auto degree) { violated = test_checks<degree()>(run, offset, violated); });
            if (top_bits(violated) == kAllLanes) return 0;
            offset += run.degree * run.checks;
        }
        return ~top_bits(violated) & kAllLanes;
    }

    // Packs the hard decisions of all lanes, for word().
    void decide() {
        for (int w = 0; w * kLaneBits < n_; ++w) {
            Unsigned bits{};
#pragma GCC unroll 32
            for (int i = 0; i < kLaneBits; ++i) {
                bits |= Unsigned(nodes_[w * kLaneBits + i].total()) >> (kLaneBits - 1) << i;
                pin(bits);
            }
            signs_[w] = bits;
        }
    }

    GAUT_INLINE void word(int lane, Limb* bits) const {
        constexpr int parts = 64 / kLaneBits;
        for (int w = 0, limbs = limbs_for(n_); w < limbs; ++w) {
            Limb limb = 0;
            for (int i = 0; i < parts; ++i) limb |= Limb(signs_[w * parts + i][lane]) << i * kLaneBits;
            bits[w] = limb;
        }
    }

    void posterior(int lane, float* llr) {
        for (int j = 0; j < n_; ++j) llr[j] = nodes_[j].total()[lane] * P::kStep;
    }

private:
    static constexpr int kLaneBits = 8 * sizeof(Scalar);
    // With more variables a graph outgrows the second-level cache, and fetching its nodes early pays.
    static constexpr int kMostCached = 2500;
    static constexpr unsigned kAllLanes = ~0u >> (32 - kWidth);

    // Flooding reads the last iteration's totals while it sums the next; both share a cache line.
    struct alignas(sizeof(V) * (Layered ? 1 : 2)) Node {
        V slot[Layered ? 1 : 2];
        V& previous() { return slot[0]; }
        V& total() { return slot[Layered ? 0 : 1]; }
    };

    static GAUT_INLINE Node& node_at(Node* nodes, size_t offset) {
        return *reinterpret_cast<Node*>(reinterpret_cast<char*>(nodes) + offset * (sizeof(Node) / kFloats));
    }

    // Calls body with the degree as a compile-time constant if it is a common one, and otherwise 0.
    template <bool Unrolled, int Degree = 16, class Body>
    static GAUT_INLINE void with_degree(int degree, Body body) {
        if constexpr (!Unrolled || Degree < 3) body(std::integral_constant<int, 0>());
        else if (degree == Degree) body(std::integral_constant<int, Degree>());
        else with_degree<true, Degree - 1>(degree, body);
    }

    GAUT_INLINE void begin_iteration(unsigned fresh, Signed restart) {
        Node* nodes = nodes_.data();
        V* channel = channel_.data();
        if (fresh) {
            for_each_column<V>(rows_.data(), stride_, n_, [&](int j, V llr) {
                nodes[j].previous() = restart ? llr : nodes[j].total();
                if (!Layered) nodes[j].total() = channel[j] = llr;
            });
        } else if (!Layered) {
            for (int j = 0, n = n_; j < n; ++j) {
                nodes[j].previous() = nodes[j].total();
                nodes[j].total() = channel[j];
            }
        }
    }

    // Masking with `keep` clears the old messages of a fresh lane without a pass of its own.
    template <int Degree>
    GAUT_INLINE void update_checks(Graph::Run run, const uint32_t* offset, V* message, Signed keep) {
        Node* nodes = nodes_.data();
        const int degree = Degree ? Degree : run.degree;
        const bool far = n_ > kMostCached;
        rule_.template update<Degree>(
            run.checks, degree,
            [&](int e) GAUT_LAMBDA {  // inlined, or GCC drops a call that only prefetches
                if (!far) return;
                repeat<Degree>(degree, [&](int i) GAUT_LAMBDA {
                    __builtin_prefetch(&node_at(nodes, offset[e + i + Graph::kLookahead]), 1);
                });
            },
            [&](int e) { return subtract(node_at(nodes, offset[e]).previous(), V(Signed(message[e]) & keep)); },
            [&](int e, V input, V output) {
                V& total = node_at(nodes, offset[e]).total();
                total = add(Layered ? input : total, output);
                message[e] = output;
            });
    }

    template <int Degree>
    GAUT_INLINE Signed test_checks(Graph::Run run, const uint32_t* offset, Signed violated) {
        const int degree = Degree ? Degree : run.degree;
        Node* nodes = nodes_.data();
        for (int c = 0; c < run.checks; ++c, offset += degree) {
            Signed parity{};
            repeat<Degree>(degree, [&](int i) GAUT_LAMBDA { parity ^= Signed(node_at(nodes, offset[i]).total()); });
            violated |= parity;
        }
        return violated;
    }

    const Graph& graph_;
    int n_;
    size_t stride_;  // one cache line more than a row, so that the rows fall into different cache sets
    Rule rule_;
    std::vector<Scalar> rows_;
    std::vector<V> channel_;
    std::vector<Node> nodes_;
    std::vector<V> to_variable_;
    std::vector<Unsigned> signs_;
};

}  // namespace gaut
