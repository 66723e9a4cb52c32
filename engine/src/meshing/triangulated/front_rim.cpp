// How a front makes room for a core. The corners along the core's border become vertices, its sides
// become fixed edges, and what they enclose no longer counts as inside.

#include "meshing/triangulated/front.hpp"

namespace pqtess {
namespace {

/// That in which a mean cell of a panel is a unit square.
Metric metricOfCells(const Panel& panel) {
    const glm::uvec2 cells = panel.allCells().to;
    const Vec2 density = Vec2(cells) / (panel.uvAt(cells) - panel.uvAt({0, 0}));
    return {density.x * density.x, 0, density.y * density.y};
}

std::vector<DomainVertex> loopAlong(const Panel& panel, const std::vector<glm::uvec2>& border) {
    std::vector<DomainVertex> loop;
    loop.reserve(border.size());
    for (const glm::uvec2& at : border)
        loop.push_back({panel.uvAt(at), gpu::none, {panel.vertexAt(at)}});
    for (size_t k = 0; k < border.size(); ++k) {
        size_t from = k, to = (k + 1) % border.size();
        if (loop[from].cellCorner.own > loop[to].cellCorner.own)
            std::swap(from, to);
        loop[from].cellCorner.next[border[from].y == border[to].y ? 0 : 1] =
            loop[to].cellCorner.own;
    }
    return loop;
}

} // namespace

void Front::leaveOut(const Core& core) {
    hasCore_ = true;
    for (const Panel& panel : core.panels) {
        std::vector<std::vector<DomainVertex>> loops;
        for (const std::vector<glm::uvec2>& border : panel.border())
            loops.push_back(loopAlong(panel, border));
        cutOut(loops, metricOfCells(panel), domain_);
    }
    adoptVertices();
}

} // namespace pqtess
