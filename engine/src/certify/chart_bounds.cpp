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
        const double start = low + knotSlop;
        turns_ = axis.closed && !(start >= 0 && start < 1) ? std::floor(start) : 0;
        const double end = high - knotSlop - turns_;
        first_ = axis.spanOf(start - turns_);
        if (end < axis.breaks[first_ + 1])
            return;
        const double laps = axis.closed && end > 1 ? std::floor(end) : 0;
        const size_t last = static_cast<size_t>(laps) * axis.spans() + axis.spanOf(end - laps);
        count_ = std::max(last, first_) - first_ + 1;
    }

    size_t count() const { return count_; }
    size_t operator[](size_t k) const {
        return k == 0 ? first_ : first_ + k - lapOf(k) * axis_.spans();
    }
    /// The turn on which the interval passes a span.
    double turnOf(size_t k) const {
        return k == 0 ? turns_ : turns_ + static_cast<double>(lapOf(k));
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
    Vec2 extents;
    Vec2 inverseExtents; ///< With the narrower of them kept from 0.
    double negligibleThird;
    DerivativeBounds& result;
    /// For the span that is being searched: its size, and the box on the first turn.
    Vec2 spanSize{0};
    std::array<double, 2> low{}, high{};

    bool isTightEnough(const DerivativeBounds& m) const {
        const double u = extents.x, v = extents.y;
        return (m.uuu * u + 3 * m.uuv * v) * u * u + (3 * m.uvv * u + m.vvv * v) * v * v <=
               negligibleThird;
    }
};

ChartBounds::ChartBounds(const Chart& chart)
    : chart_(chart), knots_{measureKnots(chart, 0), measureKnots(chart, 1)} {
    const ChartAxis &u = chart.axis(0), &v = chart.axis(1);
    spans_.reserve(chart.nets().size());
    for (size_t i = 0; i < u.spans(); ++i) {
        for (size_t j = 0; j < v.spans(); ++j) {
            const Vec2 size(u.width(i), v.width(j));
            spans_.push_back(
                blockOf(chart.net(i, j), Vec2(u.breaks[i], v.breaks[j]) + 0.5 * size, size, size));
        }
    }
}

ChartBounds::Block ChartBounds::blockOf(const Net& net, const Vec2& middle, const Vec2& size,
                                        const Vec2& spanSize) {
    Block block{stretched(hullDerivativeBounds(net), 1 / size.x, 1 / size.y),
                size,
                {middle.x, middle.y},
                size};
    for (const int along : {0, 1}) {
        // A patch is one span, and so needs more blocks than a span of a spline.
        const double finest = finestShare * std::min(spanSize[along], 0.5);
        if (size[along] <= 1.5 * finest && !(size[along] > finestBlock && weightsVary(net, along)))
            block.splittable[along] = 0;
    }
    return block;
}

std::unique_ptr<ChartBounds::Halves> ChartBounds::halvesOf(const Block& block, const Net& net,
                                                           int along, const Vec2& spanSize) {
    const Direction direction = along == 0 ? Direction::U : Direction::V;
    std::array nets{restricted(net, direction, 0, 0.5), restricted(net, direction, 0.5, 1)};
    const Vec2 middle(block.middle[0], block.middle[1]);
    Vec2 size = block.size, offset(0);
    size[along] /= 2;
    offset[along] = size[along] / 2;
    return std::make_unique<Halves>(Halves{{blockOf(nets[0], middle - offset, size, spanSize),
                                            blockOf(nets[1], middle + offset, size, spanSize)},
                                           std::move(nets)});
}

void ChartBounds::gather(Block& block, const Net& net, Query& query) {
    // Split along the axis where the block most exceeds the box.
    const Vec2 excess = block.splittable * query.inverseExtents;
    if (!(std::max(excess.x, excess.y) > mostExcess) || query.isTightEnough(block.bounds))
        return query.result.include(block.bounds);

    const size_t along = excess.x >= excess.y ? 0 : 1;
    if (!block.halves[along])
        block.halves[along] = halvesOf(block, net, static_cast<int>(along), query.spanSize);
    auto& [blocks, nets] = *block.halves[along];
    const size_t last = query.high[along] > block.middle[along] + knotSlop ? 1 : 0;
    if (query.low[along] < block.middle[along] - knotSlop && last == 1)
        gather(blocks[0], nets[0], query);
    gather(blocks[last], nets[last], query);
}

LocalBounds ChartBounds::over(const ParameterBox& box, double negligible) {
    constexpr double usualRemainder = 0.012; // Of the third derivative along the box's diagonal.
    LocalBounds local;
    const Vec2 extents = box.high - box.low;
    Query query{extents, 1.0 / glm::max(extents, 1e-3 * (extents.x + extents.y) + 1e-300),
                negligible * (1 / usualRemainder), local.inSpans};
    const ChartAxis &u = chart_.axis(0), &v = chart_.axis(1);
    const SpanRun alongU(u, box.low.x, box.high.x), alongV(v, box.low.y, box.high.y);
    const auto gatherSpan = [&](size_t i, size_t j) {
        const size_t index = chart_.netIndex(alongU[i], alongV[j]);
        query.spanSize = spans_[index].size;
        query.low = {box.low.x - alongU.turnOf(i), box.low.y - alongV.turnOf(j)};
        query.high = {box.high.x - alongU.turnOf(i), box.high.y - alongV.turnOf(j)};
        gather(spans_[index], chart_.nets()[index], query);
    };
    if (alongU.count() == 1 && alongV.count() == 1) {
        gatherSpan(0, 0);
        return local;
    }
    for (size_t i = 0; i < alongU.count(); ++i)
        for (size_t j = 0; j < alongV.count(); ++j)
            gatherSpan(i, j);
    if (const std::vector<KnotJump>& atU = knots_[0].beforeNets; !atU.empty())
        local.jumps[0] = summedJumps(
            alongU, alongV, [&](size_t i, size_t j) { return atU[chart_.netIndex(i, j)]; });
    if (const std::vector<KnotJump>& atV = knots_[1].beforeNets; !atV.empty())
        local.jumps[1] = summedJumps(
            alongV, alongU, [&](size_t j, size_t i) { return atV[chart_.netIndex(i, j)]; });
    return local;
}

} // namespace pqtess
