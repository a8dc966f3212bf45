// The Monte Carlo chain: random code words, BPSK, noise, LLRs, a decoder, and the error counts.
#pragma once

#include "chain/encoder.hpp"
#include "chain/random.hpp"
#include "core/frames.hpp"

namespace gaut {

struct Noise {
    Key key;
    float sigma;
    float gain;  // LLR = gain * y, or gain * sign(y) if `hard`
    bool hard;
};

struct Counts {
    int64_t frame_errors = 0, bit_errors = 0, undetected_errors = 0, ml_errors = 0, iterations = 0;
    Effort effort;
};

// Frame i is a function of the key and of i alone.
class Link {
public:
    // `sent[j]` is 0 for a punctured position, which then has an LLR of 0. An error counts where `counted[j]` is not 0.
    // The encoder must outlive the link.
    Link(const Encoder& encoder, const uint8_t* sent, const uint8_t* counted)
        : n_(encoder.n), k_(encoder.k), encoder_(encoder), sent_(padded(n_)), counted_(limbs_for(n_)) {
        for (int j = 0; j < n_; ++j) {
            sent_[j] = sent[j] != 0;
            if (counted[j]) flip_bit(counted_.data(), j);
        }
    }

    // Makes frames [first, first + count). `llr` needs kFloats spare places at its end.
    void transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* llr) const;

    Counts simulate(const Decoder& decoder, const Noise& noise, uint64_t first, uint64_t count, Watch& watch) const;

private:
    void draw_words(const Key& key, uint64_t first, size_t count, Limb* words) const;
    void modulate(const Noise noise, const Limb* word, const uint32_t* normal, float* llr) const;

    int n_, k_;
    const Encoder& encoder_;
    std::vector<float> sent_;
    std::vector<Limb> counted_;
};

}  // namespace gaut
