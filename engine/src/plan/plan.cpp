#include "plan/plan.hpp"

#include "plan/adaptive.hpp"
#include "sampling/density.hpp"
#include "support/limits.hpp"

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

void sampleEvenly(Plan& plan, const Topology& topology, Segments segments) {
    const auto samplesOf = [&](std::uint32_t count) {
        const auto known = std::ranges::find(plan.evenRuns, count, &gpu::Samples::segments);
        return known != plan.evenRuns.end()
                   ? *known
                   : plan.evenRuns.emplace_back(plan.add(evenTicks(count)));
    };
    const auto segmentsOf = [&](size_t patch, size_t along) {
        return std::max(static_cast<std::uint32_t>(along == 0 ? segments.u : segments.v),
                        plan.surface.patches[patch].fewestSegments[along]);
    };
    std::vector<std::uint32_t> seamSegments(topology.groups());
    for (size_t seam = 0; seam < topology.groups(); ++seam)
        for (const PatchSide& edge : topology.group(seam))
            seamSegments[seam] =
                std::max(seamSegments[seam], segmentsOf(edge.patch, edge.side / 2));

    for (size_t k = 0; k < plan.patches.size(); ++k) {
        const SurfacePatch& patch = plan.surface.patches[k];
        if (patch.degenerate)
            continue;
        gpu::Layout& layout = plan.patches[k];
        layout.u.segments = segmentsOf(k, 0);
        layout.v.segments = segmentsOf(k, 1);
        for (unsigned side = 0; side < 4; ++side) {
            const SideLink& link = patch.sides[side];
            layout.stitches[side].segments = link.pole                ? gpu::none
                                             : link.seam == gpu::none ? 0
                                                                      : seamSegments[link.seam];
        }
        layout = gpu::withEvenKinds(layout);
        layout.u = samplesOf(layout.u.segments);
        layout.v = samplesOf(layout.v.segments);
        for (unsigned side = 0; side < 4; ++side)
            if (gpu::kindOf(layout, side) == gpu::sideStitched)
                layout.stitches[side] = samplesOf(layout.stitches[side].segments);
    }
    for (CurveLayout& curve : plan.curves)
        curve.samples = samplesOf(static_cast<std::uint32_t>(segments.u));
}

/// Gives each patch and curve its place in the mesh, and counts the parts.
void numberVertices(Plan& plan, const Model& model) {
    MeshInfo& info = plan.info;
    const auto count = [&](const std::string& name, const MeshPart& share) {
        if (info.parts.empty() || info.parts.back().name != name ||
            (share.lines > 0 && info.parts.back().triangles > 0))
            info.parts.push_back({name});
        MeshPart& part = info.parts.back();
        part.vertices += share.vertices;
        part.triangles += share.triangles;
        part.lines += share.lines;
        info.vertices += share.vertices;
        info.triangles += share.triangles;
        info.lines += share.lines;
    };
    for (size_t k = 0; k < plan.patches.size(); ++k) {
        gpu::Layout& layout = plan.patches[k];
        layout.flags |= plan.flip ? gpu::windingReversed : 0;
        layout.firstVertex = static_cast<std::uint32_t>(info.vertices);
        layout.firstTriangle = static_cast<std::uint32_t>(info.triangles);
        if (layout.u.segments > 0)
            count(model.patches[k].name(), {{}, verticesOf(layout), trianglesOf(layout), 0});
    }
    for (size_t k = 0; k < plan.curves.size(); ++k) {
        CurveLayout& curve = plan.curves[k];
        curve.firstVertex = static_cast<std::uint32_t>(info.vertices);
        count(model.curves[k].name(), {{}, curve.samples.segments + 1, 0, curve.samples.segments});
    }
    if (info.vertices > maxVertices)
        fail(ErrorKind::Limit, "the mesh would have {} vertices, past the limit of {}",
             info.vertices, maxVertices);
}

void describe(const Plan& plan, const Topology& topology, const MeshOptions& options) {
    const SeamReport& seams = plan.surface.report;
    const char* plural = seams.torn == 1 ? "" : "s";
    if (seams.torn > 0 && options.seams.mode == SeamMode::Seal)
        note(options.onNote,
             "sealed {} torn seam{}; the largest move is {:.3g} ({:.2g}% of the diagonal), sliding "
             "along the seam included",
             seams.torn, plural, seams.largestMove, 100 * seams.largestMove / plan.diagonal);
    else if (seams.torn > 0)
        note(options.onNote,
             "left {} torn seam{} open; the largest gap is {:.3g} ({:.2g}% of the diagonal) at "
             "equal parameters",
             seams.torn, plural, seams.largestGap, 100 * seams.largestGap / plan.diagonal);
    const auto& degenerate = topology.degenerate;
    if (const auto first = std::find(degenerate.begin(), degenerate.end(), true);
        first != degenerate.end())
        note(options.onNote, "left out {} of the patches for having no area; the first is patch {}",
             std::count(first, degenerate.end(), true), first - degenerate.begin());
    if (options.algorithm != Algorithm::Convex && !options.segments)
        note(options.onNote, "the tolerance is proven for the convex algorithm only");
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
    const Bounds bounds = model.bounds();
    const Topology topology = findTopology(model, options.seams.tolerance);
    if (bounds.diagonal() == 0 && (!model.patches.empty() || !model.curves.empty()))
        fail(ErrorKind::Input, "all control points coincide, so there is nothing to tessellate");
    progress.poll();

    Plan plan;
    plan.surface = seal(model, topology, options.seams.mode);
    plan.patches.resize(model.patches.size());
    plan.curves.resize(model.curves.size());
    plan.diagonal = bounds.diagonal();
    plan.algorithm = options.algorithm;
    plan.flip = options.flip;
    plan.info.origin = originFor(bounds);
    plan.info.hasUv = options.uv;

    // Absolute coordinates may be stored as float32 if that takes only a tenth of the tolerance.
    const double tolerance = options.tolerance.value_or(defaultTolerance * plan.diagonal);
    const double absolute = 0x1p-24 * glm::length(plan.info.origin);
    plan.info.fitsFloat32 = absolute <= tolerance / 10;
    if (options.segments) {
        sampleEvenly(plan, topology, *options.segments);
    } else {
        plan.info.tolerance = tolerance;
        sampleAdaptively(plan, topology,
                         {.tolerance = tolerance,
                          .reserved = plan.info.fitsFloat32 ? absolute : 0,
                          .angle = glm::radians(options.angleDegrees.value_or(0))},
                         progress, options.onNote);
    }
    numberVertices(plan, model);
    describe(plan, topology, options);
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
