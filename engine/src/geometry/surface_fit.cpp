// Each cell gets the bicubic through 4 x 4 of its points. Where that strays from the surface along
// a direction, the cell's whole row or column is divided, into as many parts as its error predicts.

#include "geometry/bicubic.hpp"
#include "geometry/source_surface.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

constexpr double fitShare = 2e-6;  // Of the surface's size: under 1% of the default tolerance.
constexpr size_t mostCells = 4096; // A surface with a kink would never settle.
constexpr int mostFitRounds = 8;
/// A cell that is far from fitting does not yet follow the rule by which the error falls.
constexpr double mostParts = 6;
/// On the error, so that few parts have to be divided again.
constexpr double fitMargin = 1.5;

using SurfaceFunction = std::function<Vec3(const Vec2&)>;

/// Even samples of a cell, by u and then by v.
using Samples = std::array<std::array<Vec3, 4>, 4>;

Samples samplesOf(const SurfaceFunction& surface, const Vec2& low, const Vec2& high) {
    Samples samples;
    for (size_t i = 0; i <= 3; ++i)
        for (size_t j = 0; j <= 3; ++j)
            samples[i][j] = surface(glm::mix(low, high, Vec2(i, j) / 3.0));
    return samples;
}

Net netThrough(const Samples& samples) {
    Net net{3, 3, Polygon(16)};
    std::ranges::transform(bicubicThrough(samples), net.points.begin(),
                           [](const Vec3& point) { return Vec4(point, 1); });
    return net;
}

/// The largest error that each direction causes, on three lines of samples, where cubic
/// interpolation has its peaks.
Vec2 errorsOf(const Samples& samples, const SurfaceFunction& surface, const Vec2& low,
              const Vec2& high) {
    Vec2 errors(0);
    for (const int along : {0, 1}) {
        for (const size_t line : {0U, 1U, 3U}) {
            const auto [a, b, c, d] =
                controlPointsOf(along == 1 ? samples[line]
                                           : std::array{samples[0][line], samples[1][line],
                                                        samples[2][line], samples[3][line]});
            for (const double share : cubicErrorPeaks) {
                const double across = static_cast<double>(line) / 3;
                const Vec2 at = along == 0 ? Vec2(share, across) : Vec2(across, share);
                errors[along] = std::max(errors[along],
                                         glm::distance(glm::dmat4x3(a, b, c, d) * cubicBasis(share),
                                                       surface(glm::mix(low, high, at))));
            }
        }
    }
    return errors;
}

/// Its index, if the breaks have this very interval.
std::optional<size_t> intervalOf(const std::vector<double>& breaks, double from, double to) {
    const auto end = std::ranges::upper_bound(breaks, from);
    return end != breaks.begin() && end != breaks.end() && end[-1] == from && *end == to
               ? std::optional(static_cast<size_t>(end - breaks.begin()) - 1)
               : std::nullopt;
}

/// A load is an interval's error over the limit. That of a cubic falls with the fourth power.
std::vector<double> divided(const std::vector<double>& breaks, const std::vector<double>& loads,
                            double most) {
    std::vector<double> finer{breaks[0]};
    for (size_t k = 0; k < loads.size(); ++k) {
        const double parts =
            loads[k] > 1 ? std::min(std::ceil(std::pow(fitMargin * loads[k], 0.25)), most) : 1;
        for (int part = 1; part < parts; ++part)
            finer.push_back(std::lerp(breaks[k], breaks[k + 1], part / parts));
        finer.push_back(breaks[k + 1]);
    }
    return finer;
}

} // namespace

FittedSurface fitSurface(const SurfaceFunction& surface,
                         std::array<std::vector<double>, 2> breaks) {
    auto& [us, vs] = breaks;
    std::array<std::vector<double>, 2> coarser;
    std::vector<Net> nets;
    std::vector<Vec2> errors;
    for (int round = 1;; ++round) {
        const size_t rows = vs.size() - 1;
        std::vector<Net> oldNets = std::exchange(nets, std::vector<Net>((us.size() - 1) * rows));
        const std::vector<Vec2> oldErrors = std::exchange(errors, std::vector<Vec2>(nets.size()));
        parallelFor(nets.size(), [&](size_t k) {
            const Vec2 low(us[k / rows], vs[k % rows]), high(us[k / rows + 1], vs[k % rows + 1]);
            if (const auto i = intervalOf(coarser[0], low.x, high.x),
                j = intervalOf(coarser[1], low.y, high.y);
                i && j) {
                const size_t old = *i * (coarser[1].size() - 1) + *j;
                nets[k] = std::move(oldNets[old]);
                errors[k] = oldErrors[old];
                return;
            }
            const Samples samples = samplesOf(surface, low, high);
            nets[k] = netThrough(samples);
            errors[k] = errorsOf(samples, surface, low, high);
        });
        Bounds box = emptyBox;
        for (const Net& net : nets)
            include(box, boxOf(net.points));
        const double limit = fitShare * box.diagonal();
        std::vector<double> loadsU(us.size() - 1), loadsV(rows);
        double largest = 0;
        for (size_t k = 0; k < errors.size(); ++k) {
            loadsU[k / rows] = std::max(loadsU[k / rows], errors[k].x / limit);
            loadsV[k % rows] = std::max(loadsV[k % rows], errors[k].y / limit);
            largest = std::max(largest, errors[k].x + errors[k].y);
        }
        // Near the limit on cells, small steps leave the most for the intervals that need them.
        const double most =
            mostParts * mostParts * static_cast<double>(nets.size()) <= mostCells ? mostParts : 2;
        const std::array finer{divided(us, loadsU, most), divided(vs, loadsV, most)};
        if (finer == breaks || round == mostFitRounds ||
            finer[0].size() * finer[1].size() > mostCells)
            return {splineOfSpans(nets, us, vs), largest};
        coarser = std::exchange(breaks, finer);
    }
}

} // namespace pqtess
