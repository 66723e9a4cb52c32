#pragma once

// Exact operations on one curve or patch, in double precision. A parameter outside [0,1], or a
// result outside degrees 1 to 31, throws. Names are kept.

#include <pqtess/model.hpp>

#include <utility>
#include <vector>

namespace pqtess {

/// The three de Casteljau recurrences. They agree in exact arithmetic; only Convex is stable.
enum class Algorithm { Convex, First, Second };

enum class Direction { U, V };

/// Rows of equal length: matrix[row][column].
using Matrix = std::vector<std::vector<double>>;

struct CurvePoint {
    Vec3 position;
    Vec3 derivative;
};

struct SurfacePoint {
    Vec3 position;
    Vec3 du;
    Vec3 dv;
    Vec3 normal; ///< Unit, along du x dv; where that vanishes, its limit from inside the patch.
};

CurvePoint evaluate(const Curve& curve, double t, Algorithm algorithm = Algorithm::Convex);
SurfacePoint evaluate(const Patch& patch, double u, double v,
                      Algorithm algorithm = Algorithm::Convex);

/// The points of every level, from the control points down to the one point on the curve.
std::vector<std::vector<Vec4>> deCasteljauLevels(const Curve& curve, double t,
                                                 Algorithm algorithm = Algorithm::Convex);
/// The same for a patch, stepping both directions at once while both have points to spare.
/// Level l has max(m-l, 0) + 1 by max(n-l, 0) + 1 points, ordered as in a Patch.
std::vector<std::vector<Vec4>> deCasteljauLevels(const Patch& patch, double u, double v,
                                                 Algorithm algorithm = Algorithm::Convex);
/// The bidiagonal matrix that takes the points of level - 1 to those of `level`, 1 to degree.
Matrix levelMatrix(int degree, int level, double t, Shape shape,
                   Algorithm algorithm = Algorithm::Convex);

/// The same shape with a higher degree.
Curve elevate(const Curve& curve, int steps = 1);
Patch elevate(const Patch& patch, int stepsU, int stepsV);
/// The (degree + steps + 1) x (degree + 1) matrix that elevate() applies.
Matrix elevationMatrix(int degree, int steps, Shape shape);

template <class T>
struct Reduced {
    T value;
    double error; ///< No point has moved farther than this.
};

/// The lower-degree net with the same end points whose elevation is nearest, by least squares, to
/// the given net. It undoes elevate() exactly.
Reduced<Curve> reduce(const Curve& curve, int steps = 1);
Reduced<Patch> reduce(const Patch& patch, int stepsU, int stepsV);

/// The same shape and parametrisation with p = q = 1.
Curve toClassical(const Curve& curve);
Patch toClassical(const Patch& patch);

/// The parts before and after 0 < t < 1. They are classical in the direction of the split, since
/// the way back to a (p,q) net is ill-conditioned.
std::pair<Curve, Curve> split(const Curve& curve, double t);
std::pair<Patch, Patch> split(const Patch& patch, Direction direction, double t);

/// The curve that runs along `direction` while the other parameter is held at `at`.
/// At 0 and 1 these are the boundary curves.
Curve isoCurve(const Patch& patch, Direction direction, double at);

} // namespace pqtess
