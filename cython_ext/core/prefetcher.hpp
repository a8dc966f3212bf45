// Brings LLRs into the cache a few lines at a time. To ask for them all at once would stall the processor.
#pragma once

#include "simd/vectors.hpp"

namespace gaut {

class Prefetcher {
public:
    void start(const float* first, const float* end) {
        next_ = first;
        end_ = end;
    }

    template <int Lines>
    GAUT_INLINE void step() {
        if (end_ - next_ < Lines * kLine) return;
        unroll<Lines>([&](int i) GAUT_LAMBDA { __builtin_prefetch(next_ + i * kLine, 0, 2); });
        next_ += Lines * kLine;
    }

private:
    static constexpr int kLine = 16;  // floats
    const float* next_ = nullptr;
    const float* end_ = nullptr;
};

}  // namespace gaut
