// The public view of sealing.

#include <pqtess/seams.hpp>

#include "geometry/assembly.hpp"
#include "geometry/conversion.hpp"
#include "support/parallel.hpp"
#include "topology/sampler.hpp"
#include "topology/seam_report.hpp"
#include "topology/shells.hpp"

#include <glm/trigonometric.hpp>

#include <algorithm>

namespace pqtess {
namespace {

/// Whichever way the two patches face.
double creaseOf(const Surface& surface, const PatchSide& a, const PatchSide& b) {
    constexpr int samples = 16;
    const Sampler first(surface.patches[a.patch]);
    const Sampler second(surface.patches[b.patch]);
    const double facing = senseOf(a) == senseOf(b) ? -1 : 1;
    double worst = 0;
    for (int k = 0; k < samples; ++k) {
        const double t = (k + 0.5) / samples;
        worst = std::max(
            worst, angleBetween(first.normalOnSide(a.side, a.reversed ? 1 - t : t),
                                facing * second.normalOnSide(b.side, b.reversed ? 1 - t : t)));
    }
    return glm::degrees(worst);
}

void countShells(const Model& model, const JoinedModel& joined, SeamReport& report) {
    const size_t patches = model.patches.size(), faces = patches + model.faces.size();
    const Shells shells(incidencesOf(model, joined), faces);
    const std::vector<std::uint64_t> copies = copiesOfBodies(model);
    for (size_t k = 0; k < copies.size(); ++k)
        report.bodies += model.bodies[k].solid ? copies[k] : 0;
    std::vector<bool> turned(faces);
    for (std::uint32_t k = 0; k < faces; ++k) {
        const bool present =
            k < patches ? !joined.topology.degenerate[k]
                        : joined.complex.faces[k].chart && joined.complex.faces[k].fault.empty();

        const std::optional<size_t> body =
            k < patches ? std::nullopt : model.faces[k - patches].body;
        if (present && shells.shellOf(k) == k && shells.isClosed(k))
            report.bodies += !body ? 1 : model.bodies[*body].solid ? 0 : copies[*body];
        turned[k] =
            body && (model.bodies[*body].loose || model.bodies[*body].solid) && shells.disagrees(k);
    }
    if (joined.complex.faces.empty())
        return;
    const EdgeCounts counts = shells.count(turned);
    report.open = counts.open;
    report.shared = counts.shared;
    report.nonManifold = counts.manySided;
    report.inconsistent = counts.inconsistent;
}

} // namespace

SeamReport inspectSeams(const Model& model, const SeamOptions& options) {
    JoinedModel joined = joinModel(model, options, unplacedBounds(model));
    const Topology& topology = joined.topology;
    Surface& surface = joined.surface;
    surface.report = measuredReport(model, joined);
    countShells(model, joined, surface.report);
    std::vector<double> creases(topology.groups());
    parallelFor(creases.size(), [&](size_t seam) {
        if (const auto edges = topology.group(seam); edges.size() == 2)
            creases[seam] = creaseOf(surface, edges[0], edges[1]);
    });
    for (const double crease : creases)
        surface.report.worstCreaseDegrees = std::max(surface.report.worstCreaseDegrees, crease);
    return surface.report;
}

Model toClassical(const Model& model, const SeamOptions& options) {
    return toClassical(model, options, {});
}

Model toClassical(const Model& model, const SeamOptions& options, const NoteHandler& onNote) {
    JoinedModel joined = joinModel(model, options, unplacedBounds(model));
    describeSeams(model, joined, options.mode, onNote);
    Surface& surface = joined.surface;
    Model classical = model;
    classical.patches.clear();
    classical.curves.clear();
    for (size_t k = 0; k < model.patches.size(); ++k) {
        SurfacePatch& patch = surface.patches[k];
        Net net = toClassical(std::move(patch.net), patch.ratioU, patch.ratioV);
        classical.patches.emplace_back(static_cast<int>(net.m), static_cast<int>(net.n),
                                       std::move(net.points), Shape{}, Shape{},
                                       model.patches[k].name());
    }
    for (size_t k = 0; k < model.curves.size(); ++k) {
        const SurfaceCurve& curve = surface.curves[k];
        classical.curves.push_back(
            surface.isSmoothed
                ? Curve(toClassical(curve.points, curve.ratio), {}, model.curves[k].name())
                : toClassical(model.curves[k]));
    }
    return classical;
}

} // namespace pqtess
