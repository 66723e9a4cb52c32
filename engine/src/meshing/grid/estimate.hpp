#pragma once

#include "meshing/grid/certifier.hpp"
#include "meshing/grid/density.hpp"

namespace pqtess {

/// The samples of a patch: every u with every v.
struct Grid {
    std::array<Density, 2> along; ///< u, then v.
    bool crossed = false;         ///< As gpu::cellsCrossed.
};

/// A guess at the coarsest grid that the certificate will pass, made from a few hundred cells
/// however fine it is.
Grid estimateGrid(GridCertifier& certifier, const std::array<std::uint32_t, 2>& fewest);

} // namespace pqtess
