// Lets long work be stopped.
#pragma once

#include <cstdint>
#include <exception>

namespace gaut {

// Loops report their work here; every few hundredths of a second it asks whether to go on.
class Watch {
public:
    // `poll` returns non-zero to stop, having set the Python exception that the caller will see.
    Watch(int (*poll)(void*), void* context) : poll_(poll), context_(context) {}

    // A step takes about a nanosecond.
    void spend(int64_t steps) {
        steps_left_ -= steps;
        if (steps_left_ >= 0) return;
        steps_left_ = kInterval;
        if (poll_(context_)) throw std::exception();
    }

private:
    static constexpr int64_t kInterval = 30'000'000;
    int (*poll_)(void*);
    void* context_;
    int64_t steps_left_ = kInterval;
};

}  // namespace gaut
