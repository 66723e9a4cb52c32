// Over a rectangle of w by h, a surface is within (w^2 |Suu| + h^2 |Svv|) / 8 of the bilinear patch
// through its corners, and a quarter of the side for each jump of its slope. That patch lies in the
// hull of the corners. So the vertices are that near to the hull, and the triangles between them
// too.

#include "meshing/core/hulls.hpp"

namespace pqtess {

Bounds CellHull::box() const {
    Bounds box = emptyBox;
    for (const Vec3& corner : corners)
        include(box, corner);
    return {box.min - (sags.x + sags.y), box.max + (sags.x + sags.y)};
}

CellHull CoreHulls::of(const Panel& panel, const CellRange& range) const {
    const CellRange cells = panel.tightened(range);
    const Vec2 low = panel.uvAt(cells.from), high = panel.uvAt(cells.to), size = high - low;
    const LocalBounds local = bounds_.overSpans({low, high});
    const auto at = [&](double u, double v) { return chart_.at({u, v}).position; };
    return {cells,
            {at(low.x, low.y), at(low.x, high.y), at(high.x, low.y), at(high.x, high.y)},
            size *
                (size * Vec2(local.inSpans.uu, local.inSpans.vv) / 8.0 + local.slopeJumps() / 4.0)};
}

void appendCells(const Panel& panel, const CellRange& range, TriangleMesh& mesh) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (std::uint32_t j = range.from.y; j <= range.to.y; ++j)
        for (std::uint32_t i = range.from.x; i <= range.to.x; ++i)
            mesh.positions.push_back(mesh.chart->at(panel.uvAt({i, j})).position);
    const auto indexOf = [&](const glm::uvec2& at) {
        return first + (at.y - range.from.y) * (range.size().x + 1) + at.x - range.from.x;
    };
    for (const auto& [row, from, to] : inRows(panel.cells, range.from.y, range.to.y))
        for (std::uint32_t i = std::max(from, range.from.x); i < std::min(to, range.to.x); ++i)
            for (const auto& [a, b, c] : panel.trianglesOf({i, row}))
                mesh.triangles.push_back({indexOf(a), indexOf(b), indexOf(c)});
}

} // namespace pqtess
