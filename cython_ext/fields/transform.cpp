// The first and the last step of a path over GF(q).
//
// Each row of the path's matrix is a sum of terms, and the first step finds the distribution of that sum. A single
// term only permutes the likelihoods of its symbol. For several terms, their spectra are multiplied, with one frame
// in each lane. The last step multiplies the decided word by a matrix.
#include "fields/fields.hpp"
#include "fields/likelihoods.hpp"
#include "fields/spectra.hpp"

namespace gaut {

class FieldTransform : public Transform {
public:
    FieldTransform(const Field& field, const FieldRows& matrix, const std::vector<float>& gains,
                   const FieldRows& way_back)
        : field_(field), matrix_(matrix), way_back_(way_back), gains_(gains) {}

    void apply(const Frames& frames, const std::vector<uint32_t>& chosen, float* inputs) const override {
        if (field_.p == 2) apply_with<Walsh<0>>(frames, chosen, inputs);
        else apply_with<Hartley<0>>(frames, chosen, inputs);
    }

    const Limb* back(const Limb* word, Limb* buffer) const override {
        buffer[limbs_for(8 * way_back_.rows()) - 1] = 0;
        way_back_.apply(field_, symbols_of(word), symbols_of(buffer));
        return buffer;
    }

private:
    template <class Group>
    void apply_with(const Frames& frames, const std::vector<uint32_t>& chosen, float* inputs) const {
        const int q = field_.q;
        const size_t length = size_t(matrix_.rows()) * q;
        const bool has_sums = matrix_.max_degree() > 1;
        Group group(field_);
        SymbolFrame frame(matrix_.columns, q);
        std::vector<Singles> gaps(has_sums ? frames.n : 0);
        std::vector<Singles> buffer(q + 2);
        std::vector<Doubles> spectra(2 * q);
        for (size_t first = 0; first < chosen.size(); first += kDoubles, inputs += kDoubles * length) {
            const int count = std::min<size_t>(kDoubles, chosen.size() - first);
            for (int lane = 0; lane < count; ++lane) {
                frame.read(frames, chosen[first + lane]);
                move_lone_terms(frame, inputs + lane * length);
                for (size_t i = 0; i < gaps.size(); ++i) gaps[i][lane] = frame.gaps[i];
            }
            for (int j = 0; has_sums && j < matrix_.rows(); ++j) {
                if (matrix_.degree(j) < 2) continue;
                add_terms(group, j, gaps.data(), spectra.data(), buffer.data());
                for (int lane = 0; lane < count; ++lane)
                    for (int a = 0; a < q; ++a) inputs[lane * length + j * q + a] = gains_[j] * buffer[a][lane];
            }
        }
    }

    // A row with one entry only permutes the likelihoods, and loses nothing.
    void move_lone_terms(const SymbolFrame& frame, float* to) const {
        const int q = field_.q;
        for (int j = 0; j < matrix_.rows(); ++j, to += q) {
            if (matrix_.degree(j) == 0) {
                // An auxiliary variable is unknown, and a row of zeros in an endomorphism gives a known zero.
                const bool is_auxiliary = j >= matrix_.columns;
                std::fill_n(to, q, is_auxiliary ? 0.f : -kCertain);
                to[0] = 0;
            }
            if (matrix_.degree(j) != 1) continue;
            const Symbol* times = field_.times(matrix_.value[matrix_.start[j]]);
            const float* gaps = &frame.gaps[matrix_.index[matrix_.start[j]] * q];
            const float factor = -gains_[j];
            for (int a = 0; a < q; ++a) to[times[a]] = factor * gaps[a];
        }
    }

    // Leaves the log-likelihoods of a row's sum in `buffer`.
    template <class Group>
    void add_terms(Group& group, int row, const Singles* gaps, Doubles* spectra, Singles* buffer) const {
        const int q = field_.q;
        Doubles* sum = spectra;
        Doubles* term = spectra + q;
        std::fill_n(sum, q, Doubles{} + 1.0 / q);
        for (int e = matrix_.start[row]; e < matrix_.start[row + 1]; ++e) {
            std::copy_n(gaps + matrix_.index[e] * q, q, buffer);
            gaps_to_weights(reinterpret_cast<float*>(buffer), q * kDoubles);
            const Symbol* times = field_.times(matrix_.value[e]);
            for (int a = 0; a < q; ++a) term[times[a]] = doubles(buffer[a]);
            group.transform(term);
            const Doubles scale = 1 / term[0];
            group.for_each_band([&](int f) {
                group.write(sum, f, group.read(sum, f, Doubles{} + 1) * group.read(term, f, scale));
            });
        }
        group.transform(sum);
        for (int a = 0; a < q; ++a) buffer[a] = probability(sum[a]);
        take_logarithms(reinterpret_cast<float*>(buffer), q * kDoubles);
    }

    const Field& field_;
    const FieldRows matrix_;
    const FieldRows way_back_;
    const std::vector<float> gains_;
};

Transform* new_field_transform(const Field& field, const FieldRows& matrix, const std::vector<float>& gains,
                               const FieldRows& way_back) {
    return new FieldTransform(field, matrix, gains, way_back);
}

}  // namespace gaut
