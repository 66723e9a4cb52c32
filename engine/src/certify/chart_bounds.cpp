#include "certify/chart_bounds.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Hulls tighten little once a block is this share of its span, unless its weights still vary
/// by the factor below.
constexpr double finestShare = 0.25;
constexpr double evenWeights = 1.3;
/// A block is split only while it is this many times as large as the box that is asked about.
constexpr double mostExcess = 3.5;
constexpr double finestBlock = 0x1p-32; // Finer than any tick.
/// A box that ends on a knot does not cross it, though rounding may say so.
constexpr double knotSlop = 1e-13;

bool weightsVary(const Net& net, int along) {
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            const double first = along == 0 ? net.at(0, j).w : net.at(i, 0).w;
            if (net.at(i, j).w > evenWeights * first || first > evenWeights * net.at(i, j).w)
                return true;
        }
    }
    return false;
}

/// The spans that an interval covers. On a closed axis they may run on past the last.
class SpanRun {
public:
    SpanRun(const ChartAxis& axis, double low, double high) : axis_(axis) {
        if (axis.spans() == 1 && !axis.closed)
            return;
        turns_ = axis.closed ? std::floor(low + knotSlop) : 0;
        const double end = high - knotSlop - turns_;
        first_ = axis.spanOf(low + knotSlop - turns_);
        const double laps = axis.closed && end > 1 ? std::floor(end) : 0;
        const size_t last = static_cast<size_t>(laps) * axis.spans() + axis.spanOf(end - laps);
        count_ = std::max(last, first_) - first_ + 1;
    }

    size_t count() const { return count_; }
    size_t operator[](size_t k) const { return first_ + k - lapOf(k) * axis_.spans(); }
    /// Where a span starts, on the interval's own turn.
    double startOf(size_t k) const {
        return axis_.breaks[(*this)[k]] + turns_ + static_cast<double>(lapOf(k));
    }

private:
    size_t lapOf(size_t k) const {
        return first_ + k < axis_.spans() ? 0 : (first_ + k) / axis_.spans();
    }

    const ChartAxis& axis_;
    double turns_ = 0;
    size_t first_ = 0, count_ = 1;
};

/// The sum over the knots inside `run` of the largest jump within `across`.
template <class JumpAt>
KnotJump summedJumps(const SpanRun& run, const SpanRun& across, const JumpAt& jumpAt) {
    KnotJump sum;
    for (size_t k = 1; k < run.count(); ++k) {
        KnotJump most;
        for (size_t j = 0; j < across.count(); ++j) {
            const KnotJump& jump = jumpAt(run[k], across[j]);
            most = {std::max(most.slope, jump.slope), std::max(most.bend, jump.bend),
                    std::max(most.twist, jump.twist)};
        }
        sum = {sum.slope + most.slope, sum.bend + most.bend, sum.twist + most.twist};
    }
    return sum;
}

} // namespace

struct ChartBounds::Query {
    ParameterBox box;
    Vec2 extents;
    Vec2 inverseExtents; ///< With the narrower of them kept from 0.
    double negligibleThird;
    Vec2 spanSize;
    DerivativeBounds& result;

    bool isTightEnough(const DerivativeBounds& m) const {
        const double u = extents.x, v = extents.y;
        return (m.uuu * u + 3 * m.uuv * v) * u * u + (3 * m.uvv * u + m.vvv * v) * v * v <=
               negligibleThird;
    }
};

ChartBounds::ChartBounds(const Chart& chart)
    : chart_(chart), knots_{measureKnots(chart, 0), measureKnots(chart, 1)} {
    spans_.reserve(chart.nets().size());
    for (size_t i = 0; i < chart.axis(0).spans(); ++i) {
        for (size_t j = 0; j < chart.axis(1).spans(); ++j) {
            const Vec2 size(chart.axis(0).width(i), chart.axis(1).width(j));
            spans_.push_back(blockOf(chart.net(i, j), size, size));
        }
    }
}

ChartBounds::Block ChartBounds::blockOf(const Net& net, const Vec2& size, const Vec2& spanSize) {
    Block block{stretched(hullDerivativeBounds(net), 1 / size.x, 1 / size.y), size};
    for (const int along : {0, 1}) {
        // A patch is one span, and so needs more blocks than a span of a spline.
        const double finest = finestShare * std::min(spanSize[along], 0.5);
        if (size[along] <= 1.5 * finest && !(size[along] > finestBlock && weightsVary(net, along)))
            block.splittable[along] = 0;
    }
    return block;
}

void ChartBounds::gather(Block& block, const Net& net, Vec2 low, Vec2 size, Query& query) {
    // Split along the axis where the block most exceeds the box.
    const Vec2 excess = block.splittable * query.inverseExtents;
    if (!(std::max(excess.x, excess.y) > mostExcess) || query.isTightEnough(block.bounds))
        return query.result.include(block.bounds);

    const int along = excess.x >= excess.y ? 0 : 1;
    size[along] /= 2;
    std::unique_ptr<Halves>& halves = block.halves[static_cast<size_t>(along)];
    if (!halves) {
        const Direction direction = along == 0 ? Direction::U : Direction::V;
        std::array nets{restricted(net, direction, 0, 0.5), restricted(net, direction, 0.5, 1)};
        halves = std::make_unique<Halves>(
            Halves{{blockOf(nets[0], size, query.spanSize), blockOf(nets[1], size, query.spanSize)},
                   std::move(nets)});
    }
    const double middle = low[along] + size[along];
    const bool reachesSecond = query.box.high[along] > middle + knotSlop;
    if (query.box.low[along] < middle - knotSlop || !reachesSecond)
        gather(halves->blocks[0], halves->nets[0], low, size, query);
    low[along] = middle;
    if (reachesSecond)
        gather(halves->blocks[1], halves->nets[1], low, size, query);
}

LocalBounds ChartBounds::over(const ParameterBox& box, double negligible) {
    constexpr double usualRemainder = 0.012; // Of the third derivative along the box's diagonal.
    DerivativeBounds inSpans;
    const Vec2 extents = box.high - box.low;
    Query query{box,
                extents,
                1.0 / glm::max(extents, 1e-3 * (extents.x + extents.y) + 1e-300),
                negligible * (1 / usualRemainder),
                {},
                inSpans};
    const ChartAxis &u = chart_.axis(0), &v = chart_.axis(1);
    const SpanRun alongU(u, box.low.x, box.high.x), alongV(v, box.low.y, box.high.y);
    for (size_t i = 0; i < alongU.count(); ++i) {
        for (size_t j = 0; j < alongV.count(); ++j) {
            const size_t index = chart_.netIndex(alongU[i], alongV[j]);
            query.spanSize = {u.width(alongU[i]), v.width(alongV[j])};
            gather(spans_[index], chart_.nets()[index], {alongU.startOf(i), alongV.startOf(j)},
                   query.spanSize, query);
        }
    }
    const std::vector<KnotJump>& atU = knots_[0].beforeNets;
    const std::vector<KnotJump>& atV = knots_[1].beforeNets;
    const auto jumpOfU = [&](size_t i, size_t j) { return atU[chart_.netIndex(i, j)]; };
    const auto jumpOfV = [&](size_t j, size_t i) { return atV[chart_.netIndex(i, j)]; };
    return {inSpans,
            {atU.empty() ? KnotJump{} : summedJumps(alongU, alongV, jumpOfU),
             atV.empty() ? KnotJump{} : summedJumps(alongV, alongU, jumpOfV)}};
}

} // namespace pqtess
