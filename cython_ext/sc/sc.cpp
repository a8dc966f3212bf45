#include "sc/sc.hpp"

#include "sc/list.hpp"
#include "sc/single.hpp"

namespace gaut {

// Where the positions of the code lie in x, for LLRs on their way in and for bits on their way out.
class Placement {
public:
    Placement(const std::vector<int32_t>& order, const std::vector<int32_t>& erased, int size)
        : order_(order), erased_(erased), first_position_(size, kNone), in_place_(erased.empty()) {
        for (int j = 0; j < length(); ++j) {
            if (first_position_[order[j]] == kNone) first_position_[order[j]] = j;
            else further_positions_.push_back(j);
            in_place_ = in_place_ && order[j] == j;
            masks_.push_back(1u << order[j] % 32);
        }
    }

    int length() const { return order_.size(); }

    // Returns the LLRs of x, which it may put in `buffer`. An index without a position is a known zero,
    // unless it is erased.
    const Floats* llr_of_x(const Floats* columns, Floats* buffer) const {
        const int size = first_position_.size();
        if (in_place_ && size == length()) return columns;
        const int32_t* position = first_position_.data();
        const Floats known_zero = splat(kCertain);
        for (int i = 0; i < size; ++i) buffer[i] = position[i] == kNone ? known_zero : columns[position[i]];
        for (const int i : erased_) buffer[i] = Floats{};
        for (const int j : further_positions_) buffer[order_[j]] += columns[j];
        return buffer;
    }

    // Writes the code words of the first `count` lanes of x.
    void write_words(const UInts* x, int count, Limb* words) const {
        const int limbs = limbs_for(length());
        for (int limb = 0; limb < limbs; ++limb) {
            const UInts low = piece_of_word(x, 2 * limb);
            const UInts high = piece_of_word(x, 2 * limb + 1);
            for (int i = 0; i < count; ++i) words[i * limbs + limb] = Limb(high[i]) << 32 | low[i];
        }
    }

private:
    static constexpr int32_t kNone = -1;

    GAUT_INLINE UInts piece_of_word(const UInts* x, int piece) const {
        const int places = std::min(32, length() - 32 * piece);
        if (places <= 0) return UInts{};
        if (in_place_) return x[piece];  // past the length it has known zeros
        const int32_t* order = &order_[32 * piece];
        const uint32_t* masks = &masks_[32 * piece];
        UInts bits{};
        const auto take = [&](int place) GAUT_LAMBDA {
            bits = (x[order[place] >> 5] & masks[place]) != 0 ? bits | 1u << place : bits;
        };
        if (places == 32) unroll<32>(take);
        else repeat<0>(places, take);
        return bits;
    }

    std::vector<int32_t> order_, erased_, first_position_, further_positions_;
    std::vector<uint32_t> masks_;  // for each position, its bit within a piece of x
    bool in_place_;
};

template <class Rule>
static ListDecoder* new_list(const Tree& tree, int list_size, Prefetcher& prefetcher, Watch& watch) {
    if constexpr (!Rule::kExact) {  // the exact rule spends its time on exp and log, whatever the width
        if (list_size <= kFloats) return new PathList<Rule, 1>(tree, list_size, prefetcher, watch);
        if (list_size <= 2 * kFloats) return new PathList<Rule, 2>(tree, list_size, prefetcher, watch);
        if (list_size <= kMostPicked * kFloats) return new PathList<Rule, kMostPicked>(tree, list_size, prefetcher, watch);
    }
    return new PathList<Rule, 0>(tree, list_size, prefetcher, watch);
}

template <class Rule>
class Sc : public ColumnDecoder {
public:
    Sc(const Tree& tree, const std::vector<int32_t>& order, const ScOptions& options)
        : tree_(tree), placement_(order, options.erased, tree.size), options_(options) {}

    int length() const override { return placement_.length(); }

    // An iteration is one walk through the tree. Only an adaptive decoder makes a second, with its list.
    int64_t work(int iterations) const override {
        const int paths = options_.adaptive ? 1 + (iterations - 1) * options_.list_size : options_.list_size;
        return int64_t(paths) * tree_.size * tree_.levels;
    }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        decode_list(frames, out, nullptr, watch);
    }

    // The list has the survivors at the end of the walk. After another decoder, the channel chooses among them.
    void decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const override {
        if (!frames.channel || options_.list_size == 1) {
            walk(frames, out, collect, watch);
            return;
        }
        const size_t limbs = limbs_for(frames.n);
        std::vector<Limb> best_words(frames.count * limbs);
        std::vector<double> best_costs(frames.count, INFINITY);
        Frame channel(frames.n);
        const auto keep_best = [&](size_t frame, const Limb* word) {
            channel.read(frames.judged(), frame);
            const double cost = channel.cost(word);
            if (cost < best_costs[frame]) {
                best_costs[frame] = cost;
                std::copy_n(word, limbs, &best_words[frame * limbs]);
            }
            return collect ? collect(frame, word) : INFINITY;
        };
        walk(frames, out, keep_best, watch);
        for (size_t frame = 0; frame < frames.count; ++frame)
            if (out.converged[frame]) std::copy_n(&best_words[frame * limbs], limbs, out.words + frame * limbs);
    }

    void decode_columns(const Floats* columns, size_t count, const Decisions& out, Watch& watch) const override {
        Run run(*this, out, watch);
        for (size_t first = 0; first < count; first += kFloats, columns += length())
            run.decode_block(columns, first, std::min<size_t>(kFloats, count - first), nullptr);
    }

private:
    // `collect` may be empty.
    void walk(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const {
        Run run(*this, out, watch);
        const auto columns = uninitialized<Floats>(frames.n);
        for (size_t first = 0; first < frames.count; first += kFloats) {
            const int count = std::min<size_t>(kFloats, frames.count - first);
            uint32_t chosen[kFloats];
            std::iota(chosen, chosen + kFloats, first);
            to_columns(frames, chosen, count, columns.get());
            const size_t next = first + count;
            const size_t after_next = std::min(next + kFloats, frames.count);
            run.prefetch(frames.llr + next * frames.n, frames.llr + after_next * frames.n);
            run.decode_block(columns.get(), first, count, collect);
        }
        std::fill_n(out.path, frames.count, 0);
        out.effort->paths += frames.count;
        for (size_t i = 0; i < frames.count; ++i) out.effort->work += Sc::work(out.iterations[i]);
    }

    // The working memory of one call.
    class Run {
    public:
        Run(const Sc& sc, const Decisions& out, Watch& watch)
            : sc_(sc), out_(out), watch_(watch), single_(sc.tree_, prefetcher_), llr_(uninitialized<Floats>(sc.tree_.size)),
              x_(pieces_for(sc.tree_.size)) {}

        void prefetch(const float* first, const float* end) { prefetcher_.start(first, end); }

        void decode_block(const Floats* columns, size_t first, int count, const Collector& collect) {
            const size_t limbs = limbs_for(sc_.length());
            Limb* words = out_.words + first * limbs;
            const ScOptions& options = sc_.options_;
            const Floats* llr = sc_.placement_.llr_of_x(columns, llr_.get());
            unsigned for_list = (1u << count) - 1;
            if (options.list_size == 1 || options.adaptive) for_list &= single_.decode(llr, x_.data());
            unsigned failed = 0;
            if (options.list_size == 1) {
                if (sc_.tree_.final_checks) failed = for_list;
                for_list = 0;
            }
            if (for_list) {
                if (!list_) list_.reset(new_list<Rule>(sc_.tree_, options.list_size, prefetcher_, watch_));
                std::function<void(int)> report;
                if (collect) {
                    report = [&](int lane) {
                        sc_.placement_.write_words(x_.data(), lane + 1, words);
                        collect(first + lane, words + lane * limbs);
                    };
                }
                failed = list_->decode(llr, for_list, x_.data(), report);
            }
            sc_.placement_.write_words(x_.data(), count, words);
            if (collect) {
                for (int i = 0; i < count; ++i)
                    if (!((for_list | failed) >> i & 1)) collect(first + i, words + i * limbs);
            }
            for (int i = 0; i < count; ++i) out_.converged[first + i] = !(failed >> i & 1);
            const unsigned walked_twice = options.adaptive ? for_list : 0;
            for (int i = 0; i < count; ++i) out_.iterations[first + i] = 1 + (walked_twice >> i & 1);
            watch_.spend(sc_.work(1) + sc_.length());
        }

    private:
        const Sc& sc_;
        const Decisions out_;
        Watch& watch_;
        Prefetcher prefetcher_;
        SinglePath<Rule> single_;
        std::unique_ptr<ListDecoder> list_;
        std::unique_ptr<Floats[]> llr_;
        std::vector<UInts> x_;
    };

    const Tree& tree_;
    const Placement placement_;
    const ScOptions options_;
};

Decoder* new_sc(const Tree& tree, const std::vector<int32_t>& order, const ScOptions& options) {
    if (options.exact) return new Sc<ExactRule>(tree, order, options);
    return new Sc<MinSumRule>(tree, order, options);
}

}  // namespace gaut
