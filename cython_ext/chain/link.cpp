#include "chain/link.hpp"

namespace gaut {

// Sends copies of the repeated positions as a word of their own, and adds what is received to their positions.
void Link::send_again(const Channel& channel, Batch& batch, const Limb* words, float* received) const {
    const int limbs = limbs_for(n * position_bits);
    const int copy_limbs = limbs_for(batch.length * position_bits);
    const Limb mask = (Limb(1) << position_bits) - 1;
    std::vector<Limb> copies(batch.count * copy_limbs);
    for (size_t frame = 0; frame < batch.count; ++frame) {
        for (int i = 0; i < batch.length; ++i) {
            const int from = positions_.repeated[i] * position_bits;
            const int to = i * position_bits;
            const Limb value = (words[frame * limbs + from / 64] >> (from % 64)) & mask;
            copies[frame * copy_limbs + to / 64] |= value << (to % 64);
        }
    }
    std::vector<float> received_again(batch.count * batch.length * position_floats + kFloats);
    send(channel, batch, copies.data(), received_again.data());
    const float* addend = received_again.data();
    for (size_t frame = 0; frame < batch.count; ++frame) {
        for (const int j : positions_.repeated) {
            for (int a = 0; a < position_floats; ++a) received[j * position_floats + a] += addend[a];
            addend += position_floats;
        }
        received += n * position_floats;
    }
}

void Link::erase_punctured(size_t count, float* received) const {
    const size_t length = size_t(n) * position_floats;
    for (const int j : positions_.punctured)
        for (int a = j * position_floats; a < (j + 1) * position_floats; ++a)
            for (size_t frame = 0; frame < count; ++frame) received[frame * length + a] = 0;
}

void Link::transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* received) const {
    const auto channel = make_channel(noise);
    draw_words(noise.key, first, count, words);
    Batch batch(noise.key, n);
    Batch repetition(noise.key, positions_.repeated.size(), /* round */ 1);
    const size_t step = Batch::frames_for(n + repetition.length);
    const size_t length = size_t(n) * position_floats;
    for (size_t done = 0; done < count; done += step) {
        const Limb* batch_words = words + done * limbs_for(n * position_bits);
        float* batch_received = received + done * length;
        batch.select(first + done, std::min(step, count - done));
        // The punctured positions go through the channel too, so that the noise of the others does not depend on them.
        send(*channel, batch, batch_words, batch_received);
        erase_punctured(batch.count, batch_received);
        if (repetition.length == 0) continue;
        repetition.select(batch.first, batch.count);
        send_again(*channel, repetition, batch_words, batch_received);
    }
}

void Link::decode_and_count(const Decoder& decoder, const Frames& frames, const Limb* sent, DecisionBuffers& buffers,
                            Counts& counts, Watch& watch) const {
    const Decisions out = buffers.room_for(frames.count, decoder, &counts.effort);
    decoder.decode(frames, out, watch);
    counts.iterations += std::accumulate(out.iterations, out.iterations + frames.count, int64_t());
    compare(frames, sent, out, counts);
}

Counts Link::count_errors(const Decoder& decoder, const Frames& frames, const Limb* sent, Watch& watch) const {
    DecisionBuffers buffers;
    Counts counts;
    decode_and_count(decoder, frames, sent, buffers, counts, watch);
    return counts;
}

Counts Link::simulate(const Decoder& decoder, const Noise& noise, uint64_t first, uint64_t count, Watch& watch) const {
    const int length = n * position_floats;
    const size_t block = std::min<uint64_t>(frames_at_a_time(), count);
    const size_t limbs = limbs_for(n * position_bits);
    const int64_t frame_cost = length + positions_.repeated.size() * position_floats + encoding_cost();
    std::vector<float> received(block * length + kFloats);
    std::vector<Limb> sent(block * limbs);
    DecisionBuffers buffers;
    Counts counts;
    for (uint64_t done = 0; done < count; done += block) {
        const Frames frames{received.data(), size_t(std::min<uint64_t>(block, count - done)), length};
        transmit(noise, first + done, frames.count, sent.data(), received.data());
        watch.spend(frames.count * frame_cost);
        decode_and_count(decoder, frames, sent.data(), buffers, counts, watch);
    }
    return counts;
}

namespace {

class BinaryLink final : public Link {
public:
    BinaryLink(const Encoder& encoder, Positions positions, const Encoder* message_of)
        : Link(encoder.n, 1, 1, std::move(positions)), encoder_(encoder), message_of_(message_of), counted_(limbs_for(n)) {
        for (int j = 0; j < n; ++j)
            if (positions_.counted[j]) flip_bit(counted_.data(), j);
    }

    void draw_words(const Key& key, uint64_t first, size_t count, Limb* words) const override {
        constexpr size_t step = 256;
        const int k = encoder_.k;
        const size_t limbs = limbs_for(k);
        std::vector<Limb> messages(std::min(step, count) * limbs);
        Batch batch(key, k);
        for (size_t done = 0; done < count; done += step) {
            const size_t size = std::min(step, count - done);
            batch.select(first + done, size);
            const uint32_t* random = batch.uniform(kMessageStream, 2 * limbs);
            for (size_t w = 0; w < size * limbs; ++w) messages[w] = load<Limb>(random + 2 * w);
            if (k % 64 != 0) {
                const Limb last_limb_mask = (Limb(1) << (k % 64)) - 1;
                for (size_t i = 1; i <= size; ++i) messages[i * limbs - 1] &= last_limb_mask;
            }
            encoder_.encode(messages.data(), size, words + done * limbs_for(n));
        }
    }

private:
    void send(const Channel& channel, Batch& batch, const Limb* words, float* llr) const override {
        channel.send_bits(batch, batch.length, words, llr);
    }

    void compare(const Frames& frames, const Limb* sent, const Decisions& decoded, Counts& counts) const override {
        const size_t limbs = limbs_for(n);
        Frame received(n);
        for (size_t i = 0; i < frames.count; ++i) {
            const Limb* truth = sent + i * limbs;
            const Limb* word = decoded.words + i * limbs;
            int wrong = 0;
            for (size_t w = 0; w < limbs; ++w) wrong += __builtin_popcountll((truth[w] ^ word[w]) & counted_[w]);
            if (wrong == 0) continue;
            ++counts.frame_errors;
            counts.bit_errors += message_of_ ? wrong_message_bits(truth, word) : wrong;
            if (!decoded.converged[i]) continue;
            ++counts.undetected_errors;
            received.read(frames, i);
            counts.ml_errors += received.cost(word) < received.cost(truth);
        }
    }

    int wrong_message_bits(const Limb* truth, const Limb* word) const {
        const int limbs = limbs_for(encoder_.k);
        std::vector<Limb> messages(2 * limbs);
        message_of_->encode(truth, 1, &messages[0]);
        message_of_->encode(word, 1, &messages[limbs]);
        return hamming_distance(&messages[0], &messages[limbs], limbs);
    }

    size_t frames_at_a_time() const override { return block_frames(n); }
    int64_t encoding_cost() const override { return encoder_.cost(); }

    const Encoder& encoder_;
    const Encoder* message_of_;
    std::vector<Limb> counted_;
};

}  // namespace

Link* new_binary_link(const Encoder& encoder, Positions positions, const Encoder* message_of) {
    return new BinaryLink(encoder, std::move(positions), message_of);
}

}  // namespace gaut
