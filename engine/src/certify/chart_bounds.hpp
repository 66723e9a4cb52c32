#pragma once

// Bounds on the derivatives of a chart over any box of parameters, across knots too.
//
// Each span is the root of a k-d tree of blocks. A block is made only when a query finds its parent
// too loose, so a smooth face costs a few and a face with wild weights gets them graded. The answer
// depends on the query alone, never on earlier ones.

#include "certify/remainder.hpp"

#include <memory>

namespace pqtess {

/// A box of a chart's parameters. On a closed axis it may lie on any turn.
struct ParameterBox {
    Vec2 low;
    Vec2 high;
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
    struct Halves;
    struct Block {
        DerivativeBounds bounds;
        Vec2 splittable; ///< Its size along each axis, or 0 where halves would be no tighter.
        std::array<double, 2> middle; ///< On the first turn.
        Vec2 size;
        std::array<std::unique_ptr<Halves>, 2> halves{}; ///< For a split along either axis.
    };
    struct Halves {
        std::array<Block, 2> blocks;
        std::array<Net, 2> nets;
    };
    struct Query;

    static Block blockOf(const Net& net, const Vec2& middle, const Vec2& size,
                         const Vec2& spanSize);
    static std::unique_ptr<Halves> halvesOf(const Block& block, const Net& net, int along,
                                            const Vec2& spanSize);
    static void gather(Block& block, const Net& net, Query& query);

    const Chart& chart_;
    std::array<KnotJumps, 2> knots_;
    std::vector<Block> spans_; ///< As the chart's nets.
};

} // namespace pqtess
