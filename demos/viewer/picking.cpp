// The parts of a scene: which is under a pixel, and which are hidden or cut away.

#include "readback.hpp"
#include "scene.hpp"

namespace pqtess::viewer {

std::optional<std::size_t> Scene::partOf(const VertexSource& source) const {
    return source.node || source.isPatch || !model_.nodes.empty() ? source.node
                                                                  : model_.faces[source.index].body;
}

bool Scene::isHidden(const VertexSource& source) const {
    const std::optional<std::size_t> part = partOf(source);
    return part && marks_.hidden.contains(*part);
}

void Scene::setMarks(Marks marks) {
    if (marks == marks_)
        return;
    marks_ = std::move(marks);
    if (isPainted_ && !mapped_)
        uploadColours();
}

double Scene::sectionPlace(const Look& look) const {
    return std::lerp(box_.min[look.sectionAxis], box_.max[look.sectionAxis],
                     double{look.sectionAt});
}

std::optional<VertexSource> Scene::pick(const Camera& camera, const Look& look,
                                        glm::dvec2 pixel) const {
    if (!drawn_)
        return std::nullopt;
    const FrameMesh frame = readFrame(context_, mesh_, tessellator_.status(0));
    const Vec3 eye =
        camera.pointAt(pixel, camera.orbit.orthographic ? camera.distance() - camera.depthRange()
                                                        : 1e-9 * camera.distance());
    const Vec3 ahead = camera.pointAt(pixel, camera.distance()) - eye;
    const auto isAboveSection = [&](const Vec3& point) {
        return point[look.sectionAxis] >= sectionPlace(look);
    };
    std::optional<VertexSource> found;
    double nearest = HUGE_VAL;
    for (const Triangle& triangle : frame.triangles) {
        glm::dmat3 corners;
        for (int k = 0; k < 3; ++k)
            corners[k] = origin() +
                         Vec3(frame.vertices[triangle[static_cast<std::size_t>(k)]].position) - eye;
        // The ray meets the triangle if it is a sum of the rays to its corners with no negative
        // weight.
        const Vec3 weights = glm::inverse(corners) * ahead;
        const double along = 1 / (weights.x + weights.y + weights.z);
        if (!(weights.x >= 0 && weights.y >= 0 && weights.z >= 0 && along < nearest))
            continue;
        const VertexSource source = tessellator_.sourceOf(frame.parameters[triangle[0]].patch);
        if (!isHidden(source) &&
            (look.sectionAxis == 3 ||
             isAboveSection(eye + along * ahead) != isAboveSection(camera.lightingEye()))) {
            nearest = along;
            found = source;
        }
    }
    return found;
}

} // namespace pqtess::viewer
