// Frames in columns: vector j of a block holds LLR j of kFloats frames, one in each lane.
//
// In this form a permutation of the positions is only another order of loading the vectors. So an ensemble
// transposes its frames once, and all of its paths read them.
#pragma once

#include <memory>

#include "core/frames.hpp"
#include "simd/transpose.hpp"

namespace gaut {

// Memory that is not cleared first.
template <class V>
std::unique_ptr<V[]> uninitialized(size_t count) { return std::unique_ptr<V[]>(new V[count]); }

constexpr size_t blocks_for(size_t frames) { return (frames + kFloats - 1) / kFloats; }

// Writes the n columns of `count` frames, at most kFloats, whose numbers are `chosen`. The LLRs become
// finite. Idle lanes repeat the last frame.
inline void to_columns(const Frames& frames, const uint32_t* chosen, int count, Floats* columns) {
    const int n = frames.n;
    const float* rows[kFloats];
    for (int i = 0; i < kFloats; ++i) rows[i] = frames.llr + size_t(chosen[std::min(i, count - 1)]) * n;
    Floats sum{};  // NaN if any LLR is
    Floats square[kFloats];
    const float* square_rows = reinterpret_cast<const float*>(square);
    const auto finite = [&](Floats llr) GAUT_LAMBDA {
        llr = clamp_keeping_nan(llr, kCertain);
        sum += llr;
        return llr;
    };
    int first = 0;
    for (; first + kFloats <= n; first += kFloats) {
        unroll<kFloats>([&](int i) GAUT_LAMBDA { square[i] = load<Floats>(rows[i] + first); });
        for_each_column<Floats>(square_rows, kFloats, kFloats, [&](int j, Floats llr) GAUT_LAMBDA {
            columns[first + j] = finite(llr);
        });
    }
    for (; first < n; ++first) {
        float column[kFloats];
        for (int i = 0; i < kFloats; ++i) column[i] = rows[i][first];
        columns[first] = finite(load<Floats>(column));
    }
    if (top_bits(sum != sum)) throw std::invalid_argument("an LLR is NaN");
}

// A decoder that can also take its frames in columns.
class ColumnDecoder : public Decoder {
public:
    // `columns` has blocks_for(count) blocks. It leaves `path` and `effort` alone.
    virtual void decode_columns(const Floats* columns, size_t count, const Decisions& out, Watch& watch) const = 0;
    // The work on a frame for which it reported so many iterations.
    virtual int64_t work(int iterations) const = 0;
};

}  // namespace gaut
