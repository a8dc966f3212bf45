// The state of BP on one graph, with one frame in each lane, and the two schedules that advance it.
//
// The state is a total for each variable, and the last message of the check on each edge. What a variable sends to
// a check is its total less that check's message. Under flooding the checks read the totals of the last iteration,
// and sum up new ones. Under the layered schedule each check changes the totals at once.
//
// A rule updates a run of checks. It calls begin(c) for each, which returns the sign that its syndrome
// adds; reads input(e) once for each edge e; and later calls output(e, input, message).
#pragma once

#include "bp/bp.hpp"
#include "bp/precision.hpp"
#include "bp/signs.hpp"
#include "core/prefetcher.hpp"

namespace gaut {

template <class Rule, bool Layered>
class Messages {
public:
    using Precision = typename Rule::Precision;

private:
    using P = Precision;
    using V = typename P::Vector;
    using Signed = typename P::Signed;

public:
    static constexpr int kWidth = kLanes<V>;

    Messages(const Graph& graph, const BpOptions& options, bool remembers)
        : graph_(graph),
          n_(graph.variables()),
          remembers_(remembers),
          format_(options),
          rule_(graph.max_degree(), options),
          channel_(Layered && !remembers ? 0 : n_),
          memory_(remembers ? n_ : 0),
          remembered_(Layered && remembers ? n_ : 0),
          nodes_(n_),
          to_variable_(graph.edges()),
          syndrome_(graph.affine_checks()) {}

    // For each affine check, the lanes in which it must be odd.
    const LaneSet* syndrome() const { return syndrome_.data(); }

    void set_variant(int lane, const Variant& variant) {
        rule_.set_variant(lane, variant);
        for (size_t j = 0; j < memory_.size(); ++j)
            memory_[j][lane] = variant.memory.empty() ? 0 : P::fraction(variant.memory[j]);
        for (size_t c = 0; c < syndrome_.size(); ++c)
            syndrome_[c] = (syndrome_[c] & ~(LaneSet(1) << lane)) | LaneSet(variant.syndrome[c]) << lane;
    }

    // Moves the channel values of new frames into their lanes.
    void enter(const V* values, const Route<V> route) {
        const int n = n_;
        if (!Layered || remembers_) {
            V* channel = channel_.data();
            repeat<0>(n, [&](int j) GAUT_LAMBDA { channel[j] = route(values[j], channel[j]); });
        } else {  // the channel values are needed only once, as the first totals
            Node* nodes = nodes_.data();
            repeat<0>(n, [&](int j) GAUT_LAMBDA { nodes[j].total() = route(values[j], nodes[j].total()); });
        }
    }

    // The iterations fetch these LLRs on their way, if the lanes are so narrow that memory would hold them up.
    void prefetch(const float* first, const float* end) { coming_frames_.start(first, end); }

    // One iteration. The lanes in `fresh` start over with the frames that have entered.
    void iterate(LaneSet fresh) {
        if (remembers_) begin_with_memory(lanes_of<Signed>(fresh));
        else if (!Layered) begin_flooding(fresh);
        const Kept<V> kept(~fresh);
        const CheckOrder& order = graph_.order(Layered);
        const uint32_t* offset = order.offsets();
        const LaneSet* syndrome = syndrome_.data();
        V* message = to_variable_.data();
        for (const CheckRun& run : order.runs(Layered && Rule::kReadsAhead)) {
            if (run.affine) {
                update_checks<0>(run, offset, message, kept, [&](int c) { return lanes_of<Signed>(syndrome[c]); });
                syndrome += run.checks;
            } else {
                with_degree<Rule::kUnrolledDegree>(run.degree, [&](auto degree) {
                    update_checks<degree()>(run, offset, message, kept, [](int) { return Signed{}; });
                });
            }
            offset += run.degree * run.checks;
            message += run.degree * run.checks;
        }
        if constexpr (!Layered && kIsFixed<P>) limit_totals();
    }

    // Writes the hard decisions: for each variable, the lanes in which its total is negative.
    void decide(Signs<kWidth>& signs) {
        Node* nodes = nodes_.data();
        signs.collect([&](int j) GAUT_LAMBDA { return Signed(nodes[j].total()); });
    }

    GAUT_INLINE V total(int j) { return nodes_[j].total(); }

    void posterior(int lane, float* llr) {
        for (int j = 0; j < n_; ++j) llr[j] = nodes_[j].total()[lane] * format_.step;
    }

private:
    // With more variables a graph outgrows the second-level cache, and fetching its nodes early pays.
    static constexpr int kMostCached = 80'000 / kVectorBytes;

    // Flooding reads the last iteration's totals while it sums the next.
    struct alignas(sizeof(V) * (Layered ? 1 : 2)) Node {
        V slot[Layered ? 1 : 2];
        V& previous() { return slot[0]; }
        V& total() { return slot[Layered ? 0 : 1]; }
    };

    static GAUT_INLINE Node& node_at(Node* nodes, size_t offset) {
        return *reinterpret_cast<Node*>(reinterpret_cast<char*>(nodes) + offset * (sizeof(Node) / kFloats));
    }

    GAUT_INLINE void begin_flooding(LaneSet fresh) {
        Node* nodes = nodes_.data();
        const V* channel = channel_.data();
        const Signed restart = lanes_of<Signed>(fresh);
        for (int j = 0, n = n_; j < n; ++j) {
            const V llr = channel[j];
            nodes[j].previous() = V((restart & Signed(llr)) | (~restart & Signed(nodes[j].total())));
            nodes[j].total() = llr;
        }
    }

    GAUT_INLINE void limit_totals() {
        const P format = format_;
        for (Node& node : nodes_) node.total() = format.limited(node.total());
    }

    // The channel value of this iteration is L + m (total - L). A layered total holds the last one.
    void begin_with_memory(Signed restart) {
        for (int j = 0, n = n_; j < n; ++j) {
            Node& node = nodes_[j];
            const V llr = channel_[j];
            const V total = restart ? llr : node.total();
            const V remembered = format_.limited(P::times(subtract(total, llr), memory_[j]));
            if constexpr (Layered) {
                node.total() = format_.limited(add(total, subtract(remembered, V(Signed(remembered_[j]) & ~restart))));
                remembered_[j] = remembered;
            } else {
                node.previous() = total;
                node.total() = add(llr, remembered);
            }
        }
    }

    // Leaving out the old messages of a fresh lane clears them without a pass of its own.
    template <int Degree, class Odd>
    GAUT_INLINE void update_checks(CheckRun run, const uint32_t* offset, V* message, Kept<V> kept, Odd odd) {
        Node* nodes = nodes_.data();
        const int degree = Degree ? Degree : run.degree;
        const P format = format_;
        const bool prefetches = n_ > kMostCached;
        Prefetcher coming_frames = coming_frames_;  // a copy can stay in registers
        rule_.template update<Degree>(
            run.checks, degree,
            [&](int c) GAUT_LAMBDA {  // inlined, or GCC drops a call that only prefetches
                if constexpr (kWidth == kVectorBytes) coming_frames.step<kWidth / 8>();  // at rate 1/2, all in one iteration
                if (prefetches)
                    repeat<Degree>(degree, [&](int i) GAUT_LAMBDA {
                        __builtin_prefetch(&node_at(nodes, offset[c * degree + i + CheckOrder::kLookahead]), 1);
                    });
                return odd(c);
            },
            [&](int e) GAUT_LAMBDA {  // flooding needs only its sign, and a size that is limited further
                const V input = kept.subtract(node_at(nodes, offset[e]).previous(), message[e]);
                return Layered ? format.limited(input) : input;
            },
            [&](int e, V input, V output) GAUT_LAMBDA {
                V& total = node_at(nodes, offset[e]).total();
                total = Layered ? format.limited(add(input, output)) : add(total, output);
                message[e] = output;
            });
        coming_frames_ = coming_frames;
    }

    const Graph& graph_;
    const int n_;
    const bool remembers_;
    const P format_;
    Rule rule_;
    Prefetcher coming_frames_;
    std::vector<V> channel_;     // L, for each variable
    std::vector<V> memory_;      // m
    std::vector<V> remembered_;  // the last m (total - L), which a layered total holds
    std::vector<Node> nodes_;
    std::vector<V> to_variable_;  // the message of the check on each edge
    std::vector<LaneSet> syndrome_;
};

}  // namespace gaut
