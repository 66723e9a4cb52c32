#include "backends/float_net.hpp"

#include "geometry/normal.hpp"
#include "shaders/include/dispatch.h"

namespace pqtess {
namespace {

/// Returns the local origin, which is a float32 so that adding it back is all the rounding there
/// is.
Vec3f packPoints(const Polygon& points, const Vec3& near, const Vec3& meshOrigin, Vec4f* out) {
    const Vec3f origin(near - meshOrigin);
    const Vec4 first(meshOrigin, 0),
        second(Vec3(origin), 0); // Whole vectors, which compile to SIMD.
    for (size_t k = 0; k < points.size(); ++k)
        out[gpu::netHeader + k] = Vec4f(points[k] - first * points[k].w - second * points[k].w);
    return origin;
}

} // namespace

void packNet(const SurfacePatch& patch, const Vec3& meshOrigin, Vec4f* out) {
    const TangentScale scale = tangentScale(patch.net);
    out[0] = Vec4f(packPoints(patch.net.points, middleOf(patch.net), meshOrigin, out),
                   32 * patch.net.m + patch.net.n);
    out[1] = Vec4f(1 - patch.ratioU, 1 - patch.ratioV,
                   std::min(scale.u, 1e37) * (patch.flipped ? -1 : 1), std::min(scale.v, 1e37));
}

void packNet(const SurfaceCurve& curve, const Vec3& meshOrigin, Vec4f* out) {
    out[0] = Vec4f(packPoints(curve.points, curve.start, meshOrigin, out), curve.points.size() - 1);
    out[1] = Vec4f(Vec3f(curve.end - meshOrigin), 1 - curve.ratio);
}

} // namespace pqtess
