#include "realtime/frame_layout.hpp"

#include "support/fail.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace pqtess {
namespace {

/// Of the loop in which one copy claims its blocks of roots.
constexpr std::uint32_t mostBlocks = 16384;
/// With fewer, it takes longer to cull the clusters first than it can save.
constexpr std::uint64_t clustersWorthListing = 16;
/// A copy's rank has 24 bits for its number, and so has a node.
constexpr std::uint64_t mostNumbers = (1 << gpu::nodeBits) - 1;
/// In vectors of the work buffer: its demand, and a job for its stand-in.
constexpr std::uint64_t workOfCopy = 3;

std::uint64_t bytesPerVertex(const RealtimeOptions& options) {
    return sizeof(Vertex) + gpu::indicesPerVertex * sizeof(std::uint32_t) +
           (options.parameters ? sizeof(VertexParameters) : 0);
}

std::uint64_t mostVectors(const Gpu& gpu) {
    return gpu.properties().limits.maxStorageBufferRange / sizeof(Words);
}

/// The least w in the frustum, whichever end of the depth range is the near one.
double nearestW(const Mat4& matrix) {
    const Mat4 inverse = glm::inverse(matrix);
    const double largest = std::max(inverse[3].w, inverse[2].w + inverse[3].w) +
                           std::abs(inverse[0].w) + std::abs(inverse[1].w);
    return largest > 0 ? 1 / largest : 0;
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

std::uint32_t mostVerticesFor(const Gpu& gpu, const RealtimeOptions& options) {
    const vk::PhysicalDeviceLimits limits = gpu.properties().limits;
    // Indices past 2^24 are an optional feature, which only the program knows to have enabled.
    const std::uint64_t indices =
        options.fullDrawIndexUint32 ? limits.maxDrawIndexedIndexValue : 1 << 24;
    return static_cast<std::uint32_t>(
        std::min({options.budgetBytes / bytesPerVertex(options),
                  limits.maxStorageBufferRange / std::uint64_t{sizeof(Vertex)}, indices}));
}

void checkLoad(const Gpu& gpu, const RealtimeOptions& options, const Load& load,
               std::uint64_t leastVertices) {
    const std::uint64_t bytes = bytesPerVertex(options);
    // The work buffer must hold a job for each vertex, and a node and its share of an owner for
    // each four.
    const std::uint64_t bindable = std::min<std::uint64_t>(
        mostVectors(gpu) * 5 / 8,
        mostVerticesFor(
            gpu, {.budgetBytes = UINT64_MAX, .fullDrawIndexUint32 = options.fullDrawIndexUint32}));
    if (leastVertices > std::min(bindable, mostNumbers))
        fail(ErrorKind::Limit,
             "the coarsest mesh of this model has {} vertices, and a frame on this device can have "
             "{}",
             leastVertices, std::min(bindable, mostNumbers));
    if (leastVertices > options.budgetBytes / bytes)
        fail(ErrorKind::Limit,
             "the coarsest mesh of this model needs a budget of {} bytes, and there are {}",
             leastVertices * bytes, options.budgetBytes);
    // Weights are added up in 32 bits, with the roots that fill up each last block.
    const std::uint64_t weight =
        2 * load.leastVertices +
        gpu::verticesOfRoot * load.copies * (mostNumbers / gpu::verticesOfRoot / mostBlocks + 1);
    if (load.clusters * gpu::groupSize > mostNumbers ||
        load.copies * workOfCopy > mostVectors(gpu) / 2 || weight > UINT32_MAX ||
        load.sources >= gpu::none)
        fail(ErrorKind::Limit,
             "{} copies, with {} patches and cells among them, are too many for real time",
             load.copies, load.items);
}

FrameLayout layOutFrame(const Gpu& gpu, std::uint32_t mostVertices, const Load& load,
                        const Extremes& extremes) {
    FrameLayout layout{{}, 0, extremes.hasGeneral, extremes.hasStandIns};
    gpu::FrameConstants& constants = layout.constants;
    constants.clusters = static_cast<std::uint32_t>(load.clusters);
    constants.listsClusters = load.clusters > clustersWorthListing ? 1 : 0;
    // A GPU's lanes share their loads and join their stores. A software driver's repeat them.
    constants.fewestLanes = gpu.isSoftware() ? 0 : 2;
    // As large as leaves about an eighth of the roots idle, at worst.
    constants.blockBits = static_cast<std::uint32_t>(std::bit_width(std::max(
        extremes.mostItems / mostBlocks, std::min(extremes.fewestItems, extremes.mostItems) / 16)));
    // At no detail a further node adds at most two segments to each side of its four seams, and
    // an inside to itself and its neighbours. So that mesh fits however the patches are divided.
    constants.verticesOfChild = 8 * extremes.sides + 5;
    const std::uint64_t idle = (1U << constants.blockBits) - 1,
                        allRoots = load.items + load.copies * idle;

    const auto placeAll = [&](std::uint64_t vertices) {
        const std::uint64_t roots = std::min(allRoots, vertices / gpu::verticesOfRoot + idle);
        std::uint64_t end = vectorsIn<gpu::Tally>;
        const auto place = [&](std::uint64_t vectors) {
            return static_cast<std::uint32_t>(std::exchange(end, end + vectors));
        };
        constants.mostVertices = static_cast<std::uint32_t>(vertices);
        constants.mayNotFit = load.leastVertices > vertices || allRoots > roots ? 1 : 0;
        constants.mostChildren = static_cast<std::uint32_t>(
            std::min(vertices / (2 * std::uint64_t{constants.verticesOfChild}),
                     mostNumbers - std::min(roots, mostNumbers)));
        constants.firstNear = place(load.clusters);
        constants.firstShown = place(load.copies);
        constants.firstStandInJob =
            place(extremes.hasStandIns ? 2 * (load.copies + vertices / gpu::standInShare) : 0);
        constants.firstOwner = place((roots >> constants.blockBits) + 1);
        constants.firstNode = place(2 * (roots + constants.mostChildren));
        constants.firstJob = place(extremes.hasGeneral ? 2 * vertices : vertices);
        layout.workBytes = end * sizeof(Words);
        return end <= mostVectors(gpu) && roots < mostNumbers;
    };
    // A device that binds little cannot have both a vast crowd and all of a large budget.
    for (std::uint64_t vertices = mostVertices; !placeAll(vertices);)
        vertices -= vertices / 64 + 1;
    return layout;
}

gpu::Tally tallyFor(std::span<const View> views, const Vec3& origin) {
    if (views.empty() || views.size() > gpu::mostViews)
        fail(ErrorKind::Input, "{} views are outside 1 to {}", views.size(), gpu::mostViews);
    gpu::Tally tally{};
    for (size_t k = 0; k < views.size(); ++k) {
        View view = views[k];
        view.segments = views[0].segments;
        tally.views[k] = constantsOf(view, origin);
    }
    constexpr gpu::Counter idle{0, 1, 1, 0};
    std::ranges::fill(tally.fills, idle);
    std::ranges::fill(tally.nodes, idle);
    tally.nearView = tally.shown = tally.weighing = tally.layouts[1] = idle;
    tally.layouts[0] = {1, 1, 1, 0};
    tally.triangleDraw = tally.opaqueDraw = tally.clearDraw = tally.lineDraw = {0, 1, 0, 0, 0};
    tally.detail = gpu::fullDetail;
    tally.firstRefused = gpu::none;
    return tally;
}

} // namespace pqtess
