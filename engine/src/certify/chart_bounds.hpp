#pragma once

// Bounds on the derivatives of a chart over any box of parameters, across knots too.
//
// They come from a k-d tree of blocks, split first at knots and then in halves. A block is made
// only when a query finds its parent too loose, so a smooth face costs a few and a face with wild
// weights gets them graded. The answer depends on the query alone, never on earlier ones.

#include "certify/certificate.hpp"
#include "geometry/chart.hpp"

#include <deque>

namespace pqtess {

/// A box of a chart's parameters. On a closed axis it may lie on any turn.
struct ParameterBox {
    Vec2 low;
    Vec2 high;
};

/// As cubicRemainder, for surfaces that are less smooth: bounds on 1/2 of the sum of
/// |Lagrange function| x distance^2, and on that sum with the distance itself.
inline constexpr double quadraticRemainder = 0.3334 / 2;
inline constexpr double linearRemainder = 0.6667;

struct LocalBounds {
    DerivativeBounds inSpans;
    bool rough = false; ///< Whether a second derivative may jump at a knot in the box.
    Vec2 jumps{0};      ///< The sum of the jumps of du, and of dv, at those knots.

    /// The error of quadratic interpolation on a triangle with these extents.
    double remainder(const Vec2& extents) const;
};

class ChartBounds {
public:
    explicit ChartBounds(const Chart& chart);

    /// Blocks are not refined once their remainder for this box is below `negligible`.
    LocalBounds over(const ParameterBox& box, double negligible);

    /// The breaks of an axis at which the surface has a corner, from 0 up to but without 1.
    const std::vector<double>& creases(int along) const {
        return knots_[static_cast<size_t>(along)].creases;
    }

private:
    struct Block {
        ParameterBox box;
        glm::uvec2 firstSpan, spans;
        Net net{}; ///< If it lies in one span.
        DerivativeBounds bounds{};
        std::array<bool, 2> worthSplitting{};
        std::array<std::array<Block*, 2>, 2> children{}; ///< For a split along either axis.
    };

    /// Sums over the breaks before each, so that a range of them takes two lookups.
    struct Knots {
        std::vector<double> jumps{0};
        std::vector<std::uint32_t> rough{0};
        std::vector<double> creases;
    };

    void measureKnots(int along);
    Block* makeBlock(Block block);
    void split(Block& block, int along);
    void gather(Block& block, const ParameterBox& box, const Vec2& extents, double negligible,
                LocalBounds& result);

    const Chart& chart_;
    std::array<Knots, 2> knots_;
    std::vector<DerivativeBounds> spanBounds_;
    std::deque<Block> blocks_;
};

} // namespace pqtess
