// Extrusions and revolutions as exact splines, of about the size of one face.
//
// A line, or a direction of extrusion, gets the range that the face's edges cover. A turn is cut
// down to the edges too if they leave a gap in it and the face is not in that gap, since float32
// could not place a small face on a huge sphere.

#include "geometry/source_surface.hpp"

#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of the edges' size. They are only sampled, and may bulge between the samples.
constexpr double marginShare = 0.06;

double sizeOf(const EdgePoints& edges) {
    Bounds box = emptyBox;
    for (const std::vector<Vec3>& points : edges)
        for (const Vec3& point : points)
            include(box, point);
    return edges.empty() ? 0 : box.diagonal();
}

/// The least and largest of `measure` over the edges, each moved out by `margin`.
template <class Measure>
Vec2 rangeOver(const EdgePoints& edges, double margin, const Measure& measure) {
    if (edges.empty())
        fail(ErrorKind::Check, "its surface has no end, and no loop bounds it");
    Vec2 range(HUGE_VAL, -HUGE_VAL);
    for (const std::vector<Vec3>& points : edges) {
        for (const Vec3& point : points) {
            const double value = measure(point);
            range = {std::min(range.x, value - margin), std::max(range.y, value + margin)};
        }
    }
    return range;
}

Path profileOver(const SourceCurve& profile, const Vec2& range) {
    const Path forwards = profile.conic()->part(range.x, range.y);
    return profile.backwards() ? forwards.reversed() : forwards;
}

double shortWay(double angle) {
    return std::remainder(angle, fullTurn);
}

/// Edges in the parameters of a revolution. Points on the axis have no angle, and are left out.
using Tracks = std::vector<std::vector<Vec2>>;

/// The range of one angle that holds all the tracks, if they leave a clear gap.
std::optional<Vec2> coveredArc(const Tracks& tracks, int along) {
    std::vector<double> angles;
    double longestStep = 0;
    for (const std::vector<Vec2>& track : tracks) {
        for (size_t k = 0; k < track.size(); ++k) {
            angles.push_back(shortWay(track[k][along]));
            longestStep = std::max(
                longestStep, k > 0 ? std::abs(shortWay(track[k][along] - track[k - 1][along])) : 0);
        }
    }
    if (angles.empty())
        return std::nullopt;
    std::ranges::sort(angles);
    Vec2 arc(angles.front(), angles.back());
    for (size_t k = 1; k < angles.size(); ++k)
        if (angles[k - 1] + fullTurn - angles[k] < arc.y - arc.x)
            arc = {angles[k], angles[k - 1] + fullTurn};
    const double width = arc.y - arc.x, margin = longestStep / 2 + width * marginShare / 4;
    const bool clear = margin > 1e-9 && width + 2 * margin + longestStep < 0.95 * fullTurn;
    return clear ? std::optional(arc + Vec2(-margin, margin)) : std::nullopt;
}

/// Whether the face lies within an arc that holds its edges: the area that they enclose is
/// positive.
bool encloses(const Tracks& tracks, int along, const Vec2& arc) {
    const double middle = (arc.x + arc.y) / 2;
    double area = 0;
    for (const std::vector<Vec2>& track : tracks)
        for (size_t k = 1; k < track.size(); ++k)
            area += (shortWay(track[k][along] - middle) + shortWay(track[k - 1][along] - middle)) *
                    shortWay(track[k][1 - along] - track[k - 1][1 - along]);
    return along == 0 ? area > 0 : area < 0;
}

class Revolver {
public:
    Revolver(const Revolution& revolution, const EdgePoints& edges)
        : revolution_(revolution), profile_(revolution.profile), edges_(edges),
          size_(sizeOf(edges)) {
        // The profile's own side of the axis is where it is farthest from it.
        for (const double share : {0.0, 0.27, 0.5, 0.77, 1.0}) {
            const Vec3 radial = radialOf(profile_.at(
                profile_.isBounded() ? std::lerp(profile_.from(), profile_.to(), share) : share));
            outward_ = glm::length(radial) > 1.001 * glm::length(outward_) ? radial : outward_;
        }
        if (!std::isnormal(glm::length(outward_)))
            fail(ErrorKind::Check, "its surface has no radius");
        outward_ = glm::normalize(outward_);
        const std::optional<Conic>& conic = profile_.conic();
        const auto isInPlane = [&](const Vec3& v) {
            return std::abs(glm::dot(v, sideways())) <= 1e-6 * glm::length(v) + 1e-12 * size_;
        };
        isMeridian_ = conic && isInPlane(conic->origin - revolution.origin) &&
                      isInPlane(conic->x) && isInPlane(conic->y);
    }

    SplineSurface spline() {
        const bool isCircle = isMeridian_ && profile_.conic()->kind == Conic::Ellipse &&
                              profile_.to() - profile_.from() > 0.999 * fullTurn;
        const Path profile = isCircle               ? circleProfile()
                             : profile_.isBounded() ? profile_.path()
                                                    : openProfile();
        Vec2 turn = revolution_.range.value_or(Vec2(0, fullTurn));
        if (!revolution_.range && (isCircle || (isMeridian_ && !profile_.isBounded()))) {
            const Tracks all = tracks();
            const std::optional<Vec2> arc = coveredArc(all, 0);
            turn = arc && (!isCircle || encloses(all, 0, *arc)) ? *arc : turn;
        }
        const SplineCurve circle =
            splineOf(Conic{Conic::Ellipse, Vec3(0), {1, 0, 0}, {0, 1, 0}}.part(
                turn.x, std::min(turn.y, turn.x + fullTurn)));
        const SplineCurve meridian = splineOf(profile);
        SplineSurface surface{circle.degree, meridian.degree, circle.knots, meridian.knots};
        for (double& knot : surface.knotsU)
            knot = std::lerp(turn.x, turn.y, knot / circle.knots.back());
        for (const Vec4& around : circle.points) {
            for (const Vec4& point : meridian.points) {
                const Vec3 radial = radialOf(project(point)), centre = project(point) - radial;
                surface.points.push_back(Vec4(centre * around.w + radial * around.x +
                                                  glm::cross(revolution_.axis, radial) * around.y,
                                              around.w) *
                                         point.w);
            }
        }
        return surface;
    }

private:
    Vec3 sideways() const { return glm::cross(revolution_.axis, outward_); }
    double heightOf(const Vec3& point) const {
        return glm::dot(point - revolution_.origin, revolution_.axis);
    }
    Vec3 radialOf(const Vec3& point) const {
        return point - revolution_.origin - revolution_.axis * heightOf(point);
    }
    /// Turned into the profile's plane, on the side of the axis that the face comes from.
    Vec3 onMeridian(const Vec3& point) const {
        return point - radialOf(point) + side_ * glm::length(radialOf(point)) * outward_;
    }

    /// Where the profile crosses the axis, each side gives a sheet, and the edges lie on one.
    void chooseSide(double byDefault) {
        const auto misfitOn = [&](double side) {
            side_ = side;
            double misfit = 0;
            for (const std::vector<Vec3>& points : edges_)
                for (const Vec3& point : {points.front(), points[points.size() / 2]})
                    misfit += glm::distance(profile_.at(profile_.parameterOf(onMeridian(point))),
                                            onMeridian(point));
            return misfit;
        };
        const double other = misfitOn(-byDefault);
        side_ = other < misfitOn(byDefault) / 2 - 1e-7 * size_ ? -byDefault : byDefault;
    }

    Tracks tracks() const {
        constexpr double onAxisShare = 1e-4;
        Tracks all;
        all.reserve(edges_.size());
        for (const std::vector<Vec3>& points : edges_) {
            all.emplace_back().reserve(points.size());
            for (const Vec3& point : points)
                if (const Vec3 radial = side_ * radialOf(point);
                    glm::length(radial) > onAxisShare * size_)
                    all.back().emplace_back(
                        std::atan2(glm::dot(radial, sideways()), glm::dot(radial, outward_)),
                        profile_.parameterOf(onMeridian(point)));
            if (profile_.backwards())
                std::ranges::reverse(all.back());
        }
        return all;
    }

    Path circleProfile() {
        // Its distance from the axis is centre + reach * cos(t - phase).
        const Conic& circle = *profile_.conic();
        const Vec2 swing(glm::dot(circle.x, outward_), glm::dot(circle.y, outward_));
        const double centre = glm::dot(radialOf(circle.origin), outward_),
                     reach = glm::length(swing), phase = std::atan2(swing.y, swing.x);
        if (centre < reach * (1 + 1e-9)) {
            chooseSide(revolution_.inner ? -1 : 1);
            const double half = std::acos(std::clamp(-centre / reach, -1.0, 1.0));
            Vec2 sheet = phase + (side_ > 0 ? Vec2(-half, half) : Vec2(half, fullTurn - half));
            const Tracks all = tracks();
            if (const auto around = coveredArc(all, 0), arc = coveredArc(all, 1);
                around && arc && encloses(all, 0, *around)) {
                // An edge that ends on the axis has lost that end, so a pole that is near stays.
                const Vec2 band =
                    *arc -
                    fullTurn * std::round((arc->x + arc->y - sheet.x - sheet.y) / (2 * fullTurn));
                const double width = band.y - band.x;
                sheet = {band.x - width < sheet.x ? sheet.x : band.x,
                         band.y + width > sheet.y ? sheet.y : band.y};
            }
            return profileOver(profile_, sheet);
        }
        const Tracks all = tracks();
        const std::optional<Vec2> arc = coveredArc(all, 1);
        return arc && encloses(all, 1, *arc) ? profileOver(profile_, *arc) : profile_.path();
    }

    /// Whether the edges go round the axis an odd number of times, so that the face covers it.
    bool surroundsAxis() const {
        double turning = 0;
        for (const std::vector<Vec2>& track : tracks())
            for (size_t k = 1; k < track.size(); ++k)
                turning += shortWay(track[k].x - track[k - 1].x);
        return std::abs(std::remainder(turning, 2 * fullTurn)) > 0.9 * fullTurn;
    }

    Path openProfile() {
        const Conic& conic = *profile_.conic();
        const double margin = marginShare * size_ / glm::length(conic.x);
        if (!isMeridian_ && conic.kind == Conic::Line)
            return profileOver(profile_, rangeOver(edges_, margin, [&](const Vec3& p) {
                                   return (heightOf(p) - heightOf(conic.origin)) /
                                          glm::dot(conic.x, revolution_.axis);
                               }));
        chooseSide(1);
        Vec2 range = rangeOver(edges_, conic.kind == Conic::Line ? margin : marginShare,
                               [&](const Vec3& p) { return conic.parameterOf(onMeridian(p)); });
        const double slope = side_ * glm::dot(conic.x, outward_);
        if (conic.kind == Conic::Line && std::abs(slope) > 1e-9 * glm::length(conic.x)) {
            const double apex = -side_ * glm::dot(radialOf(conic.origin), outward_) / slope;
            double& end = slope > 0 ? range.x : range.y;
            end = (end - apex) * slope < 0 || surroundsAxis() ? apex : end;
        } else if (conic.kind != Conic::Line && glm::length(radialOf(conic.at(0))) < 1e-6 * size_) {
            double& end = range.x + range.y > 0 ? range.x : range.y;
            end = range.x * range.y < 0 || surroundsAxis() ? 0 : end;
        }
        return profileOver(profile_, range);
    }

    const Revolution& revolution_;
    const SourceCurve& profile_;
    const EdgePoints& edges_;
    double size_;
    Vec3 outward_{0};
    double side_ = 1;
    bool isMeridian_ = false; ///< Whether the profile is a conic in a plane through the axis.
};

} // namespace

SplineSurface splineOf(const Extrusion& extrusion, const EdgePoints& edges) {
    const SourceCurve& curve = extrusion.profile;
    const Vec3& direction = extrusion.direction;
    if (!std::isnormal(glm::length(direction)))
        fail(ErrorKind::Input, "a surface is extruded in no direction");
    const double margin = marginShare * sizeOf(edges);
    const Path profile =
        curve.isBounded()
            ? curve.path()
            : profileOver(curve, rangeOver(edges,
                                           curve.conic()->kind == Conic::Line
                                               ? margin / glm::length(curve.conic()->x)
                                               : marginShare,
                                           [&](const Vec3& p) {
                                               return curve.conic()->parameterOf(p, direction);
                                           }));
    const SplineCurve base = splineOf(profile);
    const auto heightOf = [&](const Vec3& point) {
        return glm::dot(point, direction) / glm::dot(direction, direction);
    };
    Vec2 range = extrusion.range.value_or(Vec2(0));
    if (!extrusion.range) {
        EdgePoints hull(1);
        std::ranges::transform(base.points, std::back_inserter(hull[0]),
                               [](const Vec4& point) { return project(point); });
        const Vec2 own = rangeOver(hull, 0, heightOf);
        range = rangeOver(edges, margin / glm::length(direction), heightOf) - Vec2(own.y, own.x);
    }
    SplineSurface surface{base.degree, 1, base.knots, {range.x, range.x, range.y, range.y}};
    for (const Vec4& point : base.points)
        for (const double height : {range.x, range.y})
            surface.points.push_back(point + Vec4(direction * height * point.w, 0));
    return surface;
}

SplineSurface splineOf(const Revolution& revolution, const EdgePoints& edges) {
    return Revolver(revolution, edges).spline();
}

} // namespace pqtess
