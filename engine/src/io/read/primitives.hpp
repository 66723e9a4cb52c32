#pragma once

// The primitives of constructive solid geometry, which STEP and IGES both have. Each adds its faces
// to the builder's latest body, as copies of `face`.

#include "io/read/brep_builder.hpp"

namespace pqtess {

/// From the frame's origin. Its side at the far end of y has the length `topX` along x, which is
/// size.x for a block.
void addWedge(BrepBuilder& builder, const Face& face, const Mat4& frame, const Vec3& size,
              double topX);
/// Along z from the centre of its base. Either radius may be 0.
void addFrustum(BrepBuilder& builder, const Face& face, const Mat4& frame, double base, double top,
                double height);
/// A sphere or a torus.
void addWhole(BrepBuilder& builder, const Face& face, const SourceSurface& surface);

} // namespace pqtess
