#include "certify/round_certificate.hpp"

namespace pqtess {
namespace {

/// In radians. Below a half turn, a flat edge goes the same way round as its parameters do.
constexpr double widestTurn = 2.8;
/// Of a torus's tube. Nearest points are continuous only away from the middle of the tube.
constexpr double deepestInTube = 0.5;
/// Quartering a triangle narrows the bounds on its sag 8 times.
constexpr int mostQuarterings = 3;

/// A point in cylindrical coordinates.
struct RoundPoint {
    Vec3 offset;    ///< From the origin.
    Vec3 direction; ///< From the axis; unit, or zero on it.
    Vec2 place;     ///< Distance from the axis, and height.

    RoundPoint(const RoundSurface& round, const Vec3& fromOrigin) : offset(fromOrigin) {
        place.y = glm::dot(offset, round.axis);
        const Vec3 radial = offset - place.y * round.axis;
        place.x = glm::length(radial);
        place.x = place.x > round.deviation ? place.x : 0;
        direction = radial * (place.x > 0 ? 1 / place.x : 0);
    }
};
using RoundTriangle = std::array<RoundPoint, 3>;

double squared(const Vec3& v) {
    return glm::dot(v, v);
}

/// For each edge, the value at its end.
Vec3 following(const Vec3& values) {
    return {values.y, values.z, values.x};
}

/// Of the quadratic with these values at the corners, plus xy b1 + yz b2 + zx b3; at least 0.
double peakOf(const Vec3& corners, const Vec3& bulges) {
    return bezierTrianglePeak(corners, (corners + following(corners) + bulges) * 0.5);
}

struct Sag {
    Vec3 radii; ///< Of the corners.
    Vec3 q;     ///< Of the edges.
    /// Of half the turn about the axis. The distance from the axis is at least this share of r.
    double cosine;

    explicit Sag(const RoundTriangle& corners)
        : radii(corners[0].place.x, corners[1].place.x, corners[2].place.x) {
        const auto turnOf = [](const RoundPoint& a, const RoundPoint& b) {
            return a.place.x > 0 && b.place.x > 0 ? squared(a.direction - b.direction) : 0;
        };
        const Vec3 turns(turnOf(corners[0], corners[1]), turnOf(corners[1], corners[2]),
                         turnOf(corners[2], corners[0]));
        q = radii * following(radii) * turns;
        cosine = std::sqrt(std::max(1 - largestOf(turns.x, turns.y, turns.z) / 4, 0.0));
    }

    double widest() const { return largestOf(radii.x, radii.y, radii.z); }
    double narrowest() const { return std::min({radii.x, radii.y, radii.z}); }
};

bool passesOnCone(const RoundSurface& round, const RoundTriangle& corners, double limit) {
    const Sag sag(corners); // f is at most q / ((1 + cosine) r).
    return peakOf(-limit * (1 + sag.cosine) * sag.radii, std::abs(round.normal.x) * sag.q) <= 0;
}

bool passesOnSphere(const RoundSurface& round, const std::array<Site, 3>& corners, double limit) {
    const auto& [a, b, c] = corners;
    const double depth = std::min(limit, round.radius);
    return quadraticPeak(squared(a.flat - b.flat), squared(b.flat - c.flat),
                         squared(c.flat - a.flat)) /
               4 <=
           depth * (2 * round.radius - depth);
}

bool passesOnTorus(const RoundSurface& round, const RoundTriangle& corners, const Sag& sag,
                   double limit, int quarterings) {
    Vec3 excess, lengths;
    for (size_t k = 0; k < 3; ++k) {
        const Vec2 fromCentre = corners[k].place - round.centre;
        excess[static_cast<int>(k)] =
            glm::dot(fromCentre, fromCentre) - round.radius * round.radius;
        lengths[static_cast<int>(k)] = squared(corners[k].offset - corners[(k + 1) % 3].offset);
    }
    const auto [low, high] = std::minmax(
        {round.centre.x / sag.widest(), 2 * round.centre.x / ((1 + sag.cosine) * sag.narrowest())});
    const auto isWithin = [&](double outward, double inward) {
        return peakOf(-excess, lengths - inward * sag.q) <= limit * (2 * round.radius - limit) &&
               peakOf(excess, outward * sag.q - lengths) <= limit * (2 * round.radius + limit);
    };
    if (!(sag.narrowest() > 0))
        return false;
    if (isWithin(high, low))
        return true;
    if (quarterings == 0 || !isWithin(low, high))
        return false;

    const auto& [a, b, c] = corners;
    const RoundPoint ab(round, (a.offset + b.offset) * 0.5), bc(round, (b.offset + c.offset) * 0.5),
        ca(round, (c.offset + a.offset) * 0.5);
    const auto passes = [&](const RoundTriangle& part) {
        return passesOnTorus(round, part, Sag(part), limit, quarterings - 1);
    };
    return passes({ab, bc, ca}) && passes({a, ab, ca}) && passes({b, bc, ab}) &&
           passes({c, ca, bc});
}

/// `tubeTurn` is that of the parameters about the circle's centre.
bool passesOn(const RoundSurface& round, const std::array<Site, 3>& sites, double tubeTurn,
              double limit) {
    if (round.radius > 0 && !round.isTorus())
        return passesOnSphere(round, sites, limit);
    const RoundTriangle corners{{{round, sites[0].flat - round.origin},
                                 {round, sites[1].flat - round.origin},
                                 {round, sites[2].flat - round.origin}}};
    if (!round.isTorus())
        return passesOnCone(round, corners, limit);
    // A sag that could carry a point past the middle of the tube might take it the other way round.
    const Sag sag(corners);
    return sag.widest() * (1 - sag.cosine) < round.radius * (1 - tubeTurn * tubeTurn / 8) &&
           passesOnTorus(round, corners, sag, std::min(limit, deepestInTube * round.radius),
                         mostQuarterings);
}

} // namespace

bool suitsRoundCertificate(const RoundSurface& round, const Chart& chart, double limit) {
    constexpr double mostDeviation = 1e-2; // Of the limit.
    const std::array<bool, 2>& poles = chart.axis(1).poles;
    return round.deviation < mostDeviation * limit &&
           (!round.isTorus() || (limit <= deepestInTube * round.radius && !poles[0] && !poles[1]));
}

Verdict certifyOnRound(const RoundSurface& round, const std::array<Site, 3>& corners,
                       double limit) {
    std::array<Vec2, 3> turns;
    for (size_t k = 0; k < 3; ++k)
        turns[k] = glm::abs(corners[k].uv - corners[(k + 1) % 3].uv) * round.turnRates;
    const Vec2 widest = glm::max(glm::max(turns[0], turns[1]), turns[2]);
    const bool isShort = std::max(widest.x, widest.y) < widestTurn;
    // The chart is off the surface, and so are the corners, which may also be moved onto the axis.
    const double room = limit - 3 * round.deviation;
    if (isShort && room > 0 && passesOn(round, corners, widest.y, room))
        return {true, limit};

    Verdict verdict{false};
    for (size_t k = 0; k < 3; ++k) {
        const double blame =
            isShort ? round.distanceTo((corners[k].flat + corners[(k + 1) % 3].flat) * 0.5)
                    : std::max(turns[k].x, turns[k].y);
        if (blame > verdict.distance)
            verdict = {false, blame, k};
    }
    return verdict;
}

} // namespace pqtess
