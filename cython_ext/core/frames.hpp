// What every decoder reads and writes.
//
// A decoder gets a batch of Frames, and fills in Decisions for them. A frame has a log-likelihood ratio (LLR) for
// each bit, which is positive for a 0. Over GF(q) it has q log-likelihoods for each symbol instead.
#pragma once

#include <functional>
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
    // Null, unless `llr` is the soft output of an earlier decoder. Then these are the LLRs that it started from.
    const float* channel = nullptr;

    // The frames by which a decoder chooses among its candidate words.
    Frames judged() const { return {channel ? channel : llr, count, n}; }

    Frames part(size_t first, size_t size) const {
        return {llr + first * n, size, n, channel ? channel + first * n : nullptr};
    }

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

    // The mean |LLR| of the bits that are neither erased nor certain, or 0 if there are none.
    double typical_size() const {
        double sum = 0;
        int count = 0;
        for (const float value : llr) {
            if (value == 0 || std::fabs(value) == kCertain) continue;
            sum += std::fabs(value);
            ++count;
        }
        return count ? sum / count : 0;
    }
};

// What decoding took, over all frames: the paths that ran, and BP's iterations times its edges.
struct Effort {
    int64_t paths = 0;
    int64_t work = 0;
};

// Copies the chosen rows of n floats to `to`.
inline void copy_rows(const float* rows, size_t n, const std::vector<uint32_t>& chosen, float* to) {
    for (const uint32_t row : chosen) to = std::copy_n(rows + row * n, n, to);
}

// The soft output of BP: its totals after the last iteration, or the sum of its input and all totals.
enum class Soft { kLast, kSum };

// Where a decoder writes its results, one frame after the other.
struct Decisions {
    Limb* words;          // limbs_for(word_bits()) for each frame
    uint8_t* converged;   // whether the word is a code word
    int32_t* iterations;
    int32_t* path;        // the index of the path that gave the word
    float* posterior;     // as many as a frame has values, or null if they are not wanted
    Effort* effort;       // one for all frames, which is added to
    Soft soft = Soft::kLast;  // what BP writes to `posterior`
};

// Takes a code word that a decoder has found for a frame, and returns the cost from which on it has no use for
// further words of that frame. The cost is that of Frame::cost, for the judged LLRs.
using Collector = std::function<double(size_t frame, const Limb* word)>;

// Takes one soft output for all frames of a batch, in the layout of their LLRs.
using Receiver = std::function<void(const float* soft)>;

// A decoder never changes once built: each call has its own working memory, so threads can share it.
class Decoder {
public:
    virtual ~Decoder() = default;
    virtual int length() const = 0;  // of a frame, in floats
    virtual int word_bits() const { return length(); }
    virtual void decode(const Frames& frames, const Decisions& out, Watch& watch) const = 0;

    // Decodes, and gives `collect` each code word that it finds on the way. It may give one twice.
    virtual void decode_list(const Frames& frames, const Decisions& out, const Collector& collect, Watch& watch) const {
        decode(frames, out, watch);
        for (size_t i = 0; i < frames.count; ++i)
            if (out.converged[i]) collect(i, out.words + i * limbs_for(word_bits()));
    }

    // Gives `receive` each soft output that it has for these binary frames: none, one, or one for each path.
    virtual void hand_on(const Frames&, Soft, const Receiver&, Watch&) const {}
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
    // Whether a word that takes no iteration is the hard decision of the LLRs. Rounding may lose their signs.
    virtual bool keeps_signs() const { return true; }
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

    void hand_on(const Frames& frames, Soft soft, const Receiver& receive, Watch& watch) const final {
        DecisionBuffers buffers;
        std::vector<float> totals(frames.count * frames.n);
        Decisions out = buffers.room_for(frames.count, *this, nullptr);
        out.posterior = totals.data();
        out.soft = soft;
        decode_together({this}, frames, out, watch);
        receive(totals.data());
    }
};

// Frames to decode at a time: enough that lanes seldom run dry, few enough to stay in the cache.
inline size_t block_frames(int n) { return std::clamp((1 << 19) / std::max(n, 1), 128, 8192); }

}  // namespace gaut
