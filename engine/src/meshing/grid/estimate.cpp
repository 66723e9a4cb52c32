// The certificate of a cell is a known function of its size: residuals grow with the square, the
// remainder with the cube. So a coarse grid of probes gives a model of every cell, the widths at
// which all models just pass are solved for, and the probing is repeated on that grid.

#include "meshing/grid/estimate.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

constexpr size_t mostProbes = 12; // A direction.
constexpr double aim = 0.9; // Of the budget. Nearer, the grid is certified twice more to save 8%.
constexpr double mostFirstSegments = 12; // Of the first, even grid: enough to see a cubic's bends.
constexpr int probingRounds = 2;         // A third would save under 1% of the triangles.
constexpr int scalingRounds = 4;         // Each halves the logarithm of the misfit.
constexpr int wideningRounds = 7;        // Of bisection, which finds a width to 0.6%.
constexpr double crossingGain = 0.995;   // The other diagonal must save more than noise.

/// How the certificate of a probed cell would change with its size, in units of the budget.
struct CellModel {
    std::array<double, 2> bend; ///< Signed residuals of its edges along u and v.
    double twist;               ///< What the diagonal's residual has beyond their sum.
    std::array<double, 2> rest;
    std::array<double, 2> turn; ///< The squares of the edges' shares of their limits.

    double load(double u, double v) const {
        const double a = bend[0] * u * u;
        const double b = bend[1] * v * v;
        return std::max(quadraticPeak(std::abs(a), std::abs(b), std::abs(a + b + twist * u * v)) +
                            rest[0] * u * u * u + rest[1] * v * v * v,
                        turn[0] * u * u + turn[1] * v * v);
    }

    /// The inverse of the scale at which one direction takes half of the budget.
    double ownDemand(size_t along) const {
        const double extra =
            std::abs(bend[0] + bend[1] + twist) - std::abs(bend[0]) - std::abs(bend[1]);
        const double second = 2 * std::abs(bend[along]) + std::max(extra, 0.0);
        const double third = std::cbrt(2 * rest[along]);
        return std::sqrt(
            std::max(second + third * third * third / (std::sqrt(second) + third + 1e-300),
                     2 * turn[along]));
    }
};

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
class Probes {
public:
    Probes(GridCertifier& certifier, const Grid& grid) : grid_(&grid) {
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
    std::array<Density, 2> solve(const std::array<std::uint32_t, 2>& fewest) {
        for (size_t along = 0; along < 2; ++along) {
            scales_[along].clear();
            for (size_t k = 0; k < intervals_[along].size(); ++k) {
                double demand = 1e-300;
                for (size_t across = 0; across < intervals_[1 - along].size(); ++across)
                    demand = std::max(demand, cellAt(along, k, across).ownDemand(along));
                scales_[along].push_back(std::min(1 / demand, widest(along, k)));
            }
        }
        for (int round = 0; round < scalingRounds; ++round)
            scaleTogether();
        // Rounding up costs most in the direction with fewer segments. The other gets that slack.
        const size_t few = densityOf(0).wanted() < densityOf(1).wanted() ? 0 : 1;
        widen(few);
        const double wanted = densityOf(few).wanted();
        const double rounded = std::max<double>(fewest[few], std::ceil(wanted - 1e-6));
        for (double& scale : scales_[few])
            scale *= wanted / rounded;
        widen(1 - few);
        return {densityOf(0), densityOf(1)};
    }

private:
    const CellModel& cellAt(size_t along, size_t k, size_t across) const {
        const size_t columns = intervals_[0].size();
        return cells_[along == 0 ? across * columns + k : k * columns + across];
    }

    /// The scale at which an interval is the whole patch.
    double widest(size_t along, size_t k) const {
        return 1 / grid_->along[along].width(intervals_[along][k]);
    }

    double worstLoad(size_t along, size_t k, double scale) const {
        double worst = 1e-300;
        for (size_t across = 0; across < intervals_[1 - along].size(); ++across) {
            const CellModel& cell = cellAt(along, k, across);
            worst = std::max(worst, along == 0 ? cell.load(scale, scales_[1][across])
                                               : cell.load(scales_[0][across], scale));
        }
        return worst;
    }

    void scaleTogether() {
        auto next = scales_;
        for (size_t along = 0; along < 2; ++along)
            for (size_t k = 0; k < next[along].size(); ++k)
                next[along][k] =
                    std::min(widest(along, k),
                             next[along][k] / std::sqrt(worstLoad(along, k, next[along][k])));
        scales_ = std::move(next);
    }

    /// Grows the intervals of one direction as far as the other's allow.
    void widen(size_t along) {
        for (size_t k = 0; k < scales_[along].size(); ++k) {
            double& scale = scales_[along][k];
            double step = 1.5;
            for (int round = 0; round < wideningRounds; ++round, step = std::sqrt(step)) {
                const double trial = std::min(scale * step, widest(along, k));
                if (trial > scale && worstLoad(along, k, trial) <= 1)
                    scale = trial;
            }
        }
    }

    Density densityOf(size_t along) const {
        Density density = grid_->along[along];
        const std::vector<size_t>& probed = intervals_[along];
        density.demands[0] = 1 / scales_[along][0];
        for (size_t k = 1; k < probed.size(); ++k)
            for (size_t i = probed[k - 1] + 1; i <= probed[k]; ++i)
                density.demands[i] = std::lerp(1 / scales_[along][k - 1], 1 / scales_[along][k],
                                               static_cast<double>(i - probed[k - 1]) /
                                                   static_cast<double>(probed[k] - probed[k - 1]));
        return density;
    }

    const Grid* grid_;
    std::array<std::vector<size_t>, 2> intervals_;
    std::array<std::vector<double>, 2> scales_;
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
        Probes probes(certifier, grid);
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
