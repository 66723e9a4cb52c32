#pragma once

#include "support/fail.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace pqtess {

/// Carries progress to the user's callback, and its request to cancel to every thread.
class Progress {
public:
    explicit Progress(std::function<bool(double, std::uint64_t)> callback)
        : callback_(std::move(callback)) {}

    void setVertices(std::uint64_t vertices) { vertices_ = vertices; }

    /// Only on the thread that made this.
    void report(double done) {
        done_ = done;
        notify();
        throwIfCancelled();
    }

    /// Cheap, and safe on any thread.
    void poll() {
        if (callback_ && std::this_thread::get_id() == owner_ &&
            Clock::now() - last_ > std::chrono::milliseconds(20))
            notify();
        throwIfCancelled();
    }

    /// Safe on any thread.
    void add(double share) {
        done_ += share;
        poll();
    }

private:
    using Clock = std::chrono::steady_clock;

    void notify() {
        last_ = Clock::now();
        if (callback_ && !callback_(std::min(done_.load(), 1.0), vertices_))
            cancelled_ = true;
    }

    void throwIfCancelled() const {
        if (cancelled_)
            fail(ErrorKind::Cancelled, "cancelled");
    }

    std::function<bool(double, std::uint64_t)> callback_;
    std::thread::id owner_ = std::this_thread::get_id();
    Clock::time_point last_;
    std::uint64_t vertices_ = 0;
    std::atomic<double> done_ = 0;
    std::atomic<bool> cancelled_ = false;
};

} // namespace pqtess
