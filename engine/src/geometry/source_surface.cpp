#include "geometry/source_surface.hpp"

#include "geometry/box.hpp"
#include "support/fail.hpp"

#include <glm/matrix.hpp>

#include <algorithm>

namespace pqtess {
namespace {

/// The same surface in Bezier spans, without what lies outside the box.
SplineSurface splineOf(const SplinePart& part) {
    const SplineSurface& whole = part.spline;
    std::array axes{axisOf(whole.degreeU, whole.knotsU), axisOf(whole.degreeV, whole.knotsV)};
    bool isCut = false;
    for (const int along : {0, 1}) {
        SplineAxis& axis = axes[static_cast<size_t>(along)];
        const double end = axis.knots[axis.pointCount()], start = axis.knots[axis.degree];
        const double slop = 1e-6 * (end - start);
        // A range that wraps round a closed surface is left to the face's loops.
        if (part.low[along] < start - slop || part.high[along] > end + slop ||
            part.high[along] <= part.low[along])
            continue;
        axis.from = part.low[along] > start + slop ? part.low[along] : start;
        axis.to = part.high[along] < end - slop ? part.high[along] : end;
        isCut = isCut || axis.from > start || axis.to < end;
    }
    return isCut ? clampedSpline(axes[0], axes[1], whole.points) : whole;
}

/// Cuts a spline down to the parameters around the edges if it is far larger than they are, since
/// float32 could not place the face on it.
SplinePart sizedTo(SplinePart part, const EdgePoints& edges) {
    constexpr double mostExcess = 20, marginShare = 0.1;
    Bounds around = emptyBox, used = emptyBox;
    for (const std::vector<Vec3>& points : edges)
        for (const Vec3& point : points)
            include(around, point);
    if (edges.empty() || boxOf(part.spline.points).diagonal() <= mostExcess * around.diagonal())
        return part;
    const Chart chart(part.spline);
    std::optional<Vec2> guess;
    for (const std::vector<Vec3>& points : edges) {
        for (const Vec3& point : points) {
            guess =
                chart.invert(point, guess, 1e-6 * around.diagonal(), 1e-3 * around.diagonal()).uv;
            include(used, Vec3(*guess, 0));
        }
    }
    for (const int along : {0, 1}) {
        const ChartAxis& axis = chart.axis(along);
        const double margin = marginShare * (used.max - used.min)[along] + 1e-5;
        const bool surrounds = chart.axis(1 - along).closed; // Then a loop may go round a pole.
        if (axis.closed || (surrounds && (axis.poles[0] || axis.poles[1])))
            continue;
        part.low[along] = axis.toKnot(std::max(used.min[along] - margin, 0.0));
        part.high[along] = axis.toKnot(std::min(used.max[along] + margin, 1.0));
    }
    return part;
}

/// `frame` is the chart's at `uv`. At a pole the normal is taken from just beside it.
Vec3 normalOn(const Chart& chart, const Vec2& uv, const TangentFrame& frame) {
    for (const double inset : {0.0, 1e-7, 1e-4, 1e-2})
        if (const Vec3 normal =
                normalOrZero(inset == 0 ? frame : chart.at(glm::mix(uv, Vec2(0.5), inset)));
            normal != Vec3(0))
            return normal;
    fail(ErrorKind::Check, "it is offset from a surface that has no normal");
}

SourceSurface revolved(const Mat4& frame, const Conic& profile, SurfaceKind kind) {
    return {Revolution{SourceCurve(profile), frame[3], frame[2]}, kind};
}

} // namespace

Vec3 Revolution::turned(const Vec3& point, double angle) const {
    const Vec3 offset = point - origin, along = axis * glm::dot(offset, axis);
    return origin + along + std::cos(angle) * (offset - along) +
           std::sin(angle) * glm::cross(axis, offset);
}

void SourceSurface::restrict(Vec2 low, Vec2 high) {
    low = (swapped ? Vec2(low.y, low.x) : low) * units;
    high = (swapped ? Vec2(high.y, high.x) : high) * units;
    // STEP counts along a trimmed profile from its start, but many writers keep the parameter of
    // the untrimmed curve. They show by a range that would otherwise pass the profile's end.
    const auto passesEnd = [&](const SourceCurve& profile, int along) {
        constexpr double rounding = 1e-6;
        return high[along] > (1 + rounding) * (profile.to() - profile.from());
    };
    const auto* extrusion = std::get_if<Extrusion>(&form);
    const auto* revolution = std::get_if<Revolution>(&form);
    if (!(extrusion && passesEnd(extrusion->profile, 0)) &&
        !(revolution && passesEnd(revolution->profile, 1))) {
        low += start;
        high += start;
    }
    const auto trim = [](SourceCurve& profile, double from, double to) {
        profile.trim(from, to, profile.backwards());
    };
    if (auto* extrusion = std::get_if<Extrusion>(&form)) {
        trim(extrusion->profile, low.x, high.x);
        extrusion->range = Vec2(std::min(low.y, high.y), std::max(low.y, high.y));
    } else if (auto* revolution = std::get_if<Revolution>(&form)) {
        trim(revolution->profile, low.y, high.y);
        revolution->range = Vec2(low.x, high.x > low.x ? high.x : high.x + fullTurn);
    } else {
        std::get<SplinePart>(form).low = low;
        std::get<SplinePart>(form).high = high;
    }
}

std::function<Vec3(const Vec2&)> SourceSurface::evaluator() const {
    const auto* part = std::get_if<SplinePart>(&form);
    const auto chart = part ? std::make_shared<const Chart>(part->spline) : nullptr;
    const auto plain = [this, chart](const Vec2& uv) {
        if (const auto* extrusion = std::get_if<Extrusion>(&form))
            return extrusion->profile.at(uv.x) + uv.y * extrusion->direction;
        if (const auto* revolution = std::get_if<Revolution>(&form))
            return revolution->turned(revolution->profile.at(uv.y), uv.x);
        return chart->at({chart->axis(0).fromKnot(uv.x), chart->axis(1).fromKnot(uv.y)}).position;
    };
    return [this, plain](const Vec2& own) {
        const Vec2 uv = (swapped ? Vec2(own.y, own.x) : own) * units + start;
        Vec3 point = plain(uv);
        if (offset != 0) {
            constexpr double step = 1e-5; // Central differences are then good to about 1e-10.
            const auto slope = [&](const Vec2& by) { return plain(uv + by) - plain(uv - by); };
            point += offset * normalOrZero({point, slope({step, 0}), slope({0, step})});
        }
        return transformed(placement, point);
    };
}

Vec3 SourceSurface::normalInMiddle() const {
    const auto* extrusion = std::get_if<Extrusion>(&form);
    const auto* revolution = std::get_if<Revolution>(&form);
    if ((extrusion && !extrusion->range) || (revolution && !revolution->profile.isBounded()))
        return Vec3(0);
    const SplineSurface spline = extrusion    ? splineOf(*extrusion, {})
                                 : revolution ? splineOf(*revolution, {})
                                              : splineOf(std::get<SplinePart>(form));
    const Chart chart(spline);
    return placement * Vec4(normalOn(chart, Vec2(0.5), chart.at(Vec2(0.5))), 0);
}

void SourceSurface::shape(Face& face, const EdgePoints& edges) const {
    EdgePoints local;
    const bool placed = placement != Mat4(1);
    if (placed) {
        const Mat4 inverse = glm::inverse(placement);
        for (std::vector<Vec3>& points : local = edges)
            for (Vec3& point : points)
                point = transformed(inverse, point);
    }
    if (const auto* extrusion = std::get_if<Extrusion>(&form))
        face.surface = splineOf(*extrusion, placed ? local : edges);
    else if (const auto* revolution = std::get_if<Revolution>(&form))
        face.surface = splineOf(*revolution, placed ? local : edges);
    else
        face.surface = splineOf(sizedTo(std::get<SplinePart>(form), offset != 0 ? EdgePoints{}
                                                                    : placed    ? local
                                                                                : edges));
    face.kind = offset != 0 ? SurfaceKind::Offset : kind;
    face.gap = error * glm::length(Vec3(placement[0]));
    if (offset != 0) {
        const Chart basis(face.surface);
        FittedSurface fitted = fitSurface(
            [&](const Vec2& uv) {
                const TangentFrame frame = basis.at(uv);
                return frame.position + offset * normalOn(basis, uv, frame);
            },
            {basis.axis(0).breaks, basis.axis(1).breaks});
        face.surface = std::move(fitted.spline);
        face.gap += fitted.error * glm::length(Vec3(placement[0]));
    }
    for (size_t k = 0; placed && k < face.surface.points.size(); ++k)
        face.surface.points[k] = placement * face.surface.points[k];
}

SourceSurface planeOf(const Mat4& frame) {
    return {Extrusion{SourceCurve(Conic{Conic::Line, frame[3], frame[0]}), frame[1]},
            SurfaceKind::Plane};
}

SourceSurface coneOf(const Mat4& frame, double radius, double halfAngle) {
    return revolved(
        frame,
        {Conic::Line, frame[3] + radius * frame[0], frame[2] + std::tan(halfAngle) * frame[0]},
        halfAngle == 0 ? SurfaceKind::Cylinder : SurfaceKind::Cone);
}

SourceSurface sphereOf(const Mat4& frame, double radius) {
    return revolved(frame, {Conic::Ellipse, frame[3], radius * frame[0], radius * frame[2]},
                    SurfaceKind::Sphere);
}

SourceSurface torusOf(const Mat4& frame, double major, double minor) {
    return revolved(
        frame, {Conic::Ellipse, frame[3] + major * frame[0], minor * frame[0], minor * frame[2]},
        SurfaceKind::Torus);
}

Mat4 frameAt(const Vec3& origin, const Vec3& z, const std::optional<Vec3>& x) {
    if (!std::isnormal(glm::length(z)))
        fail(ErrorKind::Input, "an axis has no direction");
    const Vec3 up = glm::normalize(z);
    for (const Vec3& wanted : {x.value_or(Vec3(1, 0, 0)), Vec3(1, 0, 0), Vec3(0, 1, 0)}) {
        if (const Vec3 y = glm::cross(up, wanted); glm::length(y) > 1e-9 * glm::length(wanted)) {
            const Vec3 left = glm::normalize(y);
            return {Vec4(glm::cross(left, up), 0), Vec4(left, 0), Vec4(up, 0), Vec4(origin, 1)};
        }
    }
    fail(ErrorKind::Input, "an axis is not finite");
}

} // namespace pqtess
