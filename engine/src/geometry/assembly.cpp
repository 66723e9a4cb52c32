#include "geometry/assembly.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/path.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include <algorithm>

namespace pqtess {
namespace {

/// The control points of an arc overshoot by up to 41%, so edges are sampled.
Bounds sampledBox(const SplineCurve& edge) {
    constexpr int steps = 4;
    if (edge.degree == 1)
        return boxOf(edge.points);
    Bounds box = emptyBox;
    try {
        for (const Polygon& span : pathOf(edge).spans)
            for (int k = 0; k <= steps; ++k)
                include(box, project(pointAt(span, double(k) / steps)));
    } catch (const Error&) {
        return emptyBox; // Meshing names the fault, with its face.
    }
    return box;
}

/// Its surface counts only if no edge bounds it: one that it uses twice is a seam.
Bounds faceBox(const Face& face, const std::vector<Bounds>& edgeBoxes) {
    std::vector<size_t> edges;
    for (const Loop& loop : face.loops)
        for (const EdgeUse& use : loop)
            if (use.edge && *use.edge < edgeBoxes.size())
                edges.push_back(*use.edge);
            else
                return boxOf(face.surface.points);
    Bounds box = emptyBox;
    for (const size_t edge : edges)
        include(box, edgeBoxes[edge]);
    std::ranges::sort(edges);
    const size_t repeats = std::ranges::unique(edges).size();
    return 2 * repeats == edges.size() ? boxOf(face.surface.points) : box;
}

Bounds orZero(const Bounds& box) {
    return holdsAny(box) ? box : Bounds{};
}

} // namespace

void checkNodes(std::span<const Node> nodes) {
    if (nodes.size() > maxNodes)
        fail(ErrorKind::Limit, "{} nodes are past the limit of {}", nodes.size(), maxNodes);
    for (size_t k = 0; k < nodes.size(); ++k) {
        const Mat4& m = nodes[k].transform;
        if (nodes[k].parent && *nodes[k].parent >= k)
            fail(ErrorKind::Input, "node {}: its parent, {}, must come before it", k,
                 *nodes[k].parent);
        if (Vec4(m[0].w, m[1].w, m[2].w, m[3].w) != Vec4(0, 0, 0, 1) ||
            !std::isnormal(glm::determinant(m)) || !std::isfinite(glm::length(m[3])))
            fail(ErrorKind::Input, "node {}: its transform must be affine, finite and not flat", k);
    }
}

void checkStructure(const Model& model) {
    const auto checkBody = [&](const char* what, size_t index, size_t body) {
        if (body >= model.bodies.size())
            fail(ErrorKind::Input, "{} {}: there is no body {}", what, index, body);
    };
    checkNodes(model.nodes);
    for (size_t k = 0; k < model.nodes.size(); ++k)
        for (const size_t body : model.nodes[k].bodies)
            checkBody("node", k, body);
    for (size_t k = 0; k < model.faces.size(); ++k) {
        const Face& face = model.faces[k];
        if (face.body)
            checkBody("face", k, *face.body);
        if (!(face.alpha >= 0 && face.alpha <= 1))
            fail(ErrorKind::Input, "face {}: its alpha, {}, must be from 0 to 1", k, face.alpha);
        if (!(face.gap >= 0 && std::isfinite(face.gap)))
            fail(ErrorKind::Input, "face {}: its gap, {}, must be a distance", k, face.gap);
        for (const Loop& loop : face.loops)
            for (const EdgeUse& use : loop)
                if (use.edge ? *use.edge >= model.edges.size() : !use.trim)
                    fail(ErrorKind::Input,
                         "face {}: each use in a loop needs a trim, or one of the {} edges", k,
                         model.edges.size());
    }
    for (size_t k = 0; k < model.bodies.size(); ++k)
        if (const double resolution = model.bodies[k].resolution;
            !(resolution >= 0 && std::isfinite(resolution)))
            fail(ErrorKind::Input, "body {}: its resolution, {}, must be a distance", k,
                 resolution);
    if (!(model.metresPerUnit >= 0 && std::isfinite(model.metresPerUnit)))
        fail(ErrorKind::Input, "{} metres cannot be a unit", model.metresPerUnit);
}

std::vector<Mat4> worldTransforms(std::span<const Node> nodes) {
    checkNodes(nodes);
    std::vector<Mat4> worlds;
    worlds.reserve(nodes.size());
    for (const Node& node : nodes)
        worlds.push_back(node.parent ? worlds[*node.parent] * node.transform : node.transform);
    return worlds;
}

std::vector<Node> shownNodes(const Model& model) {
    std::vector<Node> nodes = model.nodes;
    for (Node& node : nodes)
        std::erase_if(node.bodies,
                      [&](size_t body) { return node.hidden || model.bodies[body].hidden; });
    return nodes;
}

std::vector<std::uint64_t> copiesOfBodies(const Model& model) {
    std::vector<std::uint64_t> copies(model.bodies.size());
    for (size_t k = 0; k < copies.size() && model.nodes.empty(); ++k)
        copies[k] = model.bodies[k].hidden ? 0 : 1;
    for (const Node& node : model.nodes)
        for (const size_t body : node.bodies)
            copies[body] += node.hidden || model.bodies[body].hidden ? 0U : 1U;
    return copies;
}

double stretchOf(const Mat4& transform) {
    // Gershgorin's bound on the largest eigenvalue of the Gram matrix.
    const glm::dmat3 gram = glm::transpose(glm::dmat3(transform)) * glm::dmat3(transform);
    const Vec3 sums = glm::abs(gram[0]) + glm::abs(gram[1]) + glm::abs(gram[2]);
    return std::sqrt(std::max({sums.x, sums.y, sums.z}));
}

ModelBoxes boxesOf(const Model& model) {
    ModelBoxes boxes{std::vector(model.bodies.size(), emptyBox)};
    for (const Patch& patch : model.patches)
        include(boxes.rest, boxOf(patch.points()));
    for (const Curve& curve : model.curves)
        include(boxes.curves, boxOf(curve.points()));
    std::vector<Bounds> edgeBoxes(model.edges.size()), faceBoxes(model.faces.size());
    parallelFor(edgeBoxes.size(), [&](size_t k) { edgeBoxes[k] = sampledBox(model.edges[k]); });
    parallelFor(faceBoxes.size(),
                [&](size_t k) { faceBoxes[k] = faceBox(model.faces[k], edgeBoxes); });
    for (size_t k = 0; k < faceBoxes.size(); ++k) {
        if (const size_t body = model.faces[k].body.value_or(SIZE_MAX); body >= model.bodies.size())
            include(boxes.rest, faceBoxes[k]);
        else if (!model.bodies[body].hidden)
            include(boxes.bodies[body], faceBoxes[k]);
    }
    boxes.faces = std::move(faceBoxes);
    return boxes;
}

Bounds ModelBoxes::whole(std::span<const Node> nodes) const {
    Bounds all = rest;
    include(all, curves);
    for (size_t body = 0; body < bodies.size() && nodes.empty(); ++body)
        include(all, bodies[body]);
    const std::vector<Mat4> worlds = worldTransforms(nodes);
    for (size_t k = 0; k < nodes.size(); ++k)
        for (const size_t body : nodes[k].bodies)
            if (!nodes[k].hidden)
                include(all, transformed(worlds[k], bodies[body]));
    return orZero(all);
}

Bounds ModelBoxes::scaleOf(const Model& model, bool placed) const {
    const std::span<const Node> nodes = placed ? model.nodes : std::span<const Node>();
    const Bounds surfaces = model.faces.empty() || model.curves.empty()
                                ? Bounds()
                                : ModelBoxes{bodies, rest}.whole(nodes);
    return surfaces.diagonal() > 0 ? surfaces : whole(nodes);
}

Bounds Model::bounds() const {
    if (!nodes.empty())
        checkStructure(*this);
    return boxesOf(*this).whole(nodes);
}

Vec3 originFor(const Bounds& bounds) {
    return glm::length(bounds.centre()) > 8 * bounds.diagonal() ? bounds.centre() : Vec3(0);
}

} // namespace pqtess
