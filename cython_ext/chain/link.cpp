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

void Link::transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* llr) const {
    const int limbs = limbs_for(n_), message_words = 2 * limbs_for(k_);
    const size_t batch = std::max(1, 4096 / n_);  // its noise stays in the first-level cache
    std::vector<uint32_t> messages, normals;
    std::vector<Limb> message(limbs_for(k_));
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        const uint64_t frame = first + done;
        size_t m = random_words(noise.key, 1, frame * message_words, size * message_words, messages);
        size_t z = random_words(noise.key, 0, frame * n_, size * n_, normals);
        to_gaussians(normals.data(), z + size * n_);
        for (size_t i = 0; i < size; ++i, m += message_words, z += n_, words += limbs, llr += n_) {
            for (size_t w = 0; w < message.size(); ++w) message[w] = load<Limb>(&messages[m + 2 * w]);
            if (k_ % 64) message.back() &= (Limb(1) << k_ % 64) - 1;
            encode_.apply(message.data(), words);
            modulate(noise, words, &normals[z], llr);
        }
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
        watch.spend(frames.count * (n_ + k_ * limbs / 8));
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
