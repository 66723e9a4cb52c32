#include "geometry/checks.hpp"

#include "support/fail.hpp"

#include <cmath>

namespace pqtess {

void checkSplinePoints(std::span<const Vec4> points) {
    constexpr double largest = 1e60; // Products of four such numbers still fit a double.
    for (std::size_t k = 0; k < points.size(); ++k) {
        const Vec4& p = points[k];
        if (!(std::abs(p.x) + std::abs(p.y) + std::abs(p.z) + std::abs(p.w) < largest))
            fail(ErrorKind::Input, "control point {} is not finite", k);
        if (!(p.w > 1 / largest))
            fail(ErrorKind::Input, "control point {} has the weight {}, which must be positive", k,
                 p.w);
    }
}

void checkShape(Shape shape) {
    if (!std::isfinite(shape.p) || !std::isfinite(shape.q))
        fail(ErrorKind::Input, "p = {} and q = {} must be finite numbers", shape.p, shape.q);
    if (shape.q <= 0)
        fail(ErrorKind::Input, "q = {} must be positive: the domain is 0 < q <= p", shape.q);
    if (shape.q > shape.p)
        fail(ErrorKind::Input, "q = {} is above p = {}: the domain is 0 < q <= p", shape.q,
             shape.p);
}

void checkDegree(long long degree, int lowest) {
    if (degree > maxDegree)
        fail(ErrorKind::Limit, "degree {} is past the limit of {}", degree, maxDegree);
    if (degree < lowest)
        fail(ErrorKind::Input, "degree {} is below the lowest, {}", degree, lowest);
}

void checkParameter(const char* name, double value) {
    if (!(value >= 0 && value <= 1))
        fail(ErrorKind::Input, "{} = {} is outside [0, 1]", name, value);
}

} // namespace pqtess
