#pragma once

// The border of a face as two pairs of opposite chains, where it has that form.
//
//          high[0]                A chain rises along one axis of the chart, over one edge or
//        o-->--o-->-o             several. It may also be a single point, as at the tip of a cone.
//  low[1]^          ^ high[1]     A band round a closed surface has only one pair,
//        o---->-----o             and a whole torus has none.
//           low[0]

#include "realtime/cells/coarse_mesh.hpp"

namespace pqtess {

struct ChainPoint : ChartPoint {
    EdgePiece ahead{};   ///< The edge that leaves it, from its parameter here.
    double arriving = 0; ///< The parameter here of the one that leads here.
    bool isJoint = true; ///< Whether it must be a corner of cells.
};

class Chain {
public:
    /// At least two points, whose `axis` coordinates must rise unless no edge joins them.
    Chain(const Chart& chart, int axis, std::vector<ChainPoint> points);

    bool isPoint() const { return !points_[0].ahead.exists(); }
    /// By the share of its rise.
    ChainPoint at(double share) const;
    size_t points() const { return points_.size(); }
    /// The shares of its joints or of `all` its points, without 0 but with 1.
    std::vector<double> joints(bool all) const;

private:
    const Chart* chart_;
    int axis_;
    std::vector<ChainPoint> points_;
    std::vector<double> shares_;
};

/// For each axis, the low and the high chain along it.
using FaceBorder = std::array<std::optional<std::array<Chain, 2>>, 2>;

/// Nothing if the face has holes, or steps in its border. Lengths are judged as for a mesh at this
/// tolerance.
std::optional<FaceBorder> borderOf(const CoarseMesh& mesh, double tolerance);

} // namespace pqtess
