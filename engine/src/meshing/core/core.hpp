#pragma once

// The core of a trimmed face: the cells of a few grids that lie wholly inside its outline. A kernel
// makes their vertices and triangles from the grids' lines, so they need no record each. What is
// left is the rim, which the front triangulates, and which grows only as the root of the whole.
//
//         .---------------------.
//        /   +-+-+-+-+  +--+--+  \        Each panel is one grid, with lines of its own. Its cells
//       |  +-+-+-+-+-+  +--+--+   |       are runs in rows. The rim goes along the outline, between
//        \ +-+-+-+-+-+  +--+     /        the panels, and over any cell that has failed its proof.
//         '---------------------'

#include "geometry/chart.hpp"

#include <pqtess/mesh.hpp>

#include <span>

namespace pqtess {

/// Along u and along v, in rising order. On a closed axis they may run on into the next turn.
using GridLines = std::array<std::vector<double>, 2>;

/// The cells from the first pair of lines up to the second, counted along u and v from the border.
struct CellRange {
    glm::uvec2 from, to;

    glm::uvec2 size() const { return to - from; }
    std::uint64_t count() const { return std::uint64_t{size().x} * size().y; }
    /// Across its longer side.
    std::array<CellRange, 2> halves() const {
        const int cut = size().x >= size().y ? 0 : 1;
        CellRange first = *this, second = *this;
        first.to[cut] = second.from[cut] = from[cut] + size()[cut] / 2;
        return {first, second};
    }
};

/// The columns from one up to another, in one row.
struct RowRun {
    std::uint32_t row, from, to;

    auto operator<=>(const RowRun&) const = default;
};

/// Sorted, and apart from each other.
using Runs = std::vector<RowRun>;

/// From runs in any order, which may touch and overlap.
Runs united(Runs runs);
Runs without(const Runs& runs, const Runs& taken);
/// Those in the rows from one up to another.
std::span<const RowRun> inRows(const Runs& runs, std::uint32_t from, std::uint32_t to);
std::uint64_t countIn(const Runs& runs);

struct Panel {
    GridLines lines;      ///< On ticks.
    bool crossed = false; ///< Whether its cells are cut from (1,0) to (0,1).
    Runs cells{};
    Runs vertices{};                            ///< The corners of those,
    std::vector<std::uint32_t> firstVertices{}; ///< and the number of the first in each run.

    Vec2 uvAt(const glm::uvec2& at) const { return {lines[0][at.x], lines[1][at.y]}; }
    CellRange allCells() const { return {{0, 0}, {lines[0].size() - 1, lines[1].size() - 1}}; }
    /// Requires a corner of one of its cells.
    std::uint32_t vertexAt(const glm::uvec2& at) const;
    /// The least range that has all its cells within this one, which must have some.
    CellRange tightened(const CellRange& range) const;
    /// The two of a cell, counter-clockwise.
    std::array<std::array<glm::uvec2, 3>, 2> trianglesOf(const glm::uvec2& cell) const {
        const glm::uvec2 right(cell.x + 1, cell.y), up(cell.x, cell.y + 1), across = cell + 1U;
        return {{{cell, right, crossed ? up : across}, {crossed ? right : cell, across, up}}};
    }
    /// The corners along its border, in loops that have the cells on their left.
    std::vector<std::vector<glm::uvec2>> border() const;
};

struct Core {
    std::vector<Panel> panels;
    std::uint32_t vertices = 0;
    std::uint64_t triangles = 0;
    Vec3 apex{0};
    double volume = 0;   ///< Between its triangles and that point.
    double distance = 0; ///< That it is proven for.

    /// Drops the panels that have no cells, and numbers the vertices of the others row by row.
    void number();
};

} // namespace pqtess
