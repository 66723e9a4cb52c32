#pragma once

#include "meshing/grid/estimate.hpp"
#include "support/progress.hpp"

namespace pqtess {

/// Refines one patch's grid wherever the certificate fails.
class Refiner {
public:
    /// `effort` counts the failures so far; the steps grow with it, so that refining always ends.
    Refiner(GridCertifier& certifier, Grid& grid, int& effort)
        : certifier_(certifier), grid_(grid), effort_(effort) {}

    /// Leaves a grid whose cells all pass.
    void certifyCells(const std::array<std::uint32_t, 2>& fewest, Progress& progress);

    /// Checks the strips, given the samples of each side that is left out of the grid and none for
    /// the others. If they fail, the grid is changed and must be certified again.
    bool certifyStrips(const std::array<std::span<const Tick>, 4>& sides,
                       const std::array<std::uint32_t, 2>& fewest);

    /// What was found in the triangles that passed last.
    struct Survey {
        bool leftSharp = false; ///< Whether the angle was given up somewhere, as at a cusp.
        size_t malformed = 0;
        double load = 0; ///< The sum of their shares of the budget.
    };
    const Survey& survey() const { return survey_; }

private:
    struct Range {
        Tick from;
        Tick to;
    };

    void certifyColumns(std::span<const Tick> u, Progress& progress);
    void check(const CertifiedTriangle& triangle, size_t baseAlong,
               const std::array<Range, 2>& ranges);
    void shorten(const std::array<Range, 2>& ranges, std::array<double, 2> shares, double excess);
    bool resampleFailed(const std::array<std::uint32_t, 2>& fewest);

    GridCertifier& certifier_;
    Grid& grid_;
    int& effort_;
    std::array<bool, 2> failed_{};
    Survey survey_;
};

/// Whether the patch is a flat convex quadrilateral, to within so little that every mesh on it
/// meets the budget.
bool isFlatQuad(const Net& net, const ErrorBudget& budget);

} // namespace pqtess
