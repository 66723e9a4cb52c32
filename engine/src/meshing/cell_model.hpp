#pragma once

// The certificate of a cell is a known function of its size: residuals grow with the square, the
// remainder with the cube. So a few probes give a model of every cell of a grid, and the widths of
// its columns and rows at which all models just pass can be solved for.

#include "certify/certificate.hpp"

#include <span>

namespace pqtess {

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
    double ownDemand(size_t along) const;
};

/// Factors for the columns and the rows of some probed cells, with which the worst cell of each
/// about meets the budget.
class Spacing {
public:
    using Factors = std::array<std::vector<double>, 2>;

    /// The cells come row after row, and must outlive it. `widest` limits each factor.
    Spacing(std::span<const CellModel> cells, Factors widest);

    /// Grows the intervals of one direction as far as the other's allow.
    void widen(size_t along);

    Factors scales;

private:
    const CellModel& cellAt(size_t along, size_t k, size_t across) const {
        const size_t columns = widest_[0].size();
        return cells_[along == 0 ? across * columns + k : k * columns + across];
    }
    double worstLoad(size_t along, size_t k, double scale) const;
    void scaleTogether();

    std::span<const CellModel> cells_;
    Factors widest_;
};

} // namespace pqtess
