// A decoder that is a function of the caller's.
//
// The function gets the frames in slices. Each call is timed, and the size of the next slice is chosen so that a
// call takes about half a second. Between two calls the work can be stopped.
#pragma once

#include <atomic>
#include <chrono>

#include "ensemble/ensemble.hpp"

namespace gaut {

class Callback : public Decoder {
public:
    // Fills the words, their verdicts and the iterations, or returns non-zero, having set the Python exception.
    using Function = int (*)(void* context, const float* llr, size_t count, Limb* words, uint8_t* converged,
                             int32_t* iterations);

    Callback(Function function, void* context, const Judge& judge)
        : function_(function), context_(context), judge_(judge), length_(judge.length()),
          word_bits_(judge.word_bits()) {}

    int length() const override { return length_; }
    int word_bits() const override { return word_bits_; }

    // A frame has converged if the function says so, and the judge finds that its word is a code word.
    void decode(const Frames& frames, const Decisions& out, Watch& watch) const override {
        size_t first = 0;
        while (first < frames.count) {
            const size_t count = std::min<size_t>(slice_, frames.count - first);
            const float* llr = frames.llr + first * length_;
            Limb* words = out.words + first * limbs_for(word_bits_);
            const auto start = std::chrono::steady_clock::now();
            const bool failed = function_(context_, llr, count, words, out.converged + first, out.iterations + first);
            if (failed) throw std::exception();
            const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
            adapt_slice(count, spent.count());
            watch.spend(1e9 * spent.count());
            first += count;
        }
        for (size_t i = 0; i < frames.count; ++i)
            out.converged[i] = out.converged[i] && judge_.is_code_word(out.words + i * limbs_for(word_bits_));
        std::fill_n(out.path, frames.count, 0);
        out.effort->paths += frames.count;
    }

private:
    static constexpr double kSeconds = 0.5;  // of one call, so that even a slow function can be stopped

    void adapt_slice(size_t frames, double seconds) const {
        const size_t fitting = std::clamp(frames * kSeconds / (seconds + 1e-9), 16.0, 1e6);
        // Much of a small slice's time may be the call's own, so a quick one never shrinks the next.
        if (seconds > kSeconds || fitting > slice_) slice_ = fitting;
    }

    Function function_;
    void* context_;
    const Judge& judge_;
    int length_;
    int word_bits_;
    mutable std::atomic<size_t> slice_{1024};  // frames in one call
};

}  // namespace gaut
