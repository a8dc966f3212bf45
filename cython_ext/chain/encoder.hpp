// From messages to code words, both packed.
#pragma once

#include "words/triangular.hpp"

namespace gaut {

class Encoder {
public:
    Encoder(int k, int n) : k(k), n(n) {}
    virtual ~Encoder() = default;

    // Bits of a message past k must be zero.
    virtual void encode(const Limb* messages, size_t count, Limb* words) const = 0;
    // About the nanoseconds that a word takes.
    virtual int64_t cost() const = 0;

    const int k;
    const int n;
};

class DenseEncoder : public Encoder {
public:
    DenseEncoder(const Limb* generator, int k, int n) : Encoder(k, n), map_(generator, k, limbs_for(n)) {}

    void encode(const Limb* messages, size_t count, Limb* words) const override;
    int64_t cost() const override { return int64_t(k) * limbs_for(n) / 8; }

private:
    LinearMap map_;
};

// Encodes by solving sparse checks, for 256 words at a time. _kernels/triangular.py prepares its parts.
//
// Each of the `steps` is a check that determines its target from earlier values. A first pass runs them with zeros
// in the positions of the gap. Some checks then fail, and their syndromes become the values n, n + 1, ... Row i of
// `inverse` gives position gap[i] from these syndromes. A second pass with the right gap gives the code word.
class SparseEncoder : public Encoder {
public:
    SparseEncoder(std::vector<int32_t> information, SparseRows steps, std::vector<int32_t> targets,
                  std::vector<int32_t> gap, const Limb* inverse);

    void encode(const Limb* messages, size_t count, Limb* words) const override;
    int64_t cost() const override { return n + (int64_t(steps_.index.size()) + 4 * inverse_.size()) / 64; }

private:
    static constexpr int kLimbs = 4;  // a value holds one position of 256 words

    void run_steps(Limb* values) const;
    void solve_gap(Limb* values) const;

    std::vector<int32_t> information_;
    std::vector<int32_t> targets_;
    std::vector<int32_t> gap_;
    SparseRows steps_;
    std::vector<uint32_t> inverse_;  // the first 32 bits of every row, then the next, and so on
};

}  // namespace gaut
