// The compiled channels. _kernels/plans/channel.py computes their parameters from a level such as Eb/N0.
#include <tuple>

#include "channels/channel.hpp"
#include "fields/likelihoods.hpp"

namespace gaut {
namespace {

// Stores llr_of(x, i) for each vector of bits: x has their BPSK signals, and i counts the bits of the batch.
template <class Rule>
GAUT_INLINE void for_each_vector(const Batch& batch, int length, const Limb* words, float* llr, Rule llr_of) {
    for (size_t frame = 0, count = batch.count; frame < count; ++frame, words += limbs_for(length))
        for (int j = 0; j < length; j += kFloats) {
            const Floats signal = flip(splat(1), lanes_of<Ints>(words[j >> 6] >> (j & 63)));
            const size_t i = frame * length + j;
            store(llr + i, llr_of(signal, i));
        }
}

// Calls visit(symbol, i) for each symbol, where i counts the symbols of the batch.
template <class Visit>
GAUT_INLINE void for_each_symbol(const Batch& batch, const Limb* words, Visit visit) {
    const int length = batch.length;
    for (size_t frame = 0; frame < batch.count; ++frame, words += limbs_for(8 * length))
        for (int j = 0; j < length; ++j) visit(symbols_of(words)[j], frame * length + j);
}

// The cosines of q points on the unit circle, then their sines, and kFloats spare places.
std::vector<float> points_on_circle(int q) {
    std::vector<float> coordinates(2 * q + kFloats);
    for (int a = 0; a < q; ++a) std::tie(coordinates[a], coordinates[q + a]) = on_circle(a, q);
    return coordinates;
}

// Phase-shift keying with Gaussian noise. Symbol i arrives with the amplitude amplitude_of(i).
template <class Amplitude>
void send_phases(Batch& batch, const Field& field, const Limb* words, float sigma, float gain, float* log_p,
                 Amplitude amplitude_of) {
    const int q = field.q;
    if (batch.constellation.empty()) batch.constellation = points_on_circle(q);
    const float* cosines = batch.constellation.data();
    const float* sines = cosines + q;
    const uint32_t* normal = batch.normal(kNoiseStream, 2 * batch.length);
    for_each_symbol(batch, words, [&](Symbol symbol, size_t i) {
        const float h = amplitude_of(i);
        const float x = (h * cosines[symbol] + sigma * load<float>(normal + 2 * i)) * (h * gain);
        const float y = (h * sines[symbol] + sigma * load<float>(normal + 2 * i + 1)) * (h * gain);
        for (int a = 0; a < q; a += kFloats)
            store(log_p + i * q + a, x * load<Floats>(cosines + a) + y * load<Floats>(sines + a));
    });
}

// y = x + sigma z, and the LLR is gain y.
struct Gaussian : Channel {
    const float sigma, gain;

    Gaussian(double sigma, double gain) : sigma(sigma), gain(gain) {}

    void send_bits(Batch& batch, int length, const Limb* words, float* llr) const override {
        const uint32_t* normal = batch.normal(kNoiseStream, length);
        for_each_vector(batch, length, words, llr, [=, sigma = sigma, gain = gain](Floats x, size_t i) GAUT_LAMBDA {
            return (x + sigma * load<Floats>(normal + i)) * gain;
        });
    }

    void send_symbols(Batch& batch, const Field& field, const Limb* words, float* log_p) const override {
        if (field.p == 2) return Channel::send_symbols(batch, field, words, log_p);
        send_phases(batch, field, words, sigma, gain, log_p, [](size_t) { return 1.f; });
    }
};

// y = h x + sigma z for a Rayleigh amplitude h that the receiver knows, and the LLR is gain h y.
struct Rayleigh : Gaussian {
    using Gaussian::Gaussian;

    // h^2 is exponential, which is -log of a uniform number. That number is near 1 in a deep fade, so its
    // distance from 1 is computed on its own. The logarithm has a relative error of 6e-5, which no simulation
    // can see, and is quicker than `logarithm` because it does not divide.
    static GAUT_INLINE Floats amplitudes(UInts random) {
        const Floats uniform = (to_floats(Ints(random >> 1)) + 0.5f) * 0x1p-31f;
        const Floats minus_one = (to_floats(Ints(~random >> 1)) + 0.5f) * -0x1p-31f;
        const Ints exponent = (Ints(uniform) - 0x3F3504F3) >> 23;  // leaves a mantissa within sqrt(2) of 1
        const Floats mantissa = Floats(UInts(uniform) - (UInts(exponent) << 23));
        const Floats f = exponent == 0 ? minus_one : mantissa - 1.f;
        const Floats of_mantissa = f * polynomial(f, 0.9999614f, -0.4995124f, 0.3367476f, -0.2699357f, 0.1728713f);
        return square_root(to_floats(exponent) * -0.693147181f - of_mantissa);
    }

    void send_bits(Batch& batch, int length, const Limb* words, float* llr) const override {
        const uint32_t* normal = batch.normal(kNoiseStream, length);
        const uint32_t* fading = batch.uniform(kFadingStream, length);
        for_each_vector(batch, length, words, llr, [=, sigma = sigma, gain = gain](Floats x, size_t i) GAUT_LAMBDA {
            const Floats h = amplitudes(load<UInts>(fading + i));
            return (h * x + sigma * load<Floats>(normal + i)) * (h * gain);
        });
    }

    void send_symbols(Batch& batch, const Field& field, const Limb* words, float* log_p) const override {
        if (field.p == 2) return Channel::send_symbols(batch, field, words, log_p);
        const uint32_t* fading = batch.uniform(kFadingStream, batch.length);
        const auto amplitude_of = [&](size_t i) { return amplitudes(UInts{} + fading[i])[0]; };
        send_phases(batch, field, words, sigma, gain, log_p, amplitude_of);
    }
};

// The received element has a log-likelihood of `gap` above each other. A bit is the sign of the Gaussian
// channel's y, so that the two channels can be compared on the same noise.
struct Symmetric : Channel {
    const float sigma, gap;

    Symmetric(double sigma, double gap) : sigma(sigma), gap(gap) {}

    void send_bits(Batch& batch, int length, const Limb* words, float* llr) const override {
        const uint32_t* normal = batch.normal(kNoiseStream, length);
        for_each_vector(batch, length, words, llr, [=, sigma = sigma, gap = gap](Floats x, size_t i) GAUT_LAMBDA {
            return flip(splat(gap), Ints(x + sigma * load<Floats>(normal + i)));
        });
    }

    // 64 random bits decide whether a symbol is wrong, and 32 more how.
    void send_symbols(Batch& batch, const Field& field, const Limb* words, float* log_p) const override {
        const int q = field.q;
        const uint64_t threshold = 0x1p64 * ((q - 1) / (q - 1 + std::exp(double(gap))));
        const uint32_t* random = batch.uniform(kNoiseStream, 3 * batch.length);
        std::fill_n(log_p, batch.count * batch.length * q, -gap);
        for_each_symbol(batch, words, [&](Symbol symbol, size_t i) {
            int error = 0;
            if (load<uint64_t>(random + 3 * i) < threshold) error = 1 + (uint64_t(random[3 * i + 2]) * (q - 1) >> 32);
            log_p[i * q + field.plus(symbol)[error]] = 0;
        });
    }
};

// A bit or a symbol is either lost or certain.
struct Erasure : Channel {
    const uint32_t threshold;  // for 31 random bits, so that a probability of 1 fits

    explicit Erasure(double probability) : threshold(std::clamp(probability, 0.0, 1.0) * 0x1p31 + 0.5) {}

    void send_bits(Batch& batch, int length, const Limb* words, float* llr) const override {
        const uint32_t* random = batch.uniform(kNoiseStream, length);
        for_each_vector(batch, length, words, llr, [=, threshold = threshold](Floats x, size_t i) GAUT_LAMBDA {
            const Ints arrived = (load<UInts>(random + i) >> 1) >= threshold;
            return Floats(Ints(x * INFINITY) & arrived);
        });
    }

    void send_symbols(Batch& batch, const Field& field, const Limb* words, float* log_p) const override {
        const int q = field.q;
        const uint32_t* random = batch.uniform(kNoiseStream, batch.length);
        for_each_symbol(batch, words, [&](Symbol symbol, size_t i) {
            const bool arrived = (random[i] >> 1) >= threshold;
            std::fill_n(log_p + i * q, q, arrived ? -INFINITY : 0.f);
            log_p[i * q + symbol] = 0;
        });
    }
};

}  // namespace

std::unique_ptr<Channel> make_channel(const Noise& noise) {
    const std::vector<double>& given = noise.parameters;
    if (noise.channel == "awgn") return std::make_unique<Gaussian>(given.at(0), given.at(1));
    if (noise.channel == "rayleigh") return std::make_unique<Rayleigh>(given.at(0), given.at(1));
    if (noise.channel == "bsc") return std::make_unique<Symmetric>(given.at(0), given.at(1));
    if (noise.channel == "bec") return std::make_unique<Erasure>(given.at(0));
    throw std::invalid_argument("no compiled channel has this name");
}

void Channel::send_symbols(Batch& batch, const Field& field, const Limb* words, float* log_p) const {
    if (field.p != 2) throw std::invalid_argument("this channel sends bits, and these symbols have none");
    const int degree = field.degree, bits = batch.length * degree, limbs = limbs_for(bits);
    batch.bits.resize(batch.count * limbs);
    batch.llr.resize(batch.count * bits + kFloats);
    Limb* packed = batch.bits.data();
    for (size_t frame = 0; frame < batch.count; ++frame, words += limbs_for(8 * batch.length)) {
        Limb pending = 0;
        int filled = 0;
        for (int j = 0; j < batch.length; ++j) {
            const Limb symbol = symbols_of(words)[j];
            pending |= symbol << filled;
            filled += degree;
            if (filled < 64) continue;
            *packed++ = pending;
            filled -= 64;
            pending = symbol >> (degree - filled);
        }
        if (filled) *packed++ = pending;
    }
    send_bits(batch, bits, batch.bits.data(), batch.llr.data());
    likelihoods_of_bits(batch.llr.data(), batch.count * batch.length, degree, log_p);
}

void send_words(const Noise& noise, const Field* field, int length, size_t count, const Limb* words, float* received) {
    const auto channel = make_channel(noise);
    const size_t step = Batch::frames_for(length);
    Batch batch(noise.key, length);
    for (size_t done = 0; done < count; done += step) {
        batch.select(done, std::min(step, count - done));
        if (field)
            channel->send_symbols(batch, *field, words + done * limbs_for(8 * length),
                                  received + done * length * field->q);
        else
            channel->send_bits(batch, length, words + done * limbs_for(length), received + done * length);
    }
}

}  // namespace gaut
