#pragma once

#include "brep/sampler.hpp"
#include "certify/derivative_bounds.hpp"
#include "certify/error_budget.hpp"

namespace pqtess {

inline constexpr size_t mostScreenedColumns = 64;

/// A band of a grid, of up to that many columns of cells. The budget must not limit edges.
struct ScreenTask {
    const Sampler& sampler;
    const BlockBounds& blocks;
    const ErrorBudget& budget;
    std::span<const Tick> u;
    std::span<const Tick> v;
    bool crossed;
};

struct Screening {
    /// Both triangles of every other cell pass the certificate, and are well formed.
    std::vector<std::array<std::uint32_t, 2>> doubtful;
    double load = 0; ///< The sum of their shares of the budget.
};

Screening screenCells(const ScreenTask& task);

} // namespace pqtess
