#include "chain/link.hpp"

namespace gaut {

GAUT_INLINE void Link::modulate(const Noise noise, const Limb* word, const uint32_t* normal, float* llr) const {
    const float* sent = sent_.data();
    for (int j = 0, n = n_; j < n; j += kFloats) {
        const Floats symbol = flip(splat(1), lanes_of<Ints>(word[j >> 6] >> (j & 63)));
        Floats y = symbol + noise.sigma * load<Floats>(normal + j);
        if (noise.hard) y = flip(splat(1), Ints(y));
        store(llr + j, y * noise.gain * load<Floats>(sent + j));
    }
}

void Link::draw_words(const Key& key, uint64_t first, size_t count, Limb* words) const {
    constexpr size_t batch = 256;
    const size_t limbs = limbs_for(k_);
    std::vector<uint32_t> random;
    std::vector<Limb> messages(std::min(batch, count) * limbs);
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        const size_t m = random_words(key, 1, (first + done) * 2 * limbs, size * 2 * limbs, random);
        for (size_t w = 0; w < size * limbs; ++w) messages[w] = load<Limb>(&random[m + 2 * w]);
        for (size_t i = 1; i <= size && k_ % 64; ++i) messages[i * limbs - 1] &= (Limb(1) << k_ % 64) - 1;
        encoder_.encode(messages.data(), size, words + done * limbs_for(n_));
    }
}

void Link::transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* llr) const {
    draw_words(noise.key, first, count, words);
    const int limbs = limbs_for(n_);
    const size_t batch = std::max(1, 4096 / n_);  // its noise stays in the first-level cache
    std::vector<uint32_t> normals;
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        size_t z = random_words(noise.key, 0, (first + done) * n_, size * n_, normals);
        to_gaussians(normals.data(), z + size * n_);
        for (size_t i = 0; i < size; ++i, z += n_, words += limbs, llr += n_) modulate(noise, words, &normals[z], llr);
    }
}

Counts Link::simulate(const Decoder& decoder, const Noise& noise, uint64_t first, uint64_t count, Watch& watch) const {
    const size_t block = std::min<uint64_t>(block_frames(n_), count), limbs = limbs_for(n_);
    std::vector<float> llr(block * n_ + kFloats);
    std::vector<Limb> sent(block * limbs), decoded(block * limbs);
    std::vector<uint8_t> converged(block);
    std::vector<int32_t> iterations(block), path(block);
    Frame received(n_);
    Counts counts;
    for (uint64_t done = 0; done < count; done += block) {
        const Frames frames{llr.data(), size_t(std::min<uint64_t>(block, count - done)), n_};
        transmit(noise, first + done, frames.count, sent.data(), llr.data());
        watch.spend(frames.count * (n_ + encoder_.cost()));
        const Decisions out{decoded.data(), converged.data(), iterations.data(), path.data(), nullptr, &counts.effort};
        decoder.decode(frames, out, watch);
        for (size_t i = 0; i < frames.count; ++i) {
            counts.iterations += iterations[i];
            int wrong = 0;
            for (size_t w = 0; w < limbs; ++w)
                wrong += __builtin_popcountll((sent[i * limbs + w] ^ decoded[i * limbs + w]) & counted_[w]);
            if (wrong == 0) continue;
            ++counts.frame_errors;
            counts.bit_errors += wrong;
            if (!converged[i]) continue;
            ++counts.undetected_errors;
            received.read(frames, i);
            counts.ml_errors += received.cost(&decoded[i * limbs]) < received.cost(&sent[i * limbs]);
        }
    }
    return counts;
}

}  // namespace gaut
