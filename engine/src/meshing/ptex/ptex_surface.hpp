#pragma once

// A ptex face as one surface of many pieces, as a NURBS has spans.

#include "cage/pieces.hpp"
#include "support/invariant.hpp"

namespace pqtess {

/// A position with its texture coordinates, scaled to count as lengths. A mesh that follows a
/// surface of these in five dimensions has its texture in place too.
struct TexturedPoint {
    Vec3 position;
    Vec2 uv;

    friend TexturedPoint operator+(const TexturedPoint& a, const TexturedPoint& b) {
        return {a.position + b.position, a.uv + b.uv};
    }
    friend TexturedPoint operator-(const TexturedPoint& a, const TexturedPoint& b) {
        return {a.position - b.position, a.uv - b.uv};
    }
    friend TexturedPoint operator*(double factor, const TexturedPoint& a) {
        return {factor * a.position, factor * a.uv};
    }
    friend double dot(const TexturedPoint& a, const TexturedPoint& b) {
        return glm::dot(a.position, b.position) + glm::dot(a.uv, b.uv);
    }
};

inline const Vec3& positionOf(const Vec3& point) {
    return point;
}
inline const Vec3& positionOf(const TexturedPoint& point) {
    return point.position;
}

template <class Point>
double normOf(const Point& point) {
    return std::sqrt(dot(point, point));
}

/// Derivatives are by the parameters of the ptex face.
template <class Point>
struct Tangents {
    Point at, u, v;

    /// The step of the parameters that moves a point most nearly by `move`. Where the tangents are
    /// weak or parallel it stays short.
    Vec2 stepFor(const Point& move) const {
        constexpr double damping = 1.001;
        const double uu = damping * dot(u, u), uv = dot(u, v), vv = damping * dot(v, v),
                     determinant = uu * vv - uv * uv;
        const Vec2 along(dot(u, move), dot(v, move));
        return determinant > 0
                   ? Vec2(vv * along.x - uv * along.y, uu * along.y - uv * along.x) / determinant
                   : Vec2(0);
    }
    /// The same along one axis.
    Vec2 stepFor(const Point& move, int axis) const {
        const Point& tangent = axis == 0 ? u : v;
        Vec2 step(0);
        step[axis] = dot(tangent, move) / (dot(tangent, tangent) + 1e-300);
        return step;
    }
    Point moveBy(const Vec2& step) const { return step.x * u + step.y * v; }
};

template <class Point>
struct PtexPiece {
    PtexPiece(const Vec2& start, const Vec2& size, const std::array<Point, 16>& points,
              double ownGap)
        : from(start), to(start + size), scale(1.0 / size), gap(ownGap), net(points) {
        // A derivative lies in the hull of the net's differences.
        const auto differences = [](const auto& of, size_t step) {
            std::array<Point, 16> result{};
            for (size_t k = 0; k + step < result.size(); ++k)
                result[k] = of[k + step] - of[k];
            return result;
        };
        const auto largest = [](const auto& of, size_t alongU, size_t alongV) {
            double most = 0;
            for (size_t i = 0; i + alongU < 4; ++i)
                for (size_t j = 0; j + alongV < 4; ++j)
                    most = std::max(most, dot(of[4 * i + j], of[4 * i + j]));
            return std::sqrt(most);
        };
        const auto du = differences(net, 4), duu = differences(du, 4),
                   dvv = differences(differences(net, 1), 1);
        const double x = scale.x, y = scale.y;
        second = Vec3(6 * x * x * largest(duu, 2, 0), 9 * x * y * largest(differences(du, 1), 1, 1),
                      6 * y * y * largest(dvv, 0, 2));
        third = Vec4(6 * x * x * x * largest(differences(duu, 4), 3, 0),
                     18 * x * x * y * largest(differences(duu, 1), 2, 1),
                     18 * x * y * y * largest(differences(dvv, 4), 1, 2),
                     6 * y * y * y * largest(differences(dvv, 1), 0, 3));
    }

    bool holds(const Vec2& low, const Vec2& high) const {
        return low.x >= from.x && low.y >= from.y && high.x <= to.x && high.y <= to.y;
    }
    bool overlaps(const Vec2& low, const Vec2& high) const {
        return low.x < to.x && low.y < to.y && high.x > from.x && high.y > from.y;
    }

    Point at(const Vec2& uv) const {
        const Vec2 t = (uv - from) * scale;
        return sum(reduced(cubicBasis(t.y)).data(), cubicBasis(t.x));
    }
    Tangents<Point> tangentsAt(const Vec2& uv) const {
        const Vec2 t = (uv - from) * scale;
        const Vec4 basis = cubicBasis(t.x);
        const std::array<Point, 4> line = reduced(cubicBasis(t.y));
        return {sum(line.data(), basis), sum(line.data(), scale.x * cubicSlopes(t.x)),
                sum(reduced(scale.y * cubicSlopes(t.y)).data(), basis)};
    }
    /// By uu, uv and vv.
    std::array<Point, 3> bendsAt(const Vec2& uv) const {
        const Vec2 t = (uv - from) * scale;
        const auto bends = [&](int axis) {
            return 6 * scale[axis] * scale[axis] *
                   Vec4(1 - t[axis], 3 * t[axis] - 2, 1 - 3 * t[axis], t[axis]);
        };
        return {sum(reduced(cubicBasis(t.y)).data(), bends(0)),
                sum(reduced(scale.y * cubicSlopes(t.y)).data(), scale.x * cubicSlopes(t.x)),
                sum(reduced(bends(1)).data(), cubicBasis(t.x))};
    }

    Vec2 from, to, scale;
    double gap;
    Vec3 second; ///< Bounds on the derivatives by uu, uv and vv,
    Vec4 third;  ///< and by uuu, uuv, uvv and vvv.
    std::array<Point, 16> net;

private:
    [[gnu::always_inline]] static Point sum(const Point* points, const Vec4& weights) {
        return weights[0] * points[0] + weights[1] * points[1] + weights[2] * points[2] +
               weights[3] * points[3];
    }
    std::array<Point, 4> reduced(const Vec4& alongV) const {
        return {sum(&net[0], alongV), sum(&net[4], alongV), sum(&net[8], alongV),
                sum(&net[12], alongV)};
    }
};

/// For one thread.
template <class Point>
class PtexSurface {
public:
    std::vector<PtexPiece<Point>> pieces;

    const PtexPiece<Point>& pieceAt(const Vec2& uv) const {
        // Neighbours in space are mostly neighbours in the list.
        for (size_t step = 0; step <= pieces.size(); ++step) {
            for (const size_t k : {last_ + step, last_ - step}) {
                if (k < pieces.size() && pieces[k].holds(uv, uv)) {
                    last_ = k;
                    return pieces[k];
                }
            }
        }
        breakInvariant("the pieces cover the face", __func__);
    }

private:
    mutable size_t last_ = 0;
};

} // namespace pqtess
