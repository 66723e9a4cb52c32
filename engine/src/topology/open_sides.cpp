#include "topology/open_sides.hpp"

#include "geometry/bernstein.hpp"

namespace pqtess {

OpenSides openSidesOf(const Model& model, const Topology& topology, SeamMode mode) {
    OpenSides found;
    for (const PatchSide& open : topology.openSides) {
        const Patch& patch = model.patches[open.patch];
        Net net = netOf(patch);
        normalizeWeights(net);
        const Polygon curve = sideOf(net, open.side);
        const bool moved =
            (open.side < 2 ? patch.shapeU() : patch.shapeV()).ratio() != 1 && curve.size() > 2;
        if (mode == SeamMode::Exact && moved)
            continue;
        double width = 0;
        for (size_t k = 0; k < curve.size(); ++k)
            width = std::max(width, boxOf(net.line(other(directionOf(open.side)), k)).diagonal());
        found.edges.push_back({{{curve}},
                               std::min(topology.reach, featureShare * width),
                               SIZE_MAX,
                               open.patch,
                               false});
        found.sides.push_back(open);
    }
    return found;
}

} // namespace pqtess
