#pragma once

// NURBS to test with, evaluated by Cox and de Boor's definition, and meshes measured against them.

#include "support/shapes.hpp"

#include <pqtess/pqtess.hpp>

namespace pqtess::test {

using Uv = glm::dvec2;

/// Clamped, with even spans from 0 to 1.
std::vector<double> evenKnots(int degree, int spans);
/// point(i, j) gives the homogeneous control points.
SplineSurface splineFrom(int degree, std::vector<double> knotsU, std::vector<double> knotsV,
                         const std::function<Vec4(int, int)>& point);
/// In the plane z = 0, counter-clockwise.
SplineCurve circleAt(const Uv& centre, double radius);
SplineCurve polyline(const std::vector<Uv>& points);
/// A profile in the plane z = 0, whose x is the radius and y the height, turned about the z axis.
SplineSurface revolved(const SplineCurve& profile);

Vec3 definedPoint(const SplineSurface& surface, const Uv& uv);
/// At p = q.
SplineSurface splineOf(const Patch& patch);
/// One face with these trims, each a loop.
Model faceOf(SplineSurface surface, const std::vector<SplineCurve>& trims = {});
/// The Bezier pieces that a file with this surface gives.
Model piecesOf(const SplineSurface& surface);

/// The distance to a foot near `start`. A poor search can only make it too large.
double distanceFrom(const SplineSurface& surface, const Vec3& point, Uv start);

struct Fit {
    double distance = 0; ///< The farthest that points sampled on the triangles are from the model.
    std::size_t backwards = 0; ///< Triangles that face against the surface at their middle.
};

/// The mesh needs uvs. Patches must be classical.
Fit fitOf(const Mesh& mesh, const Model& model);
/// By trying every triangle.
double distanceToTriangles(const Vec3& point, const Mesh& mesh);

} // namespace pqtess::test
