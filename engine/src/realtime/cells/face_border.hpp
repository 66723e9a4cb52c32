#pragma once

// The border of a face as two pairs of opposite chains, where it has that form.
//
//          high[0]                A chain rises along one axis of the chart, over one edge or
//        o-->--o-->-o             several. It may also be a single point, as at the tip of a cone.
//  low[1]^          ^ high[1]     A band round a closed surface has only one pair,
//        o---->-----o             and a whole torus has none.
//           low[0]

#include "meshing/triangulated/outline.hpp"
#include "realtime/cells/cell_sides.hpp"

namespace pqtess {

struct ChainPoint : ChartPoint {
    std::uint32_t edge = gpu::none; ///< That leaves it.
    double leaving = 0;             ///< The parameter of that edge here,
    double arriving = 0;            ///< and of the one that leads here.
    bool isJoint = true;            ///< Whether it must be a corner of cells.
};

class Chain {
public:
    /// At least two points, whose `axis` coordinates must rise unless no edge joins them.
    Chain(const Complex& complex, const Chart& chart, int axis, std::vector<ChainPoint> points);

    bool isPoint() const { return points_[0].edge == gpu::none; }
    /// By the share of its rise.
    ChainPoint at(double share) const;
    /// The shares of its joints, without 0 but with 1.
    std::vector<double> joints() const;

private:
    const Complex* complex_;
    const Chart* chart_;
    int axis_;
    std::vector<ChainPoint> points_;
    std::vector<double> shares_;
};

/// For each axis, the low and the high chain along it.
using FaceBorder = std::array<std::optional<std::array<Chain, 2>>, 2>;

/// `mesh` tells on which side of its edges the face lies. Nothing if the face has holes, or steps
/// in its border.
std::optional<FaceBorder> borderOf(const FaceTask& task, const TriangleMesh& mesh);

} // namespace pqtess
