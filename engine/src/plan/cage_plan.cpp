#include "plan/cage_plan.hpp"

#include "certify/allowance.hpp"
#include "geometry/assembly.hpp"
#include "meshing/diagnose.hpp"
#include "meshing/triangle_limit.hpp"
#include "plan/cage_lists.hpp"
#include "plan/numbering.hpp"
#include "support/diagnostics.hpp"

#include <glm/trigonometric.hpp>

namespace pqtess {
namespace {

/// Throws if float32 cannot keep the tolerance.
ErrorBudget budgetOfCage(const Model& model, const Bounds& box, const MeshOptions& options,
                         double tolerance) {
    const Vec3 origin = originFor(box);
    double lost = 0;
    for (const Patch& patch : model.patches)
        lost = std::max(lost, roundingAllowance(bicubicOf(patch), origin));
    const double reserved = absoluteRounding(box, tolerance).value_or(0),
                 resolution = std::max(resolutionIn(box, origin), reserved);
    if (tolerance < 2 * lost)
        fail(ErrorKind::Limit,
             "the tolerance {} is finer than float32 can honour for this model; the smallest that "
             "would work is {:.2g}",
             tolerance, roundedUp(2 * lost));
    const ErrorBudget budget{tolerance - lost - reserved,
                             glm::radians(options.angleDegrees.value_or(0)), resolution,
                             options.maxEdge.value_or(HUGE_VAL) - 2 * (lost + reserved),
                             std::min(tolerance, defaultTolerance * box.diagonal())};
    checkLongestEdge(budget, options);
    return budget;
}

/// Those of the cage that have one face which is no hole, and those that have over two.
EdgeCounts edgesOfCage(const CageSurface& surface) {
    std::vector<std::uint32_t> uses(surface.topology().size());
    for (const HalfEdge& half : surface.topology().halfEdges)
        uses[half.edge] += surface.cage().faces[half.face].isHole ? 0U : 1U;
    EdgeCounts counts;
    for (std::uint32_t h = 0; h < uses.size(); ++h) {
        counts.open += uses[h] == 1 ? 1U : 0U;
        counts.manySided += uses[h] > 2 ? 1U : 0U;
        counts.inconsistent += uses[h] == 2 && surface.topology()[h].twin == gpu::none ? 1U : 0U;
    }
    return counts;
}

} // namespace

Plan planCage(const Model& model, const MeshOptions& options, Progress& progress) {
    const Bounds box = model.bounds();
    const double tolerance = toleranceFor(options, box.diagonal(), [&](double tried) {
                                 const ErrorBudget budget =
                                     budgetOfCage(model, box, options, tried);
                                 double total = 0;
                                 for (const PtexMesh& face :
                                      meshCage({model, tried, options.uv}, budget, progress).faces)
                                     total += static_cast<double>(face.triangles());
                                 return total;
                             }).value_or(defaultTolerance * box.diagonal());
    const ErrorBudget budget = budgetOfCage(model, box, options, tolerance);
    const CageSurface surface(model, tolerance, options.uv);
    CageMesh mesh = meshCage(surface, budget, progress);

    Plan plan;
    plan.diagonal = box.diagonal();
    plan.info = {.origin = originFor(box),
                 .tolerance = tolerance,
                 .fitsFloat32 = absoluteRounding(box, tolerance).has_value(),
                 .hasUv = options.uv,
                 .parts = {},
                 .gap = surface.model().gap,
                 .metresPerUnit = model.metresPerUnit,
                 .up = model.up,
                 .diagnostics = model.diagnostics,
                 .bodies = model.bodies};
    plan.placedOrigin = plan.info.origin;
    for (const PtexMesh& face : mesh.faces) {
        plan.sources.push_back(
            {static_cast<std::uint32_t>(model.subdivision->limit->firstPatches[face.face]), true});
        plan.malformed += face.count(&PtexFlaws::malformed);
    }
    for (const auto& [kind, member] : {std::pair(code::malformedTriangles, &PtexFlaws::malformed),
                                       {code::unprovenTriangles, &PtexFlaws::unproven}}) {
        std::uint64_t count = 0;
        for (const PtexMesh& face : mesh.faces)
            count += face.count(member);
        if (count == 0)
            continue;
        const auto first = static_cast<size_t>(
            std::ranges::find_if(
                mesh.faces, [own = member](const PtexMesh& face) { return face.count(own) > 0; }) -
            mesh.faces.begin());
        plan.info.diagnostics.push_back(diagnostic(kind, count, "{} face {} of the cage",
                                                   troubleOfTriangles(kind, count),
                                                   mesh.faces[first].face));
        plan.info.diagnostics.back().patch = plan.sources[first].index;
    }
    const EdgeCounts edges = edgesOfCage(surface);
    plan.info.openEdges = edges.open;
    diagnoseOpenSurface(edges, false, plan.info.diagnostics);
    announce(model, plan.info.diagnostics, options);

    addCageLists(surface, mesh, options.flip, plan);
    const std::shared_ptr<const CagePaint> paint = CagePaint::of(model);
    numberVertices(plan, model, options.faceIds, paint.get());
    if (plan.info.hasColours) {
        std::vector<std::pair<std::uint32_t, std::uint32_t>>
            places; // The first patch, and the ptex face.
        places.reserve(mesh.faces.size());
        for (const PtexMesh& face : mesh.faces)
            places.emplace_back(plan.sources[places.size()].index, face.ptex);
        plan.colourAt = [paint, places](size_t item, const Vec2f& uv) {
            return paint->colourOnPtex(places[item].first, places[item].second, uv);
        };
    }
    return plan;
}

} // namespace pqtess
