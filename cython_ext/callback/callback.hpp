// A decoder that is a function of the caller's.
#pragma once

#include <atomic>
#include <chrono>

#include "core/frames.hpp"

namespace gaut {

class Callback : public Decoder {
public:
    // Fills the words and the iterations, or returns non-zero, having set the Python exception.
    using Function = int (*)(void* context, const float* llr, size_t count, Limb* words, int32_t* iterations);

    Callback(Function function, void* context, int length, int word_bits)
        : function_(function), context_(context), length_(length), word_bits_(word_bits) {}

    int length() const override { return length_; }
    int word_bits() const override { return word_bits_; }

    // No word counts as converged: an ensemble's judge tells.
    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        for (size_t first = 0, count; first < frames.count; first += count) {
            count = std::min<size_t>(slice_, frames.count - first);
            const auto start = std::chrono::steady_clock::now();
            if (function_(context_, frames.llr + first * length_, count, out.words + first * limbs_for(word_bits_),
                          out.iterations + first))
                throw std::exception();
            const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
            // Much of a small slice's time may be the call's own, so a quick one never shrinks the next.
            const size_t fitting = std::clamp(count * kSeconds / (spent.count() + 1e-9), 16.0, 1e6);
            slice_ = spent.count() > kSeconds ? fitting : std::max<size_t>(fitting, slice_);
            watch.spend(1e9 * spent.count());
        }
        std::fill_n(out.converged, frames.count, false);
        std::fill_n(out.path, frames.count, 0);
        out.effort->paths += frames.count;
    }

private:
    static constexpr double kSeconds = 0.5;  // of one call, so that even a slow function can be stopped

    Function function_;
    void* context_;
    int length_, word_bits_;
    mutable std::atomic<size_t> slice_{1024};
};

}  // namespace gaut
