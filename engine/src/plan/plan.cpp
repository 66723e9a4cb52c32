#include "plan/plan.hpp"

#include "meshing/curve_sampling.hpp"
#include "meshing/diagnose.hpp"
#include "meshing/ptex/cage_surface.hpp"
#include "meshing/triangle_limit.hpp"
#include "plan/cage_plan.hpp"
#include "plan/numbering.hpp"
#include "support/limits.hpp"

namespace pqtess {
namespace {

void checkOptions(const MeshOptions& options) {
    if (options.segments && (options.tolerance || options.angleDegrees))
        fail(ErrorKind::Input, "give either segments, or a tolerance and an angle, not both");
    if (options.segments && (options.maxEdge || options.maxTriangles))
        fail(ErrorKind::Input, "give either segments, or a limit on edges or triangles, not both");
    if (options.maxEdge && !(*options.maxEdge > 0 && std::isfinite(*options.maxEdge)))
        fail(ErrorKind::Input, "the longest edge, {}, must be a positive number", *options.maxEdge);
    if (options.segments) {
        for (const int segments : {options.segments->u, options.segments->v}) {
            if (segments < 1)
                fail(ErrorKind::Input, "{} segments are too few: the least is 1", segments);
            if (segments > static_cast<int>(maxSegments))
                fail(ErrorKind::Limit, "{} segments are past the limit of {} a direction", segments,
                     maxSegments);
        }
    }
    if (options.tolerance && !(*options.tolerance > 0 && std::isfinite(*options.tolerance)))
        fail(ErrorKind::Input, "the tolerance {} must be a positive number", *options.tolerance);
    if (options.angleDegrees && !(*options.angleDegrees > 0 && *options.angleDegrees <= 180))
        fail(ErrorKind::Input, "the angle {} must be above 0 and at most 180 degrees",
             *options.angleDegrees);
    if (!(options.creaseDegrees >= 0 && options.creaseDegrees <= 180))
        fail(ErrorKind::Input, "the crease angle {} is outside 0 to 180 degrees",
             options.creaseDegrees);
}

Plan planComplex(const Model& model, const MeshOptions& options, Progress& progress) {
    const Complex complex = makeComplex(model, options.seams, options.tolerance);
    refuseFaults(complex, {}, options);
    const Accuracy accuracy =
        accuracyFor(model, complex, options, toleranceFor(model, complex, options, progress));
    const std::vector<ErrorBudget> budgets = budgetsFor(complex, accuracy, options, progress);
    const MeshingTask task{complex, budgets, options, accuracy.tolerance, progress};
    Meshing meshing = meshFaces(task);
    refuseFaults(complex, meshing.faces, options);
    const std::vector<std::vector<Tick>> curves = sampleCurves(task);
    const Orientation orientation = orient(complex, meshing, options);
    const std::vector<Diagnostic> diagnostics =
        diagnose(model, complex, meshing.faces, orientation, options);
    announce(model, diagnostics, options);
    return numberMesh(
        {model, complex, options, accuracy, meshing, curves, orientation, diagnostics});
}

} // namespace

Plan makePlan(const Model& model, const MeshOptions& options, Progress& progress) {
    checkOptions(options);
    progress.report(0);
    Plan plan = (isMeshedAsCage(model, options) ? planCage : planComplex)(model, options, progress);
    progress.setVertices(plan.info.vertices);
    return plan;
}

} // namespace pqtess
