#pragma once

#include "plan/irregular.hpp"

namespace pqtess {

/// Puts irregular meshes into the plan, and appends to its surface the spans of faces and edges
/// that their vertices are evaluated on. `turned` says which items face against du x dv.
void addListings(Plan& plan, const Complex& complex, std::vector<FaceMesh> meshes,
                 const std::vector<bool>& turned);

} // namespace pqtess
