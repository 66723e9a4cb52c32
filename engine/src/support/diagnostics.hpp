#pragma once

#include <pqtess/diagnostic.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <span>
#include <vector>

namespace pqtess {

/// A kind of diagnostic. Each has a row in docs/diagnostics.md, which a test checks.
struct Code {
    const char* name;
    Severity severity;
};

namespace code {
inline constexpr Code reading{"reading", Severity::Note};
inline constexpr Code assumedUnit{"assumed-unit", Severity::Note};
inline constexpr Code repairedInput{"repaired-input", Severity::Note};
inline constexpr Code hiddenLeftOut{"hidden", Severity::Note};
inline constexpr Code unreadItem{"unread-item", Severity::Flaw};
inline constexpr Code damagedInput{"damaged-input", Severity::Flaw};
inline constexpr Code failedFace{"failed-face", Severity::Flaw};
inline constexpr Code noArea{"no-area", Severity::Note};
inline constexpr Code lostBody{"lost-body", Severity::Flaw};
inline constexpr Code sealedSeams{"sealed-seams", Severity::Note};
inline constexpr Code tornSeams{"torn-seams", Severity::Flaw};
inline constexpr Code smoothedJoins{"smoothed-joins", Severity::Note};
inline constexpr Code degreeLimit{"degree-limit", Severity::Note};
inline constexpr Code foldedPatch{"folded-patch", Severity::Flaw};
inline constexpr Code openSurface{"open-surface", Severity::Note};
inline constexpr Code openSolid{"open-solid", Severity::Flaw};
inline constexpr Code crossedLoops{"crossed-loops", Severity::Flaw};
inline constexpr Code malformedTriangles{"malformed-triangles", Severity::Flaw};
inline constexpr Code unprovenTriangles{"unproven-triangles", Severity::Flaw};
inline constexpr Code unprovenAlgorithm{"unproven-algorithm", Severity::Flaw};
inline constexpr Code selfIntersection{"self-intersection", Severity::Flaw};
inline constexpr Code unsearchedGrid{"unsearched-grid", Severity::Flaw};
inline constexpr Code angleNotKept{"angle-not-kept", Severity::Note};
inline constexpr Code curvesLeftOut{"curves-left-out", Severity::Note};
inline constexpr Code gpuFailed{"gpu-failed", Severity::Note};
inline constexpr Code nonManifoldCage{"non-manifold-cage", Severity::Note};
inline constexpr Code doubledVertices{"doubled-vertices", Severity::Note};
} // namespace code

template <class... Args>
Diagnostic diagnostic(const Code& kind, std::uint64_t count, fmt::format_string<Args...> format,
                      Args&&... args) {
    return {kind.name, kind.severity, fmt::format(format, std::forward<Args>(args)...), {}, {},
            {},        count};
}

inline void tell(const NoteHandler& handler, const Diagnostic& found) {
    if (handler)
        handler(found);
}

inline std::vector<Diagnostic> flawsAmong(std::span<const Diagnostic> all) {
    std::vector<Diagnostic> flaws;
    std::ranges::copy_if(all, std::back_inserter(flaws),
                         [](const Diagnostic& one) { return one.severity == Severity::Flaw; });
    return flaws;
}

inline const char* pluralOf(std::uint64_t count) {
    return count == 1 ? "" : "s";
}

} // namespace pqtess
