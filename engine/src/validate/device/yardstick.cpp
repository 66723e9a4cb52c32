#include "validate/device/yardstick.hpp"

#include "backends/evaluator.hpp"
#include "brep/sealing.hpp"
#include "geometry/assembly.hpp"
#include "geometry/bernstein.hpp"
#include "mesh/planned_mesh.hpp"

namespace pqtess {
namespace {

constexpr double promisedFit = 1e-5; // Of cells to their faces, as a share of the diagonal.

} // namespace

double distanceToTriangle(const Vec3& point, const std::array<Vec3, 3>& corners) {
    const Vec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
    bool isAbove = normal != Vec3(0);
    double nearest = HUGE_VAL;
    for (size_t k = 0; k < 3; ++k) {
        const Vec3 &from = corners[k], &to = corners[(k + 1) % 3];
        isAbove = isAbove && glm::dot(glm::cross(to - from, point - from), normal) >= 0;
        nearest = std::min(nearest, distanceToSegment(point, from, to));
    }
    return isAbove ? std::abs(glm::dot(point - corners[0], glm::normalize(normal))) : nearest;
}

Yardstick::Yardstick(const Model& model, const SeamOptions& seams)
    : isSewn_(model.patches.size()), diagonal_(model.bounds().diagonal()),
      triangles_(model.patches.size() + model.faces.size()),
      bodies_(model.patches.size(), static_cast<std::uint32_t>(model.bodies.size())),
      worlds_(worldTransforms(model.nodes)) {
    const Complex complex = model.patches.empty() ? Complex() : makeComplex(model, seams);
    patches_ = sealedModel(complex, {model.patches, {}}).patches;
    sewingReach_ = complex.tolerances.reach;
    for (const Edge& edge : complex.edges)
        for (const Use& use : edge.uses)
            if (use.face < patches_.size())
                isSewn_[use.face][use.side] |= !use.isWholeSide;

    MeshOptions options{.seams = seams, .keepGoing = true, .instanced = true};
    // Patches are measured exactly, so for them the default tolerance will do.
    if (!model.faces.empty())
        options.tolerance = 2 * promisedFit * diagonal_;
    // A frame is made of a cage's patches, so each needs triangles of its own.
    std::optional<Model> bare;
    if (model.subdivision)
        bare.emplace(model).subdivision.reset();
    PlannedMesh(bare ? *bare : model, options, *makeCpuEvaluator()).fill(mesh_);
    slack_ = mesh_.info.tolerance + mesh_.info.gap + promisedFit * diagonal_;

    std::uint64_t first = 0;
    for (const FaceRun& run : mesh_.info.faces) {
        triangles_[run.index + (run.isPatch ? 0 : patches_.size())] =
            std::span(mesh_.triangles).subspan(first, run.endTriangle - first);
        first = run.endTriangle;
    }
    for (const Face& face : model.faces)
        bodies_.push_back(static_cast<std::uint32_t>(face.body.value_or(model.bodies.size())));

    for (const Vec3& shift : framesOf(model).shifts)
        origins_.push_back(mesh_.info.origin - shift);
    origins_.push_back(mesh_.info.origin);
    bodyOfVertex_.resize(mesh_.vertices.size());
    for (size_t piece = 0; piece < triangles_.size(); ++piece)
        for (const Triangle& triangle : triangles_[piece])
            for (const std::uint32_t vertex : triangle)
                bodyOfVertex_[vertex] = bodies_[piece];

    std::vector<std::vector<std::optional<size_t>>> nodesOf(model.bodies.size() + 1);
    const std::vector<Node> nodes = shownNodes(model);
    for (size_t node = 0; node < nodes.size(); ++node)
        for (const size_t body : nodes[node].bodies)
            nodesOf[body].emplace_back(node);
    for (size_t body = nodes.empty() ? 0 : model.bodies.size(); body < nodesOf.size(); ++body)
        nodesOf[body] = {std::nullopt};
    for (size_t piece = 0; piece < triangles_.size(); ++piece)
        for (const std::optional<size_t> node : nodesOf[bodies_[piece]])
            if (!triangles_[piece].empty())
                placed_.push_back({piece, node});
    findBorders();
}

std::optional<double> Yardstick::sewingAt(size_t patch, double u, double v) const {
    const std::array<bool, 4>& sides = isSewn_[patch];
    const bool isOnOne = (v == 0 && sides[0]) || (v == 1 && sides[1]) || (u == 0 && sides[2]) ||
                         (u == 1 && sides[3]);
    return isOnOne ? std::optional(sewingReach_) : std::nullopt;
}

void Yardstick::findBorders() {
    for (const OpenSide& side : openSidesOf(mesh_.vertices, mesh_.triangles, bodyOfVertex_))
        borders_[bodyOfVertex_[side.from]].sides.push_back(side);
    for (auto& [body, border] : borders_) {
        std::vector<FloatBox> boxes;
        boxes.reserve(border.sides.size());
        for (const OpenSide& side : border.sides) {
            const Vec3f &a = mesh_.vertices[side.from].position,
                        &b = mesh_.vertices[side.to].position;
            boxes.push_back({glm::min(a, b), glm::max(a, b)});
        }
        border.tree.emplace(boxes);
    }
}

std::vector<Vec3> Yardstick::pointsOn(size_t piece, size_t most) const {
    std::vector<Vec3> points;
    for (size_t k = 0; k < triangles_[piece].size(); k += 1 + triangles_[piece].size() / most)
        for (const std::uint32_t vertex : triangles_[piece][k])
            points.push_back(positionOf(vertex));
    return points;
}

double Yardstick::distanceTo(size_t piece, const Mat4& world, const Vec3& point,
                             double enough) const {
    const auto at = [&](std::uint32_t vertex) { return transformed(world, positionOf(vertex)); };
    double nearest = HUGE_VAL;
    for (const auto& [a, b, c] : triangles_[piece]) {
        nearest = std::min(nearest, distanceToTriangle(point, {at(a), at(b), at(c)}));
        if (nearest <= enough)
            break;
    }
    return nearest;
}

bool Yardstick::hasBorderNear(std::uint32_t body, std::optional<bool> isAlone, const Vec3& point,
                              double radius) const {
    const auto found = borders_.find(body);
    if (found == borders_.end())
        return false;
    const Border& border = found->second;
    const Vec3 own = point - origins_[body];
    return border.tree->anyMeeting({own - radius, own + radius}, [&](std::uint32_t index) {
        const OpenSide& side = border.sides[index];
        return side.isAlone == isAlone.value_or(side.isAlone) &&
               distanceToSegment(point, positionOf(side.from), positionOf(side.to)) <= radius;
    });
}

} // namespace pqtess
