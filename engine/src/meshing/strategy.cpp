#include "meshing/strategy.hpp"

#include "certify/derivative_bounds.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/poles.hpp"
#include "support/limits.hpp"

namespace pqtess {
namespace {

/// A triangle of a triangulation takes ten times as long to plan as one of a grid. So that is tried
/// only below this many in the whole model, and where a grid's triangles use little of the budget.
constexpr double mostTriangulated = 150'000;
constexpr double wastefulLoad = 0.45;
constexpr double fewestWorthSaving = 4;
/// Cells by the bound on second derivatives, which is several times too high.
constexpr double fewestForGrid = 500;
/// Between weights. From about here, grids take seconds to find and are poor.
constexpr double wildRatio = 30;

/// Whether every line of the net in this direction is straight, but not run through at an even
/// speed. A grid then spends its lines on the speed, which the shape does not need.
bool isUnevenlyRuled(const SurfacePatch& patch, Direction along, double distance) {
    if (patch.net.degree(along) == 1 && !patch.rational)
        return false;
    for (size_t k = 0; k <= patch.net.degree(other(along)); ++k) {
        const Polygon line = patch.net.line(along, k);
        for (const Vec4& point : line)
            if (!(point.w > 0) || distanceToSegment(project(point), project(line.front()),
                                                    project(line.back())) > distance)
                return false;
    }
    return true;
}

/// Whether its weights are wild, or several of its rows collapse into a pole.
bool hasAwkwardParameters(const SurfacePatch& patch) {
    for (unsigned side = 0; side < 4; ++side)
        if (patch.sides[side].pole &&
            coneAtRepeatedPole(classicalNet(patch, middleOf(patch.net)), side))
            return true;
    return patch.rational && weightsSpreadBeyond(patch.net, wildRatio);
}

/// A face that has a chart already has no more to pay for its triangulation, which has fewer
/// triangles, and keeps the surface's own parameters.
bool repaysGrid(const MeshingTask& task, size_t index) {
    const ComplexFace& face = task.complex.faces[index];
    const std::vector<double> unit{0, 1};
    if (task.options.uv && (face.chart->axis(0).knots != unit || face.chart->axis(1).knots != unit))
        return false;
    if (task.options.segments)
        return true;
    const auto [u, v] =
        segmentsByHessian(derivativeBounds(classicalNet(*face.net, middleOf(face.net->net))));

    return u * v / task.budgets[index].distance > fewestForGrid;
}

bool isWasteful(const SurfacePatch& patch, double distance, const GridTrial& trial) {
    const double triangles = 2.0 * trial.segments[0] * trial.segments[1];
    if (trial.modelTriangles >= mostTriangulated)
        return false;
    return (triangles >= fewestWorthSaving && trial.load < triangles * wastefulLoad) ||
           (trial.segments[0] > 2 && isUnevenlyRuled(patch, Direction::U, distance)) ||
           (trial.segments[1] > 2 && isUnevenlyRuled(patch, Direction::V, distance));
}

} // namespace

bool suitsGrid(const MeshingTask& task, size_t index, const std::optional<GridTrial>& trial) {
    const ComplexFace& face = task.complex.faces[index];
    if (!face.net ||
        (!face.loops.empty() && !std::ranges::all_of(face.loops[0], &Use::isWholeSide)))
        return false;
    if (!trial)
        return (!face.chart || repaysGrid(task, index)) &&
               (task.options.segments || !hasAwkwardParameters(*face.net));
    // A triangulation may need four times the triangles, and has a limit that a grid has not.
    if (8.0 * trial->segments[0] * trial->segments[1] > maxFaceTriangles)
        return true;
    return trial->malformed == 0 &&
           !(trial->isFirst && isWasteful(*face.net, task.budgets[index].distance, *trial));
}

Meshing meshFaces(const MeshingTask& task) {
    Meshing meshing{std::vector<FaceMesh>(task.complex.faces.size())};
    for (Strategy* strategy : {meshByGrids, meshByTriangulation})
        meshing = strategy(task, std::move(meshing));
    return meshing;
}

} // namespace pqtess
