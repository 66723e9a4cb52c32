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

struct CellBlock {
    std::uint32_t column, row;
    std::uint32_t columns = 1, rows = 1;
};

struct Screening {
    /// Runs within a row, row after row. Both triangles of every other cell pass the certificate,
    /// and are well formed.
    std::vector<CellBlock> doubtful;
    double load = 0; ///< The sum of their shares of the budget.

    void addDoubtful(std::uint32_t column, std::uint32_t row) {
        if (!doubtful.empty() && doubtful.back().row == row &&
            doubtful.back().column + doubtful.back().columns == column)
            ++doubtful.back().columns;
        else
            doubtful.push_back({column, row});
    }
    /// The runs, with those that lie one above the other joined. Cells of a block share their
    /// vertices and edges, and so are certified several times sooner than one by one.
    std::vector<CellBlock> blocks() const;
};

Screening screenCells(const ScreenTask& task);

} // namespace pqtess
