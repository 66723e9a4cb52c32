#pragma once

#include <pqtess/error.hpp>
#include <pqtess/model.hpp>

#include <cstdint>

namespace pqtess {

/// What to do where q < p has parted two patches that meet at p = q.
enum class SeamMode {
    Seal,  ///< Move both boundaries onto their mean.
    Exact, ///< Keep the surfaces, and the gap.
    /// Move the surfaces as little as keeps them closed, and keeps smooth each join of patches or
    /// curves that bends by under 3 degrees at p = q.
    Smooth
};

struct SeamOptions {
    SeamMode mode = SeamMode::Seal;
    /// Edges this close at p = q form a seam. A share of the model's diagonal, 0 to 0.1.
    double tolerance = 1e-5;
    /// The widest gap across which loose faces are sewn, in the model's units; 0 for none. By
    /// default it is 1/500 of the body where that closes a shell, and else the mesh's tolerance.
    std::optional<double> sewTolerance{};
};

/// Lengths are in model units. Under SeamMode::Smooth it describes the smoothed model.
struct SeamReport {
    std::uint64_t shared = 0;       ///< Seams: curves along which two or more patch edges meet.
    std::uint64_t open = 0;         ///< Patch edges that meet no other.
    std::uint64_t torn = 0;         ///< Seams whose sides have parted.
    std::uint64_t collapsed = 0;    ///< Patch edges that are a single point.
    std::uint64_t inconsistent = 0; ///< Seams between two patches that face opposite ways.
    std::uint64_t nonManifold = 0;  ///< Seams of more than two edges.
    double worstCreaseDegrees = 0;  ///< The largest angle between normals sampled across a seam.
    std::uint64_t bodies = 0;   ///< Solids, and other shells with no open edge. Every copy counts.
    double gapDistance = 0;     ///< The largest distance between the sides of a torn seam.
    double moveDistance = 0;    ///< The farthest that sealing moves a side, or smoothing a surface.
    std::uint64_t smoothed = 0; ///< Seams, poles and joints of curves that are kept smooth.
};

SeamReport inspectSeams(const Model& model, const SeamOptions& options = {});

/// The classical nets of the surface that gets tessellated under these options. `onNote` hears how
/// far that has moved, and of any fold.
Model toClassical(const Model& model, const SeamOptions& options = {},
                  const NoteHandler& onNote = {});

} // namespace pqtess
