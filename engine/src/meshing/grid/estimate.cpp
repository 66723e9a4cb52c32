// A coarse grid is probed for the models of its cells, the widths at which those just pass are
// solved for, and the probing is repeated on that grid.

#include "meshing/grid/estimate.hpp"

#include "meshing/cell_model.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

constexpr size_t mostProbes = 12; // A direction.
constexpr double aim = 0.9; // Of the budget. Nearer, the grid is certified twice more to save 8%.
constexpr double mostFirstSegments = 12; // Of the first, even grid: enough to see a cubic's bends.
constexpr int probingRounds = 2;         // A third would save under 1% of the triangles.
constexpr double crossingGain = 0.995;   // The other diagonal must save more than noise.

CellModel modelOf(const CertifiedCell& cell, const ErrorBudget& budget) {
    const auto& [first, second] = cell.triangles;
    const double unit = 1 / (aim * budget.distance);
    const Vec3 normal = glm::cross(cell.centre.du, cell.centre.dv);
    const auto signedError = [&](const EdgeFit* a, const EdgeFit* b) {
        const EdgeFit& worse = a->error > b->error ? *a : *b;
        return std::copysign(worse.error * unit, glm::dot(worse.residual, normal));
    };
    CellModel model{};
    model.bend = {signedError(first.base, second.base), signedError(first.upright, second.upright)};
    model.twist = signedError(first.slant, second.slant) - model.bend[0] - model.bend[1];
    const TriangleBound& bound =
        first.bound.total() > second.bound.total() ? first.bound : second.bound;
    model.rest = {bound.restU * unit, bound.restV * unit};
    if (budget.limitsEdges()) {
        const double u = std::max(first.base->share, second.base->share);
        const double v = std::max(first.upright->share, second.upright->share);
        const double scale = std::max(1.0, first.slant->share / (std::hypot(u, v) + 1e-30)) / aim;
        model.turn = {std::pow(u * scale, 2), std::pow(v * scale, 2)};
    }
    return model;
}

/// Cells probed at some intervals of each direction, and factors by which those should grow.
class GridProbes {
public:
    GridProbes(GridCertifier& certifier, const Grid& grid) : grid_(&grid) {
        for (size_t along = 0; along < 2; ++along) {
            const size_t segments = grid.along[along].segments();
            const size_t count = std::min(segments, mostProbes);
            for (size_t k = 0; k < count; ++k)
                intervals_[along].push_back(
                    count == 1 ? 0 : (k * (segments - 1) + (count - 1) / 2) / (count - 1));
        }
        const std::span u = grid.along[0].ticks;
        const auto keep = [&](const CertifiedCell& cell) {
            cells_.push_back(modelOf(cell, certifier.budget()));
        };
        if (u.size() <= mostProbes + 1 && grid.along[1].segments() <= mostProbes) {
            certifier.cells(u, grid.along[1].ticks, grid.crossed, keep);
            return;
        }
        for (const size_t row : intervals_[1])
            for (const size_t column : intervals_[0])
                certifier.cells(u.subspan(column, 2),
                                std::span(grid.along[1].ticks).subspan(row, 2), grid.crossed, keep);
    }

    void crossDiagonals() {
        for (CellModel& cell : cells_)
            cell.twist = -cell.twist;
    }

    /// The densities with which every probed cell would just pass.
    std::array<Density, 2> solve(const std::array<std::uint32_t, 2>& fewest) const {
        Spacing::Factors widest; // At which an interval is the whole patch.
        for (size_t along = 0; along < 2; ++along)
            for (const size_t interval : intervals_[along])
                widest[along].push_back(1 / grid_->along[along].width(interval));
        Spacing spacing(cells_, std::move(widest));
        const auto densityOf = [&](size_t along) {
            return densityAt(along, spacing.scales[along]);
        };
        // Rounding up costs most in the direction with fewer segments. The other gets that slack.
        const size_t few = densityOf(0).wanted() < densityOf(1).wanted() ? 0 : 1;
        spacing.widen(few);
        const double wanted = densityOf(few).wanted();
        const double rounded = std::max<double>(fewest[few], std::ceil(wanted - 1e-6));
        for (double& scale : spacing.scales[few])
            scale *= wanted / rounded;
        spacing.widen(1 - few);
        return {densityOf(0), densityOf(1)};
    }

private:
    Density densityAt(size_t along, const std::vector<double>& scales) const {
        Density density = grid_->along[along];
        const std::vector<size_t>& probed = intervals_[along];
        density.demands[0] = 1 / scales[0];
        for (size_t k = 1; k < probed.size(); ++k)
            for (size_t i = probed[k - 1] + 1; i <= probed[k]; ++i)
                density.demands[i] = std::lerp(1 / scales[k - 1], 1 / scales[k],
                                               static_cast<double>(i - probed[k - 1]) /
                                                   static_cast<double>(probed[k] - probed[k - 1]));
        return density;
    }

    const Grid* grid_;
    std::array<std::vector<size_t>, 2> intervals_;
    std::vector<CellModel> cells_;
};

} // namespace

Grid estimateGrid(GridCertifier& certifier, const std::array<std::uint32_t, 2>& fewest) {
    Grid grid;
    for (size_t along = 0; along < 2; ++along) {
        const double least = certifier.budget().limitsEdges() ? 4 : fewest[along];
        grid.along[along] = Density::even(
            static_cast<std::uint32_t>(std::clamp(std::ceil(certifier.hessianSegments()[along]),
                                                  least, mostFirstSegments)),
            1);
    }
    for (int round = 0; round < probingRounds; ++round) {
        GridProbes probes(certifier, grid);
        auto best = probes.solve(fewest);
        if (round + 1 < probingRounds) {
            probes.crossDiagonals();
            auto other = probes.solve(fewest);
            if (other[0].wanted() * other[1].wanted() <
                crossingGain * best[0].wanted() * best[1].wanted()) {
                best = std::move(other);
                grid.crossed = !grid.crossed;
            }
        }
        bool settled = true;
        for (size_t along = 0; along < 2; ++along) {
            best[along].resample(fewest[along]);
            settled = settled && best[along].segments() <= 2 &&
                      grid.along[along].segments() == best[along].segments();
        }
        grid.along = std::move(best);
        if (settled)
            break;
    }
    return grid;
}

} // namespace pqtess
