#pragma once

#include "realtime/stretches.hpp"
#include "topology/smooth/smoother.hpp"

namespace pqtess {

/// What setModel() finds, and later changes keep.
struct Joins {
    Joins() = default;
    Joins(const Model& model, const SeamOptions& options);

    /// Seals or smooths on the host. The model must have the same patches, though they may have
    /// moved.
    Surface surfaceOf(const Model& model, const SeamOptions& options);

    /// Whether all the sides of each seam have one degree.
    bool degreesAgree(const Model& model) const;

    Topology topology;
    std::vector<Stretch> stretches;
    std::unique_ptr<Smoother> smoother; ///< Made when it is first needed. It then serves every q.
    Vec3 origin{0};
};

Model classicalModelOf(const Surface& surface);

} // namespace pqtess
