// What a compiled channel is. To add one, derive a class in channels.cpp and give it a name there.
#pragma once

#include <memory>
#include <string>

#include "channels/random.hpp"
#include "core/bits.hpp"

namespace gaut {

class Field;

// The noise of one point: a channel by its name, the numbers that describe it, and the key of the random bits.
struct Noise {
    Key key;
    std::string channel;
    std::vector<double> parameters;
};

// The independent streams of random bits that a key gives. Checkpoints rely on these numbers.
enum Stream : uint32_t { kNoiseStream, kMessageStream, kFadingStream, kStreams };

// A few consecutive frames on their way through a channel, and the random numbers that belong to them.
class Batch {
public:
    // Each `round` has random numbers of its own. Positions that are sent again use round 1.
    Batch(const Key& key, int length, uint32_t round = 0) : length(length), key_(key), round_(round) {}

    // So many frames of this length have noise that stays in the first-level cache.
    static size_t frames_for(int length) { return std::max(1, 4096 / length); }

    void select(uint64_t first_frame, size_t frames) {
        first = first_frame;
        count = frames;
    }

    // For each frame in turn, `per_frame` uniform words. A vector may be read at any of them.
    const uint32_t* uniform(Stream stream, size_t per_frame) {
        const size_t start = draw(stream, per_frame);
        return buffers_[stream].data() + start;
    }

    // Likewise the bits of standard normal floats.
    const uint32_t* normal(Stream stream, size_t per_frame) {
        const size_t start = draw(stream, per_frame);
        to_gaussians(buffers_[stream].data(), start + count * per_frame);
        return buffers_[stream].data() + start;
    }

    const int length;  // of a frame, in bits or in symbols
    uint64_t first = 0;
    size_t count = 0;

    // Working memory for symbols, which are sent as bits or as points in the plane.
    std::vector<Limb> bits;
    std::vector<float> llr, constellation;

private:
    size_t draw(Stream stream, size_t per_frame) {
        return random_words(key_, round_ << 16 | stream, first * per_frame, count * per_frame, buffers_[stream]);
    }

    const Key key_;
    const uint32_t round_;
    std::vector<uint32_t> buffers_[kStreams];
};

// What a channel gives for a frame must depend on the frame's word and its random numbers alone.
// Both outputs need kFloats spare places at their end.
class Channel {
public:
    virtual ~Channel() = default;

    // Writes an LLR for each bit. A frame has `length` bits, packed into whole limbs.
    virtual void send_bits(Batch& batch, int length, const Limb* words, float* llr) const = 0;

    // Writes q log-likelihoods for each symbol. A frame has a byte a symbol, padded to whole limbs.
    // Unless a channel overrides it, it sends the bits of the symbols, which needs characteristic 2.
    virtual void send_symbols(Batch& batch, const Field& field, const Limb* words, float* log_p) const;
};

std::unique_ptr<Channel> make_channel(const Noise& noise);

// Sends any words of this length. Without a field they are binary.
void send_words(const Noise& noise, const Field* field, int length, size_t count, const Limb* words, float* received);

}  // namespace gaut
