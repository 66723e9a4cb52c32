#pragma once

// What may change on any frame, in the form that the device reads.

#include "backends/float_net.hpp"
#include "cage/stencils.hpp"
#include "realtime/scene.hpp"

namespace pqtess {

/// q/p along u and v.
using Ratios = std::array<double, 2>;

/// Those of the whole model, if all its patches and curves agree.
std::optional<Ratios> commonRatios(const Model& model);

/// Writes the control points relative to `origin`. Returns false, with `points` half done, unless
/// the model has the scene's degrees and, if `onlyPlain`, no weights.
bool packControlPoints(const Model& model, const Scene& scene, const Vec3& origin, bool onlyPlain,
                       std::vector<Vec4f>& points);

/// The starts of the stencils, and then their terms.
std::vector<std::uint32_t> packStencils(const Stencils& stencils);
/// In that table, counted in terms.
inline std::uint32_t firstTermAfter(std::uint32_t points) {
    return points / 2 + 1;
}

/// The scene's changes of basis, each row by row.
std::vector<float> matricesFor(const Scene& scene, const Ratios& ratios);

/// Throws unless the transform is affine, invertible and finite in float32.
gpu::Instance instanceFor(const Mat4& transform, const Vec3& origin);

/// A box that holds the patches and curves at every (p,q); none if a weight is not positive, since
/// they then leave the hull of their control points.
std::optional<Bounds> hullOf(const Model& model);
/// The same, and sooner, from points that are packed and have no weights.
Bounds boxOfPlain(std::span<const Vec4f> points, const Vec3& origin);

inline bool isAffine(const Mat4& matrix) {
    return glm::transpose(matrix)[3] == Vec4(0, 0, 0, 1);
}

/// A quick test, which instanceFor() is sure to agree with if it says yes.
inline bool isOrdinary(const Mat4& transform) {
    constexpr double range = 1e8; // Well within float32, even in its third power.
    const Vec4 sums = glm::abs(transform[0]) + glm::abs(transform[1]) + glm::abs(transform[2]) +
                      glm::abs(transform[3]) / range;
    return isAffine(transform) && sums.x + sums.y + sums.z < range &&
           std::abs(glm::determinant(glm::dmat3(transform))) > 1 / (range * range * range);
}

} // namespace pqtess
