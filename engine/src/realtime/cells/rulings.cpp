// On a cylinder or a cone, a cell between two rulings is a ladder of as many rungs as it needs,
// where any other needs the square of that. A triangle without a ruling has one side that spans all
// of it across the rulings. That side is flipped, or on the border is split abreast of the third
// corner. Flips shorten the spans and splits add no new ruling, so this ends.

#include "realtime/cells/rulings.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of a triangle's span: a side that spans less counts as a ruling, since a split would leave a
/// crumb.
constexpr double abreastSpan = 0.05;
/// Of the area of two triangles: a flip leaves each this much, so that none lies along one ruling.
constexpr double leastPart = 1e-4;

/// Returns whether it has changed anything. Coordinate `axis` is constant on a ruling.
bool straighten(CoarseMesh& mesh, std::uint32_t triangle, int axis) {
    const std::array<CoarseMesh::Corner, 3> corners = mesh.triangles()[triangle].corners;
    const std::array uvs =
        inOneTurn(mesh.chart(), std::array{corners[0].uv, corners[1].uv, corners[2].uv});
    const auto spanOf = [&](size_t k) { return std::abs(uvs[k][axis] - uvs[(k + 1) % 3][axis]); };
    const auto [least, k] = std::ranges::minmax({size_t{0}, size_t{1}, size_t{2}}, {}, spanOf);
    if (spanOf(least) <= abreastSpan * spanOf(k) || std::ranges::any_of(uvs, [&](const Vec2& uv) {
            return isFreeAlong(mesh.chart(), uv, axis);
        }))
        return false;
    if (mesh.side(triangle, k).piece.exists())
        return !mesh.splitAbreast(triangle, k, axis).empty();
    std::uint32_t other = 0;
    const auto quad = mesh.quadAround(triangle, k, other);
    if (!quad)
        return false;
    const auto [a, b, c, d] = inOneTurn(
        mesh.chart(), std::array{(*quad)[0].uv, (*quad)[1].uv, (*quad)[2].uv, (*quad)[3].uv});
    return std::abs(b[axis] - d[axis]) < (1 - abreastSpan / 2) * spanOf(k) &&
           std::min(cross(b - a, d - a), cross(d - c, b - c)) >
               leastPart * cross(b - a, c - a) + leastPart * cross(c - a, d - a) &&
           !mesh.flip(triangle, k).empty();
}

} // namespace

void followRulings(CoarseMesh& mesh, double straight) {
    constexpr int mostSweeps = 64; // Each carries a ruling across one triangle at least.
    const Chart& chart = mesh.chart();
    for (int axis = 0; axis < 2 && !chart.affine(); ++axis) {
        const auto isRuling = [&](double at) {
            Vec2 from(0), to(1);
            from[axis] = to[axis] = at;
            return bulgeOf(sideAcross(chart, {chart.at(from).position, from},
                                      {chart.at(to).position, to})) <= straight;
        };
        if (chart.axis(1 - axis).closed ||
            !std::ranges::all_of(std::array{0.1, 0.45, 0.8}, isRuling))
            continue;
        bool hasChanged = true;
        for (int sweep = 0; sweep < mostSweeps && std::exchange(hasChanged, false); ++sweep)
            for (std::uint32_t triangle = 0; triangle < mesh.triangles().size(); ++triangle)
                hasChanged = straighten(mesh, triangle, axis) || hasChanged;
        return;
    }
}

} // namespace pqtess
