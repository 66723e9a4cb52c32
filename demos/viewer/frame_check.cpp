#include "frame_check.hpp"

#include "pixel_error.hpp"

#include <pqtess/tessellator.hpp>

#include <algorithm>

namespace pqtess::viewer {
namespace {

constexpr double cellFit = 1e-5; // Of the diagonal, as the real-time path promises.
constexpr std::size_t sampledTriangles = 1500;

double distanceToTriangle(const Vec3& p, const std::array<Vec3, 3>& corners) {
    const Vec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
    bool isAbove = normal != Vec3(0);
    double nearest = HUGE_VAL;
    for (std::size_t k = 0; k < 3; ++k) {
        const Vec3 side = corners[(k + 1) % 3] - corners[k], to = p - corners[k];
        isAbove = isAbove && glm::dot(glm::cross(side, to), normal) >= 0;
        nearest = std::min(
            nearest,
            glm::length(to - side * glm::clamp(glm::dot(to, side) / (glm::dot(side, side) + 1e-300),
                                               0.0, 1.0)));
    }
    return isAbove ? std::abs(glm::dot(p - corners[0], glm::normalize(normal))) : nearest;
}

} // namespace

std::uint64_t countOpenSides(const FrameMesh& frame) {
    using Position = std::array<float, 3>;
    std::vector<std::pair<Position, Position>> forwards, backwards, open;
    for (const Triangle& triangle : frame.triangles) {
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec3f &a = frame.vertices[triangle[k]].position,
                        &b = frame.vertices[triangle[(k + 1) % 3]].position;
            forwards.push_back({{a.x, a.y, a.z}, {b.x, b.y, b.z}});
            backwards.push_back({{b.x, b.y, b.z}, {a.x, a.y, a.z}});
        }
    }
    std::ranges::sort(forwards);
    std::ranges::sort(backwards);
    std::ranges::set_difference(forwards, backwards, std::back_inserter(open));
    return open.size();
}

FrameChecker::FrameChecker(const Model& model, const SeamOptions& seams)
    : sealed_(toClassical(Model{.patches = model.patches,
                                .curves = model.curves,
                                .seamTolerance = model.seamTolerance},
                          seams)),
      diagonal_(model.bounds().diagonal()), ofFace_(model.faces.size()) {
    MeshOptions options{.seams = seams, .keepGoing = true, .instanced = true};
    if (!model.faces.empty())
        options.tolerance = 2 * cellFit * diagonal_;
    fine_ = Tessellator({Backend::Cpu}).tessellate(model, options);
    std::uint64_t first = 0;
    for (const FaceRun& run : fine_.info.faces) {
        if (!run.isPatch)
            ofFace_[run.index] = std::span(fine_.triangles).subspan(first, run.endTriangle - first);
        first = run.endTriangle;
    }
    for (const Node& node : model.nodes)
        worlds_.push_back(node.parent ? worlds_[*node.parent] * node.transform : node.transform);
}

bool FrameChecker::isClosed() const {
    return std::ranges::none_of(fine_.info.diagnostics, [](const Diagnostic& found) {
        return found.code.starts_with("open-");
    });
}

double FrameChecker::pixelsOnFaces(const FrameMesh& frame, const RealtimeTessellator& from,
                                   const View& view) const {
    const double allowed = fine_.info.tolerance + fine_.info.gap + cellFit * diagonal_;
    double worst = 0;
    for (std::size_t k = 0; k < frame.triangles.size();
         k += 1 + frame.triangles.size() / sampledTriangles) {
        const Triangle& triangle = frame.triangles[k];
        const VertexSource source = from.sourceOf(frame.parameters[triangle[0]].patch);
        const Vec3 point =
            from.origin() + glm::mix(Vec3(frame.vertices[triangle[k % 3]].position),
                                     Vec3(frame.vertices[triangle[(k + 1) % 3]].position), 0.5);
        if (source.isPatch || !inView(view, point))
            continue;
        const Mat4 world = source.node ? worlds_[*source.node] : Mat4(1);
        const auto at = [&](std::uint32_t vertex) {
            return Vec3(world * Vec4(fine_.info.origin + Vec3(fine_.vertices[vertex].position), 1));
        };
        const double scale = pixelsOf(view, point, 1);
        double nearest = HUGE_VAL;
        for (const auto& [a, b, c] : ofFace_[source.index]) {
            nearest = std::min(nearest, distanceToTriangle(point, {at(a), at(b), at(c)}));
            if (nearest <= allowed + worst / scale)
                break;
        }
        worst = std::max(worst, scale * (nearest - allowed));
    }
    return worst;
}

FrameCheck FrameChecker::check(const FrameMesh& frame, const RealtimeTessellator& from,
                               const View& view) const {
    FrameCheck found;
    for (const Vertex& vertex : frame.vertices)
        found.wrongVertices +=
            std::isfinite(glm::length(Vec3(vertex.position)) + glm::length(Vec3(vertex.normal)))
                ? 0
                : 1;
    for (const Triangle& triangle : frame.triangles)
        found.wrongVertices += std::ranges::max(triangle) < frame.vertices.size() ? 0 : 1;
    if (found.wrongVertices > 0)
        return found;

    found.openSides = countOpenSides(frame);
    FrameMesh onPatches{frame.status, frame.vertices, {}, {}, frame.parameters};
    for (const Triangle& triangle : frame.triangles) {
        const Vertex &a = frame.vertices[triangle[0]], &b = frame.vertices[triangle[1]],
                     &c = frame.vertices[triangle[2]];
        const Vec3 normal =
            glm::cross(Vec3(b.position) - Vec3(a.position), Vec3(c.position) - Vec3(a.position));
        found.backwardTriangles +=
            glm::dot(normal, Vec3(a.normal + b.normal + c.normal)) < 0 ? 1 : 0;
        // The patches of a model are its first sources.
        if (frame.parameters[triangle[0]].patch < sealed_.patches.size())
            onPatches.triangles.push_back(triangle);
    }
    for (std::size_t k = 0; k < frame.vertices.size(); ++k)
        if (const VertexParameters& at = frame.parameters[k]; at.patch < sealed_.patches.size())
            found.positionError =
                std::max(found.positionError,
                         glm::distance(from.origin() + Vec3(frame.vertices[k].position),
                                       evaluate(sealed_.patches[at.patch], at.u, at.v).position) /
                             diagonal_);

    found.pixels = std::max(pixelError(onPatches, sealed_, view, sampledTriangles, from.origin()),
                            pixelsOnFaces(frame, from, view));
    return found;
}

} // namespace pqtess::viewer
