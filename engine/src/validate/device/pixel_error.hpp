#pragma once

// How far a frame is from its surface, as seen on the screen.

#include <pqtess/geometry.hpp>
#include <pqtess/vulkan.hpp>

#include <glm/matrix.hpp>

namespace pqtess {

inline bool inView(const View& view, const Vec3& point) {
    const Vec4 clip = view.viewProjection * Vec4(point, 1);
    return std::max(std::abs(clip.x), std::abs(clip.y)) <= clip.w && clip.z >= 0 &&
           clip.z <= clip.w;
}

/// The pixels that a length covers at a point, in the direction where it covers most.
inline double pixelsOf(const View& view, const Vec3& point, double length) {
    const Mat4 rows = glm::transpose(view.viewProjection);
    const Vec4 clip = view.viewProjection * Vec4(point, 1);
    const Vec3 a = Vec3(rows[0] - clip.x / clip.w * rows[3]) * (view.width / 2.0);
    const Vec3 b = Vec3(rows[1] - clip.y / clip.w * rows[3]) * (view.height / 2.0);
    const double mean = (glm::dot(a, a) + glm::dot(b, b)) / 2;
    return length / clip.w * std::sqrt(mean + std::hypot(glm::dot(a, a) - mean, glm::dot(a, b)));
}

/// By damped Gauss-Newton steps from `at`, so it can only be too large.
inline double distanceToPatch(const Patch& patch, const Vec3& point, glm::dvec2 at, double enough) {
    SurfacePoint best = evaluate(patch, at.x, at.y);
    double damping = 1e-6;
    for (int step = 0; step < 30 && glm::distance(point, best.position) > enough; ++step) {
        const double e = glm::dot(best.du, best.du), f = glm::dot(best.du, best.dv),
                     g = glm::dot(best.dv, best.dv);
        const glm::dvec2 pull(glm::dot(best.du, point - best.position),
                              glm::dot(best.dv, point - best.position));
        const glm::dmat2 normal = glm::dmat2(e, f, f, g) + glm::dmat2(damping * (e + g) + 1e-150);
        const glm::dvec2 next = glm::clamp(at + glm::inverse(normal) * pull, 0.0, 1.0);
        const SurfacePoint trial = evaluate(patch, next.x, next.y);
        const bool nearer =
            glm::distance(point, trial.position) < glm::distance(point, best.position);
        damping *= nearer ? 0.3 : 10;
        if (nearer)
            std::tie(at, best) = std::pair(next, trial);
    }
    return glm::distance(point, best.position);
}

/// The largest error in view, in pixels, of a triangle on a patch: the distance of its centre and
/// of the middles of its edges from the surface, and that of the patch's border from its chords.
/// One that is below `enough` may be overstated up to that. Absent if none of those points is in
/// view.
inline std::optional<double> pixelErrorOf(const FrameMesh& mesh, const Triangle& triangle,
                                          const Patch& patch, const View& view, const Vec3& origin,
                                          double enough) {
    glm::dmat3 points;
    glm::dmat3x2 parameters;
    for (int corner = 0; corner < 3; ++corner) {
        const std::uint32_t vertex = triangle[static_cast<std::size_t>(corner)];
        points[corner] = origin + Vec3(mesh.vertices.at(vertex).position);
        parameters[corner] = {mesh.parameters.at(vertex).u, mesh.parameters[vertex].v};
    }
    std::optional<double> worst;
    for (int opposite = 0; opposite < 4; ++opposite) {
        const Vec3 weights =
            opposite == 3 ? Vec3(1.0 / 3) : (Vec3(1) - glm::dmat3(1)[opposite]) / 2.0;
        const Vec3 point = points * weights;
        const glm::dvec2 at = glm::clamp(parameters * weights, 0.0, 1.0);
        if (!inView(view, point))
            continue;
        const double scale = pixelsOf(view, point, 1);
        double distance = distanceToPatch(patch, point, at, enough / scale);
        if (opposite < 3 && (std::min(at.x, at.y) == 0 || std::max(at.x, at.y) == 1)) {
            const Vec3 chord = glm::normalize(points[(opposite + 1) % 3] - point);
            distance = std::max(
                distance,
                glm::length(glm::cross(evaluate(patch, at.x, at.y).position - point, chord)));
        }
        worst = std::max(worst.value_or(0), scale * distance);
    }
    return worst;
}

} // namespace pqtess
