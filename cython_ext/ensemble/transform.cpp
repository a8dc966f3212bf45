// The first and the last step of a binary path.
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

    void apply(const Frames& frames, const std::vector<uint32_t>& chosen, float* staged) const override {
        if (matrix_) return mix(frames, chosen, staged);
        const float* gains = gains_.data();
        Frame frame(length_);
        for (const uint32_t index : chosen) {
            frame.read(frames, index);
            const float* llr = frame.llr.data();
            for (int j = 0, length = length_; j < length; j += kFloats)
                store(staged + j, load<Floats>(llr + j) * load<Floats>(gains + j));
            staged += length_;
        }
    }

    const Limb* back(const Limb* word, Limb* buffer) const override {
        if (!way_back_) return word;
        way_back_->apply(word, buffer);
        return buffer;
    }

private:
    // Whether the matrix is the identity, followed by empty rows.
    static bool only_appends(const SparseRows& matrix) {
        if (matrix.rows() < matrix.columns || matrix.start.back() != matrix.columns) return false;
        for (int j = 0; j < matrix.columns; ++j)
            if (matrix.start[j + 1] != j + 1 || matrix.index[j] != j) return false;
        return true;
    }

    // Works on kFloats frames at a time, one a lane.
    void mix(const Frames& frames, const std::vector<uint32_t>& chosen, float* staged) const {
        const SparseRows& matrix = *matrix_;
        const size_t stride = padded(frames.n), length = length_;
        std::vector<float> rows(kFloats * stride);
        std::vector<Limb> hard(limbs_for(frames.n));
        std::vector<Floats> in(stride), out(padded(length));
        for (size_t first = 0; first < chosen.size(); first += kFloats, staged += kFloats * length) {
            const int count = std::min<size_t>(kFloats, chosen.size() - first);
            for (int i = 0; i < count; ++i) frames.read(chosen[first + i], &rows[i * stride], hard.data());
            for_each_column<Floats>(rows.data(), stride, frames.n, [&](int j, Floats llr) { in[j] = llr; });
            for (size_t j = 0; j < length; ++j) {
                const int32_t* index = matrix.index.data() + matrix.start[j];
                const int degree = matrix.degree(j);
                out[j] = gains_[j] * (degree == 1 ? in[*index] : degree == 0 ? Floats{} : boxplus(in.data(), index, degree));
            }
            // Last square first: it spills into the next frame, whose own first square then mends it.
            for (int j = (length - 1) / kFloats * kFloats; j >= 0; j -= kFloats)
                for_each_column<Floats>(reinterpret_cast<const float*>(&out[j]), kFloats, kFloats, [&](int i, Floats llr) {
                    if (i < count) store(staged + i * length + j, llr);
                });
        }
    }

    int length_;
    std::vector<float> gains_;
    std::optional<SparseRows> matrix_;
    std::optional<LinearMap> way_back_;
};

Transform* new_transform(int n, const SparseRows* matrix, const std::vector<float>& gains, const LinearMap* way_back) {
    return new BinaryTransform(n, matrix, gains, way_back);
}

}  // namespace gaut
