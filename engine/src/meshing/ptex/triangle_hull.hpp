#pragma once

// A bicubic over a triangle of its parameters is a polynomial of degree 6, and lies in the convex
// hull of 28 control points. The distance from a triangle in space is a convex function, so its
// largest value at those points bounds it, however unevenly the surface is run through.

#include "meshing/ptex/ptex_surface.hpp"

// The loops are short and their bounds differ, so branching would take longer than their work.
#define PQTESS_UNROLL _Pragma("GCC unroll 8")

namespace pqtess {

/// A polynomial in y and z, which are 1 at a triangle's second and third corner.
template <class Point>
class Sextic {
public:
    static constexpr size_t degree = 6;

    /// The piece less `origin`, in powers: [j][k] is the factor of y^j z^k.
    Sextic(const PtexPiece<Point>& piece, const std::array<Vec2, 3>& corners, const Point& origin) {
        const Vec2 start = (corners[0] - piece.from) * piece.scale,
                   y = (corners[1] - corners[0]) * piece.scale,
                   z = (corners[2] - corners[0]) * piece.scale;
        std::array<Point, 16> taylor = piece.net;
        PQTESS_UNROLL
        for (size_t line = 0; line < 4; ++line)
            expand(&taylor[4 * line], 1, start.y);
        PQTESS_UNROLL
        for (size_t line = 0; line < 4; ++line)
            expand(&taylor[line], 4, start.x);
        taylor[0] = taylor[0] - origin;
        // Horner's rule in u, on cubics in v.
        const std::array<std::array<double, 4>, 4> ofV{{{1, z.y, z.y * z.y, z.y * z.y * z.y},
                                                        {y.y, 2 * y.y * z.y, 3 * y.y * z.y * z.y},
                                                        {y.y * y.y, 3 * y.y * y.y * z.y},
                                                        {y.y * y.y * y.y}}};
        PQTESS_UNROLL
        for (size_t step = 0; step < 4; ++step) {
            PQTESS_UNROLL
            for (size_t sum = step == 0 ? 0 : 3 + step; sum > 0; --sum) {
                terms[sum][0] = y.x * terms[sum - 1][0];
                PQTESS_UNROLL
                for (size_t j = 1; j < sum; ++j)
                    terms[j][sum - j] = y.x * terms[j - 1][sum - j] + z.x * terms[j][sum - j - 1];
                terms[0][sum] = z.x * terms[0][sum - 1];
            }
            terms[0][0] = Point{};
            PQTESS_UNROLL
            for (size_t j = 0; j < 4; ++j)
                PQTESS_UNROLL
            for (size_t k = 0; j + k < 4; ++k)
                terms[j][k] = ofV[j][k] * taylor[4 * (3 - step) + j + k] +
                              (step == 0 ? Point{} : terms[j][k]);
        }
    }

    /// Adds a point times two linear functions, each given by its value and its slopes.
    void add(const Point& point, const Vec3& a, const Vec3& b) {
        const auto to = [&](size_t j, size_t k, double factor) {
            terms[j][k] = terms[j][k] + factor * point;
        };
        to(0, 0, a[0] * b[0]);
        to(1, 0, a[0] * b[1] + a[1] * b[0]);
        to(0, 1, a[0] * b[2] + a[2] * b[0]);
        to(2, 0, a[1] * b[1]);
        to(1, 1, a[1] * b[2] + a[2] * b[1]);
        to(0, 2, a[2] * b[2]);
    }

    /// Then [j][k] is the control point at (y, z) = (j, k) / 6.
    void turnIntoControlPoints() {
        constexpr std::array<double, degree + 1> factorials{1, 1, 2, 6, 24, 120, 720};
        PQTESS_UNROLL
        for (size_t j = 0; j <= degree; ++j)
            PQTESS_UNROLL
        for (size_t k = 0; j + k <= degree; ++k)
            terms[j][k] = factorials[j] * factorials[k] * factorials[degree - j - k] *
                          (1 / factorials[degree]) * terms[j][k];
        // The binomial sums of each direction, by Pascal's triangle.
        PQTESS_UNROLL
        for (size_t line = 0; line < degree; ++line)
            PQTESS_UNROLL
        for (size_t level = 0; line + level < degree; ++level)
            PQTESS_UNROLL
        for (size_t k = degree - line; k > level; --k)
            terms[line][k] = terms[line][k] + terms[line][k - 1];
        PQTESS_UNROLL
        for (size_t line = 0; line < degree; ++line)
            PQTESS_UNROLL
        for (size_t level = 0; line + level < degree; ++level)
            PQTESS_UNROLL
        for (size_t j = degree - line; j > level; --j)
            terms[j][line] = terms[j][line] + terms[j - 1][line];
    }

    std::array<std::array<Point, degree + 1>, degree + 1> terms; ///< For j + k up to the degree.

private:
    /// From a cubic's Bezier points to its Taylor series at t.
    [[gnu::always_inline]] static void expand(Point* p, size_t stride, double t) {
        const Point first = p[stride] - p[0], next = p[2 * stride] - p[stride],
                    second = next - first, third = p[3 * stride] - p[2 * stride] - next - second;
        p[0] = p[0] + t * (3.0 * first + t * (3.0 * second + t * third));
        p[stride] = 3.0 * (first + t * (2.0 * second + t * third));
        p[2 * stride] = 3.0 * (second + t * third);
        p[3 * stride] = third;
    }
};

/// A triangle in space. Points are given relative to its first corner.
template <class Point>
class FlatTriangle {
public:
    FlatTriangle(const Point& a, const Point& b, const Point& c) : origin_(a) {
        const Point second = b - a, third = c - a;
        const auto unit = [](const Point& of) { return 1 / std::max(normOf(of), 1e-150) * of; };
        axes_[0] = unit(second);
        axes_[1] = third - dot(third, axes_[0]) * axes_[0];
        // What rounding leaves of no height has no direction.
        axes_[1] = dot(axes_[1], axes_[1]) > 1e-16 * dot(third, third) ? unit(axes_[1]) : Point{};
        corners_ = {Vec2(0), Vec2(dot(second, axes_[0]), 0), inPlane(third)};
        for (size_t k = 0; k < 3; ++k) {
            sides_[k] = corners_[(k + 1) % 3] - corners_[k];
            inverses_[k] = 1 / std::max(glm::dot(sides_[k], sides_[k]), 1e-300);
        }
    }

    const Point& origin() const { return origin_; }

    /// From the side that starts at this corner; or from all of it, for 3.
    double squaredDistance(const Point& point, size_t side) const {
        const Vec2 flat = inPlane(point);
        const double height = dot(point, point) - glm::dot(flat, flat);
        if (side < 3)
            return height + fromSide(flat, side);
        double least = HUGE_VAL;
        for (size_t k = 0; k < 3; ++k)
            if (cross(sides_[k], flat - corners_[k]) <= 0)
                least = std::min(least, fromSide(flat, k));
        return least == HUGE_VAL ? height : height + least;
    }

private:
    Vec2 inPlane(const Point& point) const { return {dot(point, axes_[0]), dot(point, axes_[1])}; }
    double fromSide(const Vec2& flat, size_t k) const {
        const Vec2 from = flat - corners_[k],
                   off = from -
                         std::clamp(glm::dot(from, sides_[k]) * inverses_[k], 0.0, 1.0) * sides_[k];
        return glm::dot(off, off);
    }

    Point origin_;
    std::array<Point, 2> axes_;
    std::array<Vec2, 3> corners_, sides_;
    std::array<double, 3> inverses_; ///< Of the sides' squares.
};

} // namespace pqtess
