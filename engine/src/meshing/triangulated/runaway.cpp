#include "meshing/triangulated/runaway.hpp"

#include "certify/allowance.hpp"
#include "meshing/tile_choice.hpp"
#include "support/limits.hpp"

namespace pqtess {
namespace {

/// No surface in a box needs many more triangles than a few spheres of that size.
constexpr double trianglesBySize = 50;
constexpr double estimateMargin = 1.3;

/// Whether a face that is too large for tiles would get them at a coarser budget.
bool wouldBeTiled(const MeshingTask& task, size_t index, ErrorBudget budget, double triangles) {
    const double factor = triangles / maxFaceTriangles;
    budget.distance *= factor;
    budget.angle *= std::sqrt(factor);
    budget.longestEdge *= std::sqrt(factor);
    return triangles > maxTiledTriangles && chooseTiles(task, index, budget);
}

} // namespace

void refuseRunaway(const MeshingTask& task, size_t index, const ErrorBudget& budget,
                   const FaceMesher& mesher) {
    const bool followsTolerance = !task.options.segments && !budget.limitsEdges();
    if (followsTolerance &&
        trianglesBySize * mesher.chart().box().diagonal() < budget.distance * maxFaceTriangles)
        return;
    const double triangles = estimateMargin * mesher.expectedTriangles();
    if (triangles <= maxFaceTriangles)
        return;
    const std::uint64_t limit =
        wouldBeTiled(task, index, budget, triangles) ? maxTiledTriangles : maxFaceTriangles;
    if (!followsTolerance)
        fail(ErrorKind::Limit,
             "it would get about {:.2g} triangles, past the limit of {} for one face", triangles,
             limit);
    // The rim around tiles has about the 2/3 power of the triangles of the whole.
    const bool isRim =
        index + 1 < task.complex.faces.size() && task.complex.faces[index + 1].isTile;
    const double excess = std::pow(triangles / static_cast<double>(limit), isRim ? 1.5 : 1);
    fail(ErrorKind::Limit,
         "this tolerance needs more triangles than the limit of {} for one face; the smallest that "
         "would work is about {:.2g}",
         limit, roundedUp(1.1 * task.tolerance + 1.1 * (excess - 1) * budget.distance));
}

} // namespace pqtess
