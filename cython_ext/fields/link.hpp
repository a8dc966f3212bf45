// The Monte Carlo chain over GF(q): BPSK on the bits in characteristic 2, and otherwise q-ary PSK.
#pragma once

#include "chain/link.hpp"
#include "fields/field.hpp"

namespace gaut {

// Frame i is a function of the key and of i alone. Hard noise is the q-ary symmetric channel, on which the
// received element has a log-likelihood of `gain` above each of the others.
class FieldLink {
public:
    // Row j of `encoder` gives symbol j from the message. `sent` and `counted` are as for Link.
    FieldLink(const Field& field, const FieldRows& encoder, const uint8_t* sent, const uint8_t* counted);

    // Makes frames [first, first + count). `frames` needs kFloats spare places at its end.
    void transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* frames) const;

    // Its bit errors are those of bits in characteristic 2, and otherwise those of symbols.
    Counts simulate(const Decoder& decoder, const Noise& noise, uint64_t first, uint64_t count, Watch& watch) const;

private:
    void encode(const uint32_t* random, Limb* message, Limb* word) const;
    void send_bits(const Noise& noise, const Symbol* word, uint32_t* normal, float* frame) const;
    void send_phases(const Noise& noise, const Symbol* word, const uint32_t* normal, float* frame) const;
    void send_symbols(const Noise& noise, const Symbol* word, const uint32_t* random, float* frame) const;

    const Field& field_;
    const FieldRows encoder_;
    const int n_, k_;
    LinearMap from_bits_;  // the encoder again, which in characteristic 2 is much faster so
    std::vector<uint8_t> sent_, counted_;
    std::vector<float> cosines_, sines_;
};

}  // namespace gaut
