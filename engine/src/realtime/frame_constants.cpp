#include "realtime/frame_constants.hpp"

#include "support/fail.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <glm/matrix.hpp>

namespace pqtess {
namespace {

/// The most pixels that a point on the screen moves when it moves by 1 in space, at w = 1.
double pixelsPerUnit(const Mat4& rows, const View& view) {
    double squared = 0;
    for (const double x : {-1, 1}) {
        for (const double y : {-1, 1}) {
            const Vec3 a = Vec3(rows[0] - x * rows[3]) * (view.width / 2.0);
            const Vec3 b = Vec3(rows[1] - y * rows[3]) * (view.height / 2.0);
            const double mean = (glm::dot(a, a) + glm::dot(b, b)) / 2;
            squared = std::max(squared, mean + std::hypot(glm::dot(a, a) - mean, glm::dot(a, b)));
        }
    }
    return std::sqrt(squared);
}

/// The least w in the frustum, whichever end of the depth range is the near one.
double nearestW(const Mat4& matrix) {
    const Mat4 inverse = glm::inverse(matrix);
    const double largest = std::max(inverse[3].w, inverse[2].w + inverse[3].w) +
                           std::abs(inverse[0].w) + std::abs(inverse[1].w);
    return largest > 0 ? 1 / largest : 0;
}

} // namespace

gpu::FrameConstants layOutWork(const Scene& scene, std::uint32_t mostVertices,
                               std::uint64_t mostBytes) {
    std::uint64_t word = std::uint64_t{scene.lists} * gpu::jobListWords;
    const auto place = [&](std::uint64_t count, std::uint64_t words) {
        const std::uint64_t first = (word + words - 1) / words;
        word = (first + count) * words;
        return static_cast<std::uint32_t>(first);
    };
    gpu::FrameConstants constants{};
    constants.items = scene.items;
    constants.lists = scene.lists;
    constants.lanes = scene.lanes;
    constants.mostVertices = mostVertices;
    constants.tally = place(1, gpu::tallyWords);
    constants.seamRates = place(scene.seams + 1, 1);
    constants.placements = place(scene.items, gpu::placementWords);
    constants.repairs = place(mostVertices, gpu::repairWords);
    constants.jobWords = static_cast<std::uint32_t>(word);
    if (word + scene.leastJobWords > mostBytes / 4 ||
        scene.model.size() * sizeof(Vec4f) > mostBytes)
        fail(ErrorKind::Limit,
             "{} patches and curves are past what this device can bind at once, {} MiB",
             scene.items, mostBytes >> 20);

    // Room for every side to be stitched, and for the further tiles of large patches.
    const std::uint64_t stitching =
        std::uint64_t{scene.items} * 4 * (gpu::gridJobWords + gpu::stripJobWords);
    constants.endWord = static_cast<std::uint32_t>(
        std::min(word + scene.leastJobWords + stitching + mostVertices / 2, mostBytes / 4));
    return constants;
}

void setView(gpu::FrameConstants& constants, const View& view, const Vec3& origin) {
    if (view.segments < 0 || view.segments > static_cast<int>(gpu::mostRate))
        fail(ErrorKind::Input, "{} segments are outside 1 to {}, the range for real time",
             view.segments, gpu::mostRate);
    if (!(view.pixelTolerance > 0))
        fail(ErrorKind::Input, "the pixel tolerance {} must be positive", view.pixelTolerance);
    if (view.segments == 0 && (view.width == 0 || view.height == 0))
        fail(ErrorKind::Input, "a pixel tolerance needs the size of the viewport, not {} x {}",
             view.width, view.height);
    const Mat4 matrix = glm::translate(view.viewProjection, origin);
    const Mat4 rows = glm::transpose(matrix);
    for (int k = 0; k < 16; ++k) {
        constants.rows[k] = static_cast<float>(rows[k / 4][k % 4]);
        if (!std::isfinite(constants.rows[k]))
            fail(ErrorKind::Input, "the view's matrix is not finite in float32");
    }
    constants.toleranceAtUnitW =
        static_cast<float>(std::min(view.pixelTolerance / pixelsPerUnit(rows, view), 1e37));
    constants.nearestW = static_cast<float>(std::min(nearestW(matrix), 1e37));
    constants.segments = static_cast<std::uint32_t>(view.segments);
}

} // namespace pqtess
