#include "backends/evaluator.hpp"

#include "support/stopwatch.hpp"

#include <algorithm>

namespace pqtess {

void addMedians(int runs, Measurement& total, const std::function<Measurement()>& run) {
    // An idle GPU runs at a fraction of its clock, and takes about this long to reach all of it.
    constexpr double warmUpSeconds = 0.3;
    for (double seconds = 0; seconds < warmUpSeconds;)
        seconds += secondsOf(run);
    std::vector<Measurement> all(static_cast<size_t>(runs));
    std::ranges::generate(all, run);
    for (const auto time :
         {&Measurement::seconds, &Measurement::kernelSeconds, &Measurement::storeOnlySeconds,
          &Measurement::uploadSeconds, &Measurement::readbackSeconds, &Measurement::batchSeconds}) {
        std::ranges::sort(all, {}, time);
        total.*time += all[all.size() / 2].*time;
    }
}

} // namespace pqtess
