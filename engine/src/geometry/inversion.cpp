// Point inversion: the parameters of the point of a surface that is nearest to a given one.
//
// Gauss-Newton steps, halved until they gain, find the foot near a guess. If there is no guess, or
// its foot is too far, the spans are searched in the order of their boxes' distances.

#include "geometry/chart.hpp"

#include <algorithm>

namespace pqtess {
namespace {

constexpr int mostNewtonRounds = 50;
constexpr double longestStep = 0.25; // Of the unit square; a longer one may jump to another sheet.
constexpr size_t startsInSpan = 3;   // A span may pass a point more than once.
constexpr double clearGain = 0.9; // Of a distance; a foot that gains less may be on another sheet.

/// The least-squares step. A parameter that it would push over the border is held there.
Vec2 newtonStep(const Chart& chart, const Vec2& uv, const TangentFrame& frame, const Vec3& offset) {
    const double e = glm::dot(frame.du, frame.du), f = glm::dot(frame.du, frame.dv),
                 g = glm::dot(frame.dv, frame.dv);
    const Vec2 pull(glm::dot(frame.du, offset), glm::dot(frame.dv, offset));
    const Vec2 speeds = Vec2(e, g) * (1 + 1e-12) + 1e-24 * (e + g) + 1e-150;
    const Vec2 step = Vec2(speeds.y * pull.x - f * pull.y, speeds.x * pull.y - f * pull.x) /
                      (speeds.x * speeds.y - f * f);
    for (const int along : {0, 1}) {
        if (!chart.axis(along).closed && (step[along] < 0 ? uv[along] <= 0 : uv[along] >= 1)) {
            const Vec2 apart = pull / speeds;
            return chart.clamped(uv + apart) - uv;
        }
    }
    return step;
}

/// Where the full steps lead, gain or not. On a steep surface the way to the foot is a narrow, bent
/// valley, which steps that must gain only creep along.
Vec2 plunge(const Chart& chart, const Vec3& point, Vec2 uv) {
    constexpr int steps = 12;
    for (int k = 0; k < steps; ++k) {
        const TangentFrame frame = chart.at(uv);
        const Vec2 step = newtonStep(chart, uv, frame, point - frame.position);
        uv = chart.clamped(uv + glm::clamp(step, -longestStep, longestStep));
    }
    return uv;
}

} // namespace

Foot Chart::descend(const Vec3& point, Vec2 start, double precision) const {
    Foot foot{clamped(start)};
    TangentFrame frame = at(foot.uv);
    foot.distance = glm::distance(frame.position, point);
    double reach = 1;
    for (int round = 0; round < mostNewtonRounds; ++round) {
        if (foot.distance <= precision)
            return foot;
        Vec2 step = newtonStep(*this, foot.uv, frame, point - frame.position);
        if (!affine_)
            step = glm::clamp(step, -longestStep, longestStep);
        const Vec2 next = clamped(foot.uv + reach * step);
        step = next - foot.uv;
        if (!(glm::length(frame.du * step.x + frame.dv * step.y) >
              precision + 1e-4 * foot.distance))
            return foot;
        const TangentFrame there = at(next);
        const double distance = glm::distance(there.position, point);
        reach = distance < foot.distance ? std::min(2 * reach, 1.0) : reach / 4;
        if (distance < foot.distance) {
            foot = {next, distance};
            frame = there;
        }
    }
    // It is still creeping.
    const Vec2 end = plunge(*this, point, foot.uv);
    const double distance = glm::distance(at(end).position, point);
    return distance < clearGain * foot.distance ? Foot{end, distance} : foot;
}

Foot Chart::invert(const Vec3& point, const std::optional<Vec2>& start, double precision,
                   double good) const {
    if (affine_) {
        const Vec3 offset = point - Vec3(nets_[0].points[0]);
        if (const Vec2 uv(glm::dot(offset, duals_[0]), glm::dot(offset, duals_[1]));
            clamped(uv) == uv)
            return {uv, glm::distance(at(uv).position, point)};
    }
    Foot best = start || affine_ ? descend(point, start.value_or(Vec2(0.5)), precision) : Foot{};
    if (best.distance <= good || affine_)
        return best;
    std::vector<std::pair<double, size_t>> order;
    for (size_t k = 0; k < boxes_.size(); ++k)
        if (const double least = distanceTo(boxes_[k], point); least < best.distance)
            order.emplace_back(least, k);
    std::ranges::sort(order);
    std::vector<Foot> samples;
    for (const auto& [least, k] : order) {
        if (least >= best.distance || best.distance <= good)
            break;
        const size_t i = k / axes_[1].spans(), j = k % axes_[1].spans();
        const Vec2 counts(std::min<size_t>(nets_[k].m + 1, 8), std::min<size_t>(nets_[k].n + 1, 8));
        const Vec2 cell = Vec2(axes_[0].width(i), axes_[1].width(j)) / counts;
        samples.clear();
        for (int a = 0; a < counts.x; ++a) {
            for (int b = 0; b < counts.y; ++b) {
                const Vec2 uv =
                    Vec2(axes_[0].breaks[i], axes_[1].breaks[j]) + (Vec2(a, b) + 0.5) * cell;
                samples.push_back({uv, glm::distance(at(uv).position, point)});
            }
        }
        std::ranges::sort(samples, {}, &Foot::distance);
        for (size_t n = 0; n < startsInSpan && best.distance > good; ++n) {
            // The guess keeps a tie, so that a curve does not hop between sheets that touch.
            Foot found = descend(point, samples[n].uv, precision);
            if (found.distance > good && n == 0)
                found = std::ranges::min(found,
                                         descend(point, plunge(*this, point, found.uv), precision),
                                         {}, &Foot::distance);
            best = found.distance < clearGain * best.distance ? found : best;
        }
    }
    return {start ? nearestTurn(best.uv, *start) : best.uv, best.distance};
}

} // namespace pqtess
