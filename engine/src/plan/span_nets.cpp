#include "plan/span_nets.hpp"

#include "certify/allowance.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/poles.hpp"

namespace pqtess {

SpanNets::SpanNets(Surface& surface, const Chart& chart, double largestNet, bool turned,
                   std::uint32_t own)
    : surface_(surface), chart_(chart), largestNet_(largestNet), turned_(turned),
      spans_(chart.nets().size()) {
    spans_[0].net = own;
}

SpanNets::Part SpanNets::partAt(size_t span, Tick u, Tick v) {
    const Net* net = &chart_.nets()[span];
    Span* part = &spans_[span];
    for (unsigned depth = 0;; ++depth) {
        if (part->net == gpu::none && part->quarters.empty() && roundsAsSmallNet(*net, largestNet_))
            part->net = addNet(*net);
        if (part->net != gpu::none)
            return {part->net, depth};
        part->quarters.resize(4);
        const unsigned i = indexOf(u, depth + 1) % 2, j = indexOf(v, depth + 1) % 2;
        part = &part->quarters[2 * i + j];
        if (part->own.points.empty())
            part->own = restricted(restricted(*net, Direction::U, 0.5 * i, 0.5 * (i + 1)),
                                   Direction::V, 0.5 * j, 0.5 * (j + 1));
        net = &part->own;
    }
}

std::uint32_t SpanNets::addNet(const Net& net) {
    SurfacePatch& patch = surface_.patches.emplace_back();
    patch.net = net;
    normalizeWeights(patch.net);
    patch.rational = hasWeights(patch.net.points);
    patch.flipped = turned_;
    return static_cast<std::uint32_t>(surface_.patches.size() - 1);
}

std::uint32_t SpanNets::netAtPole(std::uint32_t own, Tick u, Tick v) {
    const Net net = classicalNet(surface_.patches[own], Vec3(0));
    const std::array onSide{v == 0, v == gpu::wholeTicks, u == 0, u == gpu::wholeTicks};
    for (unsigned side = 0; side < 4; ++side)
        if (const std::optional<Net> cone =
                onSide[side] ? coneAtRepeatedPole(net, side) : std::nullopt)
            return addNet(*cone);
    return own;
}

} // namespace pqtess
