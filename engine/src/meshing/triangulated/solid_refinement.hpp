#pragma once

#include "certify/error_budget.hpp"
#include "meshing/crossings.hpp"

namespace pqtess {

/// Decides, round by round, which faces of one solid are meshed finer because they cross.
class SolidRefinement {
public:
    explicit SolidRefinement(std::vector<size_t> faces) : faces_(std::move(faces)) {}

    /// Sets FaceMesh::crossing. For as long as that helps, it lowers the budgets of the faces that
    /// cross, and returns those. Once it has returned none it does nothing.
    std::vector<size_t> advance(std::span<FaceMesh> meshes, std::span<ErrorBudget> budgets);

private:
    /// In triangles.
    struct Census {
        size_t all = 0;
        size_t concerned = 0; ///< Of the faces that cross.
        size_t crossing = 0;
    };

    Census search(std::span<FaceMesh> meshes, double resolution);
    bool isFutile(const Census& census, bool hasGrown);

    std::vector<size_t> faces_;
    std::optional<CrossingSearch> search_;
    size_t fewestCrossing_ = SIZE_MAX;
    size_t lastTriangles_ = 0;
    int setbacks_ = 0;
    bool isSettled_ = false;
};

/// The bodies that are solids, and the other shells that are closed.
std::vector<SolidRefinement> solidsOf(const Complex& complex);

} // namespace pqtess
