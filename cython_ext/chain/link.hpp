// The Monte Carlo chain: random code words, a channel, a decoder, and the error counts.
//
// The random bits of a frame come from a counter, so any frame can be made without those before it. The class Link
// does what all fields share. A subclass draws the words, hands them to the channel, and counts their errors.
#pragma once

#include "chain/encoder.hpp"
#include "channels/channel.hpp"
#include "core/frames.hpp"

namespace gaut {

struct Counts {
    int64_t frame_errors = 0;
    int64_t bit_errors = 0;
    int64_t undetected_errors = 0;  // the wrong word is a code word
    int64_t ml_errors = 0;          // it is also likelier than the one that was sent
    int64_t iterations = 0;
    Effort effort;
};

// What is done with each position of a word.
struct Positions {
    std::vector<int32_t> punctured;  // not sent, so that nothing is known of them
    std::vector<int32_t> repeated;   // sent once more for each mention; what is received is added
    std::vector<uint8_t> counted;    // for every position, whether an error there counts
};

// The chain for any field. Frame i is a function of the noise and of i alone.
class Link {
public:
    virtual ~Link() = default;

    // The words of frames [first, first + count).
    virtual void draw_words(const Key& key, uint64_t first, size_t count, Limb* words) const = 0;

    // Those words, and what is received of them. `received` needs kFloats spare places at its end.
    void transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* received) const;

    // Decodes these frames, and counts the errors against the words that were sent.
    Counts count_errors(const Decoder& decoder, const Frames& frames, const Limb* sent, Watch& watch) const;

    Counts simulate(const Decoder& decoder, const Noise& noise, uint64_t first, uint64_t count, Watch& watch) const;

    const int n;
    const int position_bits;    // that a position takes in a word: 1, or 8 for a symbol
    const int position_floats;  // that are received for it: an LLR, or q log-likelihoods

protected:
    Link(int n, int position_bits, int position_floats, Positions positions)
        : n(n), position_bits(position_bits), position_floats(position_floats), positions_(std::move(positions)) {}

    virtual void send(const Channel& channel, Batch& batch, const Limb* words, float* received) const = 0;
    // Adds the errors of the frames to the counts.
    virtual void compare(const Frames& frames, const Limb* sent, const Decisions& decoded, Counts& counts) const = 0;
    virtual size_t frames_at_a_time() const = 0;
    // About the nanoseconds that encoding a word takes.
    virtual int64_t encoding_cost() const = 0;

    const Positions positions_;

private:
    void decode_and_count(const Decoder& decoder, const Frames& frames, const Limb* sent, DecisionBuffers& buffers,
                          Counts& counts, Watch& watch) const;
    void erase_punctured(size_t count, float* received) const;
    void send_again(const Channel& channel, Batch& batch, const Limb* words, float* received) const;
};

// Unless `message_of` is null, the bit errors of a wrong frame are those of the message that it makes of the word.
// Both maps must outlive the link.
Link* new_binary_link(const Encoder& encoder, Positions positions, const Encoder* message_of);

}  // namespace gaut
