#include "chain/encoder.hpp"

namespace gaut {

void DenseEncoder::encode(const Limb* messages, size_t count, Limb* words) const {
    const int message_limbs = limbs_for(k);
    const int word_limbs = limbs_for(n);
    for (size_t i = 0; i < count; ++i) map_.apply(messages + i * message_limbs, words + i * word_limbs);
}

SparseEncoder::SparseEncoder(std::vector<int32_t> information, SparseRows steps, std::vector<int32_t> targets,
                             std::vector<int32_t> gap, const Limb* inverse)
    : Encoder(information.size(), steps.columns),
      information_(std::move(information)),
      targets_(std::move(targets)),
      gap_(std::move(gap)),
      steps_(std::move(steps)),
      inverse_((gap_.size() + 31) / 32 * gap_.size()) {
    const size_t size = gap_.size();
    const size_t limbs = limbs_for(size);
    for (size_t i = 0; i < size; ++i)
        for (size_t part = 0; 32 * part < size; ++part)
            inverse_[part * size + i] = inverse[i * limbs + part / 2] >> (part % 2 * 32);
}

void SparseEncoder::run_steps(Limb* values) const {
    substitute(steps_, targets_.data(), 0, steps_.rows(), values, kLimbs);
}

// The method of the four Russians: all sums of 8 syndromes are made once, for every row to look up.
void SparseEncoder::solve_gap(Limb* values) const {
    typedef Limb Value __attribute__((vector_size(8 * kLimbs), aligned(8), may_alias));
    const size_t size = gap_.size();
    std::vector<Limb> solution(size * kLimbs);
    Value* out = reinterpret_cast<Value*>(solution.data());
    alignas(64) Value sums[4][256] = {};
    for (size_t part = 0; 32 * part < size; ++part) {
        const Value* syndromes = reinterpret_cast<const Value*>(values) + n + 32 * part;
        for (int byte = 0; byte < 4; ++byte) {
            for (int subset = 1; subset < 256; ++subset) {
                const int without_lowest = subset & (subset - 1);
                sums[byte][subset] = sums[byte][without_lowest] ^ syndromes[8 * byte + __builtin_ctz(subset)];
            }
        }
        const uint32_t* bits = &inverse_[part * size];
        for (size_t i = 0; i < size; ++i) {
            const uint32_t b = bits[i];
            out[i] ^= sums[0][b & 255] ^ sums[1][(b >> 8) & 255] ^ sums[2][(b >> 16) & 255] ^ sums[3][b >> 24];
        }
    }
    for (size_t i = 0; i < size; ++i) std::copy_n(&solution[i * kLimbs], kLimbs, values + size_t(gap_[i]) * kLimbs);
}

void SparseEncoder::encode(const Limb* messages, size_t count, Limb* words) const {
    std::vector<Limb> bits(size_t(k) * kLimbs);
    std::vector<Limb> values((n + gap_.size() + 32) * kLimbs);
    for (size_t done = 0; done < count; done += 64 * kLimbs) {
        const int size = std::min<size_t>(64 * kLimbs, count - done);
        transpose_bits(messages + done * limbs_for(k), size, limbs_for(k), k, bits.data(), kLimbs);
        for (int i = 0; i < k; ++i) std::copy_n(&bits[i * kLimbs], kLimbs, &values[information_[i] * kLimbs]);
        for (const int j : gap_) std::fill_n(&values[j * kLimbs], kLimbs, 0);
        if (!gap_.empty()) {
            run_steps(values.data());
            solve_gap(values.data());
        }
        run_steps(values.data());
        transpose_bits(values.data(), n, kLimbs, size, words + done * limbs_for(n), limbs_for(n));
    }
}

}  // namespace gaut
