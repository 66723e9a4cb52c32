#pragma once

#include "meshing/budgets.hpp"

namespace pqtess {

/// The tolerance that the options give, if any; under maxTriangles, about the finest that fits.
std::optional<double> toleranceFor(const Model& model, const Complex& complex,
                                   const MeshOptions& options, Progress& progress);
/// The same for any mesher. `trianglesFor` counts its triangles at a tolerance.
std::optional<double> toleranceFor(const MeshOptions& options, double diagonal,
                                   const std::function<double(double)>& trianglesFor);

} // namespace pqtess
