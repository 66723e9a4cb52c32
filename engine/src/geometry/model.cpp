#include <pqtess/model.hpp>

#include "geometry/bernstein.hpp"
#include "geometry/checks.hpp"
#include "geometry/conversion.hpp"
#include "support/diagnostics.hpp"
#include "support/fail.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

void checkFinite(std::span<const Vec4> points) {
    for (size_t k = 0; k < points.size(); ++k) {
        const Vec4& p = points[k];
        if (!std::isfinite(p.x) || !std::isfinite(p.y) || !std::isfinite(p.z) ||
            !std::isfinite(p.w))
            fail(ErrorKind::Input, "control point {} is not finite", k);
    }
}

template <class Item>
void checkDenominator(const Item& item, Shape u, Shape v) {
    const auto points = item.points();
    if (std::all_of(points.begin(), points.end(), [](const Vec4& p) { return p.w > 0; }))
        return;
    Net net = toClassical(netOf(item), u.ratio(), v.ratio());
    normalizeWeights(net);
    if (!(lowestWeight(net) > 0))
        fail(ErrorKind::Input, "its weights let the denominator reach zero");
}

} // namespace

Curve::Curve(std::vector<Vec4> points, Shape shape, std::string name)
    : points_(std::move(points)), name_(std::move(name)) {
    checkDegree(static_cast<long long>(points_.size()) - 1);
    checkFinite(points_);
    setShape(shape);
}

bool Curve::rational() const {
    return hasWeights(points_);
}

void Curve::setShape(Shape shape) {
    checkShape(shape);
    checkDenominator(*this, shape, {});
    shape_ = shape;
}

Patch::Patch(int degreeU, int degreeV, std::vector<Vec4> points, Shape u, Shape v, std::string name)
    : degreeU_(degreeU), degreeV_(degreeV), points_(std::move(points)), name_(std::move(name)) {
    checkDegree(degreeU);
    checkDegree(degreeV);
    const int expected = (degreeU + 1) * (degreeV + 1);
    if (std::ssize(points_) != expected)
        fail(ErrorKind::Input, "a {} x {} patch needs {} control points, not {}", degreeU, degreeV,
             expected, points_.size());
    checkFinite(points_);
    setShape(u, v);
}

bool Patch::rational() const {
    return hasWeights(points_);
}

void Patch::setLook(const PatchLook& look) {
    double sum = look.colour ? glm::length(Vec3(*look.colour)) : 0;
    for (size_t k = 0; look.uvs && k < 4; ++k)
        sum += glm::length(Vec2f((*look.uvs)[k]));
    if (!std::isfinite(sum))
        fail(ErrorKind::Input, "its colour and texture coordinates must be finite");
    if (!(look.alpha >= 0 && look.alpha <= 1))
        fail(ErrorKind::Input, "its alpha {} is outside 0 to 1", look.alpha);
    look_ = look;
}

void Patch::setShape(Shape u, Shape v) {
    checkShape(u);
    checkShape(v);
    checkDenominator(*this, u, v);
    u_ = u;
    v_ = v;
}

const char* nameOf(SurfaceKind kind) {
    constexpr std::array names{"spline", "plane",     "cylinder",   "cone",  "sphere",
                               "torus",  "extrusion", "revolution", "offset"};
    return names.at(static_cast<size_t>(kind));
}

double Bounds::diagonal() const {
    const Vec3 size = max - min;
    const double squared = glm::dot(size, size); // Far quicker than hypot, where it is in range.
    return std::isnormal(squared) ? std::sqrt(squared) : std::hypot(size.x, size.y, size.z);
}

void Model::setShape(Shape u, Shape v) {
    checkShape(u);
    checkShape(v);
    for (size_t k = 0; k < patches.size(); ++k)
        inItem("patch", k, [&] { patches[k].setShape(u, v); });
    for (size_t k = 0; k < curves.size(); ++k)
        inItem("curve", k, [&] { curves[k].setShape(u); });
}

bool Model::operator==(const Model& other) const {
    const auto contentOf = [](const Model& m) {
        return std::tie(m.patches, m.curves, m.faces, m.edges, m.bodies, m.nodes, m.metresPerUnit,
                        m.up, m.gap, m.seamTolerance);
    };
    return contentOf(*this) == contentOf(other) &&
           flawsAmong(diagnostics) == flawsAmong(other.diagnostics);
}

} // namespace pqtess
