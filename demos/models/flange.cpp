// A machined flange of trimmed faces: a plate with four bolt holes, and a filleted pipe that is
// cut off at a slant. Lengths are in millimetres. Where two faces name no common edge, pqtess sews
// them.

#include "models.hpp"

#include <cmath>

namespace pqtess::models {
namespace {

constexpr double halfSide = 40, cornerRadius = 12, thickness = 8;
constexpr double boltOffset = 28, boltRadius = 4.5, countersink = 2;
constexpr double pipeRadius = 20, boreRadius = 14, filletRadius = 5;
constexpr double meanHeight = 42, slant = 0.45; // The cut rises by this for each unit of y.

constexpr Colour cast{0.3F, 0.47F, 0.68F}, machined{0.8F, 0.81F, 0.83F};

const double arcWeight = std::sqrt(0.5);

/// Quadratic spans, each from the last point of the one before.
SplineCurve chainOf(std::vector<Vec4> points) {
    SplineCurve curve{2, {0}, std::move(points)};
    for (std::size_t span = 0; span <= curve.points.size() / 2; ++span)
        curve.knots.insert(curve.knots.end(), 2, static_cast<double>(span));
    curve.knots.push_back(curve.knots.back());
    return curve;
}

/// The closed curve of four quarter turns of these points, about `centre`.
SplineCurve fourfold(std::vector<Vec4> quarter, const Vec3& centre) {
    std::vector<Vec4> points;
    for (int turn = 0; turn < 4; ++turn) {
        for (Vec4& point : quarter) {
            points.push_back(point + Vec4(centre * point.w, 0));
            point = {-point.y, point.x, point.z, point.w};
        }
    }
    points.push_back(points.front());
    return chainOf(std::move(points));
}

SplineCurve circle(double radius, const Vec3& centre) {
    return fourfold({{radius, 0, 0, 1}, Vec4(radius, radius, 0, 1) * arcWeight}, centre);
}

SplineCurve plateOutline(double z) {
    constexpr double straight = halfSide - cornerRadius;
    return fourfold({{halfSide, -straight, 0, 1},
                     {halfSide, 0, 0, 1},
                     {halfSide, straight, 0, 1},
                     Vec4(halfSide, halfSide, 0, 1) * arcWeight},
                    {0, 0, z});
}

SplineCurve slantedEllipse(double radius) {
    SplineCurve curve = circle(radius, {0, 0, meanHeight});
    for (Vec4& point : curve.points)
        point.z += slant * point.y;
    return curve;
}

/// One Bezier span across two or three curves. The middle of three makes it a quarter circle.
SplineSurface loft(const std::vector<SplineCurve>& curves) {
    SplineSurface surface{2, static_cast<int>(curves.size()) - 1, curves[0].knots,
                          std::vector<double>(curves.size(), 0)};
    surface.knotsV.resize(2 * curves.size(), 1);
    for (std::size_t i = 0; i < curves[0].points.size(); ++i)
        for (std::size_t j = 0; j < curves.size(); ++j)
            surface.points.push_back(curves[j].points[i] *
                                     (curves.size() == 3 && j == 1 ? arcWeight : 1));
    return surface;
}

SplineSurface plane(double z, double rise) {
    SplineSurface surface{1, 1, {0, 0, 1, 1}, {0, 0, 1, 1}};
    for (const double x : {-2 * halfSide, 2 * halfSide})
        for (const double y : {-2 * halfSide, 2 * halfSide})
            surface.points.emplace_back(x, y, z + rise * y, 1);
    return surface;
}

} // namespace

Model flange(double /*seconds*/) {
    Model model;
    model.bodies = {{.name = "flange", .solid = true}};
    model.metresPerUnit = 1e-3;
    const auto add = [&](SplineSurface surface, SurfaceKind kind, Colour colour,
                         const std::vector<SplineCurve>& loops = {}) {
        Face face{.surface = std::move(surface), .colour = colour, .body = 0, .kind = kind};
        for (const SplineCurve& curve : loops) {
            face.loops.push_back({{.edge = model.edges.size(), .reversed = !face.loops.empty()}});
            model.edges.push_back(curve);
        }
        model.faces.push_back(std::move(face));
    };
    const auto ring = [](double radius, double z) { return circle(radius, {0, 0, z}); };
    const auto tube = [&](double radius) {
        return loft({ring(radius, 0), ring(radius, 2 * meanHeight)});
    };

    std::vector bottom{plateOutline(0), ring(boreRadius, 0)};
    std::vector top{plateOutline(thickness), ring(pipeRadius + filletRadius, thickness)};
    for (const double x : {-boltOffset, boltOffset}) {
        for (const double y : {-boltOffset, boltOffset}) {
            const SplineCurve throat = circle(boltRadius, {x, y, thickness - countersink});
            bottom.push_back(circle(boltRadius, {x, y, 0}));
            top.push_back(circle(boltRadius + countersink, {x, y, thickness}));
            add(loft({bottom.back(), throat}), SurfaceKind::Cylinder, machined);
            add(loft({throat, top.back()}), SurfaceKind::Cone, machined);
        }
    }
    const SplineCurve neck = ring(pipeRadius, thickness + filletRadius);
    add(plane(0, 0), SurfaceKind::Plane, machined, bottom);
    add(plane(thickness, 0), SurfaceKind::Plane, cast, top);
    add(loft({bottom[0], top[0]}), SurfaceKind::Extrusion, cast);
    add(loft({top[1], ring(pipeRadius, thickness), neck}), SurfaceKind::Torus, cast);
    add(tube(pipeRadius), SurfaceKind::Cylinder, cast, {neck, slantedEllipse(pipeRadius)});
    add(tube(boreRadius), SurfaceKind::Cylinder, machined, {bottom[1], slantedEllipse(boreRadius)});
    add(plane(meanHeight, slant), SurfaceKind::Plane, machined,
        {slantedEllipse(pipeRadius), slantedEllipse(boreRadius)});
    return model;
}

} // namespace pqtess::models
