#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <cstddef>
#include <exception>

namespace pqtess {

/// Carries the first exception of some tasks to the thread that waits for them. oneTBB would do
/// that too, but not if it was built with another C++ library than ours.
class FirstException {
public:
    /// Does nothing once any work has thrown.
    template <class Work>
    void guard(const Work& work) noexcept {
        try {
            if (!thrown_.load(std::memory_order_relaxed))
                work();
        } catch (...) {
            if (!thrown_.exchange(true))
                exception_ = std::current_exception();
        }
    }

    void rethrow() const {
        if (exception_)
            std::rethrow_exception(exception_);
    }

private:
    std::atomic<bool> thrown_ = false;
    std::exception_ptr exception_;
};

/// Calls work(i) for each i below count, on the threads of the current TBB arena.
template <class Work>
void parallelFor(std::size_t count, const Work& work) {
    FirstException first;
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count), [&](const auto& range) {
        first.guard([&] {
            for (std::size_t i = range.begin(); i != range.end(); ++i)
                work(i);
        });
    });
    first.rethrow();
}

/// The same for work of very uneven size: each call is a task of its own, and they start in order.
template <class Work>
void parallelInOrder(std::size_t count, const Work& work) {
    std::atomic<std::size_t> next = 0;
    FirstException first;
    tbb::parallel_for(
        std::size_t{0}, count, [&](std::size_t) { first.guard([&] { work(next++); }); },
        tbb::simple_partitioner());
    first.rethrow();
}

} // namespace pqtess
