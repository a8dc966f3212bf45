// In characteristic 2 the encoder is linear over GF(2) too, so a word is the image of random bits under a LinearMap.
// In odd characteristic each symbol of the message comes from one random number, and the matrix is applied to them.
#include "fields/link.hpp"

#include "fields/likelihoods.hpp"

namespace gaut {
namespace {

class FieldLink final : public Link {
public:
    FieldLink(const Field& field, const FieldRows& encoder, Positions positions, const FieldRows* message_of)
        : Link(encoder.rows(), 8, field.q, std::move(positions)),
          field_(field),
          encoder_(encoder),
          message_of_(message_of),
          k_(encoder.columns) {
        if (field.p == 2) from_bits_ = encoder_of_bits();
    }

    void draw_words(const Key& key, uint64_t first, size_t count, Limb* words) const override {
        int per_message = k_;  // random numbers of 32 bits
        if (field_.p == 2) per_message = 2 * limbs_for(k_ * field_.degree);
        const size_t step = Batch::frames_for(per_message);
        std::vector<Limb> message(limbs_for(8 * k_));
        Batch batch(key, k_);
        for (size_t done = 0; done < count; done += step) {
            batch.select(first + done, std::min(step, count - done));
            const uint32_t* random = batch.uniform(kMessageStream, per_message);
            for (size_t i = 0; i < batch.count; ++i)
                encode(random + i * per_message, message.data(), words + (done + i) * limbs_for(8 * n));
        }
    }

private:
    LinearMap encoder_of_bits() const {
        const size_t limbs = limbs_for(8 * n);
        const int degree = field_.degree;
        std::vector<Limb> images(k_ * degree * limbs);
        for (int j = 0; j < n; ++j) {
            for (int e = encoder_.start[j]; e < encoder_.start[j + 1]; ++e) {
                for (int bit = 0; bit < degree; ++bit) {
                    Limb* image = &images[(encoder_.index[e] * degree + bit) * limbs];
                    symbols_of(image)[j] = field_.times(encoder_.value[e])[1 << bit];
                }
            }
        }
        return LinearMap(images.data(), k_ * degree, limbs);
    }

    void encode(const uint32_t* random, Limb* message, Limb* word) const {
        if (field_.p == 2) {
            const int bits = from_bits_.inputs();
            for (int w = 0; w < limbs_for(bits); ++w) message[w] = load<Limb>(random + 2 * w);
            if (bits % 64) message[bits / 64] &= (Limb(1) << (bits % 64)) - 1;
            from_bits_.apply(message, word);
            return;
        }
        for (int i = 0; i < k_; ++i) symbols_of(message)[i] = (uint64_t(random[i]) * field_.q) >> 32;
        word[limbs_for(8 * n) - 1] = 0;
        encoder_.apply(field_, symbols_of(message), symbols_of(word));
    }

    void send(const Channel& channel, Batch& batch, const Limb* words, float* log_p) const override {
        channel.send_symbols(batch, field_, words, log_p);
    }

    void compare(const Frames& frames, const Limb* sent, const Decisions& decoded, Counts& counts) const override {
        const size_t limbs = limbs_for(8 * n);
        for (size_t i = 0; i < frames.count; ++i) {
            if (hamming_distance(sent + i * limbs, decoded.words + i * limbs, limbs) == 0) continue;
            const Symbol* truth = symbols_of(sent + i * limbs);
            const Symbol* word = symbols_of(decoded.words + i * limbs);
            int wrong = 0;
            for (int j = 0; j < n; ++j)
                if (positions_.counted[j]) wrong += wrong_bits(truth[j], word[j]);
            if (wrong == 0) continue;
            ++counts.frame_errors;
            counts.bit_errors += message_of_ ? wrong_message_bits(truth, word) : wrong;
            if (!decoded.converged[i]) continue;
            ++counts.undetected_errors;
            counts.ml_errors += is_likelier_word(frames.llr + i * frames.n, n, field_.q, word, truth);
        }
    }

    // A symbol without bits counts as one.
    int wrong_bits(Symbol truth, Symbol decided) const { return field_.p == 2 ? __builtin_popcount(truth ^ decided) : truth != decided; }

    int wrong_message_bits(const Symbol* truth, const Symbol* word) const {
        int wrong = 0;
        for (int i = 0; i < k_; ++i) wrong += wrong_bits(message_of_->row_times(field_, i, truth), message_of_->row_times(field_, i, word));
        return wrong;
    }

    size_t frames_at_a_time() const override { return block_of_symbols(n * field_.q); }
    int64_t encoding_cost() const override { return encoder_.index.size(); }

    const Field& field_;
    const FieldRows encoder_;
    const FieldRows* message_of_;  // as for new_binary_link
    const int k_;
    LinearMap from_bits_;  // the encoder as a map of bits, in characteristic 2 only
};

}  // namespace

Link* new_field_link(const Field& field, const FieldRows& encoder, Positions positions, const FieldRows* message_of) {
    return new FieldLink(field, encoder, std::move(positions), message_of);
}

}  // namespace gaut
