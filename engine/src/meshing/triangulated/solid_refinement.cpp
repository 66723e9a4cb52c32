// Two walls that are nearer than the tolerance cross all over, until the budgets fall below their
// distance. Where the model itself crosses, it does so along a curve, and refining only makes that
// longer in triangles. So a round that leaves no fewer crossings is a setback, unless they still
// cover much of a coarse mesh, and a few setbacks end the refinement.

#include "meshing/triangulated/solid_refinement.hpp"

#include "brep/shells.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// A face that crosses another gets this share of its budget. After a round that has added few
/// triangles it takes two such steps.
constexpr double step = 0.25;
/// A budget goes no lower than these: the vertices themselves are no surer.
constexpr double finestInResolutions = 2, finestInGaps = 0.25;
/// A budget that could not be divided by this much would give nearly the same mesh again.
constexpr double leastStep = 1.5;
/// Of the triangles. A round that adds less shows only that the budgets did not limit them.
constexpr double leastGrowth = 1.5;
/// Faces are taken for a thin wall while over one in so many of their triangles cross, but only up
/// to about the size of a default mesh, since faces that coincide cross all over for ever.
constexpr size_t wallSparsity = 4;
constexpr size_t mostInCoarseWall = 5000;
constexpr int mostSetbacks = 2;
constexpr size_t mostTriangles = 2'000'000;

} // namespace

std::vector<size_t> SolidRefinement::advance(std::span<FaceMesh> meshes,
                                             std::span<ErrorBudget> budgets) {
    if (isSettled_)
        return {};
    const Census census = search(meshes, budgets[faces_[0]].resolution);
    const bool hasGrown =
        static_cast<double>(census.all) >
        leastGrowth * static_cast<double>(std::exchange(lastTriangles_, census.all));
    std::vector<size_t> finer;
    if (!isFutile(census, hasGrown)) {
        for (const size_t k : faces_) {
            double& distance = budgets[k].distance;
            const double finest =
                std::max(finestInResolutions * budgets[k].resolution, finestInGaps * meshes[k].gap);
            // That of an even grid is infinite, and stays so.
            if (meshes[k].crossing > 0 && distance > leastStep * finest && distance < HUGE_VAL) {
                distance = std::max(distance * step * (hasGrown ? 1 : step), finest);
                finer.push_back(k);
            }
        }
    }
    isSettled_ = finer.empty();
    if (isSettled_)
        search_.reset();
    return finer;
}

SolidRefinement::Census SolidRefinement::search(std::span<FaceMesh> meshes, double resolution) {
    CrossingSearch::Meshes own;
    for (const size_t k : faces_)
        own.push_back(meshes[k].triangulation);
    if (!search_)
        search_.emplace(resolution);
    const std::vector<size_t> counts = search_->count(own);
    Census census;
    for (size_t k = 0; k < faces_.size(); ++k) {
        const size_t triangles = own[k] ? own[k]->triangles.size() : 0;
        census.all += triangles;
        census.concerned += counts[k] > 0 ? triangles : 0;
        census.crossing += meshes[faces_[k]].crossing = counts[k];
    }
    return census;
}

bool SolidRefinement::isFutile(const Census& census, bool hasGrown) {
    const bool isThinWall =
        wallSparsity * census.crossing > census.concerned && census.concerned < mostInCoarseWall;
    if (isThinWall || census.crossing < fewestCrossing_)
        fewestCrossing_ = census.crossing;
    else if (hasGrown)
        ++setbacks_;
    return setbacks_ > mostSetbacks || census.all > mostTriangles;
}

std::vector<SolidRefinement> solidsOf(const Complex& complex) {
    const std::vector<ShellMember> members =
        findShells(complex, [&](const Use& use) { return givenSense(complex, use); });
    std::map<std::pair<bool, size_t>, std::vector<size_t>> groups;
    for (size_t k = 0; k < members.size(); ++k) {
        const std::optional<size_t> body = complex.faces[k].body;
        if (body && complex.bodies[*body].solid)
            groups[{true, *body}].push_back(k);
        else if (body && members[k].isClosed)
            groups[{false, members[k].shell}].push_back(k);
    }
    std::vector<SolidRefinement> solids;
    solids.reserve(groups.size());
    for (auto& [key, faces] : groups)
        solids.emplace_back(std::move(faces));
    return solids;
}

} // namespace pqtess
