#include "realtime/frame_constants.hpp"

#include "support/fail.hpp"
#include "support/invariant.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace pqtess {
namespace {

/// Of an invocation's loops. lavapipe ends them at 65,535, and on a GPU this bounds the time.
constexpr std::uint64_t mostTurns = 60'000;
constexpr std::uint64_t mostRounds = 96;
/// Of claim.comp's loop over the blocks of one instance.
constexpr std::uint64_t mostBlocks = 16384;
/// One dispatch has an invocation for each leaf.
constexpr std::uint64_t mostTreeNodes = std::uint64_t{65535} * gpu::groupSize;

/// The least w in the frustum, whichever end of the depth range is the near one.
double nearestW(const Mat4& matrix) {
    const Mat4 inverse = glm::inverse(matrix);
    const double largest = std::max(inverse[3].w, inverse[2].w + inverse[3].w) +
                           std::abs(inverse[0].w) + std::abs(inverse[1].w);
    return largest > 0 ? 1 / largest : 0;
}

/// Sets how divide.comp shares out the roots and its time.
void shareOutRounds(const Scene& scene, gpu::FrameConstants& constants) {
    const std::uint64_t lines = scene.highest[0] + 1, columns = scene.highest[1] + 1;
    const std::uint64_t turnsOfSample = scene.isBicubic() ? 1 : lines * (columns / 4 + 2);
    const std::uint64_t turnsOfView =
        turnsOfSample * gpu::samplesAcross * gpu::samplesAcross + lines * columns;
    const std::uint64_t rounds =
        std::min(mostTurns / (constants.views * turnsOfView + 2 * std::uint64_t{gpu::groupSize}),
                 mostRounds);
    if (rounds < 2)
        fail(ErrorKind::Limit, "{} views are too many for patches of degree {} x {}",
             constants.views, scene.highest[0], scene.highest[1]);
    // Each root is to have time for its first halvings several times over.
    const std::uint64_t nodesOfRoot = std::uint64_t{8} << (gpu::firstHalvings(scene.highest[0]) +
                                                           gpu::firstHalvings(scene.highest[1]));
    constants.rounds = static_cast<std::uint32_t>(rounds);
    constants.mostRootsOfGroup = static_cast<std::uint32_t>(
        std::clamp<std::uint64_t>(rounds * gpu::groupSize / nodesOfRoot, 1, gpu::groupSize));
}

/// The roots that the work buffer has room for, beside all else in it at its largest.
std::uint64_t roomForRoots(const Scene& scene, std::uint64_t instances, std::uint64_t vertices,
                           std::uint64_t children, std::uint64_t mostBytes) {
    constexpr std::uint64_t ofNode = sizeof(gpu::TreeNode) + sizeof(gpu::VertexSpan) + 4;
    constexpr std::uint64_t ofInstance = sizeof(gpu::CoarseCopy) + sizeof(gpu::Demand) + 8,
                            forAlignment = 256;
    const std::uint64_t taken = scene.netsEnd * sizeof(Vec4f) + children * ofNode +
                                vertices / gpu::spanVertices * sizeof(gpu::VertexSpan) +
                                instances * ofInstance + forAlignment;
    return (mostBytes - std::min(taken, mostBytes)) / (ofNode + sizeof(gpu::RootOwner));
}

/// Sets what the instances in view may claim. If all of them fit at once, they all may.
void limitClaims(std::span<const gpu::Instance> instances, std::uint64_t room,
                 gpu::FrameConstants& constants) {
    std::uint64_t vertices = 0, roots = 0, largest = 0, mostItems = 0, fewestItems = mostTreeNodes;
    for (const gpu::Instance& instance : instances) {
        vertices += instance.leastVertices;
        largest = std::max<std::uint64_t>(largest, instance.leastVertices);
        mostItems = std::max<std::uint64_t>(mostItems, instance.items);
        fewestItems = std::min<std::uint64_t>(fewestItems, instance.items);
    }
    PQTESS_ASSERT(largest <= constants.mostVertices);
    // As large as leaves about an eighth of the roots idle, at worst.
    constants.blockBits = static_cast<std::uint32_t>(
        std::bit_width(std::max(mostItems / mostBlocks, fewestItems / 16)));
    for (const gpu::Instance& instance : instances)
        roots += gpu::rootsFor(instance.items, constants);
    const std::uint64_t rootsOfLargest =
        gpu::rootsFor(static_cast<std::uint32_t>(mostItems), constants);
    const bool verticesFit = vertices <= constants.mostVertices;
    const std::uint64_t wanted =
        verticesFit ? roots : constants.mostVertices / 4; // A patch has four at least.
    constants.mostRoots = static_cast<std::uint32_t>(
        std::min({roots, mostTreeNodes, std::max(rootsOfLargest, std::min(wanted, room))}));
    constants.verticesOfRoot = roots > constants.mostRoots
                                   ? gpu::divideUp(constants.mostVertices, constants.mostRoots)
                                   : 0;
    constants.mayNotFit = !verticesFit || roots > constants.mostRoots ? 1 : 0;
    std::uint64_t weight = 0;
    for (const gpu::Instance& instance : instances)
        weight += gpu::weightOfItems(instance.leastVertices, instance.items, constants);
    if (weight > UINT32_MAX || rootsOfLargest > mostTreeNodes)
        fail(ErrorKind::Limit,
             "{} patches and curves, with every copy counted, are too many for real time", roots);
}

gpu::ViewConstants constantsOf(const View& view, const Vec3& origin) {
    if (view.segments < 0 || view.segments > static_cast<int>(gpu::mostRate))
        fail(ErrorKind::Input, "{} segments are outside 1 to {}, the range for real time",
             view.segments, gpu::mostRate);
    if (!(view.pixelTolerance > 0))
        fail(ErrorKind::Input, "the pixel tolerance {} must be positive", view.pixelTolerance);
    if (view.segments == 0 && (view.width == 0 || view.height == 0))
        fail(ErrorKind::Input, "a pixel tolerance needs the size of the viewport, not {} x {}",
             view.width, view.height);
    if (!(view.margin >= 0 && view.maxEdgePixels >= 0))
        fail(ErrorKind::Input, "the margin {} and the longest edge {} must not be negative",
             view.margin, view.maxEdgePixels);
    const Mat4 matrix = glm::translate(view.viewProjection, origin);
    const Mat4 rows = glm::transpose(matrix);
    gpu::ViewConstants constants{};
    for (int k = 0; k < 16; ++k) {
        constants.rows[k] = static_cast<float>(rows[k / 4][k % 4]);
        if (!std::isfinite(constants.rows[k]))
            fail(ErrorKind::Input, "the view's matrix is not finite in float32");
    }
    constants.halfViewport[0] = static_cast<float>(view.width) / 2;
    constants.halfViewport[1] = static_cast<float>(view.height) / 2;
    constants.pixelTolerance = static_cast<float>(std::min(view.pixelTolerance, 1e12));
    constants.nearestW = static_cast<float>(std::min(nearestW(matrix), 1e37));
    constants.margin = static_cast<float>(std::min(view.margin, 1e30));
    constants.edgesPerTolerance =
        view.maxEdgePixels > 0 ? static_cast<float>(std::min(
                                     double{constants.pixelTolerance} / view.maxEdgePixels, 1e12))
                               : 0;
    return constants;
}

} // namespace

FrameLayout layOutFrame(const Scene& scene, std::span<const gpu::Instance> instances,
                        std::uint32_t mostVertices, std::uint64_t mostBytes, bool software) {
    FrameLayout layout;
    gpu::FrameConstants& constants = layout.constants;
    constants.clusters =
        gpu::divideUp(static_cast<std::uint32_t>(instances.size()), gpu::groupSize);
    constants.mostVertices = mostVertices;
    // A GPU's lanes share their loads and join their stores. A software driver's repeat them.
    constants.lanes = software && scene.isBicubic() ? 1 : 8;
    // Enough to keep a GPU busy. A software driver pays for each workgroup's idle lanes too.
    constants.fewestGroups = software ? 4 : 64;
    // At no detail a further node adds at most two segments to each side of its four seams, and
    // an inside to itself and its neighbours. So that mesh fits however the patches are divided.
    constants.verticesOfChild = 8 * scene.mostSides + 5;
    limitClaims(instances,
                roomForRoots(scene, instances.size(), mostVertices,
                             mostVertices / constants.verticesOfChild, mostBytes),
                constants);
    constants.mostChildren = static_cast<std::uint32_t>(std::min<std::uint64_t>(
        {mostVertices / constants.verticesOfChild, mostTreeNodes - constants.mostRoots,
         constants.mostRoots * mostRounds * gpu::groupSize}));
    const std::uint64_t nodes = std::uint64_t{constants.mostRoots} + constants.mostChildren;

    const auto place = [](std::uint64_t& end, std::uint64_t count, std::uint64_t size) {
        const std::uint64_t first = (end + size - 1) / size;
        end = (first + count) * size;
        return static_cast<std::uint32_t>(first);
    };
    layout.sceneBytes = std::span(scene.words).size_bytes();
    constants.firstInstance = place(layout.sceneBytes, instances.size(), sizeof(gpu::Instance));
    constants.firstCluster = place(layout.sceneBytes, constants.clusters, sizeof(gpu::Cluster));
    layout.workBytes = scene.netsEnd * 4 * sizeof(float);
    constants.firstOwner = place(layout.workBytes, (constants.mostRoots >> constants.blockBits) + 1,
                                 sizeof(gpu::RootOwner));
    constants.firstNode = place(layout.workBytes, nodes, sizeof(gpu::TreeNode));
    layout.tally.divisions = {0, 1, 1, 0, 0};
    layout.tally.leaves = {0, 1, 1, 0, place(layout.workBytes, nodes, sizeof(std::uint32_t))};
    layout.tally.spans = {
        0, 1, 1, 0,
        place(layout.workBytes, nodes + mostVertices / gpu::spanVertices, sizeof(gpu::VertexSpan))};
    layout.tally.nearView = {0, 1, 1, 0,
                             place(layout.workBytes, constants.clusters, sizeof(std::uint32_t))};
    layout.tally.shown = {0, 1, 1, 0,
                          place(layout.workBytes, instances.size(), sizeof(std::uint32_t))};
    layout.tally.weighing = {0, 1, 1, 0, 0};
    layout.tally.firstRefused = gpu::none;
    constants.firstDemand = place(layout.workBytes, instances.size(), sizeof(gpu::Demand));
    layout.tally.copies = {0, 1, 1, 0,
                           place(layout.workBytes, scene.hasCoarseMeshes ? instances.size() : 0,
                                 sizeof(gpu::CoarseCopy))};
    layout.tally.triangleDraw.instanceCount = layout.tally.lineDraw.instanceCount = 1;
    layout.tally.detail = gpu::fullDetail;
    if (std::max(layout.sceneBytes, layout.workBytes) > mostBytes)
        fail(ErrorKind::Limit,
             "{} patches and curves in {} instances are past what this device can bind at once, {} "
             "MiB",
             scene.items(), instances.size(), mostBytes >> 20);
    return layout;
}

void setViews(FrameLayout& layout, const Scene& scene, std::span<const View> views,
              const Vec3& origin) {
    if (views.empty() || views.size() > gpu::mostViews)
        fail(ErrorKind::Input, "{} views are outside 1 to {}", views.size(), gpu::mostViews);
    for (size_t k = 0; k < views.size(); ++k) {
        View view = views[k];
        view.segments = views[0].segments;
        layout.tally.views[k] = constantsOf(view, origin);
    }
    layout.constants.views = static_cast<std::uint32_t>(views.size());
    layout.constants.segments = static_cast<std::uint32_t>(views[0].segments);
    shareOutRounds(scene, layout.constants);
}

} // namespace pqtess
