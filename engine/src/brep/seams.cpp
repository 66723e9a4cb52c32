// The public view of sealing.

#include <pqtess/seams.hpp>

#include "brep/sampler.hpp"
#include "brep/sealing.hpp"
#include "brep/seam_report.hpp"
#include "brep/shells.hpp"
#include "geometry/assembly.hpp"
#include "support/parallel.hpp"

#include <glm/trigonometric.hpp>

#include <algorithm>

namespace pqtess {
namespace {

/// Whichever way the two patches face.
double creaseOf(const Complex& complex, const Use& a, const Use& b) {
    constexpr int samples = 16;
    const Sampler first(*complex.faces[a.face].net);
    const Sampler second(*complex.faces[b.face].net);
    const double facing = a.reversed == b.reversed ? -1 : 1;
    double worst = 0;
    for (int k = 0; k < samples; ++k) {
        const double t = (k + 0.5) / samples;
        worst = std::max(
            worst,
            angleBetween(first.normalOnSide(a.side, a.isAgainstSide() ? 1 - t : t),
                         facing * second.normalOnSide(b.side, b.isAgainstSide() ? 1 - t : t)));
    }
    return glm::degrees(worst);
}

/// Solids, and other shells that are closed, with every copy counted.
std::uint64_t countBodies(const Complex& complex, std::span<const ShellMember> members,
                          std::span<const std::uint64_t> copies) {
    std::uint64_t bodies = 0;
    for (size_t k = 0; k < copies.size(); ++k)
        bodies += complex.bodies[k].solid ? copies[k] : 0;
    for (size_t k = 0; k < members.size(); ++k) {
        const std::optional<size_t> body = complex.faces[k].body;
        if (complex.faces[k].hasSurface() && members[k].shell == k && members[k].isClosed)
            bodies += !body ? 1 : complex.bodies[*body].solid ? 0 : copies[*body];
    }
    return bodies;
}

} // namespace

SeamReport inspectSeams(const Model& model, const SeamOptions& options) {
    const Complex complex = makeComplex(model, options);
    SeamReport report = measuredReport(model, complex);
    const std::vector<ShellMember> members =
        findShells(complex, [&](const Use& use) { return givenSense(complex, use); });
    report.bodies = countBodies(complex, members, copiesOfBodies(model));

    // A seam that was left torn still counts as one, and its sides not as open.
    std::vector<std::span<const Use>> edges;
    edges.reserve(complex.edges.size());
    for (const Edge& edge : complex.edges)
        edges.emplace_back(edge.uses);
    size_t tornSides = 0;
    for (size_t k = 0; options.mode == SeamMode::Exact && k < complex.sealing.tears.size(); ++k)
        tornSides += edges.emplace_back(complex.sealing.tears[k]).size();
    const SenseOfUse orientedSense = [&](const Use& use) {
        return givenSense(complex, use) !=
               (complex.isAlwaysOriented(complex.faces[use.face]) && members[use.face].disagrees);
    };
    EdgeCounts counts;
    for (const std::span<const Use> uses : edges)
        counts.add(uses, orientedSense);
    report.open = counts.open - tornSides;
    report.shared = counts.shared;
    report.nonManifold = counts.manySided;
    report.inconsistent = counts.inconsistent;

    std::vector<double> creases(edges.size() + 1);
    parallelFor(edges.size(), [&](size_t k) {
        if (edges[k].size() == 2 && std::ranges::all_of(edges[k], &Use::isWholeSide))
            creases[k] = creaseOf(complex, edges[k][0], edges[k][1]);
    });
    report.worstCreaseDegrees = std::ranges::max(creases);
    return report;
}

Model toClassical(const Model& model, const SeamOptions& options, const NoteHandler& onNote) {
    const Complex complex = makeComplex(model, options);
    if (onNote)
        for (const Diagnostic& found : diagnoseSeams(model, complex, options.mode))
            onNote(found);
    return sealedModel(complex, model);
}

} // namespace pqtess
