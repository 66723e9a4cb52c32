#include "realtime/frame_constants.hpp"

#include "support/fail.hpp"
#include "support/invariant.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace pqtess {
namespace {

/// Of an invocation's loops. lavapipe ends them at 65,535, and on a GPU this bounds the time.
constexpr std::uint64_t mostTurns = 60'000;
constexpr std::uint64_t mostRounds = 96;
/// Enough to keep a GPU busy with a model of few patches, whose trees are deep.
constexpr std::uint64_t fewestGroups = 64;
/// One dispatch has an invocation for each leaf.
constexpr std::uint64_t mostTreeNodes = std::uint64_t{65535} * gpu::groupSize;

/// The least w in the frustum, whichever end of the depth range is the near one.
double nearestW(const Mat4& matrix) {
    const Mat4 inverse = glm::inverse(matrix);
    const double largest = std::max(inverse[3].w, inverse[2].w + inverse[3].w) +
                           std::abs(inverse[0].w) + std::abs(inverse[1].w);
    return largest > 0 ? 1 / largest : 0;
}

/// Sets how divide.comp shares out the roots and the nodes.
void shareOutNodes(const Scene& scene, std::uint64_t spareNodes, gpu::FrameConstants& constants) {
    const std::uint64_t lines = scene.highest[0] + 1, columns = scene.highest[1] + 1;
    const std::uint64_t turnsOfSample = scene.isBicubic() ? 1 : lines * (columns / 4 + 2);
    const std::uint64_t turnsOfRound = turnsOfSample * gpu::samplesAcross * gpu::samplesAcross +
                                       lines * columns + 2 * std::uint64_t{gpu::groupSize};
    const std::uint64_t rounds = std::min(mostTurns / turnsOfRound, mostRounds);
    // Each root is to have time for its first halvings several times over.
    const std::uint64_t nodesOfRoot = std::uint64_t{8} << (gpu::firstHalvings(scene.highest[0]) +
                                                           gpu::firstHalvings(scene.highest[1]));
    const std::uint64_t rootsOfGroup = std::clamp<std::uint64_t>(
        std::min(constants.roots / fewestGroups, rounds * gpu::groupSize / nodesOfRoot), 1,
        gpu::groupSize);
    constants.rounds = static_cast<std::uint32_t>(rounds);
    constants.groups = gpu::divideUp(constants.roots, static_cast<std::uint32_t>(rootsOfGroup));
    constants.groupNodes = static_cast<std::uint32_t>(
        std::min(spareNodes / std::max(constants.groups, 1U), rounds * gpu::groupSize));
}

} // namespace

FrameLayout layOutFrame(const Scene& scene, std::uint64_t instances, std::uint32_t mostVertices,
                        std::uint64_t mostBytes, bool software) {
    PQTESS_ASSERT(scene.leastVertices * instances <= mostVertices);
    const std::uint64_t roots = scene.items() * instances;
    FrameLayout layout;
    gpu::FrameConstants& constants = layout.constants;
    constants.items = scene.items();
    constants.patches = scene.patches;
    constants.roots = static_cast<std::uint32_t>(std::min(roots, mostTreeNodes));
    constants.mostVertices = mostVertices;
    // A GPU's lanes share their loads and join their stores. A software driver's repeat them.
    constants.lanes = software && scene.isBicubic() ? 1 : 8;

    // At no detail a further node adds at most two segments to each side of its four seams, and
    // an inside to itself and its neighbours. So that mesh fits however the patches are divided.
    const std::uint64_t verticesOfNode = 8 * scene.mostSides + 5;
    shareOutNodes(scene,
                  std::min((mostVertices - scene.leastVertices * instances) / verticesOfNode,
                           mostTreeNodes - constants.roots),
                  constants);
    const std::uint64_t nodes = roots + std::uint64_t{constants.groups} * constants.groupNodes;

    const auto place = [](std::uint64_t& end, std::uint64_t count, std::uint64_t size) {
        const std::uint64_t first = (end + size - 1) / size;
        end = (first + count) * size;
        return static_cast<std::uint32_t>(first);
    };
    layout.sceneBytes = std::span(scene.words).size_bytes();
    constants.firstInstance = place(layout.sceneBytes, instances, sizeof(gpu::Instance));
    layout.workBytes = scene.netsEnd * 4 * sizeof(float);
    constants.firstNode = place(layout.workBytes, nodes, sizeof(gpu::TreeNode));
    layout.tally.leaves = {0, 1, 1, 0, place(layout.workBytes, nodes, sizeof(std::uint32_t))};
    layout.tally.spans = {
        0, 1, 1, 0,
        place(layout.workBytes, nodes + mostVertices / gpu::spanVertices, sizeof(gpu::VertexSpan))};
    layout.tally.triangleDraw.instanceCount = layout.tally.lineDraw.instanceCount = 1;
    layout.tally.detail = gpu::fullDetail;
    if (roots > mostTreeNodes || std::max(layout.sceneBytes, layout.workBytes) > mostBytes)
        fail(ErrorKind::Limit,
             "{} patches and curves are past what this device can bind at once, {} MiB", roots,
             mostBytes >> 20);
    return layout;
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
    constants.halfViewport[0] = static_cast<float>(view.width) / 2;
    constants.halfViewport[1] = static_cast<float>(view.height) / 2;
    constants.pixelTolerance = static_cast<float>(std::min(view.pixelTolerance, 1e12));
    constants.nearestW = static_cast<float>(std::min(nearestW(matrix), 1e37));
    constants.segments = static_cast<std::uint32_t>(view.segments);
}

} // namespace pqtess
