// What every decoder reads and writes.
//
// A decoder gets a batch of Frames, and fills in Decisions for them. A frame has a log-likelihood ratio (LLR) for
// each bit, which is positive for a 0. Over GF(q) it has q log-likelihoods for each symbol instead.
#pragma once

#include <numeric>
#include <stdexcept>

#include "core/bits.hpp"
#include "core/watch.hpp"

namespace gaut {

// Larger LLRs count as this one. Sums of millions of them stay finite, so inf - inf never arises.
constexpr float kCertain = 0x1p100f;

// A batch of LLRs, n to a frame.
struct Frames {
    const float* llr;
    size_t count;
    int n;

    // Copies a frame to `row`, which has padded(n) places, and its hard decision to `hard`.
    // The copy is finite and holds no -0, so a sign bit is a decision.
    GAUT_INLINE void read(size_t frame, float* row, Limb* hard) const {
        const float* from = llr + frame * n;
        const int length = n;
        for (int j = 0; j < length; j += 16) __builtin_prefetch(from + j + 512);  // the frames to come
        Ints invalid{};
        // Stores one vector of the row, and returns its hard decisions.
        const auto take = [&](Floats x, int j) {
            invalid |= x != x;
            x = clamp(x, kCertain) + 0.f;
            store(row + j, x);
            return Limb(top_bits(Ints(x)));
        };
        int j = 0;
        for (; j + 64 <= length; j += 64) {
            Limb bits = 0;
#pragma GCC unroll 16
            for (int i = 0; i < 64; i += kFloats) bits |= take(load<Floats>(from + j + i), j + i) << i;
            hard[j / 64] = bits;
        }
        if (j < length) {
            Limb bits = 0;
#pragma GCC unroll 16
            for (int i = 0; i < 64; i += kFloats) {
                if (j + i + kFloats > length) break;
                bits |= take(load<Floats>(from + j + i), j + i) << i;
            }
            const int last = length / kFloats * kFloats;
            if (last < length) bits |= take(load_first(from + last, length - last), last) << (last & 63);
            hard[j / 64] = bits;
        }
        if (top_bits(invalid)) throw std::invalid_argument("an LLR is NaN");
    }

private:
    // Loads so many floats, followed by zeros, without reading past the end of the batch.
    GAUT_INLINE Floats load_first(const float* from, int places) const {
        const bool has_whole_vector = llr + count * n - from >= kFloats;
        if (has_whole_vector) return Floats(load<Ints>(from) & (lane_numbers<Ints>() < places));
        Floats x{};
        for (int i = 0; i < places; ++i) x[i] = from[i];
        return x;
    }
};

// One frame, as Frames::read leaves it.
struct Frame {
    std::vector<float> llr;
    std::vector<Limb> hard;

    explicit Frame(int n) : llr(padded(n)), hard(limbs_for(n)) {}

    GAUT_INLINE void read(const Frames& frames, size_t index) { frames.read(index, llr.data(), hard.data()); }

    // The sum of |LLR| where the word departs from the hard decision. Least cost is best correlation.
    GAUT_INLINE double cost(const Limb* word) const {
        double sum = 0;
        const auto departures = [&](int w) { return word[w] ^ hard[w]; };
        for_each_one(hard.size(), departures, [&](int j) { sum += std::fabs(llr[j]); });
        return sum;
    }
};

// What decoding took, over all frames: the paths that ran, and BP's iterations times its edges.
struct Effort {
    int64_t paths = 0;
    int64_t work = 0;
};

// Where a decoder writes its results, one frame after the other.
struct Decisions {
    Limb* words;          // limbs_for(word_bits()) for each frame
    uint8_t* converged;   // whether the word is a code word
    int32_t* iterations;
    int32_t* path;        // the index of the path that gave the word
    float* posterior;     // as many as a frame has values, or null if they are not wanted
    Effort* effort;       // one for all frames, which is added to
};

// A decoder never changes once built: each call has its own working memory, so threads can share it.
class Decoder {
public:
    virtual ~Decoder() = default;
    virtual int length() const = 0;  // of a frame, in floats
    virtual int word_bits() const { return length(); }
    virtual void decode(const Frames& frames, const Decisions& out, Watch& watch) const = 0;
};

// Memory for Decisions without a posterior. It only ever grows.
struct DecisionBuffers {
    std::vector<Limb> words;
    std::vector<uint8_t> converged;
    std::vector<int32_t> iterations;
    std::vector<int32_t> path;

    Decisions room_for(size_t frames, const Decoder& decoder, Effort* effort) {
        grow(words, frames * limbs_for(decoder.word_bits()));
        grow(converged, frames);
        grow(iterations, frames);
        grow(path, frames);
        return {words.data(), converged.data(), iterations.data(), path.data(), nullptr, effort};
    }

private:
    template <class T>
    static void grow(std::vector<T>& buffer, size_t size) {
        if (buffer.size() < size) buffer.resize(size);
    }
};

// A decoder that iterates on a graph with one frame in each lane. Some can share a vector.
class LaneDecoder : public Decoder {
public:
    virtual int lanes() const = 0;
    virtual int64_t edges() const = 0;
    virtual bool shares_lanes_with(const LaneDecoder& other) const = 0;
    // Each of the decoders, which share lanes with this one, gets an equal part of the frames in turn.
    // It leaves `path` and `effort` alone.
    virtual void decode_together(const std::vector<const LaneDecoder*>& decoders, const Frames& frames,
                                 const Decisions& out, Watch& watch) const = 0;

    void decode(const Frames& frames, const Decisions& out, Watch& watch) const final {
        decode_together({this}, frames, out, watch);
        std::fill_n(out.path, frames.count, 0);
        out.effort->paths += frames.count;
        out.effort->work += edges() * std::accumulate(out.iterations, out.iterations + frames.count, int64_t());
    }
};

// Frames to decode at a time: enough that lanes seldom run dry, few enough to stay in the cache.
inline size_t block_frames(int n) { return std::clamp((1 << 19) / std::max(n, 1), 128, 8192); }

}  // namespace gaut
