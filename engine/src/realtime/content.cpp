#include "realtime/content.hpp"

#include "geometry/assembly.hpp"
#include "geometry/checks.hpp"
#include "realtime/inputs.hpp"
#include "support/fail.hpp"

#include <glm/ext/matrix_transform.hpp>

#include <bit>

namespace pqtess {
namespace {

std::uint64_t leastVerticesOf(const Scene& scene, const Group& group) {
    return scene.leastVertices[group.firstItem + group.items] -
           scene.leastVertices[group.firstItem];
}

/// Adds to the scene's words those that are cheaper than the cells, and returns the first, or
/// `none`.
std::uint32_t appendStandIns(std::span<const StandIn> meshes, const Vec3& shift,
                             std::uint64_t ofCells, Scene& scene) {
    std::vector<std::uint32_t>& words = scene.words;
    std::vector<gpu::CoarseMesh> headers;
    for (const StandIn& mesh : meshes) {
        const auto& [error, points, triangles, lines] = mesh;
        const std::uint32_t claimed = mesh.claimed();
        if (claimed > ofCells)
            continue;
        headers.push_back({static_cast<float>(error), 0, claimed, countOf(points),
                           countOf(triangles), countOf(lines), countOf(words),
                           countOf(words) + gpu::coarseVertexWords * countOf(points)});
        for (const auto& [position, normal, face] : points) {
            const auto own =
                std::bit_cast<std::array<std::uint32_t, 6>>(Vertex{position + shift, normal});
            words.insert(words.end(), own.begin(), own.end());
            words.push_back(face);
        }
        for (const Triangle& triangle : triangles)
            words.insert(words.end(), triangle.begin(), triangle.end());
        for (const Line& line : lines)
            words.insert(words.end(), line.begin(), line.end());
    }
    if (headers.empty())
        return gpu::none;
    headers.back().isLast = 1;
    scene.hasCoarseMeshes = true;
    return appendTable(scene, headers);
}

/// Its complex has only what a scene reads: sides, corners and uses.
class Merger {
public:
    explicit Merger(const Vec3& origin) : origin_(origin) {}

    void addPatches(std::uint32_t model, const Content& content) {
        const std::uint32_t first = countOf(joins_.faces), firstCorner = countOf(joins_.corners);
        for (std::uint32_t k = 0; k < content.nets.patches.size(); ++k) {
            nets_.patches.push_back(content.nets.patches[k]);
            labels_.push_back({0, k});

            std::optional<SurfacePatch>& net = joins_.faces.emplace_back().net =
                content.joins.faces[k].net;
            for (size_t corner = 0; net && corner < 4; ++corner)
                net->corners[corner] += firstCorner;
        }
        for (const Edge& edge : content.joins.edges)
            for (Use& use : joins_.edges.emplace_back().uses = edge.uses)
                use.face += first;
        joins_.corners.resize(firstCorner + content.joins.corners.size());
        addStretches(content.stretches, first, firstCorner);
        const std::uint32_t count = countOf(content.nets.patches);
        groups_.push_back({model, first, count, count, {}, hullOf(content.nets)});
    }

    void addBody(std::uint32_t model, const BodyCells& body,
                 std::vector<std::pair<Mat4, std::optional<size_t>>> places) {
        Bounds box = emptyBox;
        for (const Cell& cell : body.cells)
            for (const Vec3& point : cell.points)
                include(box, point);
        const Vec3 shift = origin_ - box.centre();
        for (auto& [transform, node] : places)
            transform = glm::translate(transform, -shift - body.shift);
        groups_.push_back({model, countOf(joins_.faces), countOf(body.cells), countOf(body.faces),
                           body.faces, Bounds{box.min + shift, box.max + shift},
                           std::move(places)});
        standIns_.emplace_back(groups_.size() - 1, &body.standIns, shift);
        const std::uint32_t first = countOf(joins_.faces);
        for (const Cell& cell : body.cells)
            addCell(cell, shift);
        for (const std::vector<std::uint32_t>& sides : body.joins.seams)
            if (sides.size() > 1)
                addSeam(first, sides);
        addStretches(body.joins.stretches, first, countOf(joins_.corners));
        for (const std::uint32_t side : body.joins.onEdges)
            labels_[first + side / 4].flags |= gpu::itemDrawsSide << side % 4;
        joins_.corners.resize(joins_.corners.size() + body.corners);
    }

    /// After all patches and bodies.
    void addCurves(std::uint32_t model, const Content& content) {
        groups_.push_back({model,
                           countOf(nets_.patches) + countOf(nets_.curves),
                           countOf(content.nets.curves),
                           0,
                           {},
                           hullOf(content.nets)});
        nets_.curves.insert(nets_.curves.end(), content.nets.curves.begin(),
                            content.nets.curves.end());
    }

    MergedContent finish() {
        Scene scene = makeScene(nets_, true, joins_, stretches_, labels_);
        for (const auto& [group, meshes, shift] : standIns_)
            groups_[group].coarseMeshes = appendStandIns(
                *meshes, shift - origin_, leastVerticesOf(scene, groups_[group]), scene);
        return {std::move(nets_), std::move(scene), std::move(groups_)};
    }

private:
    void addCell(const Cell& cell, const Vec3& shift) {
        std::vector<Vec4> points;
        points.reserve(cell.points.size());
        for (const Vec3& point : cell.points)
            points.emplace_back(point + shift, 1);
        nets_.patches.emplace_back(3, 3, std::move(points));
        labels_.push_back({gpu::itemIsCell | (cell.isFlat ? gpu::itemIsFlat : 0) |
                               (cell.isPoor ? gpu::itemIsPoor : 0),
                           cell.face, cell.normal});
        const std::uint32_t first = countOf(joins_.corners);
        SurfacePatch& net = joins_.faces.emplace_back().net.emplace();
        net.corners = {first + cell.corners[0], first + cell.corners[1], first + cell.corners[3],
                       first + cell.corners[2]};
        net.sides[0].pole = cell.corners[0] == cell.corners[1];
    }

    void addSeam(std::uint32_t firstCell, std::span<const std::uint32_t> sides) {
        const std::uint32_t seam = countOf(joins_.edges);
        std::vector<Use>& uses = joins_.edges.emplace_back().uses;
        uses.reserve(sides.size());
        for (const std::uint32_t number : sides) {
            const auto side = static_cast<std::uint8_t>(number % 4);
            SurfacePatch& net = *joins_.faces[firstCell + number / 4].net;
            const bool falls =
                net.corners[cornerOfSide(side, 0)] > net.corners[cornerOfSide(side, 1)];
            uses.push_back(
                {seam, falls != runsBackwards(side), side, true, firstCell + number / 4});
            net.sides[side].seam = seam;
        }
    }

    void addStretches(std::span<const Stretch> stretches, std::uint32_t firstItem,
                      std::uint32_t firstCorner) {
        const std::uint32_t firstStretch = countOf(stretches_);
        const auto shift = [](std::uint32_t& index, std::uint32_t by) {
            index += index == gpu::none ? 0 : by;
        };
        for (Stretch stretch : stretches) {
            stretch.side += 4 * firstItem;
            shift(stretch.partner, firstStretch);
            shift(stretch.corners[0], firstCorner);
            shift(stretch.corners[1], firstCorner);
            stretches_.push_back(stretch);
        }
    }

    Vec3 origin_;
    Model nets_{};
    Complex joins_;
    std::vector<Stretch> stretches_;
    std::vector<ItemLabel> labels_;
    std::vector<Group> groups_;
    std::vector<std::tuple<size_t, const std::vector<StandIn>*, Vec3>>
        standIns_; ///< Group, meshes, shift.
};

} // namespace

MergedContent merge(const std::map<std::uint32_t, std::shared_ptr<const Content>>& models,
                    const Vec3& origin) {
    Merger merger(origin);
    for (const auto& [model, content] : models) {
        merger.addPatches(model, *content);
        const std::vector<Mat4> worlds = worldTransforms(content->nodes);
        std::map<std::optional<size_t>, std::vector<std::pair<Mat4, std::optional<size_t>>>> places;
        for (size_t node = 0; node < worlds.size(); ++node)
            for (const size_t body : content->nodes[node].bodies)
                places[body].emplace_back(worlds[node], node);
        for (const BodyCells& body : content->cells.bodies) {
            if (!body.body || worlds.empty())
                places[body.body] = Group().places;
            merger.addBody(model, body, places[body.body]);
        }
    }
    for (const auto& [model, content] : models)
        merger.addCurves(model, *content);
    return merger.finish();
}

std::uint64_t countSources(std::span<const Group> groups, const Transforms& transforms) {
    std::uint64_t count = 0;
    for (const Group& group : groups)
        count += group.sources * group.places.size() * transforms.at(group.model).size();
    return count;
}

std::vector<gpu::Instance> instancesOf(std::span<const Group> groups, const Transforms& transforms,
                                       const Scene& scene, const Vec3& origin) {
    constexpr std::uint64_t mostInstances = 1 << 24; // Over 2 GiB of them.
    std::uint64_t count = 0;
    for (const Group& group : groups)
        count += group.places.size() * transforms.at(group.model).size();
    if (count > mostInstances || countSources(groups, transforms) >= gpu::none)
        fail(ErrorKind::Limit, "{} copies with {} patches and faces are too many for real time",
             count, countSources(groups, transforms));
    std::vector<gpu::Instance> instances;
    std::uint32_t source = 0;
    for (const Group& group : groups) {
        const std::vector<Mat4>& all = transforms.at(group.model);
        for (size_t k = 0; k < all.size(); ++k) {
            for (const auto& place : group.places) {
                const Mat4 transform = all[k] * place.first;
                gpu::Instance instance =
                    inItem("instance", k, [&] { return instanceFor(transform, origin); });
                const Bounds box = group.box ? transformed(transform, *group.box) : Bounds{};
                for (int axis = 0; axis < 3; ++axis) {
                    instance.centre[axis] = static_cast<float>(box.centre()[axis] - origin[axis]);
                    instance.reach[axis] =
                        group.box ? static_cast<float>((box.max - box.min)[axis] / 2) : -1;
                }
                instance.firstItem = group.firstItem;
                instance.items = group.items;
                instance.leastVertices = static_cast<std::uint32_t>(
                    std::min<std::uint64_t>(leastVerticesOf(scene, group), gpu::none));
                instance.coarseMeshes = group.coarseMeshes;
                instance.firstSource = std::exchange(source, source + group.sources);
                if (group.items > 0)
                    instances.push_back(instance);
            }
        }
    }
    return instances;
}

VertexSource findSource(std::span<const Group> groups, const Transforms& transforms,
                        std::uint32_t source) {
    std::uint64_t left = source;
    for (const Group& group : groups) {
        if (const std::uint64_t count = countSources({&group, 1}, transforms); left >= count) {
            left -= count;
            continue;
        }
        const std::uint64_t copy = left / group.sources, own = left % group.sources;
        return {group.model, static_cast<std::uint32_t>(copy / group.places.size()),
                group.places[copy % group.places.size()].second,
                group.faces.empty() ? own : group.faces[own], group.faces.empty()};
    }
    fail(ErrorKind::Input, "source {} is not below the {} that there are", source,
         countSources(groups, transforms));
}

} // namespace pqtess
