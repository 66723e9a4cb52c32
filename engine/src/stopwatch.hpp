#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

namespace pqtess {

template <class Work>
double secondsOf(Work&& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

/// The median of several runs, after one that warms up.
template <class Work>
double medianSeconds(int runs, const Work& work) {
    work();
    std::vector<double> seconds(static_cast<std::size_t>(runs));
    for (double& run : seconds)
        run = secondsOf(work);
    return median(std::move(seconds));
}

} // namespace pqtess
