#include "realtime/cells/stand_ins.hpp"

#include "realtime/cells/mesh_points.hpp"
#include "realtime/cells/simplify.hpp"

#include <set>

namespace pqtess {
namespace {

/// One invocation may have to copy them all, and lavapipe ends its loops after 65,535 turns.
constexpr size_t mostTriangles = 8000;

using Place = std::array<double, 3>;

void addFace(const Complex& complex, const TriangleMesh& mesh, std::uint32_t face, bool turned,
             StandIn& made) {
    const auto first = static_cast<std::uint32_t>(made.points.size());
    for (size_t k = 0; k < mesh.points.size(); ++k) {
        const Vec3 normal = normalOrZero(
            mesh.chart->at(chartPlaceOf(*mesh.chart, mesh.points[k]) + Vec2(mesh.points[k].inset)));
        made.points.push_back(
            {sharedPositionOf(complex, mesh, k), turned ? -normal : normal, face});
    }
    for (const auto& [a, b, c] : mesh.triangles) {
        const Triangle& triangle = made.triangles.emplace_back(
            Triangle{first + a, first + (turned ? c : b), first + (turned ? b : c)});
        const auto at = [&](size_t k) { return made.points[triangle[k]].position; };
        const Vec3 area = glm::cross(at(1) - at(0), at(2) - at(0));
        // At a pole or a crease the chart may have no normal, or the other side's.
        for (const std::uint32_t point : triangle)
            if (Vec3& normal = made.points[point].normal; glm::dot(normal, area) <= 0)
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
                                    face = mesh.points[from].face;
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

std::optional<StandIn> standInFor(std::span<const std::uint32_t> faces, const Complex& complex,
                                  std::span<const FaceMesh> meshes,
                                  std::span<const ErrorBudget> budgets,
                                  const std::vector<bool>& turned) {
    StandIn made;
    for (std::uint32_t k = 0; k < faces.size(); ++k) {
        const FaceMesh& mesh = meshes[faces[k]];
        if (mesh.fault || mesh.unproven > 0)
            return std::nullopt;
        if (!mesh.isEmpty())
            addFace(complex, *mesh.triangulation, k, turned[faces[k]], made);
        made.error = std::max(made.error, mesh.isEmpty() ? 0 : budgets[faces[k]].distance);
    }
    return made.triangles.empty() ? std::nullopt : std::optional(std::move(made));
}

std::vector<StandIn> chainOf(std::vector<StandIn> meshes, bool edges) {
    if (meshes.empty())
        return {};
    std::vector<StandIn> coarser = simplified(meshes.front(), mostTriangles);
    std::erase_if(meshes,
                  [](const StandIn& mesh) { return mesh.triangles.size() > mostTriangles; });
    if (edges)
        for (StandIn& mesh : meshes)
            mesh.lines = bordersOf(mesh);
    std::ranges::move(coarser, std::back_inserter(meshes));
    std::ranges::stable_sort(meshes, {}, &StandIn::error);
    std::vector<StandIn> chain;
    for (StandIn& mesh : meshes)
        if (mesh.error < HUGE_VAL && (chain.empty() || mesh.claimed() < chain.back().claimed()))
            chain.push_back(std::move(mesh));
    std::ranges::reverse(chain);
    return chain;
}

} // namespace pqtess
