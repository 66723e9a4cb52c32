#pragma once

#include "certify/error_budget.hpp"
#include "meshing/ptex/cage_surface.hpp"
#include "meshing/ptex/ptex_mesh.hpp"
#include "support/progress.hpp"

namespace pqtess {

/// The edges of the mesh, as PtexSide explains them.
class PtexEdges {
public:
    explicit PtexEdges(const Topology& topology);

    size_t size() const { return size_; }
    std::array<PtexSide, 4> sidesOf(std::uint32_t face, std::uint32_t ptex) const;
    /// The half-edge that a side lies on, or `none`.
    std::uint32_t halfEdgeOf(std::uint32_t face, std::uint32_t ptex, size_t side) const;

private:
    const Topology* topology_;
    /// For each half-edge: its edge, and the line from its middle into the face.
    std::vector<std::array<std::uint32_t, 2>> edges_;
    std::uint32_t size_ = 0;
};

struct CageMesh {
    PtexEdges edges;
    std::vector<Spacing> samples; ///< For each of those.
    std::vector<PtexMesh> faces;  ///< In the cage's order, without its holes.

    std::array<SideSamples, 4> samplesOf(const PtexMesh& face) const {
        const std::array<PtexSide, 4> sides = edges.sidesOf(face.face, face.ptex);
        const auto on = [&](size_t k) { return SideSamples(sides[k], samples[sides[k].edge]); };
        return {on(0), on(1), on(2), on(3)};
    }
};

CageMesh meshCage(const CageSurface& surface, const ErrorBudget& budget, Progress& progress);

} // namespace pqtess
