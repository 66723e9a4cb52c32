#include "validate/device/shots.hpp"

#include "geometry/box.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

namespace pqtess {
namespace {

constexpr std::uint32_t width = 1920, height = 1080;
constexpr double focalPixels = 1.7 * height; // The viewer's lens.
constexpr double filledShare = 0.88;         // Of the picture's width or height.
constexpr double closeUpFactor = 30;

/// Looks at a target from 20 degrees above the horizon, with z up.
struct Camera {
    Vec3 backward;
    Vec3 target;
    double distance;

    Mat4 lookAt() const {
        return glm::lookAtRH(target + distance * backward, target, Vec3(0, 0, 1));
    }

    View view() const {
        const double field = 2 * std::atan(height / 2.0 / focalPixels);
        return {
            glm::perspectiveRH_ZO(field, double{width} / height, distance / 100, distance * 1e4) *
                lookAt(),
            width, height, RealtimeValidator::pixelTolerance};
    }
};

Camera cameraOn(std::span<const Vec3> points, double yawDegrees) {
    const double yaw = glm::radians(yawDegrees), pitch = glm::radians(20.0);
    Bounds box = emptyBox;
    for (const Vec3& point : points)
        include(box, point);
    Camera camera{
        {std::sin(yaw) * std::cos(pitch), -std::cos(yaw) * std::cos(pitch), std::sin(pitch)},
        box.centre(),
        box.diagonal() > 0 ? box.diagonal() : 1};
    const Mat4 toEye = camera.lookAt();
    double retreat = -0.999 * camera.distance;
    for (const Vec3& point : points) {
        const Vec3 seen = transformed(toEye, point);
        retreat = std::max(
            retreat, seen.z + 2 * focalPixels / filledShare *
                                  std::max(std::abs(seen.x) / width, std::abs(seen.y) / height));
    }
    camera.distance += retreat;
    return camera;
}

/// On the nearest point, so that there is something in view.
Camera closeUpOf(const Camera& whole, std::span<const Vec3> points) {
    const Vec3 nearest = std::ranges::max(
        points, {}, [&](const Vec3& point) { return glm::dot(point, whole.backward); });
    return {whole.backward, nearest,
            (whole.distance - glm::dot(nearest - whole.target, whole.backward)) / closeUpFactor};
}

std::vector<Vec3> pointsOn(const Model& model, const Yardstick& yardstick) {
    constexpr size_t wanted = 20'000; // Triangles in all, which outline any model well.
    std::vector<Vec3> points;
    for (const auto& [piece, node] : yardstick.placedPieces())
        for (const Vec3& point :
             yardstick.pointsOn(piece, 1 + wanted / yardstick.placedPieces().size()))
            points.push_back(transformed(yardstick.worldOf(node), point));
    for (const Curve& curve : model.curves)
        for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0})
            points.push_back(evaluate(curve, t).position);
    return points.empty() ? std::vector{Vec3(0)} : points;
}

Mat4 about(const Vec3& centre, const Mat4& map) {
    return glm::translate(glm::translate(Mat4(1), centre) * map, -centre);
}

/// More than one cluster of them, on a spiral that leaves the view. Every third is mirrored. They
/// shrink, so that a body with a coarse mesh is drawn both ways.
std::vector<Mat4> spiralOfCopies(const Bounds& box) {
    constexpr int count = 70;
    constexpr double goldenAngle = 2.4;
    std::vector<Mat4> copies;
    for (int k = 0; k < count; ++k) {
        const double size = 0.3 / (1 + k);
        const Mat4 moved = glm::translate(glm::rotate(Mat4(1), goldenAngle * k, Vec3(0.1, 0.2, 1)),
                                          Vec3(0.2 * std::sqrt(k) * box.diagonal(), 0, 0));
        copies.push_back(
            about(box.centre(), glm::scale(moved, size * Vec3(k % 3 == 1 ? -1 : 1, 1, 0.8))));
    }
    return copies;
}

} // namespace

Shot shotFor(FrameTrial trial, const Model& model, const Yardstick& yardstick) {
    const std::vector<Vec3> points = pointsOn(model, yardstick);
    const Camera camera = cameraOn(points, 30);
    Shot shot{{camera.view()}};
    switch (trial) {
    case FrameTrial::Whole:
        break;
    case FrameTrial::CloseUp:
        shot.views = {closeUpOf(camera, points).view()};
        break;
    case FrameTrial::Copies:
    case FrameTrial::CopiesFromBuffer:
        shot.copies = spiralOfCopies(model.bounds());
        break;
    case FrameTrial::PointsFromBuffer:
    case FrameTrial::CageFromBuffer:
        shot.copies = {
            about(camera.target, Mat4(glm::dmat3(0.9, 0.2, 0, -0.1, 0.8, 0.1, 0.3, 0, 0.7)))};
        break;
    case FrameTrial::SeveralViews:
        shot.views = {closeUpOf(camera, points).view(),
                      closeUpOf(cameraOn(points, 150), points).view(),
                      cameraOn(points, 270).view()};
        break;
    case FrameTrial::FullBudget:
        shot.views[0].maxEdgePixels = 1;
        shot.fitsBudget = false;
        break;
    }
    return shot;
}

} // namespace pqtess
