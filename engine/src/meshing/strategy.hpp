#pragma once

// There are two strategies for meshing a face. A grid is quick to plan and streams from a few
// numbers, but needs a face with four sides and parameters that suit its shape. A triangulation
// takes any face, and lists every vertex but those of its core. suitsGrid() alone decides between
// them.

#include "certify/error_budget.hpp"
#include "meshing/face_mesh.hpp"
#include "support/progress.hpp"

#include <pqtess/options.hpp>

namespace pqtess {

struct MeshingTask {
    const Complex& complex;
    std::span<const ErrorBudget> budgets; ///< For each face.
    const MeshOptions& options;
    double tolerance; ///< Of the whole mesh, for messages.
    Progress& progress;
    /// Whether the mesh only lays out something else. Then it lists all its triangles, and is not
    /// searched for crossings.
    bool isDraft = false;
    std::function<bool(size_t)> wants{}; ///< If set, only these faces are triangulated.
};

struct Meshing {
    std::vector<FaceMesh> faces;
    TickTable table{};   ///< For the grids.
    size_t refilled = 0; ///< The faces that had to be triangulated more than once.
};

/// A strategy is given the meshes so far, and returns them with those of its own faces. Faces that
/// share an edge have the same vertices on it, whichever strategies they got.
using Strategy = Meshing(const MeshingTask& task, Meshing soFar);

/// Takes the faces that suit a grid.
Strategy meshByGrids;
/// Takes all that are left, and any grid that has too few samples on an edge for its neighbour.
Strategy meshByTriangulation;

/// What has come of giving a face a grid.
struct GridTrial {
    std::array<std::uint32_t, 2> segments;
    double load;           ///< The sum of its triangles' shares of the budget.
    size_t malformed;      ///< Triangles that are null or face backwards.
    bool isFirst;          ///< Later ones have been refined for their neighbours' sake.
    double modelTriangles; ///< Of all grids together.
};

/// Before a trial this says whether one is worthwhile.
bool suitsGrid(const MeshingTask& task, size_t index, const std::optional<GridTrial>& trial = {});

Meshing meshFaces(const MeshingTask& task);

} // namespace pqtess
