// Ordered statistics decoding on symbols, on the parity-check side as in osd/osd.cpp.
//
// In characteristic 2, most frames come from independent bits. These are handed to a binary decoder of the code's
// binary image, which is much faster. All other frames are searched symbol by symbol.
#include "fields/fields.hpp"
#include "fields/likelihoods.hpp"

namespace gaut {

// Decodes one frame at a time. A word is the hard decision plus an error. Once the least reliable independent
// columns of H are unit vectors, the errors elsewhere give those at these pivots.
class SymbolSearch {
public:
    SymbolSearch(const Field& field, const FieldRows& checks, int order, bool prune, Watch& watch)
        : field_(field),
          checks_(checks),
          n_(checks.columns),
          height_(checks.rows()),
          order_(order),
          prune_(prune),
          watch_(watch),
          reliability_(n_),
          sorted_(n_),
          pivot_(height_),
          columns_(size_t(n_ + 1) * height_),
          sums_(size_t(order + 1) * height_),
          changes_(order),
          errors_(size_t(n_) * field.q),
          error_count_(n_),
          candidate_(limbs_for(8 * n_)) {}

    // From now on each word that may be of use goes to `collect`, as one of the frame with this number.
    void list_to(const Collector& collect, size_t number) {
        collect_ = &collect;
        number_ = number;
    }

    void decode(const SymbolFrame& frame, Symbol* word) {
        frame_ = &frame;
        word_ = word;
        std::copy_n(frame.hard.begin(), n_, word);
        bool valid = true;
        for (int i = 0; i < height_; ++i) {
            const Symbol syndrome = checks_.row_times(field_, i, word);
            column(n_)[i] = syndrome;
            valid &= syndrome == 0;
        }
        if (valid && prune_ && !collect_) return;
        reduce();
        std::copy_n(column(n_), height_, sums_.begin());
        best_cost_ = INFINITY;
        bound_ = INFINITY;
        consider(0, 0);
        if (order_ == 0) return;
        for (const int j : free_) list_errors(j);
        extend(0, 0, 0);
    }

private:
    struct Change {
        int position;
        Symbol error;
    };

    Symbol* column(int j) { return columns_.data() + size_t(j) * height_; }
    float cost_of(int j, Symbol error) const { return frame_->gap(j, field_.plus(frame_->hard[j])[error]); }

    // Gaussian elimination from the least reliable column up; of two equal ones the later comes first.
    // The syndrome rides along as column n.
    void reduce() {
        std::fill_n(columns_.begin(), size_t(n_) * height_, 0);
        for (int i = 0; i < height_; ++i)
            for (int e = checks_.start[i]; e < checks_.start[i + 1]; ++e)
                column(checks_.index[e])[i] = checks_.value[e];
        for (int j = 0; j < n_; ++j) {
            reliability_[j] = frame_->reliability(j);
            sorted_[j] = n_ - 1 - j;
        }
        std::stable_sort(sorted_.begin(), sorted_.end(),
                         [&](int a, int b) { return reliability_[a] < reliability_[b]; });
        std::fill(pivot_.begin(), pivot_.end(), -1);
        free_.clear();
        for (int place = 0; place < n_; ++place) {
            const int j = sorted_[place];
            const Symbol* own = column(j);
            int row = 0;
            while (row < height_ && (pivot_[row] >= 0 || !own[row])) ++row;
            if (row == height_) {
                free_.push_back(j);
                continue;
            }
            pivot_[row] = j;
            const Symbol* divided = field_.times(field_.inverse(own[row]));
            for (int later = place + 1; later <= n_; ++later) {
                Symbol* other = column(later < n_ ? sorted_[later] : n_);
                const Symbol quotient = divided[other[row]];
                if (quotient == 0) continue;
                field_.add_multiple(other, other, field_.negative(quotient), own, height_);
                other[row] = quotient;
            }
            watch_.spend(int64_t(n_ - place) * height_);
        }
    }

    // The errors at a position that can be part of a better word, the cheapest first.
    void list_errors(int j) {
        Symbol* errors = &errors_[size_t(j) * field_.q];
        Symbol* end = errors;
        for (int error = 1; error < field_.q; ++error)
            if (!prune_ || cost_of(j, error) < bound_) *end++ = error;
        std::sort(errors, end,
                  [&](Symbol a, Symbol b) { return std::pair(cost_of(j, a), a) < std::pair(cost_of(j, b), b); });
        error_count_[j] = end - errors;
    }

    // Keeps the word of the pattern changes_[0 .. count) if it is the best so far. Its own positions cost `spent`.
    void consider(int count, double spent) {
        const Symbol* sum = sums_.data() + size_t(count) * height_;
        for (int i = 0; i < height_ && spent < bound_; ++i) spent += cost_of(pivot_[i], field_.negative(sum[i]));
        if (spent >= bound_) return;
        Symbol* word = symbols_of(candidate_.data());
        std::copy_n(frame_->hard.begin(), n_, word);
        const auto change = [&](int j, Symbol error) { word[j] = field_.plus(word[j])[error]; };
        for (int i = 0; i < count; ++i) change(changes_[i].position, changes_[i].error);
        for (int i = 0; i < height_; ++i) change(pivot_[i], field_.negative(sum[i]));
        if (spent < best_cost_) {
            best_cost_ = spent;
            std::copy_n(word, n_, word_);
        }
        bound_ = best_cost_;
        if (collect_) bound_ = std::max(bound_, (*collect_)(number_, candidate_.data()));
    }

    // Tries every way to add changes, from free_[first] on, to the `count` already made.
    void extend(int count, size_t first, double spent) {
        Symbol* sum = sums_.data() + size_t(count) * height_;
        for (size_t i = first; i < free_.size(); ++i) {
            const int j = free_[i];
            if (prune_ && spent + reliability_[j] >= bound_) break;
            for (int e = 0; e < error_count_[j]; ++e) {
                const Symbol error = errors_[size_t(j) * field_.q + e];
                const double cost = spent + cost_of(j, error);
                if (prune_ && cost >= bound_) break;
                changes_[count] = {j, error};
                field_.add_multiple(sum + height_, sum, error, column(j), height_);
                consider(count + 1, cost);
                if (count + 1 < order_) extend(count + 1, i + 1, cost);
                watch_.spend(8 + 2 * height_);
            }
        }
    }

    const Field& field_;
    const FieldRows& checks_;
    const int n_;
    const int height_;  // the number of checks
    const int order_;
    const bool prune_;
    Watch& watch_;
    const SymbolFrame* frame_ = nullptr;
    Symbol* word_ = nullptr;
    std::vector<float> reliability_;
    std::vector<int> sorted_;       // the positions, from the least reliable up
    std::vector<int> pivot_;        // for each row its position
    std::vector<int> free_;         // the other positions, in sorted order
    std::vector<Symbol> columns_;
    std::vector<Symbol> sums_;      // the syndrome after 0, 1, 2, ... of the changes
    std::vector<Change> changes_;
    std::vector<Symbol> errors_;    // q places for each position, which list_errors fills
    std::vector<int> error_count_;  // how many it has filled
    std::vector<Limb> candidate_;
    const Collector* collect_ = nullptr;
    size_t number_ = 0;
    double best_cost_ = 0;
    double bound_ = 0;  // a word that costs so much is of no use
};

class FieldOsd : public Decoder {
public:
    FieldOsd(const Field& field, const FieldRows& checks, int order, bool prune, const Decoder* of_bits)
        : field_(field), checks_(checks), n_(checks.columns), order_(std::min(order, n_)), prune_(prune),
          of_bits_(of_bits) {}

    int length() const override { return n_ * field_.q; }
    int word_bits() const override { return 8 * n_; }

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        decode_list(frames, out, nullptr, watch);
    }

    void decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const override {
        const size_t limbs = limbs_for(word_bits());
        const size_t bits = n_ * field_.degree;
        SymbolSearch search(field_, checks_, order_, prune_, watch);
        SymbolFrame frame(n_, field_.q);
        std::vector<float> llr(of_bits_ ? frames.count * bits : 0);
        std::vector<size_t> binary;  // the frames for the binary decoder
        std::fill_n(out.words, frames.count * limbs, 0);
        for (size_t i = 0; i < frames.count; ++i) {
            frame.read(frames, i);
            if (collect) search.list_to(collect, i);
            if (of_bits_ && splits_into_bits(frame, &llr[binary.size() * bits])) binary.push_back(i);
            else search.decode(frame, symbols_of(out.words + i * limbs));
            watch.spend(2 * length());
        }
        out.effort->paths += frames.count - binary.size();
        if (!binary.empty()) decode_binary_images(binary, llr.data(), out, collect, watch);
        std::fill_n(out.converged, frames.count, true);
        std::fill_n(out.iterations, frames.count, 0);
        std::fill_n(out.path, frames.count, 0);
    }

private:
    void decode_binary_images(const std::vector<size_t>& chosen, const float* llr, const Decisions& out,
                              const Collector& collect, Watch& watch) const {
        const int degree = field_.degree;
        const int bits = n_ * degree;
        const size_t image_limbs = limbs_for(bits);
        std::vector<Limb> images(chosen.size() * image_limbs);
        const Decisions found{images.data(), out.converged, out.iterations, out.path, nullptr, out.effort};
        const size_t limbs = limbs_for(word_bits());
        const auto write_symbols = [&](const Limb* image, Limb* word) {
            std::fill_n(word, limbs, 0);
            const auto set_bit = [&](int bit) { symbols_of(word)[bit / degree] |= 1 << (bit % degree); };
            for_each_one(image_limbs, [&](int w) { return image[w]; }, set_bit);
        };
        std::vector<Limb> candidate(limbs);
        const auto collect_image = [&](size_t i, const Limb* image) {
            write_symbols(image, candidate.data());
            return 1.001 * collect(chosen[i], candidate.data());  // the costs of the bits differ by rounding
        };
        const Frames frames{llr, chosen.size(), bits};
        if (collect) of_bits_->decode_list(frames, found, collect_image, watch);
        else of_bits_->decode(frames, found, watch);
        for (size_t i = 0; i < chosen.size(); ++i) write_symbols(&images[i * image_limbs], out.words + chosen[i] * limbs);
    }

    // Whether each element costs the sum of what its bits do, up to rounding; if so, these are their LLRs.
    bool splits_into_bits(const SymbolFrame& frame, float* llr) const {
        float sums[256] = {};
        for (int j = 0; j < n_; ++j) {
            const int hard = frame.hard[j];
            const float unit = std::min(1.f, frame.gap(j, hard ^ (field_.q - 1)));
            for (int bit = 1; bit < field_.q; bit *= 2) {
                const float size = frame.gap(j, hard ^ bit);
                *llr++ = (hard & bit) ? -size : size;
                bool differs = false;
                for (int error = 0; error < bit; ++error) {
                    const float sum = sums[error] + size;
                    sums[bit + error] = sum;
                    const float gap = frame.gap(j, hard ^ (bit + error));
                    differs |= std::fabs(sum - gap) > 1e-5f * (unit + gap) && std::min(sum, gap) < kImpossible;
                }
                if (differs) return false;
            }
        }
        return true;
    }

    const Field& field_;
    const FieldRows checks_;
    const int n_;
    const int order_;
    const bool prune_;
    const Decoder* of_bits_;
};

Decoder* new_field_osd(const Field& field, const FieldRows& checks, int order, bool prune, const Decoder* of_bits) {
    return new FieldOsd(field, checks, order, prune, of_bits);
}

}  // namespace gaut
