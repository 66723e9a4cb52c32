#pragma once

#include "meshing/outline/outline.hpp"

namespace pqtess {

/// Triangles between the vertices of an outline on a cylinder or a cone, counter-clockwise in its
/// parameters. Empty unless every ruling meets the face in one piece. The outline learns on which
/// side its face is.
std::vector<Triangle> stripIn(Outline& outline);

} // namespace pqtess
