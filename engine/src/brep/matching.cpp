#include "brep/matching.hpp"

#include "geometry/bernstein.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

namespace pqtess {
namespace {

using gpu::none;
/// Of the model's diagonal: about 16 units in the last place of a float32 coordinate. A strip that
/// is any thinner has no room for triangles whose facing survives rounding.
constexpr double resolutionShare = 0x1p-20;
/// Of the diagonal. Loose faces come from exporters that trim each by itself, to their own
/// tolerance.
constexpr double looseGapShare = 2e-3;
/// An edge within the noise is a pole if the opposite edge is this many times as long.
constexpr double poleContrast = 100;

/// Edges are numbered 4 * patch + side. It fills a polygon that the caller keeps, since a large
/// model would otherwise spend its time on allocating them.
void readSide(const Model& model, size_t edge, Polygon& polygon) {
    const Patch& patch = model.patches[edge / 4];
    const bool alongU = edge % 4 < 2;
    const int at = edge % 2 == 0 ? 0 : alongU ? patch.degreeV() : patch.degreeU();
    polygon.resize(static_cast<size_t>(alongU ? patch.degreeU() : patch.degreeV()) + 1);
    for (int k = 0; k < std::ssize(polygon); ++k)
        polygon[static_cast<size_t>(k)] = alongU ? patch.point(k, at) : patch.point(at, k);
}

/// How far one line of a net reaches from its start.
double extentOf(const Net& net, Direction along, size_t line) {
    const auto at = [&](size_t k) {
        return along == Direction::U ? net.at(k, line) : net.at(line, k);
    };
    const Vec3 start = project(at(0));
    const double ends = std::min(std::abs(at(0).w), std::abs(at(net.degree(along)).w));
    double extent = 0;
    for (size_t k = 1; k <= net.degree(along); ++k)
        extent = std::max(extent, glm::length(Vec3(relativeTo(at(k), start))) /
                                      std::max(ends, std::abs(at(k).w)));
    return extent;
}

/// The same for the farthest-reaching line of a direction.
double extentOf(const Net& net, Direction along) {
    double extent = 0;
    for (size_t line = 0; line <= net.degree(other(along)); ++line)
        extent = std::max(extent, extentOf(net, along, line));
    return extent;
}

bool isCollinear(const Net& net, double tolerance) {
    const Vec3 start = project(net.points[0]);
    const auto offsetOf = [&](const Vec4& point) { return Vec3(relativeTo(point, start)); };
    const Vec3 axis = offsetOf(std::ranges::max(
        net.points, {}, [&](const Vec4& point) { return glm::length(offsetOf(point)); }));
    return std::ranges::all_of(net.points, [&](const Vec4& point) {
        return glm::length(glm::cross(offsetOf(point), axis)) <=
               tolerance * glm::length(axis) * std::abs(point.w);
    });
}

/// A point that is the same for both directions of a curve, and moves no more than the curve does.
/// The uneven shares keep the edges of symmetric models apart.
Vec3 keyOf(const Polygon& polygon) {
    const Vec3 start = project(polygon.front());
    const Vec3 end = project(polygon.back());
    return 0.37 * glm::min(start, end) + 0.21 * glm::max(start, end) +
           0.42 * project(pointAt(polygon, 0.5));
}

/// If the curves are the same, whether one is reversed. It may leave the second so.
std::optional<bool> match(const Polygon& a, Polygon& b, double tolerance) {
    for (const bool reversed : {false, true}) {
        if (glm::distance(project(a.front()), project(b.front())) <= tolerance &&
            sampledGap(a, b) <= tolerance)
            return reversed;
        std::reverse(b.begin(), b.end());
    }
    return std::nullopt;
}

/// A hash grid of the first edge of each group.
class LeaderGrid {
public:
    LeaderGrid(size_t edges, const Vec3& corner, double reach, double cell)
        : corner_(corner), reach_(reach), cell_(cell), heads_(std::bit_ceil(edges + 1), none),
          next_(edges) {}

    void insert(const Vec3& key, std::uint32_t edge) {
        next_[edge] = std::exchange(heads_[bucketOf(cellOf(key))], edge);
    }

    /// Offers at least every edge within reach of the key, until `accept` returns true.
    template <class Accept>
    bool find(const Vec3& key, const Accept& accept) const {
        const Cell low = cellOf(key - reach_);
        const Cell high = cellOf(key + reach_);
        for (auto x = low.x; x <= high.x; ++x)
            for (auto y = low.y; y <= high.y; ++y)
                for (auto z = low.z; z <= high.z; ++z)
                    for (auto edge = heads_[bucketOf({x, y, z})]; edge != none; edge = next_[edge])
                        if (accept(edge))
                            return true;
        return false;
    }

private:
    using Cell = glm::vec<3, std::int64_t>;

    Cell cellOf(const Vec3& point) const {
        // The offset keeps round coordinates, such as a flat model's, off the walls of the cells.
        return Cell(glm::floor(glm::clamp((point - corner_) / cell_ + 0.4321, -1e15, 1e15)));
    }

    size_t bucketOf(const Cell& cell) const {
        std::uint64_t hash = 0;
        for (int axis = 0; axis < 3; ++axis) {
            hash = (hash + static_cast<std::uint64_t>(cell[axis])) * 0x9E37'79B9'7F4A'7C15;
            hash ^= hash >> 29;
        }
        return hash & (heads_.size() - 1);
    }

    Vec3 corner_;
    double reach_;
    double cell_;
    std::vector<std::uint32_t> heads_;
    std::vector<std::uint32_t> next_;
};

struct Member : SideMatch {
    Vec3 key{0};
    std::uint32_t followers = 0;
    double widestGap = 0; ///< That it may be matched across, if there is no equal edge.
};

/// Describes the four edges of a patch, or leaves them without a leader if it has no area.
void describeEdges(const Model& model, size_t patch, const SeamTolerances& tolerances,
                   std::span<Member> members) {
    const Net net = netOf(model.patches[patch]);
    const std::array extents{extentOf(net, Direction::U), extentOf(net, Direction::V)};
    const double width = std::min(extents[0], extents[1]);
    if (width <= tolerances.resolution || isCollinear(net, tolerances.rounding))
        return;
    std::array<double, 4> lengths{};
    Polygon polygon;
    for (unsigned side = 0; side < 4; ++side) {
        readSide(model, 4 * patch + side, polygon);
        const Vec3 key = keyOf(polygon);
        lengths[side] = extentOf(net, directionOf(side), lineOf(net, side));
        members[side].leader = static_cast<std::uint32_t>(4 * patch + side);
        members[side].key = std::isfinite(key.x + key.y + key.z) ? key : project(polygon[0]);
        members[side].widestGap =
            std::min(tolerances.reach, featureShare * std::min(width, lengths[side]));
    }
    for (unsigned side = 0; side < 4; ++side)
        members[side].collapsed =
            lengths[side] <= std::max(tolerances.resolution,
                                      std::min(tolerances.noise, extents[side / 2] / poleContrast));
}

/// Lets each edge that is still alone follow an earlier one that lies within gapOf(member) of it.
template <class GapOf>
void matchEdges(const Model& model, std::vector<Member>& members, const Vec3& corner, double reach,
                const GapOf& gapOf) {
    LeaderGrid grid(members.size(), corner, reach, std::max(16 * reach, 1e-300));
    Polygon first, second;
    for (std::uint32_t edge = 0; edge < members.size(); ++edge) {
        Member& member = members[edge];
        if (member.leader != edge || member.collapsed)
            continue;
        const bool joined = grid.find(member.key, [&](std::uint32_t leader) {
            const double gap = std::min(gapOf(member), gapOf(members[leader]));
            if (member.followers > 0 || glm::distance(member.key, members[leader].key) > 2 * gap)
                return false;
            readSide(model, leader, first);
            readSide(model, edge, second);
            const auto reversed = match(first, second, gap);
            if (reversed) {
                member.leader = leader;
                member.reversed = *reversed;
                ++members[leader].followers;
            }
            return reversed.has_value();
        });
        if (!joined)
            grid.insert(member.key, edge);
    }
}

} // namespace

double sampledGap(const Polygon& a, const Polygon& b) {
    if (a == b)
        return 0;
    const size_t steps = 4 * (a.size() + b.size());
    double squared = 0;
    for (size_t k = 0; k <= steps; ++k) {
        const double t = static_cast<double>(k) / static_cast<double>(steps);
        const Vec3 gap = project(pointAt(a, t)) - project(pointAt(b, t));
        squared = std::max(squared, glm::dot(gap, gap));
    }
    return std::sqrt(squared);
}

SeamTolerances seamTolerancesOf(const Model& model, const SeamOptions& options, const Bounds& box) {
    const double share = std::min(options.tolerance, model.seamTolerance.value_or(1));
    if (!(options.sewTolerance.value_or(0) >= 0 && std::isfinite(options.sewTolerance.value_or(0))))
        fail(ErrorKind::Input, "the sewing tolerance {} must be a distance, or 0",
             *options.sewTolerance);
    for (const double given : {options.tolerance, share})
        if (!(given >= 0 && given <= 0.1))
            fail(ErrorKind::Input, "the seam tolerance {} is outside 0 to 0.1 of the diagonal",
                 given);
    if (model.patches.size() + model.curves.size() > maxPatches)
        fail(ErrorKind::Limit, "{} patches and curves are past the limit of {}",
             model.patches.size() + model.curves.size(), maxPatches);
    const double diagonal = box.diagonal();
    if (!(diagonal < 1e30) || (diagonal > 0 && diagonal < 1e-30))
        fail(ErrorKind::Limit,
             "the model's diagonal, {}, is outside 1e-30 to 1e30, which float32 needs", diagonal);
    const double rounding = 0x1p-48 * (diagonal + glm::length(box.centre()));

    return {rounding,
            std::max(std::min(share, resolutionShare) * diagonal + rounding, 1e-12 * diagonal),
            std::min(share, 1e-5) * diagonal + rounding,
            share * diagonal + rounding,
            options.sewTolerance.value_or(std::max(share, looseGapShare) * diagonal),
            0,
            diagonal};
}

SeamTolerances bodyTolerancesOf(const SeamTolerances& whole, const SeamOptions& options,
                                const Bounds& box, const Vec3& origin) {
    const double share = box.diagonal() / whole.size;
    if (!(share > 0 && share < 1))
        return whole;
    // Two steps of float32 where the body lies, since it is stored beside the others.
    const double coarsest =
        0x1p-22 * glm::length(glm::max(glm::abs(box.min - origin), glm::abs(box.max - origin)));
    const auto own = [&](double length) {
        return std::clamp(coarsest + whole.rounding, share * length, length);
    };
    return {whole.rounding,
            own(whole.resolution),
            own(whole.noise),
            own(whole.reach),
            options.sewTolerance.value_or(own(whole.sewing)),
            0,
            box.diagonal()};
}

std::vector<SideMatch> matchSides(const Model& model, const SeamTolerances& tolerances,
                                  const Vec3& corner) {
    std::vector<Member> members(4 * model.patches.size());
    parallelFor(model.patches.size(), [&](size_t patch) {
        describeEdges(model, patch, tolerances, std::span(members).subspan(4 * patch, 4));
    });
    matchEdges(model, members, corner, tolerances.resolution, [&](const Member& member) {
        return std::min(tolerances.resolution, member.widestGap);
    });
    matchEdges(model, members, corner, tolerances.reach,
               [](const Member& member) { return member.widestGap; });
    return {members.begin(), members.end()};
}

} // namespace pqtess
