// A piece of a curve lies in the convex hulls of its parts, so it is as near to its chord as their
// control points are. Marching takes the longest chord that passes each time, which gives the
// fewest. They are then evened out, since the last one is usually short.

#include "meshing/edge_sampling.hpp"

#include "geometry/bernstein.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess {
namespace {

constexpr double hullParts = 4;    // The hulls of quarters overshoot by about 2%.
constexpr double mostBulge = 0.22; // Height over chord; that of a quarter circle is 0.207.
constexpr double goodLoad = 0.97;  // A chord this near to the limit is long enough.

/// Of a bulge: what rounding may add to it, without costing a circle a side.
constexpr double mostSlack = 0.02;

constexpr double spansAtOnce = 4;
/// Of its neighbour: a shorter chord is a crumb, on which triangles are needles, or null.
constexpr double crumbShare = 1.0 / 64;

/// A straight segment, made ready for many distances.
class Segment {
public:
    Segment(const Vec3& from, const Vec3& to)
        : from_(from), step_(to - from), dual_(step_ / (glm::dot(step_, step_) + 1e-300)) {}

    double length() const { return glm::length(step_); }

    /// Huge unless the weight is positive.
    double squaredDistanceTo(const Vec4& point) const {
        const Vec3 offset = Vec3(point) * (1 / point.w) - from_;
        const Vec3 across = offset - step_ * std::min(std::max(glm::dot(offset, dual_), 0.0), 1.0);
        return point.w > 0 ? glm::dot(across, across) : 1e200;
    }

private:
    Vec3 from_, step_, dual_;
};

/// Squared: the farthest control point of a piece of a span that is cut into even parts. Each run
/// of de Casteljau's recurrence yields the points of one part, and leaves those of the rest.
template <size_t Order>
double squaredHeightOf(const Polygon& span, double from, double to, int parts,
                       const Segment& chord) {
    const size_t order = Order == maxOrder ? span.size() : Order;
    std::array<Vec4, Order> points;
    std::copy_n(span.begin(), order, points.begin());
    restrictLine(points.data(), 1, order - 1, from, to);
    double height = chord.squaredDistanceTo(points[0]);
    for (; parts > 1; --parts) {
        const double share = 1.0 / parts;
        for (size_t level = 1; level < order; ++level) {
            for (size_t k = 0; k + level < order; ++k)
                points[k] += share * (points[k + 1] - points[k]);
            height = std::max(height, chord.squaredDistanceTo(points[0]));
        }
    }
    for (size_t k = 1; k < order; ++k)
        height = std::max(height, chord.squaredDistanceTo(points[k]));
    return height;
}

/// The height over the chord of an arc that turns by this angle, or by any if that is 0.
double bulgeFor(double angle) {
    return angle > 0 ? std::min(mostBulge, 0.99 * std::tan(angle / 4) / 2) : mostBulge;
}

class ChordGauge {
public:
    ChordGauge(const Path& path, const ErrorBudget& budget)
        : path_(path), budget_(budget), angleBulge_(bulgeFor(budget.angle)),
          bulge_(bulgeFor(std::ranges::any_of(path.spans, hasWeights) ? budget.arcAngle : 0)) {}

    /// The share of the limit that a chord uses. It grows with the square of the length.
    double loadOf(EdgeTick start, EdgeTick end) const {
        const double from = pathParameterOf(start), to = pathParameterOf(end);
        const Segment chord(path_.at(from), path_.at(to));
        double squared = 0;
        for (auto k = static_cast<size_t>(from); static_cast<double>(k) < to; ++k) {
            const double low = std::max(from - static_cast<double>(k), 0.0),
                         high = std::min(to - static_cast<double>(k), 1.0);
            const Polygon& span = path_.spans[k];
            const int parts = span.size() == 2
                                  ? 1
                                  : static_cast<int>(std::ceil(hullParts * (high - low) /
                                                               std::min(to - from, 2.0)));
            // Conics and cubics are most of all edges, so their loops are unrolled.
            const auto heightOf = span.size() == 3   ? squaredHeightOf<3>
                                  : span.size() == 4 ? squaredHeightOf<4>
                                                     : squaredHeightOf<maxOrder>;
            squared = std::max(squared, heightOf(span, low, high, parts, chord));
        }
        const double height = std::sqrt(squared);
        const auto shareOf = [&](double bulge) {
            return height / (bulge * chord.length() + budget_.resolution);
        };
        const double turning = budget_.angle > 0 ? std::min(shareOf(angleBulge_),
                                                            chord.length() / budget_.narrowestBend)
                                                 : 0;
        // A small circle keeps its sides for as long as float32 can tell their ends apart.
        const double allowed = bulge_ * chord.length();
        const double rounding =
            bulge_ < mostBulge && allowed > 0
                ? std::min(height / (allowed + std::min(budget_.resolution, mostSlack * allowed)),
                           chord.length() / (2 * leastSpacing * budget_.resolution))
                : 0;
        const double share =
            std::max(std::min(std::max({shareOf(mostBulge), rounding, turning}), 4.0),
                     chord.length() / budget_.longestEdge);
        return std::max(height / budget_.distance, share * share);
    }

    bool passes(EdgeTick start, EdgeTick end) const {
        return start < end && loadOf(start, end) <= 1;
    }

    /// The longest step from a place that passes, with its load.
    std::pair<EdgeTick, double> longestStep(EdgeTick from, EdgeTick guess) const {
        const EdgeTick rest = placeOf(path_.end()) - from;
        std::pair<EdgeTick, double> best{0, 0};
        EdgeTick fails = rest + 1;
        for (EdgeTick step = std::min(guess, rest);;) {
            const double load = loadOf(from, from + step);
            if (load <= 1)
                best = {step, load};
            else
                fails = step;
            const EdgeTick slack = fails > rest ? 0 : best.first / 64; // The end is always tried.
            if (fails - best.first <= 1 + slack || (load <= 1 && load > goodLoad))
                return best;
            // A chord costs as much as the spans that it covers, so on a long path it grows by
            // steps.
            const double aimed =
                std::min(static_cast<double>(step) * 0.993 / std::sqrt(load + 1e-30),
                         8.0 * static_cast<double>(step + placeOf(spansAtOnce)));
            const EdgeTick margin = (fails - best.first) / 16;
            const EdgeTick least = best.first + 1 + std::min(margin, best.first / 128);
            const EdgeTick most = fails - 1 - (fails > rest ? 0 : margin);
            step =
                std::max(least, static_cast<EdgeTick>(std::min(aimed, static_cast<double>(most))));
        }
    }

private:
    const Path& path_;
    ErrorBudget budget_;
    double angleBulge_;
    double bulge_;
};

/// Moves the places so that each chord has an equal share of the sizes.
std::vector<EdgeTick> equalized(const std::vector<EdgeTick>& places,
                                const std::vector<double>& sizes) {
    double total = 0, before = 0;
    for (const double size : sizes)
        total += size;
    std::vector<EdgeTick> even = places;
    for (size_t k = 1, i = 0; k < sizes.size(); ++k) {
        const double target = total * static_cast<double>(k) / static_cast<double>(sizes.size());
        while (i + 1 < sizes.size() && before + sizes[i] < target)
            before += sizes[i++];
        even[k] = places[i] + static_cast<EdgeTick>(static_cast<double>(places[i + 1] - places[i]) *
                                                    std::min((target - before) / sizes[i], 1.0));
    }
    return even;
}

/// Spans of very unequal length make them, as on a path that ends just past a knot.
bool hasCrumb(const Path& path, std::span<const EdgeTick> places) {
    Vec3 from = path.at(pathParameterOf(places[0]));
    double before = 0;
    for (size_t k = 1; k < places.size(); ++k) {
        const Vec3 to = path.at(pathParameterOf(places[k]));
        const double length = glm::distance(from, to);
        if (k > 1 && std::min(length, before) < crumbShare * std::max(length, before))
            return true;
        from = to;
        before = length;
    }
    return false;
}

/// The last chord joins the one before it, or else the two share their length. A short one would
/// put a sample into the tip of a cusp, where float32 has no room for it.
void absorbLastChord(const Path& path, const ChordGauge& gauge, std::vector<EdgeTick>& places) {
    const auto joint = places.end() - 2;
    const EdgeTick start = joint[-1], end = joint[1];
    const EdgeTick middle = placeOf(path.nearest(
        (path.at(pathParameterOf(start)) + path.back()) * 0.5, pathParameterOf(start), path.end()));
    if (gauge.passes(start, end))
        places.erase(joint);
    else if (gauge.passes(start, middle) && gauge.passes(middle, end))
        *joint = middle;
}

} // namespace

std::vector<EdgeTick> sampleEdge(const Path& path, const ErrorBudget& budget) {
    const EdgeTick end = placeOf(path.end());
    if (path.spans.size() == 1 && path.spans[0].size() == 2 &&
        glm::distance(path.front(), path.back()) <= budget.longestEdge)
        return {0, end};
    const ChordGauge gauge(path, budget);
    std::vector<EdgeTick> places{0};
    std::vector<double> sizes;
    for (EdgeTick guess = end; places.back() < end;) {
        const auto [step, load] = gauge.longestStep(places.back(), guess);
        if (step == 0 || places.size() > maxSegments)
            fail(ErrorKind::Limit,
                 "an edge needs more segments than the limit of {}, or finer ones than its "
                 "parameter can give",
                 maxSegments);
        places.push_back(places.back() + (guess = step));
        sizes.push_back(std::sqrt(load) + 1e-9);
    }
    if (places.size() == 2)
        return places;
    const auto fails = [&](EdgeTick from, EdgeTick to) { return !gauge.passes(from, to); };
    if (std::vector<EdgeTick> even = equalized(places, sizes);
        std::ranges::adjacent_find(even, fails) == even.end() && !hasCrumb(path, even))
        return even;
    absorbLastChord(path, gauge, places);
    return places;
}

double chordsExpected(const Path& path, const ErrorBudget& budget) {
    constexpr EdgeTick parts = 3; // With fewer, the two bends of an S could hide each other.
    const ChordGauge gauge(path, budget);
    const EdgeTick end = placeOf(path.end());
    double chords = 0;
    for (EdgeTick k = 0; k < parts; ++k)
        chords += std::sqrt(gauge.loadOf(end * k / parts, end * (k + 1) / parts));
    return chords;
}

std::vector<EdgeTick> sampleEdgeEvenly(const Path& path, std::uint32_t segments,
                                       double resolution) {
    const std::vector<EdgeTick> fewest = sampleEdge(path, {HUGE_VAL, 0, resolution});
    std::vector<EdgeTick> places{0};
    Vec3 before = path.front();
    for (EdgeTick k = 1; k < segments; ++k) {
        const EdgeTick place = placeOf(path.end() * static_cast<double>(k) / segments);
        const Vec3 point = path.at(pathParameterOf(place));
        if (std::min(glm::distance(point, before), glm::distance(point, path.back())) >=
            leastSpacing * resolution) {
            places.push_back(place);
            before = point;
        }
    }
    places.push_back(placeOf(path.end()));
    return places.size() < fewest.size() ? fewest : places;
}

} // namespace pqtess
