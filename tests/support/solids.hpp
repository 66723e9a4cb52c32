#pragma once

// Seeded solids that Open CASCADE builds, for the readers to be tried on.

#include "support/shapes.hpp"

#include <TopoDS_Shape.hxx>

namespace pqtess::test {

enum class SolidKind {
    Boolean,
    Fillet,
    Sweep,
    Revolution,
    Primitives,
    Assembly,
    Loft,
    Thread,
    Blocks,
    Blends
};

/// About 20 mm across. `Blocks` are booleans on a coarse grid, where faces touch and coincide, and
/// `Blends` round some edges of those. Open CASCADE may get the last four kinds wrong.
TopoDS_Shape randomSolid(SolidKind kind, Random& random);
/// Whether Open CASCADE finds it one valid solid or several, with no gap over 0.001 mm.
bool isSound(const TopoDS_Shape& shape);
/// The text of a STEP file, with its real numbers cut to so many significant digits.
std::string withDigits(const std::string& step, int digits);
/// Drilled blocks in rows: all different, or instances of one.
TopoDS_Shape drilledBlocks(int count, bool instances);

} // namespace pqtess::test
