#pragma once

// The cell complex of a model: faces, bounded by loops of edges that they share, which meet in
// corners. Patches and trimmed faces look the same here, whether their edges were given or found.

#include "geometry/chart.hpp"
#include "topology/sealing.hpp"

#include <memory>

namespace pqtess {

struct SharedEdge {
    Path path;
    std::array<std::uint32_t, 2> corners{};
    /// If it is a whole seam between patches, its index in Surface::seams.
    std::uint32_t seam = gpu::none;
    std::vector<std::uint32_t> faces{}; ///< Once for each use.
};

struct Use {
    std::uint32_t edge;
    bool reversed = false;
    /// On a patch, the side that it lies along, and whether it is that side at the side's own
    /// speed.
    std::uint8_t side = noSide;
    bool isWholeSide = false;

    static constexpr std::uint8_t noSide = 4;
};

struct ComplexFace {
    /// Null for a patch, whose chart is made only if it is needed, and for a face with no area or a
    /// fault.
    std::shared_ptr<const Chart> chart;
    std::vector<std::vector<Use>> loops;
    /// Whether the face is to the left of its loops as du x dv sees it, where that matters.
    bool onLeft = true;
    bool mayBeRound = false; ///< Whether it is said to lie on a cylinder, cone, sphere or torus.
    double gap = 0;          ///< From approximating its surface or its trims.
    std::string fault;       ///< Why it cannot be meshed; empty if it may be.
};

struct Complex {
    std::vector<ComplexFace> faces; ///< The model's patches, then its faces.
    std::vector<SharedEdge> edges;
    std::vector<Vec3> corners;
};

/// A model with its neighbours found and its seams sealed.
struct JoinedModel {
    Topology topology;
    Surface surface;
    /// Empty while the model is only patches that meet in whole seams; see completeComplex().
    Complex complex;
    std::vector<bool> sewn; ///< For each patch, whether it shares a side in part.
};

/// `bounds` are the unplaced ones.
JoinedModel joinModel(const Model& model, const SeamOptions& options, const Bounds& bounds);

/// Makes the complex if it is still empty.
void completeComplex(JoinedModel& joined);

} // namespace pqtess
