#include "plan/plan.hpp"

#include "geometry/assembly.hpp"
#include "plan/listings.hpp"
#include "plan/notes.hpp"
#include "sampling/curve_sampling.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"
#include "topology/seam_report.hpp"

#include <glm/trigonometric.hpp>

#include <algorithm>

namespace pqtess {
namespace {

constexpr double defaultTolerance = 1.0 / 5000; // Of the diagonal.

void checkOptions(const MeshOptions& options) {
    if (options.segments && (options.tolerance || options.angleDegrees))
        fail(ErrorKind::Input, "give either segments, or a tolerance and an angle, not both");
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

const std::string& nameOf(const Model& model, const Face& face) {
    return face.name.empty() && face.body ? model.bodies[*face.body].name : face.name;
}

/// Gives each patch, face and curve its place in the mesh, and counts the parts.
void numberVertices(Plan& plan, const Model& model) {
    MeshInfo& info = plan.info;
    const auto count = [&](const MeshPart& share) {
        const MeshPart* last = info.parts.empty() ? nullptr : &info.parts.back();
        if (!last || last->name != share.name || last->colour != share.colour ||
            last->body != share.body || (share.lines > 0 && last->triangles > 0))
            info.parts.push_back({share.name, 0, 0, 0, share.colour, share.body});
        MeshPart& part = info.parts.back();
        part.vertices += share.vertices;
        part.triangles += share.triangles;
        part.lines += share.lines;
        info.vertices += share.vertices;
        info.triangles += share.triangles;
        info.lines += share.lines;
    };
    for (size_t k = 0; k < plan.layouts.size(); ++k) {
        gpu::Layout& layout = plan.layouts[k];
        layout.firstVertex = static_cast<std::uint32_t>(info.vertices);
        layout.firstTriangle = static_cast<std::uint32_t>(info.triangles);
        const Listing* listing = plan.listingOf(k);
        if (!listing && layout.u.segments == 0)
            continue;
        const std::uint64_t vertices = listing ? listing->vertices.size() : verticesOf(layout);
        const std::uint64_t triangles = listing ? listing->triangles.size() : trianglesOf(layout);
        const bool isPatch = k < plan.modelPatches;
        const size_t index = isPatch ? k : k - plan.modelPatches;
        count(isPatch ? MeshPart{model.patches[k].name(), vertices, triangles}
                      : MeshPart{nameOf(model, model.faces[index]), vertices, triangles, 0,
                                 model.faces[index].colour, model.faces[index].body});
        info.faces.push_back({info.triangles, static_cast<std::uint32_t>(index), isPatch});
    }
    for (size_t k = 0; k < plan.curves.size(); ++k) {
        CurveLayout& curve = plan.curves[k];
        curve.firstVertex = static_cast<std::uint32_t>(info.vertices);
        count({model.curves[k].name(), curve.samples.segments + 1, 0, curve.samples.segments});
    }
    if (info.vertices > maxVertices)
        fail(ErrorKind::Limit, "the mesh would have {} vertices, past the limit of {}",
             info.vertices, maxVertices);
}

/// The spacing of float32 at the farthest corner of a box.
double resolutionIn(const Bounds& box) {
    const Vec3 origin = originFor(box);
    return 0x1p-23 * glm::length(glm::max(glm::abs(box.min - origin), glm::abs(box.max - origin)));
}

/// Also sets what the plan says of the accuracy.
Accuracy accuracyFor(const Model& model, const MeshOptions& options, const Bounds& unplaced,
                     Plan& plan) {
    MeshInfo& info = plan.info;
    const Bounds placed = model.nodes.empty() ? unplaced : model.bounds();
    double stretch = 1;
    for (const Mat4& world : worldTransforms(model.nodes))
        stretch = std::max(stretch, stretchOf(world));
    // Absolute coordinates may be stored as float32 if that takes only a tenth of the tolerance.
    const double tolerance = options.tolerance.value_or(defaultTolerance * placed.diagonal());
    const double absolute = 0x1p-24 * glm::length(originFor(placed));
    const double placing = model.nodes.empty() ? 0 : resolutionIn(placed);
    info.origin = originFor(unplaced);
    plan.placedOrigin = originFor(placed);
    info.fitsFloat32 = absolute <= tolerance / 10;
    info.tolerance = options.segments ? 0 : tolerance;
    const double reserved = placing + (info.fitsFloat32 ? absolute : 0);
    return {tolerance,
            stretch,
            reserved,
            glm::radians(options.angleDegrees.value_or(0)),
            std::max(resolutionIn(unplaced), reserved / stretch),
            info.origin,
            plan.diagonal};
}

void sampleCurves(Plan& plan, const Surface& surface, std::span<const Goal> goals,
                  Progress& progress) {
    std::vector<std::vector<Tick>> curves(plan.curves.size());
    parallelFor(curves.size(), [&](size_t k) {
        curves[k] =
            inItem("curve", k, [&] { return sampleCurve(surface.curves[k], goals[k], progress); });
    });
    for (size_t k = 0; k < curves.size(); ++k)
        plan.curves[k].samples = plan.add(curves[k]);
}

GridOutcome sampleGrids(Plan& plan, const JoinedModel& joined, const MeshOptions& options,
                        const std::vector<Goal>& goals, Progress& progress) {
    if (options.segments)
        return sampleEvenly(plan, joined, *options.segments);
    if (auto coarse = sampleCoarsely(plan, joined, goals, progress))
        return std::move(*coarse);
    return sampleAdaptively(plan, joined, goals, progress);
}

/// Turns the grids, and drops those that were given up.
void finishGrids(Plan& plan, const GridOutcome& grids, const std::vector<bool>& turned) {
    for (size_t k = 0; k < plan.modelPatches; ++k) {
        plan.surface.patches[k].flipped = turned[k];
        plan.layouts[k].flags |= turned[k] ? gpu::windingReversed : 0;
        if (grids.irregular[k])
            plan.layouts[k] = {};
    }
}

} // namespace

gpu::Samples Plan::add(std::span<const Tick> samples) {
    if (ticks.size() + samples.size() > maxVertices)
        fail(ErrorKind::Limit, "the mesh would have more vertices than the limit of {}",
             maxVertices);
    const auto first = static_cast<std::uint32_t>(ticks.size());
    ticks.insert(ticks.end(), samples.begin(), samples.end());
    return {first, static_cast<std::uint32_t>(samples.size() - 1)};
}

Plan makePlan(const Model& model, const MeshOptions& options, Progress& progress) {
    checkOptions(options);
    progress.report(0);
    const Bounds bounds = unplacedBounds(model);
    JoinedModel joined = joinModel(model, options.seams, bounds);
    if (!options.keepGoing)
        reportFaults(model, joined.complex, options);
    if (bounds.diagonal() == 0 && !model.empty())
        fail(ErrorKind::Input, "all control points coincide, so there is nothing to tessellate");
    progress.poll();

    Plan plan;
    plan.modelPatches = model.patches.size();
    plan.layouts.resize(model.patches.size() + model.faces.size());
    plan.curves.resize(model.curves.size());
    plan.diagonal = bounds.diagonal();
    plan.algorithm = options.algorithm;
    plan.info.hasUv = options.uv;
    plan.info.metresPerUnit = model.metresPerUnit;
    plan.info.up = model.up;
    plan.info.nodes = model.nodes;

    const Accuracy accuracy = accuracyFor(model, options, bounds, plan);
    const std::vector<Goal> goals =
        options.segments ? std::vector(plan.layouts.size(), Goal{HUGE_VAL, 0, accuracy.resolution})
                         : goalsFor(joined, model.faces.size(), accuracy);
    GridOutcome grids = sampleGrids(plan, joined, options, goals, progress);
    if (!options.segments)
        sampleCurves(plan, joined.surface, std::span(goals).subspan(plan.layouts.size()), progress);
    std::vector<FaceMesh> meshes;
    if (!model.faces.empty() || std::ranges::count(grids.irregular, true) > 0)
        meshes = meshIrregular(joined, grids, goals, options, plan.diagonal, progress);
    plan.info.failedFaces = reportFaults(model, joined.complex, options);
    for (size_t k = plan.modelPatches; k < meshes.size(); ++k)
        plan.info.gap =
            std::max(plan.info.gap, accuracy.stretch * (meshes[k].gap + meshes[k].excess +
                                                        joined.complex.faces[k].gap));

    plan.flawed = grids.misshapen;
    for (const FaceMesh& mesh : meshes)
        plan.flawed += mesh.flawed;
    const Orientation orientation = orient(model, joined, meshes, options);
    plan.info.openEdges = orientation.edges.open;
    describeSeams(model, joined, options.seams.mode, options.onNote);
    describeMesh(model, joined, grids, meshes, orientation.edges, options);
    plan.surface = std::move(joined.surface);
    finishGrids(plan, grids, orientation.turned);
    addListings(plan, joined.complex, std::move(meshes), orientation.turned);
    numberVertices(plan, model);
    progress.setVertices(plan.info.vertices);
    return plan;
}

Vec3 originFor(const Bounds& bounds) {
    return glm::length(bounds.centre()) > 8 * bounds.diagonal() ? bounds.centre() : Vec3(0);
}

std::uint64_t verticesOf(const gpu::Layout& layout) {
    std::uint64_t count = std::uint64_t{gpu::gridColumns(layout)} * gpu::gridRows(layout);
    for (unsigned side = 0; side < 4; ++side)
        count += gpu::sideVertices(layout, side);
    return count;
}

std::uint64_t trianglesOf(const gpu::Layout& layout) {
    std::uint64_t count =
        2 * std::uint64_t{gpu::gridColumns(layout) - 1} * (gpu::gridRows(layout) - 1);
    for (unsigned side = 0; side < 4; ++side)
        count += gpu::sideTriangles(layout, side);
    return count;
}

} // namespace pqtess
