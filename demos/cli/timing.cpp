#include "timing.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <chrono>

namespace pqtess::cli {

double secondsOf(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double medianSeconds(const std::function<void()>& work) {
    work();
    std::array<double, timedRuns> seconds{};
    for (double& time : seconds)
        time = secondsOf(work);
    std::ranges::sort(seconds);
    return seconds[timedRuns / 2];
}

bool isEvenGridOn(std::span<const Patch> patches, std::span<const Vertex> vertices,
                  Segments segments) {
    constexpr std::size_t stride = 97; // A prime, so that the sample meets every row and column.
    const auto columns = static_cast<std::size_t>(segments.u) + 1;
    const auto rows = static_cast<std::size_t>(segments.v) + 1;
    if (vertices.size() != patches.size() * rows * columns)
        return false;
    for (std::size_t k = 0; k < vertices.size(); k += stride) {
        const std::size_t row = k / columns % rows;
        const SurfacePoint exact =
            evaluate(patches[k / (rows * columns)], static_cast<double>(k % columns) / segments.u,
                     static_cast<double>(row) / segments.v);
        // The tessellation stage's parameters have only 16 bits.
        if (!(glm::distance(Vec3(vertices[k].position), exact.position) < 1e-3 &&
              glm::distance(Vec3(vertices[k].normal), exact.normal) < 1e-2))
            return false;
    }
    return true;
}

} // namespace pqtess::cli
