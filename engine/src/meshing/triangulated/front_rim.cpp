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

} // namespace

void Front::leaveOut(const Core& core) {
    hasCore_ = true;
    for (size_t k = 0; k < core.panels.size(); ++k) {
        const Panel& panel = core.panels[k];
        std::vector<std::vector<DomainVertex>> loops;
        for (const std::vector<glm::uvec2>& border : panel.border()) {
            std::vector<DomainVertex>& loop = loops.emplace_back();
            for (const glm::uvec2& at : border)
                loop.push_back(
                    {panel.uvAt(at), gpu::none, panel.vertexAt(at), GridNodeId::of(k, at.x, at.y)});
        }
        cutOut(loops, metricOfCells(panel), domain_);
    }
    adoptVertices();
}

} // namespace pqtess
