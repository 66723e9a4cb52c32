#include "support/splines.hpp"

#include <glm/geometric.hpp>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <sstream>

namespace pqtess::test {
namespace {

/// The functions that are not zero at t, and the index of the first.
std::pair<std::array<double, maxDegree + 2>, std::size_t>
coxDeBoor(const std::vector<double>& knots, int order, double t) {
    const auto degree = static_cast<std::size_t>(order);
    const auto after = std::upper_bound(knots.begin() + order + 1, knots.end() - order - 1, t);
    const std::size_t first = static_cast<std::size_t>(after - knots.begin()) - 1 - degree;
    std::array<double, maxDegree + 2> values{};
    values[degree] = 1;
    for (std::size_t d = 1; d <= degree; ++d) {
        const auto ramp = [&](std::size_t k) {
            return (t - knots[first + k]) / (knots[first + k + d] - knots[first + k]);
        };
        for (std::size_t k = degree - d; k <= degree; ++k)
            values[k] = (values[k] != 0 ? ramp(k) * values[k] : 0) +
                        (values[k + 1] != 0 ? (1 - ramp(k + 1)) * values[k + 1] : 0);
    }
    return {values, first};
}

Uv clamped(const SplineSurface& surface, const Uv& uv) {
    return glm::clamp(uv, Uv(surface.knotsU.front(), surface.knotsV.front()),
                      Uv(surface.knotsU.back(), surface.knotsV.back()));
}

std::array<Vec3, 2> tangentsAt(const SplineSurface& surface, const Uv& uv) {
    const auto slope = [&](const Uv& step) {
        const Uv high = clamped(surface, uv + step), low = clamped(surface, uv - step);
        return (definedPoint(surface, high) - definedPoint(surface, low)) /
               glm::distance(high, low);
    };
    return {slope({1e-8, 0}), slope({0, 1e-8})};
}

double distanceToSide(const Vec3& point, const Vec3& a, const Vec3& b) {
    return glm::distance(
        point,
        glm::mix(a, b, std::clamp(glm::dot(point - a, b - a) / glm::dot(b - a, b - a), 0.0, 1.0)));
}

std::array<Vec3, 3> cornersOf(const Mesh& mesh, const Triangle& triangle) {
    const auto at = [&](std::size_t k) {
        return mesh.info.origin + Vec3(mesh.vertices[triangle[k]].position);
    };
    return {at(0), at(1), at(2)};
}

Fit fitOfTriangle(const Mesh& mesh, const Triangle& triangle, const SplineSurface& surface,
                  bool reversed) {
    const auto [a, b, c] = cornersOf(mesh, triangle);
    const auto uvAt = [&](const Vec3& l) {
        return l.x * Uv(mesh.uvs[triangle[0]]) + l.y * Uv(mesh.uvs[triangle[1]]) +
               l.z * Uv(mesh.uvs[triangle[2]]);
    };
    Fit fit;
    for (const Vec3& l : {Vec3(1.0 / 3), Vec3(0.5, 0.5, 0), Vec3(0, 0.5, 0.5), Vec3(0.5, 0, 0.5),
                          Vec3(0.7, 0.2, 0.1), Vec3(0.1, 0.2, 0.7)}) {
        const Vec3 point = l.x * a + l.y * b + l.z * c;
        double distance = distanceFrom(surface, point, uvAt(l));
        for (std::size_t k = 0; k < 3 && distance > mesh.info.tolerance; ++k)
            distance = std::min(distance, distanceFrom(surface, point, mesh.uvs[triangle[k]]));
        fit.distance = std::max(fit.distance, distance);
    }
    const auto [du, dv] = tangentsAt(surface, uvAt(Vec3(1.0 / 3)));
    fit.backwards =
        (glm::dot(glm::cross(du, dv), glm::cross(b - a, c - a)) < 0) != reversed ? 1 : 0;
    return fit;
}

} // namespace

std::vector<double> evenKnots(int degree, int spans) {
    std::vector<double> knots;
    for (int k = -degree; k <= spans + degree; ++k)
        knots.push_back(std::clamp(k, 0, spans) / static_cast<double>(spans));
    return knots;
}

SplineSurface splineFrom(int degree, std::vector<double> knotsU, std::vector<double> knotsV,
                         const std::function<Vec4(int, int)>& point) {
    SplineSurface surface{degree, degree, std::move(knotsU), std::move(knotsV)};
    for (int i = 0; i + degree + 1 < std::ssize(surface.knotsU); ++i)
        for (int j = 0; j + degree + 1 < std::ssize(surface.knotsV); ++j)
            surface.points.push_back(point(i, j));
    return surface;
}

SplineCurve circleAt(const Uv& centre, double radius) {
    SplineCurve circle{2, {0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1}};
    for (const Uv& p : std::vector<Uv>{
             {1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}})
        circle.points.push_back(Vec4(centre + radius * p, 0, 1) *
                                (p.x * p.y != 0 ? std::sqrt(0.5) : 1));
    return circle;
}

SplineCurve polyline(const std::vector<Uv>& points) {
    SplineCurve curve{1, evenKnots(1, static_cast<int>(points.size()) - 1)};
    for (const Uv& point : points)
        curve.points.emplace_back(point, 0, 1);
    return curve;
}

SplineSurface revolved(const SplineCurve& profile) {
    const SplineCurve circle = circleAt({0, 0}, 1);
    SplineSurface surface{2, profile.degree, circle.knots, profile.knots};
    for (const Vec4& around : circle.points)
        for (const Vec4& p : profile.points)
            surface.points.emplace_back(around.x * p.x, around.y * p.x, around.w * p.y,
                                        around.w * p.w);
    return surface;
}

Vec3 definedPoint(const SplineSurface& surface, const Uv& uv) {
    const auto [alongU, i] = coxDeBoor(surface.knotsU, surface.degreeU, uv.x);
    const auto [alongV, j] = coxDeBoor(surface.knotsV, surface.degreeV, uv.y);
    const std::size_t width = surface.knotsV.size() - static_cast<std::size_t>(surface.degreeV) - 1;
    Vec4 sum(0);
    for (std::size_t a = 0; a <= static_cast<std::size_t>(surface.degreeU); ++a)
        for (std::size_t b = 0; b <= static_cast<std::size_t>(surface.degreeV); ++b)
            sum += alongU[a] * alongV[b] * surface.points[(i + a) * width + j + b];
    return Vec3(sum) / sum.w;
}

SplineSurface splineOf(const Patch& patch) {
    return {patch.degreeU(),
            patch.degreeV(),
            evenKnots(patch.degreeU(), 1),
            evenKnots(patch.degreeV(), 1),
            {patch.points().begin(), patch.points().end()}};
}

Model faceOf(SplineSurface surface, const std::vector<SplineCurve>& trims) {
    Model model;
    model.faces.push_back({std::move(surface)});
    for (const SplineCurve& trim : trims)
        model.faces[0].loops.push_back({{.trim = trim}});
    return model;
}

Model piecesOf(const SplineSurface& surface) {
    std::ostringstream obj;
    obj.precision(17);
    const std::size_t width = surface.knotsV.size() - static_cast<std::size_t>(surface.degreeV) - 1;
    for (std::size_t j = 0; j < width; ++j)
        for (std::size_t k = j; k < surface.points.size(); k += width) {
            const Vec4& p = surface.points[k];
            obj << "v " << p.x / p.w << ' ' << p.y / p.w << ' ' << p.z / p.w << ' ' << p.w << '\n';
        }
    obj << "cstype rat bspline\ndeg " << surface.degreeU << ' ' << surface.degreeV
        << "\nsurf 0 1 0 1";
    for (std::size_t k = 1; k <= surface.points.size(); ++k)
        obj << ' ' << k;
    for (const auto* knots : {&surface.knotsU, &surface.knotsV}) {
        obj << (knots == &surface.knotsU ? "\nparm u" : "\nparm v");
        for (const double knot : *knots)
            obj << ' ' << knot;
    }
    obj << "\nend\n";
    Model model = parse(obj.str(), "pieces.obj");
    for (Patch& patch : model.patches)
        patch.setLook({}); // So that a mesh has the parameters of each.
    return model;
}

double distanceFrom(const SplineSurface& surface, const Vec3& point, Uv start) {
    Uv uv = clamped(surface, start);
    Vec3 offset = point - definedPoint(surface, uv);
    for (int round = 0; round < 60; ++round) {
        const auto [du, dv] = tangentsAt(surface, uv);
        const double e = glm::dot(du, du) + 1e-20, f = glm::dot(du, dv),
                     g = glm::dot(dv, dv) + 1e-20;
        const Uv pull(glm::dot(du, offset), glm::dot(dv, offset));
        const double before = glm::length(offset);
        // The last two steps get along a border.
        for (Uv step :
             {Uv(g * pull.x - f * pull.y, e * pull.y - f * pull.x) / (e * g * (1 + 1e-9) - f * f),
              Uv(pull.x / e, 0), Uv(0, pull.y / g)}) {
            for (int tries = 0; tries < 8 && !(glm::length(offset) < 0.999 * before);
                 ++tries, step /= 4) {
                const Uv next = clamped(surface, uv + step);
                if (const Vec3 there = point - definedPoint(surface, next);
                    glm::length(there) < glm::length(offset)) {
                    uv = next;
                    offset = there;
                }
            }
        }
        if (!(glm::length(offset) < 0.9999 * before))
            break;
    }
    return glm::length(offset);
}

Fit fitOf(const Mesh& mesh, const Model& model) {
    std::vector<SplineSurface> patches;
    std::ranges::transform(model.patches, std::back_inserter(patches), splineOf);
    std::vector<Fit> fits(mesh.triangles.size());
    tbb::parallel_for(std::size_t{0}, fits.size(), [&](std::size_t k) {
        const FaceRun& run = mesh.info.faceOf(k);
        fits[k] = run.isPatch
                      ? fitOfTriangle(mesh, mesh.triangles[k], patches.at(run.index), false)
                      : fitOfTriangle(mesh, mesh.triangles[k], model.faces.at(run.index).surface,
                                      model.faces[run.index].reversed);
    });
    Fit total;
    for (const Fit& fit : fits)
        total = {std::max(total.distance, fit.distance), total.backwards + fit.backwards};
    return total;
}

double distanceToTriangles(const Vec3& point, const Mesh& mesh) {
    double nearest = HUGE_VAL;
    for (const Triangle& triangle : mesh.triangles) {
        const auto [a, b, c] = cornersOf(mesh, triangle);
        const Vec3 normal = glm::normalize(glm::cross(b - a, c - a));
        const auto isLeftOf = [&](const Vec3& from, const Vec3& to) {
            return glm::dot(glm::cross(to - from, point - from), normal) >= 0;
        };
        nearest = std::min(nearest,
                           isLeftOf(a, b) && isLeftOf(b, c) && isLeftOf(c, a)
                               ? std::abs(glm::dot(point - a, normal))
                               : std::min({distanceToSide(point, a, b), distanceToSide(point, b, c),
                                           distanceToSide(point, c, a)}));
    }
    return nearest;
}

} // namespace pqtess::test
