#pragma once

// What a face asks of a grid, at the nodes of a coarse one. It only guides the choice of lines:
// which cells stay is up to their proof.

#include "certify/error_budget.hpp"
#include "certify/face_certifier.hpp"
#include "meshing/cell_model.hpp"
#include "meshing/core/coverage.hpp"

namespace pqtess {

/// What the stages of a core are given.
struct CoreTask {
    CoreTask(const Chart& surface, FaceCertifier& certifier, const ErrorBudget& ofFace);

    const Chart& chart;
    const RoundSurface* round; ///< What the chart is, if its triangles are certified on that.
    ChartBounds* bounds;       ///< Null if it is round or flat.
    ErrorBudget budget;        ///< For a cell that is proven.
    bool isProvable = true;

    /// Whether the cells of a row can all be alike.
    bool hasEvenRows() const { return bounds == nullptr; }
};

/// Of the budget: what a cell may use. The rim's triangle on the same edge needs the rest.
inline constexpr double cellShare = 0.97;

struct Probes {
    struct Node {
        /// Of a cell that is one unit of the parameters wide, by whether it is crossed.
        std::array<CellModel, 2> models{};
        std::array<Vec2, 2> demands{}; ///< Their lines for a unit along u and v, roughly.
        double triangles = 0;          ///< That the front would make in such a cell.
    };

    GridLines lines;           ///< Even, over the box of the face.
    std::vector<Node> nodes;   ///< Row after row. Those far from the face ask for nothing.
    std::vector<double> areas; ///< For each cell, roughly that of the face in it.

    glm::uvec2 size() const { return glm::uvec2(lines[0].size(), lines[1].size()) - 1U; }
    const Node& nodeAt(const glm::uvec2& at) const { return nodes[at.y * lines[0].size() + at.x]; }
    double areaAt(const glm::uvec2& cell) const {
        return areas[size_t{cell.y} * size().x + cell.x];
    }
    std::array<const Node*, 4> cornersOf(const glm::uvec2& cell) const {
        return {&nodeAt(cell), &nodeAt({cell.x + 1, cell.y}), &nodeAt({cell.x, cell.y + 1}),
                &nodeAt(cell + 1U)};
    }
    /// That the front would make in a cell.
    double trianglesAt(const glm::uvec2& cell) const;
};

/// Roughly the segments along u and v that a grid over a box would have.
Vec2 segmentsOver(const Chart& chart, const ErrorBudget& budget, const std::array<Vec2, 2>& box);

Probes probeFace(const CoreTask& task, const Coverage& coverage);

} // namespace pqtess
