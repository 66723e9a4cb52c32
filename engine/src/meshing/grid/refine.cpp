// A triangle that fails raises the demand of the intervals that it covers, in the direction that
// causes its error. The grid is then resampled and certified again, in steps that grow.
//
// An estimate mostly fails in a few whole rows, between those that it probed. So a wide grid first
// has a pilot: its outer columns alone are certified, and what they find is mended. That proves
// nothing, but the whole grid then usually passes at once.

#include "meshing/grid/refine.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Steps overshoot by a margin that starts small, since the estimate is usually close, and grows
/// with each failure, so that a hard patch does not creep.
constexpr double firstMargin = 0.015;
constexpr double marginGrowth = 1.6;
constexpr int mostMarginSteps = 7;
/// After this many failures both directions are shortened, whichever seems to be at fault.
constexpr int patientEffort = 12;
constexpr int mostEffort = 200;
/// A bound far over the budget says little of the right size, so no step divides by more than this.
constexpr double mostShortening = 4;
constexpr size_t rowsBetweenPolls = 128;
/// A pilot is one vector wide on each side, and repays that on a grid of a dozen vectors.
constexpr size_t pilotColumns = 4, fewestForPilot = 48;

} // namespace

void Refiner::certifyCells(const std::array<std::uint32_t, 2>& fewest, Progress& progress) {
    if (const std::span u = grid_.along[0].ticks; effort_ == 0 && u.size() > fewestForPilot) {
        certifyColumns(u.first(pilotColumns + 1), progress);
        certifyColumns(u.last(pilotColumns + 1), progress);
        resampleFailed(fewest);
    }
    do {
        survey_ = {};
        certifyColumns(grid_.along[0].ticks, progress);
    } while (resampleFailed(fewest));
}

void Refiner::certifyColumns(std::span<const Tick> u, Progress& progress) {
    const std::span all = grid_.along[1].ticks;
    for (size_t first = 0; first + 1 < all.size(); first += rowsBetweenPolls) {
        progress.poll();
        const auto v = all.subspan(first, std::min(rowsBetweenPolls + 1, all.size() - first));
        const double load =
            certifier_.doubtfulCells(u, v, grid_.crossed, [&](const CertifiedCell& cell) {
                for (const CertifiedTriangle& triangle : cell.triangles)
                    check(triangle, 0,
                          {{{u[cell.column], u[cell.column + 1]}, {v[cell.row], v[cell.row + 1]}}});
            });
        survey_.load += load;
    }
}

bool Refiner::certifyStrips(const std::array<std::span<const Tick>, 4>& sides,
                            const std::array<std::uint32_t, 2>& fewest) {
    for (unsigned side = 0; side < 4; ++side) {
        if (sides[side].empty())
            continue;
        const size_t along = side / 2;
        const std::vector<Tick>& across = grid_.along[1 - along].ticks;
        const Tick line = side % 2 == 0 ? across[1] : across[across.size() - 2];
        std::span<const Tick> inner = grid_.along[along].ticks;
        inner = inner.subspan(sides[2 - 2 * along].empty() ? 0 : 1);
        inner = inner.first(inner.size() - (sides[3 - 2 * along].empty() ? 0 : 1));
        certifier_.strip(
            side, sides[side], inner, line,
            [&](const CertifiedTriangle& triangle, Tick from, Tick to) {
                std::array<Range, 2> ranges{};
                ranges[along] = {from, to};
                ranges[1 - along] = side % 2 == 0 ? Range{0, line} : Range{line, gpu::wholeTicks};
                check(triangle, along, ranges);
            });
    }
    return !resampleFailed(fewest);
}

void Refiner::check(const CertifiedTriangle& triangle, size_t baseAlong,
                    const std::array<Range, 2>& ranges) {
    const ErrorBudget& budget = certifier_.budget();
    const auto& [base, upright, slant, bound, wellFormed] = triangle;
    survey_.malformed += wellFormed ? 0 : 1;
    survey_.load += bound.quadratic / budget.distance;
    std::array<double, 2> shares{};
    if (!(bound.total() <= budget.distance)) {
        const double twist = std::max(0.0, slant->error - base->error - upright->error) / 2;
        shares = {bound.restU + twist, bound.restV + twist};
        shares[baseAlong] += base->error;
        shares[1 - baseAlong] += upright->error;
        shorten(ranges, shares, bound.total() / budget.distance);
    }
    const double share = std::max({base->share, upright->share, slant->share});
    survey_.load +=
        budget.limitsEdges() ? std::max(share * share - bound.quadratic / budget.distance, 0.0) : 0;
    survey_.leftSharp = survey_.leftSharp || base->isSharp || upright->isSharp || slant->isSharp;
    if (share > 1) {
        constexpr double leastBlame = 1e-3; // So that a diagonal alone still shortens something.
        shares[baseAlong] = base->share * base->share + leastBlame * share * share;
        shares[1 - baseAlong] = upright->share * upright->share + leastBlame * share * share;
        shorten(ranges, shares, std::min(4.0, share * share));
    }
}

/// Errors go with the square of the length. One direction alone is shortened if that can do it,
/// since each direction that changes may cost a whole further line of the grid.
void Refiner::shorten(const std::array<Range, 2>& ranges, std::array<double, 2> shares,
                      double excess) {
    const double margin =
        1 + firstMargin * std::pow(marginGrowth, std::min(effort_, mostMarginSteps));
    const size_t major = shares[0] >= shares[1] ? 0 : 1;
    const double share = shares[major] / (shares[0] + shares[1]);
    const double left = share - 1 + 1 / excess;
    const bool alone = left > share / 2 && effort_ < patientEffort;
    for (size_t along = 0; along < 2; ++along) {
        if (along != major &&
            (alone || (share > 0.95 && effort_ < patientEffort) || shares[along] == 0))
            continue;
        const double factor = std::min(mostShortening, std::sqrt(alone ? share / left : excess));
        grid_.along[along].shorten(ranges[along].from, ranges[along].to, margin * factor);
        failed_[along] = true;
    }
}

bool Refiner::resampleFailed(const std::array<std::uint32_t, 2>& fewest) {
    if (!failed_[0] && !failed_[1])
        return false;
    if (++effort_ > mostEffort)
        fail(ErrorKind::Limit, "its parameters are too uneven for any grid to reach the tolerance");
    for (size_t along = 0; along < 2; ++along)
        if (std::exchange(failed_[along], false))
            grid_.along[along].resample(fewest[along]);
    return true;
}

bool isFlatQuad(const Net& net, const ErrorBudget& budget) {
    if (budget.longestEdge < HUGE_VAL ||
        std::any_of(net.points.begin(), net.points.end(), [](const Vec4& p) { return p.w <= 0; }))
        return false;
    const std::array corners{project(net.at(0, 0)), project(net.at(net.m, 0)),
                             project(net.at(net.m, net.n)), project(net.at(0, net.n))};
    const Vec3 area = glm::cross(corners[2] - corners[0], corners[3] - corners[1]);
    if (!(glm::length(area) > 0))
        return false;
    const Vec3 normal = glm::normalize(area);
    const double thickness =
        budget.angle > 0 ? 1e-9 * std::sqrt(glm::length(area)) : budget.distance / 8;
    // Corners that are nearly straight or needle-sharp widen a border by one over their sine.
    double sine = 0.5;
    for (size_t k = 0; k < 4; ++k) {
        const Vec3 side = corners[(k + 1) % 4] - corners[k],
                   next = corners[(k + 2) % 4] - corners[(k + 1) % 4];
        sine = std::min(sine, glm::dot(glm::cross(side, next), normal) /
                                  (glm::length(side) * glm::length(next) + 1e-300));
    }
    constexpr double leastSine = 1e-3; // Below it, rounding may flatten a triangle.
    if (sine < leastSine)
        return false;
    const double limit = 2 * sine * std::min(thickness, budget.distance / 8);
    constexpr std::array<unsigned, 4> sideAfter{0, 3, 1, 2};
    for (size_t k = 0; k < 4; ++k) {
        const Vec3& from = corners[k];
        const Vec3& to = corners[(k + 1) % 4];
        const Vec3 inwards = glm::cross(normal, to - from);
        for (const Vec4& point : net.points) {
            const Vec3 offset = project(point) - from;
            if (std::abs(glm::dot(offset, normal)) > limit ||
                glm::dot(offset, inwards) < -limit / 4 * glm::length(inwards))
                return false;
        }
        for (const Vec4& point : sideOf(net, sideAfter[k]))
            if (distanceToSegment(project(point), from, to) > limit)
                return false;
    }
    return true;
}

} // namespace pqtess
