#pragma once

// The curves of an IGES file that bound no face.

#include "io/read/iges/iges_file.hpp"

namespace pqtess::iges {

/// Whether it is a curve with ends, and not a set of points or a drawing's hatching.
bool isWireCurve(const Entity& entity);

/// For each entity, whether a surface, a trim or another curve is made from it. Exporters often
/// mark such curves as independent.
std::vector<bool> curvesInUse(const IgesFile& file);

} // namespace pqtess::iges
