#pragma once

// A surface as a CAD file defines it. Planes and quadrics are curves that are extruded or revolved,
// so three forms cover all. One without bounds becomes a spline only for a given face.

#include "geometry/chart.hpp"
#include "geometry/source_curve.hpp"

#include <variant>

namespace pqtess {

/// profile(u) + v * direction.
struct Extrusion {
    SourceCurve profile;
    Vec3 direction;
    std::optional<Vec2> range{}; ///< Of v.
};

/// profile(v), turned by the angle u about an axis.
struct Revolution {
    SourceCurve profile;
    Vec3 origin;
    Vec3 axis;                   ///< Unit.
    std::optional<Vec2> range{}; ///< Of u.
    /// Of a circle that crosses the axis, whether the inner arc is meant if no edge tells.
    bool inner = false;

    Vec3 turned(const Vec3& point, double angle) const;
};

/// A spline, of which only a box of parameters may be meant.
struct SplinePart {
    SplineSurface spline;
    Vec2 low{-HUGE_VAL}, high{HUGE_VAL};
};

/// Points along each edge of a face. They run with the face on their left, as du x dv sees it.
using EdgePoints = std::vector<std::vector<Vec3>>;

struct SourceSurface {
    std::variant<SplinePart, Extrusion, Revolution> form;
    SurfaceKind kind = SurfaceKind::Spline;
    double offset = 0;    ///< Along du x dv, before the placement.
    bool swapped = false; ///< Whether the file has u and v the other way round.
    bool turned = false;  ///< Whether its normal is against that of the form, as after such a swap.
    Vec2 units{1};        ///< The file's parameters times these are those of the form.
    Vec2 start{0};        ///< Which then start here.
    Mat4 placement{1};
    double error = 0; ///< If the form only approximates what the file defines.

    /// Keeps the part in a box of the file's parameters.
    void restrict(Vec2 low, Vec2 high);
    /// From the file's parameters to space. It must not outlive this surface.
    std::function<Vec3(const Vec2&)> evaluator() const;
    /// That of the form, placed; zero if the form has no ends.
    Vec3 normalInMiddle() const;
    /// Sets the surface, the kind and the gap of a face with these edges. Its du x dv is the
    /// form's.
    void shape(Face& face, const EdgePoints& edges) const;
};

/// These take a frame whose z is the axis, and whose x is where the angle starts.
SourceSurface planeOf(const Mat4& frame);
/// A cylinder if the half angle is 0. Its v is the height.
SourceSurface coneOf(const Mat4& frame, double radius, double halfAngle);
SourceSurface sphereOf(const Mat4& frame, double radius);
SourceSurface torusOf(const Mat4& frame, double major, double minor);

/// Orthonormal and right-handed, with x as near as it can be to the one given.
Mat4 frameAt(const Vec3& origin, const Vec3& z, const std::optional<Vec3>& x);

/// Exact splines, which reach a little beyond the edges where they have no ends of their own.
SplineSurface splineOf(const Extrusion& extrusion, const EdgePoints& edges);
SplineSurface splineOf(const Revolution& revolution, const EdgePoints& edges);

struct FittedSurface {
    SplineSurface spline;
    double error; ///< The largest that was sampled.
};

/// Bicubic spans that follow a surface, which is smooth between these breaks of u and of v.
FittedSurface fitSurface(const std::function<Vec3(const Vec2&)>& surface,
                         std::array<std::vector<double>, 2> breaks);

} // namespace pqtess
