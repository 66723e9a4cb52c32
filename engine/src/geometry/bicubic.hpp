#pragma once

// Cubics and bicubics without weights, in arrays of a fixed size. A net has v fastest.

#include "geometry/normal.hpp"

#include <array>

namespace pqtess {

using Bicubic = std::array<Vec3, 16>;

/// The patch must be one.
inline Bicubic bicubicOf(const Patch& patch) {
    Bicubic net;
    for (size_t k = 0; k < net.size(); ++k)
        net[k] = patch.points()[k];
    return net;
}

/// Where the error of a cubic through four even samples peaks.
inline constexpr std::array cubicErrorPeaks{0.13, 0.5, 0.87};

inline Vec4 cubicBasis(double t) {
    const double s = 1 - t;
    return {s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
}

inline Vec4 cubicSlopes(double t) {
    const double s = 1 - t;
    return 3.0 * Vec4(-s * s, s * (s - 2 * t), t * (2 * s - t), t * t);
}

/// Of the cubic through these points at the parameters 0, 1/3, 2/3 and 1.
inline std::array<Vec3, 4> controlPointsOf(const std::array<Vec3, 4>& samples) {
    const auto& [a, b, c, d] = samples;
    return {a, a + 3.0 * (b - a) - 1.5 * (c - a) + (d - a) / 3.0,
            d + 3.0 * (c - d) - 1.5 * (b - d) + (a - d) / 3.0, d};
}

/// The same in both directions, from samples by u and then by v.
inline std::array<Vec3, 16> bicubicThrough(std::array<std::array<Vec3, 4>, 4> grid) {
    for (std::array<Vec3, 4>& line : grid)
        line = controlPointsOf(line);
    std::array<Vec3, 16> net;
    for (size_t j = 0; j < 4; ++j) {
        const auto line = controlPointsOf({grid[0][j], grid[1][j], grid[2][j], grid[3][j]});
        for (size_t i = 0; i < 4; ++i)
            net[4 * i + j] = line[i];
    }
    return net;
}

/// The control points of a cubic between two parameters, which may lie outside [0,1].
template <class Point>
std::array<Point, 4> restrictedTo(const std::array<Point, 4>& cubic, double from, double to) {
    // The blossom at (t, t, s) is on the tangent at t.
    const auto tangentAt = [&](double t) {
        const double s = 1 - t;
        const Point first = s * s * cubic[0] + 2 * s * t * cubic[1] + t * t * cubic[2];
        return std::pair(first, s * s * cubic[1] + 2 * s * t * cubic[2] + t * t * cubic[3] - first);
    };
    const auto [start, startSlope] = tangentAt(from);
    const auto [end, endSlope] = tangentAt(to);
    return {start + from * startSlope, start + to * startSlope, end + from * endSlope,
            end + to * endSlope};
}

/// The same for a rectangle.
inline Bicubic restrictedTo(Bicubic net, const Vec2& from, const Vec2& to) {
    for (const int axis : {0, 1}) {
        const size_t step = axis == 0 ? 4 : 1;
        for (size_t line = 0; line < 4 && (from[axis] != 0 || to[axis] != 1); ++line) {
            Vec3* points = &net[line * (5 - step)];
            const std::array<Vec3, 4> part = restrictedTo(
                std::array{points[0], points[step], points[2 * step], points[3 * step]}, from[axis],
                to[axis]);
            for (size_t k = 0; k < 4; ++k)
                points[k * step] = part[k];
        }
    }
    return net;
}

inline TangentFrame frameOfBicubic(const std::array<Vec3, 16>& points, const Vec2& t) {
    const Vec4 u = cubicBasis(t.x), du = cubicSlopes(t.x), v = cubicBasis(t.y),
               dv = cubicSlopes(t.y);
    glm::dmat4x3 values, slopes;
    for (int i = 0; i < 4; ++i) {
        const Vec3* line = &points[4 * static_cast<size_t>(i)];
        const glm::dmat4x3 row(line[0], line[1], line[2], line[3]);
        values[i] = row * v;
        slopes[i] = row * dv;
    }
    return {values * u, values * du, slopes * u};
}

} // namespace pqtess
