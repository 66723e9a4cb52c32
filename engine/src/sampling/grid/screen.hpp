#pragma once

#include "certify/derivative_bounds.hpp"
#include "certify/goal.hpp"
#include "topology/sampler.hpp"

namespace pqtess {

inline constexpr size_t mostScreenedColumns = 64;

/// A band of a grid, of up to that many columns of cells. The goal must have no angle.
struct ScreenTask {
    const Sampler& sampler;
    const BlockBounds& blocks;
    const Goal& goal;
    std::span<const Tick> u;
    std::span<const Tick> v;
    bool crossed;
};

struct Screening {
    /// Both triangles of every other cell pass the certificate, and are shapely.
    std::vector<std::array<std::uint32_t, 2>> doubtful;
    double load = 0; ///< The sum of their shares of the goal.
};

Screening screenCells(const ScreenTask& task);

} // namespace pqtess
