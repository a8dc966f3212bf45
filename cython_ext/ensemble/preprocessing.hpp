// The first step of a path: entry j of the new LLRs is the box-plus over row j of a matrix.
#pragma once

#include "bp/boxplus.hpp"
#include "bp/graph.hpp"
#include "simd/transpose.hpp"

namespace gaut {

// Works on kFloats frames at a time, one a lane.
class Preprocessor {
public:
    explicit Preprocessor(const SparseRows& matrix)
        : matrix_(matrix), rows_(size_t(kFloats) * padded(matrix.columns)), hard_(limbs_for(matrix.columns)),
          in_(padded(matrix.columns)), out_(padded(matrix.rows())),
          result_(size_t(kFloats) * matrix.rows() + kFloats) {}

    // The result holds until the next call.
    Frames apply(const Frames& frames, const uint32_t* chosen, size_t count) {
        const size_t stride = padded(frames.n);
        const int length = matrix_.rows();
        for (size_t i = 0; i < count; ++i) frames.read(chosen[i], &rows_[i * stride], hard_.data());
        for_each_column<Floats>(rows_.data(), stride, frames.n, [&](int j, Floats llr) { in_[j] = llr; });
        for (int j = 0; j < length; ++j) {
            const int32_t* index = matrix_.index.data() + matrix_.start[j];
            const int degree = matrix_.degree(j);
            // An empty row stands for a variable of which the channel says nothing.
            out_[j] = degree == 1 ? in_[*index] : degree == 0 ? Floats{} : boxplus(in_.data(), index, degree);
        }
        // Last square first: it spills into the next frame, whose own first square then mends it.
        for (int j = (length - 1) / kFloats * kFloats; j >= 0; j -= kFloats)
            for_each_column<Floats>(reinterpret_cast<const float*>(&out_[j]), kFloats, kFloats,
                                    [&](int i, Floats llr) { store(&result_[size_t(i) * length + j], llr); });
        return {result_.data(), count, length};
    }

private:
    const SparseRows& matrix_;
    std::vector<float> rows_;
    std::vector<Limb> hard_;
    std::vector<Floats> in_, out_;
    std::vector<float> result_;
};

}  // namespace gaut
