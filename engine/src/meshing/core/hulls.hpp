#pragma once

// Where the cells of a core are, for the stages that look for triangles but must not make them all.

#include "certify/chart_bounds.hpp"
#include "meshing/face_mesh.hpp"

namespace pqtess {

/// The triangles of some cells lie near the convex hull of the four corners of their range.
struct CellHull {
    CellRange cells;
    std::array<Vec3, 4> corners; ///< v fastest.
    Vec2 sags;                   ///< Their sum says how near. One is from u, and the other from v.

    Bounds box() const;
};

/// Threads may share it.
class CoreHulls {
public:
    explicit CoreHulls(const TriangleMesh& mesh) : chart_(*mesh.chart), bounds_(chart_) {}

    /// The range must have a cell. Both halves of a hull's cells do.
    CellHull of(const Panel& panel, const CellRange& range) const;

private:
    const Chart& chart_;
    ChartBounds bounds_;
};

inline CellRange allCellsOf(const Panel& panel) {
    return {{0, 0}, {panel.lines[0].size() - 1, panel.lines[1].size() - 1}};
}

/// Appends a panel's triangles in a range, with positions of their own.
void appendCells(const Panel& panel, const CellRange& range, TriangleMesh& mesh);

} // namespace pqtess
