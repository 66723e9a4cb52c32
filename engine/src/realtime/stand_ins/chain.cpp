#include "realtime/stand_ins/chain.hpp"

#include "realtime/stand_ins/simplify.hpp"

#include <set>

namespace pqtess {
namespace {

/// A larger one would save little beside the cells, and a copy's jobs are listed by one invocation.
constexpr size_t mostTriangles = 16'000;
/// With fewer, a model's own coarsest mesh is as small as its stand-ins would be useful.
constexpr size_t fewestPatches = 64;

using Place = std::array<double, 3>;

/// A bound on the distance between a net and the triangles between its corners: that from the
/// bilinear patch, and that patch's twist. With weights it is only known to keep to its hull.
double heightOf(const SurfacePatch& patch) {
    const Net net = classicalNet(patch, Vec3(0));
    if (patch.rational)
        return boxOf(net.points).diagonal();
    const Vec3 a = net.at(0, 0), b = net.at(net.m, 0), c = net.at(0, net.n),
               d = net.at(net.m, net.n);
    double height = 0;
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            const Vec2 t = Vec2(i, j) / Vec2(net.m, net.n);
            height = std::max(
                height, glm::distance(Vec3(net.at(i, j)),
                                      glm::mix(glm::mix(a, b, t.x), glm::mix(c, d, t.x), t.y)));
        }
    }
    return height + glm::length(a - b - c + d) / 4;
}

/// Each loop as a fan. It has no normals, and serves only to be simplified.
StandIn meshOfCorners(const Complex& nets) {
    StandIn made;
    for (const Vec3& corner : nets.corners)
        made.points.push_back({corner, Vec3(0), 0});
    for (const ComplexFace& face : nets.faces) {
        const auto cornerAt = [&](size_t k) {
            return nets.edges[face.loops[0][k].edge].corners[face.loops[0][k].reversed ? 1 : 0];
        };
        for (size_t k = 2; !face.loops.empty() && k < face.loops[0].size(); ++k)
            made.triangles.push_back({cornerAt(0), cornerAt(k - 1), cornerAt(k)});
        // A corner along a side leaves the bilinear patch too, and a loop of two has no triangle.
        if (face.net)
            made.error = std::max(made.error,
                                  face.loops.empty() || face.loops[0].size() < 3
                                      ? boxOf(face.net->net.points).diagonal()
                                      : heightOf(*face.net) * (face.loops[0].size() > 4 ? 2 : 1));
    }
    return made;
}

/// At a pole or a crease a chart may have no normal, or the other side's.
void mendNormals(StandIn& mesh) {
    for (const Triangle& triangle : mesh.triangles) {
        const auto at = [&](size_t k) { return mesh.points[triangle[k]].position; };
        const Vec3 area = glm::cross(at(1) - at(0), at(2) - at(0));
        for (const std::uint32_t point : triangle)
            if (Vec3& normal = mesh.points[point].normal; glm::dot(normal, area) <= 0)
                normal = area == Vec3(0) ? Vec3(0, 0, 1) : glm::normalize(area);
    }
}

/// The sides of triangles that have no other triangle of their face beyond, once each.
std::vector<Line> bordersOf(const StandIn& mesh) {
    const auto placeOf = [&](std::uint32_t point) {
        const Vec3& p = mesh.points[point].position;
        return Place{p.x, p.y, p.z};
    };
    std::set<std::tuple<std::uint32_t, Place, Place>> sides;
    std::set<std::pair<Place, Place>> drawn;
    std::vector<Line> lines;
    for (const bool draws : {false, true}) {
        for (const Triangle& triangle : mesh.triangles) {
            for (size_t k = 0; k < 3; ++k) {
                const std::uint32_t from = triangle[k], to = triangle[(k + 1) % 3],
                                    face = mesh.points[from].piece;
                const Place a = placeOf(from), b = placeOf(to);
                if (!draws)
                    sides.emplace(face, a, b);
                else if (!sides.contains({face, b, a}) &&
                         drawn.emplace(std::min(a, b), std::max(a, b)).second)
                    lines.push_back({from, to});
            }
        }
    }
    return lines;
}

} // namespace

std::vector<StandIn> chainOf(const Complex& nets, std::optional<StandIn> coarse,
                             const RealtimeOptions& options) {
    // A stand-in has no curves, and none of the parameters that a patch's vertices promise.
    const bool hasPatches = !nets.faces.empty() && !nets.faces[0].cell;
    if (!nets.curves.empty() || (hasPatches && options.parameters) ||
        (!coarse && (!hasPatches || nets.faces.size() < fewestPatches)))
        return {};
    const bool hasLines = options.edges && coarse.has_value();
    std::vector<StandIn> meshes = simplified(coarse ? *coarse : meshOfCorners(nets), mostTriangles);
    if (coarse && coarse->triangles.size() <= mostTriangles) {
        mendNormals(*coarse);
        meshes.insert(meshes.begin(), *std::move(coarse));
    }
    if (hasLines)
        for (StandIn& mesh : meshes)
            mesh.lines = bordersOf(mesh);
    std::ranges::stable_sort(meshes, {}, &StandIn::error);
    std::vector<StandIn> chain;
    for (StandIn& mesh : meshes)
        if (mesh.error < HUGE_VAL && (chain.empty() || mesh.claimed() < chain.back().claimed()))
            chain.push_back(std::move(mesh));
    std::ranges::reverse(chain);
    return chain;
}

} // namespace pqtess
