#include "meshing/cell_model.hpp"

#include <algorithm>

namespace pqtess {
namespace {

constexpr int scalingRounds = 4;  // Each halves the logarithm of the misfit.
constexpr int wideningRounds = 7; // Of bisection, which finds a width to 0.6%.

} // namespace

double CellModel::ownDemand(size_t along) const {
    const double extra =
        std::abs(bend[0] + bend[1] + twist) - std::abs(bend[0]) - std::abs(bend[1]);
    const double second = 2 * std::abs(bend[along]) + std::max(extra, 0.0);
    const double third = std::cbrt(2 * rest[along]);
    return std::sqrt(std::max(second + third * third * third / (std::sqrt(second) + third + 1e-300),
                              2 * turn[along]));
}

Spacing::Spacing(std::span<const CellModel> cells, Factors widest)
    : cells_(cells), widest_(std::move(widest)) {
    for (size_t along = 0; along < 2; ++along) {
        for (size_t k = 0; k < widest_[along].size(); ++k) {
            double demand = 1e-300;
            for (size_t across = 0; across < widest_[1 - along].size(); ++across)
                demand = std::max(demand, cellAt(along, k, across).ownDemand(along));
            scales[along].push_back(std::min(1 / demand, widest_[along][k]));
        }
    }
    for (int round = 0; round < scalingRounds; ++round)
        scaleTogether();
}

double Spacing::worstLoad(size_t along, size_t k, double scale) const {
    double worst = 1e-300;
    for (size_t across = 0; across < widest_[1 - along].size(); ++across) {
        const CellModel& cell = cellAt(along, k, across);
        worst = std::max(worst, along == 0 ? cell.load(scale, scales[1][across])
                                           : cell.load(scales[0][across], scale));
    }
    return worst;
}

void Spacing::scaleTogether() {
    auto next = scales;
    for (size_t along = 0; along < 2; ++along)
        for (size_t k = 0; k < next[along].size(); ++k)
            next[along][k] = std::min(
                widest_[along][k], next[along][k] / std::sqrt(worstLoad(along, k, next[along][k])));
    scales = std::move(next);
}

void Spacing::widen(size_t along) {
    for (size_t k = 0; k < scales[along].size(); ++k) {
        double& scale = scales[along][k];
        double step = 1.5;
        for (int round = 0; round < wideningRounds; ++round, step = std::sqrt(step)) {
            const double trial = std::min(scale * step, widest_[along][k]);
            if (trial > scale && worstLoad(along, k, trial) <= 1)
                scale = trial;
        }
    }
}

} // namespace pqtess
