#include "realtime/scene.hpp"

#include "certify/derivative_bounds.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <cstring>
#include <map>

namespace pqtess {
namespace {

constexpr size_t itemVectors = gpu::itemWords / 4;

/// Bounds on a whole rational net are loose. Those on its blocks save most of the triangles, and
/// are worth their time on every update unless the model is large.
DerivativeBounds boundsFor(const Net& net, size_t items) {
    const size_t blocks = !hasWeights(net.points) || items > 4096 ? 1 : items > 256 ? 2 : 4;
    return blocks == 1 ? derivativeBounds(net)
                       : BlockBounds(net, blocks, net.n == 0 ? 1 : blocks).over(0, 1, 0, 1);
}

/// `net` is classical, and relative to `middle`.
gpu::Item itemAround(const Net& net, const Vec3& middle, double slack, size_t items) {
    Bounds box{project(net.points[0]), project(net.points[0])};
    for (const Vec4& point : net.points) {
        if (point.w <= 0) {
            box = {Vec3(-radiusOf(net)), Vec3(radiusOf(net))};
            break;
        }
        box = {glm::min(box.min, project(point)), glm::max(box.max, project(point))};
    }
    const double margin = slack + 1e-5 * (glm::length(box.max - box.min) + glm::length(middle));
    gpu::Item item{};
    for (int axis = 0; axis < 3; ++axis) {
        item.centre[axis] = static_cast<float>(middle[axis] + box.centre()[axis]);
        item.halfSize[axis] = static_cast<float>((box.max[axis] - box.min[axis]) / 2 + margin);
    }
    const auto plain = segmentsByHessian(boundsFor(net, items));
    for (size_t along = 0; along < 2; ++along)
        item.plainSegments[along] = static_cast<float>(std::min(plain[along], 1e18));
    item.list = gpu::none;
    std::ranges::fill(item.seams, gpu::none);
    return item;
}

class SceneBuilder {
public:
    SceneBuilder(const Surface& surface, const Topology& topology, const Vec3& origin)
        : surface_(surface), topology_(topology), origin_(origin) {}

    Scene build(std::uint32_t lanes) {
        scene_.lanes = lanes;
        const size_t patches = surface_.patches.size();
        std::vector<gpu::Item> items(patches + surface_.curves.size());
        placeNets();
        parallelFor(surface_.seams.size(), [&](size_t k) {
            if (!surface_.seams[k].points.empty())
                packNet(surface_.seams[k], origin_, &scene_.model[nets_[items.size() + k]]);
        });
        parallelFor(items.size(),
                    [&](size_t k) { items[k] = k < patches ? patchItem(k) : curveItem(k); });
        assignLists(items);
        addUpCoarsest(items);
        if (!items.empty())
            std::memcpy(&scene_.model[0].x, items.data(), items.size() * sizeof(gpu::Item));
        return std::move(scene_);
    }

private:
    void placeNets() {
        scene_.items = static_cast<std::uint32_t>(surface_.patches.size() + surface_.curves.size());
        scene_.seams = static_cast<std::uint32_t>(surface_.seams.size());
        size_t end = scene_.items * itemVectors;
        const auto place = [&](const Polygon& points) {
            nets_.push_back(static_cast<std::uint32_t>(
                std::exchange(end, end + gpu::netHeader + points.size())));
        };
        for (const SurfacePatch& patch : surface_.patches)
            place(patch.net.points);
        for (const auto* curves : {&surface_.curves, &surface_.seams})
            for (const SurfaceCurve& curve : *curves)
                place(curve.points);
        if (end > gpu::none / sizeof(Vec4f))
            fail(ErrorKind::Limit,
                 "the model's control points are past the limit of 4 GiB for real time");
        scene_.model.resize(end + 1);
    }

    gpu::Item patchItem(size_t k) {
        const SurfacePatch& patch = surface_.patches[k];
        packNet(patch, origin_, &scene_.model[nets_[k]]);
        const Vec3 middle = middleOf(patch.net);
        gpu::Item item =
            itemAround(classicalNet(patch, middle), middle - origin_, patch.slack, scene_.items);
        item.net = nets_[k];
        std::ranges::copy(patch.fewestSegments, item.fewest);
        if (patch.degenerate)
            item.plainSegments[0] = -1;
        for (size_t side = 0; side < 4; ++side) {
            const SideLink& link = patch.sides[side];
            if (link.seam == gpu::none)
                continue;
            item.seams[side] = link.seam;
            item.curves[side] = nets_[scene_.items + link.seam];
            item.links[side] = fewestSegments(surface_, topology_.group(link.seam)) |
                               (link.reversed ? gpu::linkReversed : 0) |
                               (link.pole ? gpu::linkPole : 0);
        }
        return item;
    }

    gpu::Item curveItem(size_t k) {
        const SurfaceCurve& curve = surface_.curves[k - surface_.patches.size()];
        packNet(curve, origin_, &scene_.model[nets_[k]]);
        gpu::Item item = itemAround(classicalNet(curve), curve.start - origin_, 0, scene_.items);
        item.net = nets_[k];
        return item;
    }

    void assignLists(std::vector<gpu::Item>& items) {
        std::map<Kernel, std::uint32_t> lists;
        for (size_t k = 0; k < surface_.patches.size(); ++k) {
            const auto [entry, isNew] =
                lists.try_emplace(gridKernel(surface_.patches[k], Algorithm::Convex), scene_.lists);
            if (isNew)
                scene_.dispatches.push_back({entry->first, scene_.lists++, scene_.lanes});
            items[k].list = entry->second;
        }
        scene_.dispatches.insert(scene_.dispatches.end(),
                                 {{{Shader::Cells}, gpu::cellList, scene_.lanes},
                                  {{Shader::Strip}, gpu::stripList},
                                  {edgeKernel(surface_, Algorithm::Convex), gpu::edgeList},
                                  {{Shader::Repair}, gpu::repairList}});
        for (Dispatch& dispatch : scene_.dispatches)
            dispatch.kernel.evenSamples = 1;
    }

    void addUpCoarsest(const std::vector<gpu::Item>& items) {
        std::uint64_t indices = 0;
        for (const gpu::Item& item : items) {
            const gpu::Usage usage = item.list == gpu::none
                                         ? gpu::Usage{2, 1, 0, 0, 1, 0}
                                         : gpu::usageOf(gpu::frameLayout(item, {}));
            scene_.leastVertices += usage.vertices;
            indices += 3 * std::uint64_t{usage.primitives};
            scene_.leastJobWords +=
                usage.grids * gpu::gridJobWords + usage.cells * gpu::cellJobWords +
                usage.edges * gpu::edgeJobWords + usage.strips * gpu::stripJobWords;
        }
        scene_.leastVertices = std::max(scene_.leastVertices, indices / gpu::indicesPerVertex + 1);
        scene_.leastJobWords +=
            std::uint64_t{scene_.lists} * gpu::stripJobWords; // Each list is aligned.
    }

    const Surface& surface_;
    const Topology& topology_;
    Vec3 origin_;
    Scene scene_;
    std::vector<std::uint32_t> nets_; ///< Of the patches, the curves, then the seams.
};

} // namespace

Scene makeScene(const Surface& surface, const Topology& topology, const Vec3& origin,
                bool software) {
    // A GPU's lanes share their loads and join their stores. A software driver's repeat them.
    return SceneBuilder(surface, topology, origin).build(software ? 1 : 3);
}

} // namespace pqtess
