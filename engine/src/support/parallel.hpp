#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <cstddef>

namespace pqtess {

/// Calls work(i) for each i below count, on the threads of the current TBB arena.
template <class Work>
void parallelFor(std::size_t count, const Work& work) {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count), [&](const auto& range) {
        for (std::size_t i = range.begin(); i != range.end(); ++i)
            work(i);
    });
}

/// The same for work of very uneven size: each call is a task of its own, and they start in order.
template <class Work>
void parallelInOrder(std::size_t count, const Work& work) {
    std::atomic<std::size_t> next = 0;
    tbb::parallel_for(
        std::size_t{0}, count, [&](std::size_t) { work(next++); }, tbb::simple_partitioner());
}

} // namespace pqtess
