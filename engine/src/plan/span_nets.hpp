#pragma once

#include "meshing/face_mesh.hpp"
#include "plan/plan.hpp"

namespace pqtess {

/// Adds the nets of one chart to a plan, as vertices come to need them. Float32 errs by a share of
/// a net's size, so one that is too large for the tolerance is quartered until it is not.
class SpanNets {
public:
    /// `own` is the net that the plan already has for a chart of one span, or `none`.
    SpanNets(Surface& surface, const Chart& chart, double largestNet, bool turned,
             std::uint32_t own);

    struct Part {
        std::uint32_t net; ///< Into Surface::patches.
        unsigned depth;    ///< How often its span was quartered.
    };
    /// The part of one of the chart's nets that has these ticks.
    Part partAt(size_t span, Tick u, Tick v);
    /// The net that gives a vertex at a pole its limit normal. The ticks are those of the part.
    std::uint32_t netAtPole(std::uint32_t own, Tick u, Tick v);

    /// Which of the parts along an axis has a tick. One on the line between two is in the first.
    static std::uint32_t indexOf(Tick tick, unsigned depth) {
        return static_cast<std::uint32_t>(
            (std::max(std::uint64_t{tick} << depth, std::uint64_t{1}) - 1) / gpu::wholeTicks);
    }
    static Tick inPart(Tick tick, unsigned depth) {
        return (tick << depth) - indexOf(tick, depth) * gpu::wholeTicks;
    }

private:
    /// It has a net in the plan, or else quarters.
    struct Span {
        std::uint32_t net = gpu::none;
        std::vector<Span> quarters;
        Net own{}; ///< Of a quarter, once it is needed.
    };

    std::uint32_t addNet(const Net& net);

    Surface& surface_;
    const Chart& chart_;
    double largestNet_;
    bool turned_;
    std::vector<Span> spans_;
};

} // namespace pqtess
