#pragma once

// What the triangulation is given for one face, and what it may ask for in return.

#include "certify/error_budget.hpp"
#include "geometry/round_surface.hpp"
#include "meshing/outline/samples.hpp"

#include <pqtess/options.hpp>

#include <fmt/format.h>

namespace pqtess {

/// An edge farther than this from its surface is wrong, not inexact.
inline double widestGapIn(const Complex& complex) {
    constexpr double share = 0.02;
    return share * complex.box.diagonal();
}

/// The ways to mesh a face, in the order in which they are tried.
enum class Attempt {
    Free,
    FromGrid,
    /// The surface has turned out to fold, or to lose its normal. No mesh faces its way there, so
    /// features below the budget are no longer followed.
    Pinched
};

struct FaceTask {
    const Complex& complex;
    std::span<const EdgeSamples> samples;
    const ComplexFace& face;
    std::shared_ptr<const Chart> surface;
    ErrorBudget budget;           ///< Its distance is infinite for an even grid,
    std::optional<Segments> grid; ///< which this gives.
    double widestGap;             ///< An edge that is farther from the surface has left it.
    bool splitsSeams;             ///< Whether no triangle may cross the seam of a closed surface.
    bool maySplit;                ///< Cleared in the end, so that asking stops.
    Attempt attempt;
    std::vector<Chord> forbidden; ///< Sorted. Another face has these.
    bool mayHaveCore = false;
    const RoundSurface* round = nullptr; ///< What its chart is, if that is known.

    /// Whether its loop is the border of its surface. Then nothing needs inverting, and gaps come
    /// out of the budget instead of adding to it.
    bool isUntrimmed() const { return face.net.has_value(); }
    bool isPinched() const { return attempt == Attempt::Pinched; }
    const Chart& chart() const { return *surface; }
    /// Loops that cross by more are wrong, not inexact. That does not depend on the tolerance.
    double widestSliver() const { return widestGap / 8; }
    /// One that is small beside both the surface and the model, whatever the tolerance.
    double fineLength() const { return std::min(1e-3 * chart().box().diagonal(), widestSliver()); }
};

/// "(x, y, z)", for a message.
inline std::string placeText(const Vec3& point) {
    return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z);
}

} // namespace pqtess
