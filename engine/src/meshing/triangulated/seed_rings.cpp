#include "meshing/triangulated/seed_rings.hpp"

#include "support/limits.hpp"

namespace pqtess {
namespace {

/// In the metric. Where two rings stand abreast, the halves of such a square use 96% of the budget.
constexpr double ringSpacing = 1.55;
/// So that no triangle spans more of a turn than it may.
constexpr double fewestSteps = 6;

double middleOfSpan(const ChartAxis& axis, size_t span) {
    return axis.breaks[span] + axis.width(span) / 2;
}

/// An arc runs fastest in its middle, so that is where an even step is longest.
double stepsAlong(const Chart& chart, const Inspector& inspector, int along, double across) {
    const ChartAxis& axis = chart.axis(along);
    double longest = 0;
    // Arcs about the axis are all alike, but those of a torus's tube bend with it or against it.
    for (size_t span = 0; span < (along == 0 ? 1 : axis.spans()); ++span) {
        Vec2 uv(across), step(0);
        uv[along] = middleOfSpan(axis, span);
        step[along] = 1;
        longest = std::max(longest, inspector.sampleAt(uv).metric.length(step));
    }
    return std::max(std::ceil(longest / ringSpacing), fewestSteps);
}

} // namespace

Rings ringsFor(const Chart& chart, const Inspector& inspector) {
    const bool isTorus = chart.axis(1).closed;
    const double bands = stepsAlong(chart, inspector, 1, 0);
    if (!(2 * bands * fewestSteps <= maxFaceTriangles))
        return {};
    std::vector<Vec2> sizes; // Of each ring: its vertices, and its v.
    for (int k = isTorus ? 0 : 1; k < bands; ++k)
        sizes.emplace_back(stepsAlong(chart, inspector, 0, k / bands), k / bands);

    // On top of a torus, where the rings do not bend it, long steps would cut into the tube.
    const double most = std::ranges::max(sizes, {}, [](const Vec2& size) { return size.x; }).x;
    if (!(2 * bands * most <= maxFaceTriangles))
        return {};
    Rings rings;
    for (const Vec2& size : sizes) {
        const double count = isTorus ? most : size.x;
        std::vector<Vec2>& ring = rings.emplace_back();
        ring.reserve(static_cast<size_t>(count));
        for (int k = 0; k < count; ++k)
            ring.push_back(chart.onTicks({k / count, size.y}));
    }
    return rings;
}

} // namespace pqtess
