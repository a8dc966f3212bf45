// The first and the last step of a binary path.
//
// The first step makes the LLRs of the path's decoder. Without a matrix it only multiplies each LLR by its gain.
// With one, it transposes a vector of frames so that each lane holds one frame, takes the box-plus over each row
// of the matrix, and transposes the results back. The last step is a linear map of the decided word.
#include <optional>

#include "ensemble/binary.hpp"
#include "ensemble/boxplus.hpp"
#include "simd/transpose.hpp"

namespace gaut {

class BinaryTransform : public Transform {
public:
    BinaryTransform(int n, const SparseRows* matrix, const std::vector<float>& gains, const LinearMap* way_back)
        : length_(matrix ? matrix->rows() : n), gains_(gains) {
        if (matrix && !only_appends(*matrix)) matrix_ = *matrix;
        if (way_back) way_back_ = *way_back;
        if (gains_.empty()) gains_.assign(length_, 1);
        gains_.resize(padded(length_));
    }

    void apply(const Frames& frames, const std::vector<uint32_t>& chosen, float* inputs) const override {
        if (matrix_) apply_matrix_and_gains(frames, chosen, inputs);
        else apply_gains(frames, chosen, inputs);
    }

    const Limb* back(const Limb* word, Limb* buffer) const override {
        if (!way_back_) return word;
        way_back_->apply(word, buffer);
        return buffer;
    }

    // Each bit of the code is a sum of the decoder's bits, so its LLR is their box-plus.
    void soft_back(const Frames& soft, int n, float* llr) const override {
        if (!way_back_) {
            std::copy_n(soft.llr, soft.count * n, llr);
            return;
        }
        const SparseRows terms = terms_of_each_bit(n);
        std::vector<uint32_t> all(soft.count);
        std::iota(all.begin(), all.end(), 0);
        BinaryTransform(length_, &terms, {}, nullptr).apply(soft, all, llr);
    }

private:
    // The way back as a matrix. Few paths ever need it, so it is not kept.
    SparseRows terms_of_each_bit(int n) const {
        std::vector<std::vector<int32_t>> terms(n);
        std::vector<Limb> unit(limbs_for(length_));
        std::vector<Limb> image(limbs_for(n));
        for (int variable = 0; variable < length_; ++variable) {
            flip_bit(unit.data(), variable);
            way_back_->apply(unit.data(), image.data());
            flip_bit(unit.data(), variable);
            for_each_one(image.size(), [&](int w) { return image[w]; }, [&](int j) { terms[j].push_back(variable); });
        }
        SparseRows rows;
        rows.columns = length_;
        for (const std::vector<int32_t>& row : terms) {
            rows.index.insert(rows.index.end(), row.begin(), row.end());
            rows.start.push_back(rows.index.size());
        }
        return rows;
    }

    // Whether the matrix is the identity, followed by empty rows.
    static bool only_appends(const SparseRows& matrix) {
        if (matrix.rows() < matrix.columns || matrix.start.back() != matrix.columns) return false;
        for (int j = 0; j < matrix.columns; ++j)
            if (matrix.start[j + 1] != j + 1 || matrix.index[j] != j) return false;
        return true;
    }

    // Auxiliary variables lie past the end of the frame, where `frame` holds zeros.
    void apply_gains(const Frames& frames, const std::vector<uint32_t>& chosen, float* inputs) const {
        const int length = length_;
        const float* gains = gains_.data();
        Frame frame(length);
        for (const uint32_t index : chosen) {
            frame.read(frames, index);
            const float* llr = frame.llr.data();
            for (int j = 0; j < length; j += kFloats)
                store(inputs + j, load<Floats>(llr + j) * load<Floats>(gains + j));
            inputs += length;
        }
    }

    GAUT_INLINE Floats boxplus_over_row(int row, const Floats* llr) const {
        const int32_t* index = matrix_->index.data() + matrix_->start[row];
        const int degree = matrix_->degree(row);
        if (degree == 1) return llr[*index];
        if (degree == 0) return row < matrix_->columns ? splat(kCertain) : Floats{};
        return boxplus(llr, index, degree);
    }

    // Writes the first `count` lanes of the columns as frames, one square of kFloats columns at a time. The last
    // square goes first: it spills into the next frame, whose own first square then overwrites that.
    GAUT_INLINE void write_frames(const Floats* columns, int count, float* frames) const {
        const size_t length = length_;
        for (int j = (length - 1) / kFloats * kFloats; j >= 0; j -= kFloats) {
            const float* square = reinterpret_cast<const float*>(columns + j);
            for_each_column<Floats>(square, kFloats, kFloats, [&](int frame, Floats llr) {
                if (frame < count) store(frames + frame * length + j, llr);
            });
        }
    }

    void apply_matrix_and_gains(const Frames& frames, const std::vector<uint32_t>& chosen, float* inputs) const {
        const size_t stride = padded(frames.n);
        const size_t length = length_;
        std::vector<float> rows(kFloats * stride);
        std::vector<Limb> hard(limbs_for(frames.n));
        std::vector<Floats> columns(stride);
        std::vector<Floats> new_columns(padded(length));
        for (size_t first = 0; first < chosen.size(); first += kFloats) {
            const int count = std::min<size_t>(kFloats, chosen.size() - first);
            for (int i = 0; i < count; ++i) frames.read(chosen[first + i], &rows[i * stride], hard.data());
            for_each_column<Floats>(rows.data(), stride, frames.n, [&](int j, Floats llr) { columns[j] = llr; });
            for (size_t j = 0; j < length; ++j) new_columns[j] = gains_[j] * boxplus_over_row(j, columns.data());
            write_frames(new_columns.data(), count, inputs + first * length);
        }
    }

    int length_;  // of the frames that it writes
    std::vector<float> gains_;
    std::optional<SparseRows> matrix_;
    std::optional<LinearMap> way_back_;
};

Transform* new_transform(int n, const SparseRows* matrix, const std::vector<float>& gains, const LinearMap* way_back) {
    return new BinaryTransform(n, matrix, gains, way_back);
}

}  // namespace gaut
