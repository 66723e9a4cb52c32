#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// The adjacency of a model, which is judged at p = q and so serves every q. The result is for
/// seal(), which gives it its nets and the places of its corners. `box` is the unplaced one.
Complex join(const Model& model, const SeamOptions& options, const BodyFrames& frames,
             std::optional<double> tolerance);

} // namespace pqtess
