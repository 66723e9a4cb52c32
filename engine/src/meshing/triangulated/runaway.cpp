#include "meshing/triangulated/runaway.hpp"

#include "certify/allowance.hpp"
#include "support/limits.hpp"

namespace pqtess {

void refuseRunaway(const MeshingTask& task, const ErrorBudget& budget,
                   const FaceMesher::Forecast& forecast) {
    constexpr double margin = 1.3; // For what the forecast misses.
    const bool isCore = forecast.onGrids / maxCoreTriangles > forecast.listed / maxFaceTriangles;
    const double triangles = isCore ? forecast.onGrids : margin * forecast.listed;
    const std::uint64_t limit = isCore ? maxCoreTriangles : maxFaceTriangles;
    const double excess = triangles / static_cast<double>(limit);
    if (excess <= 1)
        return;
    if (task.options.segments || budget.limitsEdges())
        fail(ErrorKind::Limit,
             "it would get about {:.2g} triangles, past the limit of {} for one face", triangles,
             limit);
    fail(ErrorKind::Limit,
         "this tolerance needs more triangles than the limit of {} for one face; the smallest that "
         "would work is about {:.2g}",
         limit, roundedUp(1.1 * task.tolerance + 1.1 * (excess - 1) * budget.distance));
}

} // namespace pqtess
