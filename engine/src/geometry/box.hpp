#pragma once

#include "geometry/net.hpp"

#include <cmath>

namespace pqtess {

/// The box that any point replaces.
inline constexpr Bounds emptyBox{Vec3(HUGE_VAL), Vec3(-HUGE_VAL)};

inline bool holdsAny(const Bounds& box) {
    return box.min.x <= box.max.x;
}

inline void include(Bounds& box, const Vec3& point) {
    box = {glm::min(box.min, point), glm::max(box.max, point)};
}

inline void include(Bounds& box, const Bounds& other) {
    box = {glm::min(box.min, other.min), glm::max(box.max, other.max)};
}

/// Of control points, those of weight 0 aside.
inline Bounds boxOf(std::span<const Vec4> points) {
    Bounds box = emptyBox;
    for (const Vec4& point : points)
        if (point.w != 0)
            include(box, point.w == 1 ? Vec3(point) : project(point));
    return box;
}

inline double distanceTo(const Bounds& box, const Vec3& point) {
    return glm::distance(point, glm::clamp(point, box.min, box.max));
}

inline Vec3 transformed(const Mat4& matrix, const Vec3& point) {
    return matrix * Vec4(point, 1);
}

inline Bounds transformed(const Mat4& matrix, const Bounds& box) {
    Bounds moved = emptyBox;
    for (int corner = 0; corner < 8 && holdsAny(box); ++corner)
        include(moved,
                transformed(matrix, glm::mix(box.min, box.max,
                                             glm::bvec3(corner & 1, corner & 2, corner & 4))));
    return moved;
}

} // namespace pqtess
