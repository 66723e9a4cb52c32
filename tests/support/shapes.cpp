#include "support/shapes.hpp"

#include <pqtess/geometry.hpp>

#include <cmath>

namespace pqtess::test {
namespace {

template <class Map>
Model mapped(const Model& model, const Map& map, bool rename) {
    const auto pointsOf = [&](const auto& item) {
        std::vector<Vec4> points;
        for (const Vec4& point : item.points())
            points.push_back(map(point));
        return points;
    };
    Model result;
    for (const Patch& p : model.patches)
        result.patches.emplace_back(p.degreeU(), p.degreeV(), pointsOf(p), p.shapeU(), p.shapeV(),
                                    rename ? std::to_string(result.patches.size()) : p.name());
    for (const Curve& c : model.curves)
        result.curves.emplace_back(pointsOf(c), c.shape(),
                                   rename ? std::to_string(result.curves.size()) : c.name());
    return result;
}

} // namespace

std::vector<Vec4> Random::points(int count, bool rational) {
    std::vector<Vec4> result(static_cast<std::size_t>(count));
    for (Vec4& point : result)
        point = Vec4{between(-1, 1), between(-1, 1), between(-1, 1), 1} *
                (rational ? between(0.4, 2.5) : 1);
    return result;
}

std::vector<double> definedBasis(int degree, double t, Shape shape) {
    const auto n = static_cast<std::size_t>(degree);
    std::vector<long double> p{1}, q{1}, factorial{1}, product{1};
    long double integer = 0;
    for (std::size_t k = 0; k < n; ++k) {
        integer = integer * shape.p + q[k];
        factorial.push_back(factorial[k] * integer);
        product.push_back(product[k] * (p[k] - q[k] * t));
        p.push_back(p[k] * shape.p);
        q.push_back(q[k] * shape.q);
    }
    std::vector<double> values(n + 1);
    long double power = 1; // t^k p^(k(k-1)/2), over p^(n(n-1)/2).
    for (std::size_t k = 0; k < n; ++k)
        power /= p[k];
    for (std::size_t k = 0; k <= n; power *= t * p[k++])
        values[k] = static_cast<double>(factorial[n] / factorial[k] / factorial[n - k] * power *
                                        product[n - k]);
    return values;
}

Vec3 definedPoint(const Curve& curve, double t) {
    const std::vector<double> weights = definedBasis(curve.degree(), t, curve.shape());
    Vec4 sum(0);
    for (std::size_t k = 0; k < weights.size(); ++k)
        sum += weights[k] * curve.points()[k];
    return Vec3(sum) / sum.w;
}

Vec3 definedPoint(const Patch& patch, double u, double v) {
    const std::vector<double> alongV = definedBasis(patch.degreeV(), v, patch.shapeV());
    Vec4 sum(0);
    auto point = patch.points().begin();
    for (const double a : definedBasis(patch.degreeU(), u, patch.shapeU()))
        for (const double b : alongV)
            sum += a * b * *point++;
    return Vec3(sum) / sum.w;
}

Patch patchFrom(int m, int n, const std::function<Vec3(int, int)>& point) {
    std::vector<Vec4> points;
    for (int i = 0; i <= m; ++i)
        for (int j = 0; j <= n; ++j)
            points.emplace_back(point(i, j), 1);
    return {m, n, points};
}

Patch turned(const Patch& patch, int quarters) {
    if (quarters == 0)
        return patch;
    std::vector<Vec4> points;
    for (int i = 0; i <= patch.degreeV(); ++i)
        for (int j = 0; j <= patch.degreeU(); ++j)
            points.push_back(patch.point(patch.degreeU() - j, i));
    return turned(
        {patch.degreeV(), patch.degreeU(), points, patch.shapeV(), patch.shapeU(), patch.name()},
        quarters - 1);
}

Model transformed(const Model& model, double scale, const Vec3& shift) {
    return mapped(
        model, [&](const Vec4& p) { return Vec4(Vec3(p) * scale + shift * p.w, p.w); }, false);
}

Model numbered(const Model& model) {
    return mapped(
        model, [](const Vec4& p) { return p; }, true);
}

Model bulgingCube(double bulge) {
    Model cube;
    for (int face = 0; face < 6; ++face) {
        const double sign = face < 3 ? 1 : -1;
        const Patch patch = patchFrom(2, 2, [&](int i, int j) {
            Vec3 point;
            point[face % 3] = sign * (i == 1 && j == 1 ? 1 + bulge * face : 1);
            point[(face + 1) % 3] = sign * (i - 1);
            point[(face + 2) % 3] = j - 1;
            return point;
        });
        cube.patches.push_back(turned(elevate(patch, face % 3, face / 2), face % 4));
    }
    return cube;
}

Cage house(double sharpness) {
    Cage cage{{{-1, -1, -1},
               {1, -1, -1},
               {1, 1, -1},
               {-1, 1, -1},
               {-1, -1, 1},
               {1, -1, 1},
               {1, 1, 1},
               {-1, 1, 1},
               {0, -1, 2},
               {0.3, 1, 2}},
              {{{0, 3, 2, 1}},
               {{0, 1, 5, 8, 4}},
               {{1, 2, 6, 5}},
               {{2, 3, 7, 6}},
               {{6, 7, 9}},
               {{3, 0, 4, 7}},
               {{5, 6, 9, 8}},
               {{7, 4, 8, 9}}}};
    for (std::uint32_t k = 0; k < 4; ++k)
        cage.creases.push_back({k, (k + 1) % 4, sharpness});
    cage.creases.push_back({8, 8, sharpness});
    return cage;
}

} // namespace pqtess::test
