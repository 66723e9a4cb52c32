#include "camera.hpp"

#include "overlays.hpp"

#include <pqtess/error.hpp>
#include <pqtess/geometry.hpp>
#include <pqtess/tessellator.hpp>

#include <fmt/format.h>
#include <glm/ext/matrix_transform.hpp>

#include <algorithm>

namespace pqtess::viewer {
namespace {

/// Turns a direction that is given with z up so that it has the chosen axis up.
Vec3 upright(const Vec3& v, bool yUp) {
    return yUp ? Vec3(v.x, v.z, -v.y) : v;
}

/// A few points of each patch, face and curve, which outline the model better than its control
/// points.
std::vector<Vec3> outlineOf(const Model& model) {
    const int steps = model.patches.size() + model.curves.size() > 2000 ? 1 : 6;
    std::vector<Vec3> points;
    for (int i = 0; i <= steps; ++i) {
        const double u = static_cast<double>(i) / steps;
        for (const Patch& patch : model.patches) {
            const Curve line = isoCurve(patch, Direction::V, u);
            for (int j = 0; j <= steps; ++j)
                points.push_back(evaluate(line, static_cast<double>(j) / steps).position);
        }
        for (const Curve& curve : model.curves)
            points.push_back(evaluate(curve, u).position);
    }
    if (!model.faces.empty()) {
        const Mesh rough = Tessellator({.backend = Backend::Cpu})
                               .tessellate(model, {.tolerance = model.bounds().diagonal() / 100,
                                                   .keepGoing = true});
        for (const Vertex& vertex : rough.vertices)
            points.push_back(rough.info.origin + Vec3(vertex.position));
    }
    return points;
}

} // namespace

Vec3 Camera::backward() const {
    const double yaw = glm::radians(orbit.yaw);
    const double pitch = glm::radians(orbit.pitch);
    return upright(
        {std::sin(yaw) * std::cos(pitch), -std::cos(yaw) * std::cos(pitch), std::sin(pitch)},
        orbit.yUp);
}

Vec3 Camera::right() const {
    return upright({std::cos(glm::radians(orbit.yaw)), std::sin(glm::radians(orbit.yaw)), 0},
                   orbit.yUp);
}

Vec3 Camera::up() const {
    return glm::cross(backward(), right());
}

double Camera::focalPixels() const {
    return focalLength * size.y;
}

void Camera::aim(const Model& model, const Orbit& from, bool withNet) {
    const Bounds net = model.bounds();
    orbit = from == Orbit{.orthographic = from.orthographic} && net.min.z == net.max.z
                ? Orbit{0, 0, true, from.orthographic}
                : from;
    orbit.yUp = orbit.yUp || model.up == UpAxis::Y;
    fit(model, withNet);
}

void Camera::fit(const Model& model, bool withNet) {
    const std::vector<Vec3> points =
        withNet && model.faces.empty() ? controlPoints(model) : outlineOf(model);
    const Bounds net = model.bounds();
    diagonal_ = net.diagonal() > 0 ? net.diagonal() : 1;
    target_ = net.centre();
    hasParts_ = !model.faces.empty();
    // In each direction of the screen, two planes of the frustum close in on the points.
    const glm::dvec2 slopes =
        0.44 * glm::dvec2(std::max(size.x - inset - rightInset(), size.x / 4), size.y) /
        focalPixels();
    Vec3 shift(0);
    distance_ = 1e-3 * diagonal_;
    for (int axis = 0; axis < 2 && !points.empty(); ++axis) {
        const Vec3 across = axis == 0 ? right() : up();
        double high = -HUGE_VAL;
        double low = HUGE_VAL;
        for (const Vec3& point : points) {
            const double widening =
                orbit.orthographic ? 0 : slopes[axis] * glm::dot(point - target_, backward());
            high = std::max(high, glm::dot(point - target_, across) + widening);
            low = std::min(low, glm::dot(point - target_, across) - widening);
        }
        shift += across * (high + low) / 2.0;
        distance_ = std::max(distance_, (high - low) / 2 / slopes[axis]);
    }
    target_ += shift;
}

void Camera::turn(glm::dvec2 pixels) {
    orbit.yaw -= 0.35 * pixels.x;
    orbit.pitch = std::clamp(orbit.pitch + 0.35 * pixels.y, -90.0, 90.0);
}

void Camera::pan(glm::dvec2 pixels) {
    target_ -= moveFor(pixels, distance_);
}

Vec3 Camera::pointAt(glm::dvec2 pixel, double depth) const {
    const Vec3 ahead = eye() - depth * backward();
    return ahead + moveFor(pixel - glm::dvec2(project(ahead)), depth);
}

void Camera::zoomAt(double factor, glm::dvec2 pixel, double depth) {
    depth = scaleAt(depth);
    const Vec3 ahead = eye() - depth * backward();
    const Vec3 point = pointAt(pixel, depth);
    target_ = ahead;
    distance_ = depth;
    zoom(factor);
    target_ = point + (ahead - point) * (distance_ / depth);
}

void Camera::zoom(double factor) {
    distance_ = std::clamp(distance_ / factor, 1e-4 * diagonal_, 1e4 * diagonal_);
}

glm::dmat4 Camera::viewProjection() const {
    glm::dmat4 projection(0);
    projection[0][0] = 2 * focalPixels() / size.x;
    projection[1][1] = -2 * focalPixels() / size.y;
    projection[2][0] = (rightInset() - inset) / size.x;
    projection[2][3] = -1;
    projection[3][2] = distance_ / 100; // The near plane.
    if (orbit.orthographic) {
        const double slope = distance_ / (2 * depthRange());
        projection[3] = {-distance_ * projection[2][0], 0, distance_ * (0.5 + slope), distance_};
        projection[2] = {0, 0, slope, 0};
    }
    return projection * glm::lookAtRH(eye(), target_, up());
}

Vec3 Camera::project(const Vec3& point) const {
    const Vec3 offset = point - eye();
    const double depth = -glm::dot(offset, backward());
    const glm::dvec2 centre((size.x + inset - rightInset()) / 2, size.y / 2);
    return {centre + glm::dvec2(glm::dot(offset, right()), -glm::dot(offset, up())) *
                         focalPixels() / scaleAt(depth),
            depth};
}

Vec3 Camera::moveFor(glm::dvec2 pixels, double depth) const {
    return (pixels.x * right() - pixels.y * up()) * scaleAt(depth) / focalPixels();
}

Camera cameraFor(const Options& options) {
    constexpr int largest = 16384;
    if (options.width < 1 || options.height < 1 || options.width > largest ||
        options.height > largest)
        throw Error(ErrorKind::Input,
                    fmt::format("the size {} x {} is outside the limits of 1 to {} pixels a side",
                                options.width, options.height, largest));
    if (!(options.zoom > 0) ||
        !std::isfinite(options.zoom + options.camera.yaw + options.camera.pitch))
        throw Error(ErrorKind::Input, "the zoom must be positive, and the camera's angles finite");
    if (options.budgetMiB < 1)
        throw Error(ErrorKind::Input,
                    fmt::format("a budget of {} MiB is too small", options.budgetMiB));
    Camera camera;
    camera.orbit = options.camera;
    camera.size = {options.width, options.height};
    return camera;
}

} // namespace pqtess::viewer
