// The state of sum-product over GF(q) on one graph, one frame a lane.
//
// A variable's belief is its channel weights times its factors: the message of each of its checks, and one
// for its memory. No belief is stored, so nothing is divided, and a weight of 0 does no harm.
//
// A check needs the distribution of the sum of its other terms. It transforms the distribution of each term into a
// spectrum (spectra.hpp), multiplies the spectra of the others, and transforms that product back.
#pragma once

#include "fields/fields.hpp"
#include "fields/likelihoods.hpp"
#include "fields/spectra.hpp"

namespace gaut {

template <class Group>
class FieldMessages {
public:
    // `factors[j]` lists the slots of variable j. Those of the memory come first, and then one for each edge.
    FieldMessages(const Field& field, const FieldRows& checks, const SparseRows& factors, const FieldBpOptions& options)
        : field_(field),
          checks_(checks),
          factors_(factors),
          options_(options),
          group_(field),
          n_(checks.columns),
          channel_(size_t(n_) * q(), Singles{} + 1),
          store_(size_t(factors.columns) * q() * (options.layered ? 1 : 2)),
          spectra_(size_t(checks.max_degree()) * (q() + kGap)),
          ones_(q(), Doubles{} + 1),
          belief_(q()),
          scales_(checks.max_degree()),
          before_(checks.max_degree()),
          logarithms_(q() + 2),
          sum_(q() + 2),
          old_(store_.data()),
          new_(options.layered ? old_ : old_ + store_.size() / 2) {}

    // Takes the channel's weights for the lanes in `fresh`. It goes piece by piece, since the lanes share each
    // line of the cache.
    void enter(unsigned fresh, const float* const* frames, const float* peaks) {
        const int size = q();
        const int piece = kPiece / size;
        float weights[kPiece + kFloats] = {};
        for (int first = 0; first < n_; first += piece) {
            const int count = std::min(piece, n_ - first);
            for (unsigned left = fresh; left; left &= left - 1) {
                const int lane = __builtin_ctz(left);
                find_gaps(frames[lane] + first * size, peaks + lane * n_ + first, count, size, weights);
                gaps_to_weights(weights, count * size);
                float* to = reinterpret_cast<float*>(&channel_[size_t(first) * size]) + lane;
#pragma GCC unroll 8
                for (int i = 0; i < count * size; ++i) to[i * kDoubles] = weights[i];
            }
        }
    }

    // One iteration. The lanes in `fresh` start over with the frames that have entered.
    void iterate(unsigned fresh, Watch& watch) {
        for (int lane = 0; lane < kDoubles; ++lane) restart_[lane] = (fresh >> lane) & 1;
        renewed_ = 0;
        for (size_t j = 0; j < options_.memory.size(); ++j) update_memory(j);
        for (int i = 0; i < checks_.rows(); ++i) {
            if (options_.layered) renewed_ = options_.memory.size() + checks_.start[i];
            update_check(i);
            watch.spend(int64_t(checks_.degree(i)) * q() * (8 + field_.p));
        }
        renewed_ = factors_.columns;
        std::swap(old_, new_);
    }

    // Writes the word of each lane, `stride` symbols apart.
    void decide(Symbol* words, size_t stride) {
        for (int j = 0; j < n_; ++j) {
            Doubles most{};
            Doubles best{};
            Doubles element{};
            visit_belief(j, kNoSlot, [&](int, Doubles weight) GAUT_LAMBDA {
                best = weight > most ? element : best;
                most = max(weight, most);
                element += 1;
            });
            for (int lane = 0; lane < kDoubles; ++lane) words[lane * stride + j] = int(best[lane]);
        }
    }

    // The logarithms of the probabilities.
    void posterior(int lane, float* to) {
        std::vector<float> mantissas(q() + kFloats);
        std::vector<double> weights(q());
        for (int j = 0; j < n_; ++j, to += q()) {
            double sum = 0;
            visit_belief(j, kNoSlot, [&](int a, Doubles weight) {
                weights[a] = weight[lane];
                sum += weights[a];
            });
            // A probability may be too small for a float, so its exponent is taken out first.
            for (int a = 0; a < q(); ++a) {
                int exponent;
                mantissas[a] = std::frexp(weights[a] / sum, &exponent);
                to[a] = weights[a] ? exponent * 0.693147181f : -kCertain;
            }
            take_logarithms(mantissas.data(), q());
            for (int a = 0; a < q(); ++a) to[a] += mantissas[a];
        }
    }

private:
    using Band = typename Group::Band;

    static constexpr int kNoSlot = -1;
    static constexpr int kPiece = 256;       // weights, which is at least one symbol's
    static constexpr int kGap = 4;           // between spectra, so that their bands do not collide in the cache
    static constexpr int kMostUnscaled = 8;  // factors whose product is far from underflow

    GAUT_INLINE int q() const { return group_.size(); }

    // No factor exceeds 1, so the maximum with this turns what a fresh lane has not yet renewed into 1.
    GAUT_INLINE Singles least_of(int slot) const { return slot < renewed_ ? Singles{} : restart_; }

    // Calls take(a, weight) for each element, with all factors of variable j but the one in slot `without`.
    template <class Take>
    GAUT_INLINE void visit_belief(int j, int without, Take take) {
        const int size = q();
        const Singles* channel = &channel_[size_t(j) * size];
        const int32_t* slot = factors_.index.data() + factors_.start[j];
        const int count = factors_.degree(j) - (without >= 0);
        // Returns the next factor, as a function of the element.
        const auto next = [&]() GAUT_LAMBDA {
            slot += *slot == without;
            const Singles* factor = old_ + size_t(*slot) * size;
            const Singles least = least_of(*slot);
            ++slot;
            return [=](int a) GAUT_LAMBDA { return doubles(max(factor[a], least)); };
        };
        const auto finish = [&](auto rest) GAUT_LAMBDA {
#pragma GCC unroll 4
            for (int a = 0; a < size; ++a) take(a, doubles(channel[a]) * rest(a));
        };
        if (count == 0) return finish([](int) { return 1.0; });
        const auto first = next();
        if (count == 1) return finish(first);
        const auto second = next();
        if (count == 2) return finish([&](int a) GAUT_LAMBDA { return first(a) * second(a); });
        Doubles* product = belief_.data();
        for (int a = 0; a < size; ++a) product[a] = first(a) * second(a);
        for (int i = 2; i < count; ++i) {
            if (i % kMostUnscaled == 0) rescale(product);
            const auto factor = next();
            for (int a = 0; a < size; ++a) product[a] *= factor(a);
        }
        finish([&](int a) GAUT_LAMBDA { return product[a]; });
    }

    void rescale(Doubles* product) const {
        Doubles most{};
        for (int a = 0; a < q(); ++a) most = max(most, product[a]);
        const Doubles scale = 1 / most;
        for (int a = 0; a < q(); ++a) product[a] = max(product[a] * scale, Doubles{} + 0x1p-400);
    }

    // The memory's factor is the product of all the last ones, to the power m.
    __attribute__((noinline)) void update_memory(int j) {
        const int size = q();
        std::fill(sum_.begin(), sum_.end(), Singles{});
        for (int e = factors_.start[j]; e < factors_.start[j + 1]; ++e) {
            const Singles* factor = old_ + size_t(factors_.index[e]) * size;
            for (int a = 0; a < size; ++a) logarithms_[a] = max(factor[a], restart_);
            take_logarithms(reinterpret_cast<float*>(logarithms_.data()), size * kDoubles);
            for (int a = 0; a < size; ++a) sum_[a] += options_.memory[j] * logarithms_[a];
        }
        Singles most = sum_[0];
        for (int a = 1; a < size; ++a) most = max(most, sum_[a]);
        for (int a = 0; a < size; ++a) sum_[a] = most - sum_[a];
        gaps_to_weights(reinterpret_cast<float*>(sum_.data()), size * kDoubles);
        std::copy_n(sum_.begin(), size, new_ + size_t(j) * size);
    }

    // The terms h x of a check, less its syndrome, add up to 0. Each one's spectrum is replaced by that of the
    // sum of the others.
    GAUT_INLINE void update_check(int row) {
        const int size = q();
        const int stride = size + kGap;
        const int degree = checks_.degree(row);
        const int edge = checks_.start[row];
        const int slot = options_.memory.size() + edge;
        const Doubles one = Doubles{} + 1;
        Doubles* spectra = spectra_.data();
        Doubles* scales = scales_.data();
        for (int i = 0; i < degree; ++i) {
            Doubles* term = spectra + i * stride;
            const Symbol* times = field_.times(checks_.value[edge + i]);
            visit_belief(checks_.index[edge + i], slot + i,
                         [&](int a, Doubles weight) GAUT_LAMBDA { term[times[a]] = weight; });
            group_.transform(term);
            scales[i] = 1 / term[0];
        }
        const Doubles* side = ones_.data();
        const Symbol syndrome = options_.syndrome[row];
        if (syndrome != 0) {
            std::fill_n(belief_.begin(), size, Doubles{});
            belief_[field_.negative(syndrome)] = one;
            group_.transform(belief_.data());
            side = belief_.data();
        }
        // A forward pass keeps the product of the terms before each. A backward pass adds those after it.
        Band* before = before_.data();
        group_.for_each_band([&](int f) GAUT_LAMBDA {
            Band product = group_.read(side, f, one);
            for (int i = 0; i < degree; ++i) {
                before[i] = product;
                product = product * group_.read(spectra + i * stride, f, scales[i]);
            }
            product = group_.read(ones_.data(), 0, one * (1.0 / size));
            for (int i = degree - 1; i >= 0; --i) {
                const Band term = group_.read(spectra + i * stride, f, scales[i]);
                group_.write(spectra + i * stride, f, before[i] * product);
                product = product * term;
            }
        });
        for (int i = 0; i < degree; ++i) {
            Doubles* others = spectra + i * stride;
            group_.transform(others);
            const Symbol* times = field_.times(field_.negative(checks_.value[edge + i]));
            Singles* message = new_ + size_t(slot + i) * size;
#pragma GCC unroll 4
            for (int a = 0; a < size; ++a) message[a] = probability(others[times[a]]);
        }
    }

    const Field& field_;
    const FieldRows& checks_;
    const SparseRows& factors_;
    const FieldBpOptions& options_;
    Group group_;
    const int n_;
    std::vector<Singles> channel_;     // the weights of each variable's elements
    std::vector<Singles> store_;       // what `old_` and `new_` point into
    std::vector<Doubles> spectra_;     // of the terms of one check
    std::vector<Doubles> ones_;        // the spectrum of a sum that is certainly 0
    std::vector<Doubles> belief_;      // of one variable
    std::vector<Doubles> scales_;      // what normalises each spectrum
    std::vector<Band> before_;         // the product of the spectra before each
    std::vector<Singles> logarithms_;  // working memory of `update_memory`
    std::vector<Singles> sum_;         // likewise
    Singles* old_;         // the factors that an iteration reads
    Singles* new_;         // those that it writes, which are the same if it is layered
    Singles restart_{};    // 1 in the fresh lanes
    int renewed_ = 0;      // `old_` has this iteration's factors in the slots below
};

}  // namespace gaut
