#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <span>
#include <vector>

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

/// Calls work(i, found) as parallelFor() would. Gives all that the calls append, in the order of i.
template <class T, class Work>
std::vector<T> gatherInParallel(std::size_t count, const Work& work) {
    std::vector<std::vector<T>> found(count);
    parallelFor(count, [&](std::size_t i) { work(i, found[i]); });
    std::vector<T> all;
    for (const std::vector<T>& some : found)
        all.insert(all.end(), some.begin(), some.end());
    return all;
}

/// For steps of a few nanoseconds, which are worth a thread only by the thousand.
template <class Work>
void parallelInBlocks(std::size_t count, const Work& work) {
    constexpr std::size_t block = 4096;
    parallelFor((count + block - 1) / block, [&](std::size_t k) {
        for (std::size_t i = k * block, end = std::min(i + block, count); i < end; ++i)
            work(i);
    });
}

/// One thread cannot keep up with a bus, nor with memory.
template <class T>
void copyInParallel(std::span<const T> from, std::span<T> to) {
    parallelInBlocks(from.size(), [=](std::size_t i) { to[i] = from[i]; });
}

/// As parallelFor(), for work of very uneven size: each call is a task of its own, and they start
/// in order.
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
