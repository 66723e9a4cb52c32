#pragma once

// Seeded solids that Open CASCADE builds, for the readers to be tried on.

#include "support/shapes.hpp"

#include <TopoDS_Shape.hxx>

namespace pqtess::test {

enum class SolidKind { Boolean, Fillet, Sweep, Revolution, Primitives, Assembly };

/// About 20 mm across.
TopoDS_Shape randomSolid(SolidKind kind, Random& random);
/// Drilled blocks in rows: all different, or instances of one.
TopoDS_Shape drilledBlocks(int count, bool instances);

} // namespace pqtess::test
