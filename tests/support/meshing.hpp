#pragma once

// The whole guarantee of a mesh, as one check.

#include "support/catch.hpp"
#include "support/measures.hpp"
#include "support/splines.hpp"

namespace pqtess::test {

struct Meshed {
    Mesh mesh;
    std::string notes;
    Solid solid;
};

inline Meshed meshWithNotes(const Model& model, MeshOptions options) {
    std::string notes;
    options.onNote = [&](const std::string& note) { notes += note + "\n"; };
    Mesh mesh = Tessellator({.backend = Backend::Cpu}).tessellate(model, options);
    const Solid solid(facetsOf(mesh));
    return {std::move(mesh), notes, solid};
}

inline bool isFlawless(const Mesh& mesh) {
    return std::ranges::count(mesh.info.diagnostics, Severity::Flaw, &Diagnostic::severity) == 0;
}

/// Within the tolerance, a manifold, and with no triangle null or backwards.
inline Meshed checkGuarantee(const Model& model, double tolerance, SeamMode mode = SeamMode::Seal) {
    Meshed made = meshWithNotes(model, {.tolerance = tolerance, .seams = {mode}, .uv = true});
    const Fit fit = fitOf(made.mesh, toClassical(model, {mode}));
    CAPTURE(tolerance, made.mesh.triangles.size(), made.notes);
    CHECK(fit.distance <= tolerance + made.mesh.info.gap);
    CHECK(made.mesh.info.gap <= tolerance / 10);
    CHECK(fit.backwards == 0);
    CHECK(made.solid.nullTriangles == 0);
    CHECK(made.solid.badEdges == 0);
    return made;
}

} // namespace pqtess::test
