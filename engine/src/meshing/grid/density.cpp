#include "meshing/grid/density.hpp"

#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace pqtess {
namespace {

/// A seam reuses a side's samples up to this demand: the strip that it saves is worth more than the
/// refinement that it risks.
constexpr double reusableDemand = 1.02;
/// How far a sample may be rounded, as a share of the narrowest interval. It costs 0.4% of error.
constexpr double placeSlop = 1.0 / 512;

/// The larger of two densities, on the union of their intervals.
Density denser(const Density& a, const Density& b) {
    Density both{{0}, {}};
    for (size_t i = 0, j = 0; i < a.segments();) {
        const Tick next = std::min(a.ticks[i + 1], b.ticks[j + 1]);
        both.demands.push_back(parameterOf(next - both.ticks.back()) *
                               std::max(a.demands[i] / a.width(i), b.demands[j] / b.width(j)));
        both.ticks.push_back(next);
        i += a.ticks[i + 1] == next ? 1U : 0U;
        j += b.ticks[j + 1] == next ? 1U : 0U;
    }
    return both;
}

/// Whether some of a density's own ticks come close to fulfilling it.
bool fulfils(const std::vector<Tick>& ticks, const Density& density) {
    for (size_t k = 1, i = 0; k < ticks.size(); ++k) {
        double demand = 0;
        for (; density.ticks[i] < ticks[k]; ++i)
            demand += density.demands[i];
        if (demand > reusableDemand)
            return false;
    }
    return true;
}

} // namespace

std::vector<Tick> evenTicks(std::uint32_t segments) {
    std::vector<Tick> ticks(segments + 1);
    for (std::uint64_t k = 0; 2 * k <= segments; ++k) {
        ticks[k] = static_cast<Tick>((k * gpu::wholeTicks + segments / 2) / segments);
        ticks[segments - k] = gpu::wholeTicks - ticks[k];
    }
    return ticks;
}

std::vector<Tick> mirrored(std::vector<Tick> ticks) {
    std::reverse(ticks.begin(), ticks.end());
    for (Tick& tick : ticks)
        tick = gpu::wholeTicks - tick;
    return ticks;
}

Density mirrored(Density density) {
    std::reverse(density.demands.begin(), density.demands.end());
    return {mirrored(std::move(density.ticks)), std::move(density.demands)};
}

Density Density::even(std::uint32_t segments, double demand) {
    return {evenTicks(segments), std::vector<double>(segments, demand)};
}

double Density::wanted() const {
    return std::accumulate(demands.begin(), demands.end(), 0.0);
}

void Density::resample(std::uint32_t fewest) {
    const double total = wanted();
    if (!(total <= maxSegments))
        fail(ErrorKind::Limit, "it needs {:.0f} segments in one direction, past the limit of {}",
             total, maxSegments);
    const auto count = std::max({fewest, 1U, static_cast<std::uint32_t>(std::ceil(total - 1e-6))});
    const double share = total / count;

    std::vector<double> places{0};
    double before = 0;
    for (size_t k = 1, i = 0; k < count; ++k) {
        const double target = share * static_cast<double>(k);
        while (i + 1 < demands.size() && before + demands[i] < target)
            before += demands[i++];
        places.push_back(ticks[i] + (ticks[i + 1] - ticks[i]) * (target - before) / demands[i]);
    }
    places.push_back(gpu::wholeTicks);

    // Coarse rounding gives mirror-image neighbours the very same samples, and so no stitching.
    double narrowest = gpu::wholeTicks;
    for (size_t k = 0; k < count; ++k)
        narrowest = std::min(narrowest, places[k + 1] - places[k]);
    const Tick quantum = std::bit_floor(std::max(static_cast<Tick>(narrowest * placeSlop), 1U));
    ticks.assign(count + 1, 0);
    for (Tick k = 1; k <= count; ++k)
        ticks[k] = std::clamp(static_cast<Tick>(std::lround(places[k] / quantum)) * quantum,
                              ticks[k - 1] + 1, gpu::wholeTicks - (count - k));
    demands.assign(count, share);
}

void Density::shorten(Tick from, Tick to, double factor) {
    const auto after = std::upper_bound(ticks.begin(), ticks.end(), from);
    for (auto i = static_cast<size_t>(after - ticks.begin()) - 1;
         i < demands.size() && ticks[i] < to; ++i)
        demands[i] = std::max(demands[i], factor);
}

std::vector<Tick> commonTicks(std::span<const Density> sides, std::uint32_t fewest) {
    Density common = sides[0];
    for (const Density& side : sides.subspan(1))
        common = denser(common, side);
    const double needed = std::max<double>(fewest, std::ceil(common.wanted() - 1e-6));
    for (const Density& side : sides)
        if (side.segments() >= fewest && side.segments() <= needed && fulfils(side.ticks, common))
            return side.ticks;
    common.resample(fewest);
    return common.ticks;
}

} // namespace pqtess
