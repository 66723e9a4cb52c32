// An edge that takes a step e in the parameters has its middle II(e) / 8 from the surface, where II
// is the second fundamental form. Its length and the turn of the normal along it are the first and
// the third form. The certificate's remainder is worked out for a cell of about the right size.

#include "meshing/core/probes.hpp"

#include "meshing/metric.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of what a cell may use. The rest is for peaks between the probes, which even rows hardly have.
constexpr double aim = 0.9, evenAim = 0.96;
constexpr double cellSide = 1.4; ///< Of a grid's cell, in the front's metric.
/// In cells. A probe costs about as much as the proof of eight.
constexpr double probeSpacing = 8;
constexpr double probesInSpan = 3;  ///< To see a cubic's bends,
constexpr double closestProbes = 5; ///< unless they would be fewer cells apart than this.
constexpr double fewestProbes = 4, mostProbes = 192, mostEvenProbes = 32;
/// Of the probes' spacing: those on the border keep off its poles and hooks.
constexpr double probeInset = 0.1;
constexpr double touchedShare = 0.7; ///< Of a cell that the outline passes: what counts as inside.

Metric frontMetricOf(const Chart& chart, const ErrorBudget& budget, const SecondOrder& point) {
    return metricOf(point, normalOrZero(point.frame), budget, chart.box().diagonal(), true);
}

/// The sum of the squares of an edge's shares of the longest edge and of the angle.
Metric reachOf(const Metric& first, const Metric& second, const ErrorBudget& budget) {
    Metric reach = first * (1 / (budget.longestEdge * budget.longestEdge));
    if (budget.angle == 0)
        return reach;
    // III = 2 H II - K I, by the Cayley-Hamilton theorem.
    const double area = first.density() * first.density();
    const double mean = (first.e * second.g - 2 * first.f * second.f + first.g * second.e) / area,
                 gauss = (second.e * second.g - second.f * second.f) / area;
    return reach + (second * mean + first * -gauss) * (1 / (budget.angle * budget.angle));
}

/// The remainder of a cell of this size, split between the directions, for a cell of size 1.
Vec2 restOf(const CoreTask& task, const Vec2& uv, const SecondOrder& point, const Vec2& size) {
    const LocalBounds local = task.bounds->over(
        {task.chart.clamped(uv - size / 2.0), task.chart.clamped(uv + size / 2.0)},
        negligibleInCell * task.budget.distance);
    const auto shiftFor = [&](const Vec3& bend) {
        return glm::abs(leastSquaresShift(point.frame, bend / 8.0, Vec2(0), {}, size));
    };
    const Vec2 alongU = shiftFor(point.uu * (size.x * size.x)),
               alongV = shiftFor(point.vv * (size.y * size.y));
    const double whole =
        restOfCell(local, size,
                   {alongU, alongV, alongU + alongV + shiftFor(point.uv * (2 * size.x * size.y))});
    const Vec2 shares =
        Vec2(restOnEdge(local, {size.x, 0}, alongU), restOnEdge(local, {0, size.y}, alongV)) +
        (whole / 4 + 1e-300);
    return shares * (whole / (shares.x + shares.y)) / (size * size * size);
}

/// `widest` is the largest cell that can be of use.
Probes::Node nodeAt(const CoreTask& task, const Vec2& uv, const Vec2& widest) {
    const SecondOrder point = task.chart.secondOrderAt(uv);
    const Vec3 normal = normalOrZero(point.frame), &du = point.frame.du, &dv = point.frame.dv;
    if (normal == Vec3(0))
        return {};
    const Metric metric = frontMetricOf(task.chart, task.budget, point);
    const Metric second{glm::dot(point.uu, normal), glm::dot(point.uv, normal),
                        glm::dot(point.vv, normal)};
    const double share = task.hasEvenRows() ? evenAim : aim;
    const Metric reach =
        reachOf({glm::dot(du, du), glm::dot(du, dv), glm::dot(dv, dv)}, second, task.budget) *
        (1 / share);
    const double usable =
        cellShare * task.budget.distance - (task.round ? 3 * task.round->deviation : 0);
    const double unit = 1 / (share * usable);
    const Vec2 size = glm::min(cellSide / glm::sqrt(Vec2(metric.e, metric.g)), widest);
    const Vec2 rest = task.bounds ? restOf(task, uv, point, size) * unit : Vec2(0);

    Probes::Node node{.triangles = metric.density() / meanTriangleArea};
    for (size_t crossed = 0; crossed < 2; ++crossed) {
        const double sign = crossed != 0 ? -1 : 1;
        const double longer =
            1 + std::max(sign * reach.f, 0.0) / (std::sqrt(std::abs(reach.e * reach.g)) + 1e-300);
        const CellModel model{{second.e * unit / 8, second.g * unit / 8},
                              sign * second.f * unit / 4,
                              {rest.x, rest.y},
                              {std::abs(reach.e) * longer, std::abs(reach.g) * longer}};
        node.models[crossed] = model;
        node.demands[crossed] = Vec2(model.ownDemand(0), model.ownDemand(1));
    }
    return node;
}

std::vector<double> probeLine(const CoreTask& task, int along, double from, double to,
                              double segments) {
    const double spans = static_cast<double>(task.chart.axis(along).spans()) * (to - from);
    const auto count = static_cast<int>(std::clamp(
        std::max(segments / probeSpacing, std::min(probesInSpan * spans, segments / closestProbes)),
        fewestProbes, task.hasEvenRows() ? mostEvenProbes : mostProbes));
    std::vector<double> line;
    for (int k = 0; k <= count; ++k)
        line.push_back(std::lerp(from, to, static_cast<double>(k) / count));
    return line;
}

} // namespace

CoreTask::CoreTask(const Chart& surface, FaceCertifier& certifier, const ErrorBudget& ofFace)
    : chart(surface), round(certifier.round()), bounds(certifier.bounds()), budget(ofFace) {
    if (!hasEvenRows())
        return;
    // The cell that is proven and the others of its row are each off the exact shape, and off their
    // even places by half a tick. A span's speed is less than twice its size, even on an arc.
    const double slack =
        2 * (chart.box().diagonal() / gpu::wholeTicks + (round ? round->deviation : 0));
    budget.distance -= round ? slack : 0;
    budget.longestEdge -= 2 * slack;
    // A flat triangle has no bounds either, and its rows are not even.
    isProvable = (round || chart.affine()) && 2 * budget.distance >= ofFace.distance &&
                 2 * budget.longestEdge >= ofFace.longestEdge;
}

double Probes::trianglesAt(const glm::uvec2& cell) const {
    double sum = 0;
    for (const Node* corner : cornersOf(cell))
        sum += corner->triangles;
    return areaAt(cell) * sum / 4;
}

Vec2 segmentsOver(const Chart& chart, const ErrorBudget& budget, const std::array<Vec2, 2>& box) {
    // At uneven places, since even ones would all fall on the flat rings of a torus.
    constexpr std::array places{Vec2(0.15, 0.6), Vec2(0.4, 0.1), Vec2(0.65, 0.85), Vec2(0.9, 0.35)};
    Vec2 sum(0);
    for (const Vec2& place : places) {
        const Metric metric =
            frontMetricOf(chart, budget, chart.secondOrderAt(glm::mix(box[0], box[1], place)));
        sum += glm::sqrt(Vec2(metric.e, metric.g));
    }
    return sum * (box[1] - box[0]) / (cellSide * places.size());
}

Probes probeFace(const CoreTask& task, const Coverage& coverage) {
    const Vec2 segments = segmentsOver(task.chart, task.budget, coverage.box());
    const auto [low, high] = coverage.box();
    Probes probes{.lines = {probeLine(task, 0, low.x, high.x, segments.x),
                            probeLine(task, 1, low.y, high.y, segments.y)},
                  .nodes = {},
                  .areas = {}};
    const glm::uvec2 size = probes.size();
    const Vec2 step = (high - low) / Vec2(size);
    probes.areas.resize(size_t{size.x} * size.y);
    Runs needed;
    const auto addCells = [&](const Runs& runs, double share) {
        for (const auto& [row, from, to] : runs) {
            std::ranges::fill(
                std::span(probes.areas).subspan(size_t{row} * size.x + from, to - from),
                share * step.x * step.y);
            needed.insert(needed.end(), {{row, from, to + 1}, {row + 1, from, to + 1}});
        }
    };
    const Runs touched = coverage.touched(probes.lines, 0);
    addCells(touched, touchedShare);
    addCells(coverage.inside(probes.lines, touched), 1);

    probes.nodes.resize(size_t{size.x + 1} * (size.y + 1));
    for (const auto& [row, from, to] : united(std::move(needed)))
        for (std::uint32_t k = from; k < to; ++k)
            probes.nodes[size_t{row} * (size.x + 1) + k] =
                nodeAt(task,
                       glm::clamp(Vec2(probes.lines[0][k], probes.lines[1][row]),
                                  low + probeInset * step, high - probeInset * step),
                       (high - low) / fewestProbes);
    return probes;
}

} // namespace pqtess
