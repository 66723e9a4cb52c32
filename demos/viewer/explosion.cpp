#include "explosion.hpp"

namespace pqtess::viewer {

std::vector<Vec3> explosionOf(const Model& model) {
    // Sums of points, with their number as the weight. A surface may run far beyond its edges.
    std::vector<Vec4> bodies(model.bodies.size(), Vec4(0)), sums(model.nodes.size(), Vec4(0));
    const auto meanOf = [](const Vec4& sum) { return sum.w != 0 ? Vec3(sum) / sum.w : Vec3(0); };
    for (const Face& face : model.faces) {
        const auto add = [&](const std::vector<Vec4>& points) {
            for (const Vec4& point : points)
                if (face.body)
                    bodies[*face.body] += Vec4(meanOf(point), 1);
        };
        if (face.loops.empty() || face.loops[0].empty() || !face.loops[0][0].edge)
            add(face.surface.points);
        else
            for (const EdgeUse& use : face.loops[0])
                if (use.edge)
                    add(model.edges[*use.edge].points);
    }
    std::vector<Mat4> worlds;
    for (const Node& node : model.nodes) {
        worlds.push_back(node.parent ? worlds[*node.parent] * node.transform : node.transform);
        for (const std::size_t body : node.bodies)
            sums[worlds.size() - 1] += worlds.back() * Vec4(meanOf(bodies[body]), 1);
    }
    Vec4 whole(0);
    const auto above = [&](std::size_t k) -> Vec4& {
        const std::optional<std::size_t>& parent = model.nodes[k].parent;
        return parent ? sums[*parent] : whole;
    };
    for (std::size_t k = sums.size(); k-- > 0;)
        above(k) += sums[k];
    std::vector<Vec3> ways(sums.size());
    for (std::size_t k = 0; k < ways.size(); ++k)
        ways[k] = meanOf(sums[k]) - meanOf(above(k));
    return ways;
}

} // namespace pqtess::viewer
