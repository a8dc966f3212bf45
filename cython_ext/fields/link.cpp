#include "fields/link.hpp"

#include "fields/likelihoods.hpp"

namespace gaut {

FieldLink::FieldLink(const Field& field, const FieldRows& encoder, const uint8_t* sent, const uint8_t* counted)
    : field_(field), encoder_(encoder), n_(encoder.rows()), k_(encoder.columns), sent_(sent, sent + n_),
      counted_(counted, counted + n_), cosines_(field.q + kFloats), sines_(field.q + kFloats) {
    for (int a = 0; a < field.q; ++a) {
        const auto point = on_circle(a, field.q);
        cosines_[a] = point.first, sines_[a] = point.second;
    }
    if (field.p != 2) return;
    const size_t limbs = limbs_for(8 * n_);
    std::vector<Limb> images(k_ * field.degree * limbs);
    for (int j = 0; j < n_; ++j)
        for (int e = encoder.start[j]; e < encoder.start[j + 1]; ++e)
            for (int b = 0; b < field.degree; ++b)
                symbols_of(&images[(encoder.index[e] * field.degree + b) * limbs])[j] =
                    field.times(encoder.value[e])[1 << b];
    from_bits_ = LinearMap(images.data(), k_ * field.degree, limbs);
}

void FieldLink::encode(const uint32_t* random, Limb* message, Limb* word) const {
    if (field_.p == 2) {
        const int bits = from_bits_.inputs();
        for (int w = 0; w < limbs_for(bits); ++w) message[w] = load<Limb>(random + 2 * w);
        if (bits % 64) message[bits / 64] &= (Limb(1) << bits % 64) - 1;
        return from_bits_.apply(message, word);
    }
    for (int i = 0; i < k_; ++i) symbols_of(message)[i] = uint64_t(random[i]) * field_.q >> 32;
    word[limbs_for(8 * n_) - 1] = 0;
    encoder_.apply(field_, symbols_of(message), symbols_of(word));
}

// The LLRs take the place of the noise.
void FieldLink::send_bits(const Noise& noise, const Symbol* word, uint32_t* normal, float* frame) const {
    uint32_t* place = normal;
    for (int j = 0; j < n_; ++j)
        for (int b = 0; b < field_.degree; ++b, ++place)
            store(place, (float(1 - 2 * (word[j] >> b & 1)) + noise.sigma * load<float>(place)) * noise.gain);
    likelihoods_of_bits(normal, n_, field_.degree, frame);
}

void FieldLink::send_phases(const Noise& noise, const Symbol* word, const uint32_t* normal, float* frame) const {
    for (int j = 0, q = field_.q; j < n_; ++j, frame += q) {
        const float x = (cosines_[word[j]] + noise.sigma * load<float>(normal + 2 * j)) * noise.gain;
        const float y = (sines_[word[j]] + noise.sigma * load<float>(normal + 2 * j + 1)) * noise.gain;
        for (int a = 0; a < q; a += kFloats)
            store(frame + a, x * load<Floats>(&cosines_[a]) + y * load<Floats>(&sines_[a]));
    }
}

// 64 random bits decide whether a symbol is wrong, and 32 more how.
void FieldLink::send_symbols(const Noise& noise, const Symbol* word, const uint32_t* random, float* frame) const {
    const int q = field_.q;
    const uint64_t threshold = 0x1p64 * ((q - 1) / (q - 1 + std::exp(double(noise.gain))));
    std::fill_n(frame, n_ * q, -noise.gain);
    for (int j = 0; j < n_; ++j, random += 3) {
        const int error = load<uint64_t>(random) < threshold ? 1 + (uint64_t(random[2]) * (q - 1) >> 32) : 0;
        frame[j * q + field_.plus(word[j])[error]] = 0;
    }
}

void FieldLink::transmit(const Noise& noise, uint64_t first, size_t count, Limb* words, float* frames) const {
    const int q = field_.q, message_words = field_.p == 2 ? 2 * limbs_for(k_ * field_.degree) : k_;
    const int noise_words = n_ * (noise.hard ? 3 : field_.p == 2 ? field_.degree : 2);
    const size_t batch = std::max(1, 4096 / noise_words);
    std::vector<uint32_t> messages, random;
    std::vector<Limb> message(limbs_for(8 * k_));
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        size_t m = random_words(noise.key, 1, (first + done) * message_words, size * message_words, messages);
        size_t z = random_words(noise.key, 0, (first + done) * noise_words, size * noise_words, random);
        if (!noise.hard) to_gaussians(random.data(), z + size * noise_words);
        for (size_t i = 0; i < size; ++i, m += message_words, z += noise_words) {
            encode(&messages[m], message.data(), words);
            if (noise.hard) send_symbols(noise, symbols_of(words), &random[z], frames);
            else if (field_.p == 2) send_bits(noise, symbols_of(words), &random[z], frames);
            else send_phases(noise, symbols_of(words), &random[z], frames);
            for (int j = 0; j < n_; ++j)
                if (!sent_[j]) std::fill_n(frames + j * q, q, 0.f);
            words += limbs_for(8 * n_), frames += n_ * q;
        }
    }
}

Counts FieldLink::simulate(const Decoder& decoder, const Noise& noise, uint64_t first, uint64_t count,
                           Watch& watch) const {
    const int length = n_ * field_.q;
    const size_t block = std::min<uint64_t>(block_of_symbols(length), count), limbs = limbs_for(8 * n_);
    std::vector<float> received(block * length + kFloats);
    std::vector<Limb> sent(block * limbs), decoded(block * limbs);
    std::vector<uint8_t> converged(block);
    std::vector<int32_t> iterations(block), path(block);
    Counts counts;
    for (uint64_t done = 0; done < count; done += block) {
        const Frames frames{received.data(), size_t(std::min<uint64_t>(block, count - done)), length};
        transmit(noise, first + done, frames.count, sent.data(), received.data());
        watch.spend(frames.count * (length + encoder_.index.size()));
        const Decisions out{decoded.data(), converged.data(), iterations.data(), path.data(), nullptr, &counts.effort};
        decoder.decode(frames, out, watch);
        for (size_t i = 0; i < frames.count; ++i) {
            counts.iterations += iterations[i];
            if (hamming_distance(&sent[i * limbs], &decoded[i * limbs], limbs) == 0) continue;
            const Symbol *truth = symbols_of(&sent[i * limbs]), *word = symbols_of(&decoded[i * limbs]);
            int wrong = 0;
            for (int j = 0; j < n_; ++j)
                if (counted_[j]) wrong += field_.p == 2 ? __builtin_popcount(truth[j] ^ word[j]) : truth[j] != word[j];
            if (wrong == 0) continue;
            ++counts.frame_errors;
            counts.bit_errors += wrong;
            if (!converged[i]) continue;
            ++counts.undetected_errors;
            counts.ml_errors += is_likelier_word(&received[i * length], n_, field_.q, word, truth);
        }
    }
    return counts;
}

}  // namespace gaut
