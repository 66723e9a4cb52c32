// Two walls that are nearer than the tolerance cross all over, until the budgets fall below their
// distance. Where the model's own faces cross or touch, they do so along a curve, and refining only
// makes that longer in triangles. So each pair of faces is judged alone. A round that leaves it no
// fewer crossings is a setback, unless they cover much of two walls that are really apart. Two
// setbacks end its refinement, and one does if the surfaces themselves are seen to cross. A face
// that is pinched is not refined at all. In the end, all refinement that has cured nothing is
// undone. A face that crosses to the last keeps only what has parted a wall: its other crossings
// come and go by chance.

#include "meshing/triangulated/solid_refinement.hpp"

#include "meshing/near_cells.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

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
/// Faces are taken for a thin wall while over one in so many of their triangles cross.
constexpr size_t wallSparsity = 8;
constexpr int mostSetbacks = 2;
constexpr size_t mostTriangles = 2'000'000; ///< Of two faces.

/// Whether the corners of a triangle are on both sides of a surface, or all on it, give or take
/// `noise`.
bool reachesThrough(const TriangleMesh& mesh, std::uint32_t triangle, const Chart& surface,
                    double noise) {
    constexpr double leastCosine =
        0.9; // Of the way to the surface, which else ends beside the point.
    int above = 0, below = 0, on = 0;
    for (const std::uint32_t corner : mesh.triangles[triangle]) {
        const Foot foot = surface.invert(mesh.positions[corner], {}, noise / 8, noise);
        const TangentFrame frame = surface.at(foot.uv);
        const double height =
            glm::dot(mesh.positions[corner] - frame.position, normalOrZero(frame));
        if (foot.distance <= noise)
            ++on;
        else if (std::abs(height) > leastCosine * foot.distance)
            ++(height > 0 ? above : below);
    }
    return on == 3 || (above > 0 && below > 0);
}

/// Whether the surfaces cross or coincide at most of the places that are probed.
bool isInModel(const CrossingSearch::Clash& clash, const CrossingSearch::Meshes& meshes,
               double noise) {
    constexpr size_t mostProbes = 12;
    const TriangleMesh &a = *meshes[clash.faces[0]], &b = *meshes[clash.faces[1]];
    int votes = 0;
    for (size_t k = 0; k < clash.triangles.size() && &a != &b;
         k += 1 + clash.triangles.size() / mostProbes)
        votes += reachesThrough(a, clash.triangles[k][0], *b.chart, noise) ||
                         reachesThrough(b, clash.triangles[k][1], *a.chart, noise)
                     ? 1
                     : -1;
    return votes > 0;
}

} // namespace

std::vector<size_t> SolidRefinement::advance(const MeshingTask& task,
                                             const std::vector<bool>& turned, Meshing& meshing,
                                             std::span<ErrorBudget> budgets) {
    if (stage_ == Settled)
        return {};
    const CrossingSearch::Meshes searched = search(task, turned, meshing);
    std::vector<size_t> changed;
    if (stage_ == Refining && !(records_.empty() && search_->clashes().empty())) {
        for (size_t k = worthwhile_.size(); k < faces_.size(); ++k)
            worthwhile_.push_back({budgets[faces_[k]].distance, budgets[faces_[k]].distance});
        const Records before = std::exchange(records_, judge(task, meshing, searched));
        for (const auto& [pair, record] : before) {
            if (records_.contains(pair))
                continue;
            for (const size_t k : {pair.first, pair.second}) {
                worthwhile_[k].forAny = budgets[faces_[k]].distance;
                if (record.wasWall)
                    worthwhile_[k].forWall = worthwhile_[k].forAny;
            }
        }
        changed = refine(meshing, budgets);
        if (!changed.empty())
            return changed;
        for (size_t k = 0; k < faces_.size(); ++k) {
            const double kept = meshing.faces[faces_[k]].crossing > 0 ? worthwhile_[k].forWall
                                                                      : worthwhile_[k].forAny;
            if (std::exchange(budgets[faces_[k]].distance, kept) != kept)
                changed.push_back(faces_[k]);
        }
    }
    stage_ = changed.empty() ? Settled : Undoing;
    if (stage_ == Settled)
        search_.reset();
    return changed;
}

CrossingSearch::Meshes SolidRefinement::search(const MeshingTask& task,
                                               const std::vector<bool>& turned, Meshing& meshing) {
    const auto near = trianglesNearOthers(task, meshing, faces_, turned);
    CrossingSearch::Meshes own(faces_.size());
    for (size_t k = 0; k < own.size(); ++k) {
        FaceMesh& mesh = meshing.faces[faces_[k]];
        mesh.isUnsearched = !near && (mesh.isGrid() || mesh.core());
        own[k] = near ? (*near)[k] : mesh.triangulation;
    }
    if (!search_)
        search_.emplace(task.budgets[faces_[0]].resolution);
    const std::vector<size_t> counts = search_->count(own);
    for (size_t k = 0; k < faces_.size(); ++k)
        meshing.faces[faces_[k]].crossing = counts[k];
    return own;
}

SolidRefinement::Records SolidRefinement::judge(const MeshingTask& task, const Meshing& meshing,
                                                const CrossingSearch::Meshes& searched) const {
    const std::span<const CrossingSearch::Clash> clashes = search_->clashes();
    std::vector<std::pair<Records::key_type, Record>> all(clashes.size());
    parallelFor(clashes.size(), [&](size_t k) {
        const CrossingSearch::Clash& clash = clashes[k];
        auto& [pair, now] = all[k];
        pair = std::minmax(clash.faces[0], clash.faces[1]);
        const FaceMesh &a = meshing.faces[faces_[clash.faces[0]]],
                       &b = meshing.faces[faces_[clash.faces[1]]];
        now = {clash.triangles.size(), a.triangles() + b.triangles()};
        const bool isWall =
            wallSparsity * a.crossing > a.triangles() && wallSparsity * b.crossing > b.triangles();
        now.wasWall = isWall;
        const auto known = records_.find(pair);
        if (known == records_.end())
            return;
        const Record& before = known->second;
        now.hasGrown = static_cast<double>(now.concerned) >
                       leastGrowth * static_cast<double>(before.concerned);
        const bool persists = now.hasGrown && now.crossing >= before.crossing;
        const bool isOwn =
            persists &&
            isInModel(clash, searched, task.budgets[faces_[0]].resolution + a.gap + b.gap);
        now.wasWall = isWall || before.wasWall;
        now.setbacks = before.setbacks + (persists && !isWall ? 1 : 0);
        now.isHopeless = before.isHopeless || isOwn || now.setbacks >= mostSetbacks ||
                         now.concerned > mostTriangles || a.hasFlaw() || b.hasFlaw();
    });
    return {all.begin(), all.end()};
}

std::vector<size_t> SolidRefinement::refine(const Meshing& meshing,
                                            std::span<ErrorBudget> budgets) const {
    std::map<size_t, double> shares;
    for (const auto& [pair, record] : records_)
        for (const size_t k : {pair.first, pair.second})
            if (double& share = shares.try_emplace(faces_[k], 1).first->second; !record.isHopeless)
                share = std::min(share, record.hasGrown ? step : step * step);
    std::vector<size_t> finer;
    for (const auto& [k, share] : shares) {
        const FaceMesh& mesh = meshing.faces[k];
        double& distance = budgets[k].distance;
        const double finest =
            std::max(finestInResolutions * budgets[k].resolution, finestInGaps * mesh.gap);
        // That of an even grid is infinite, and stays so. Any other grid becomes a triangulation,
        // which has a limit.
        if (share < 1 && distance > leastStep * finest && distance < HUGE_VAL &&
            static_cast<double>(mesh.triangles()) < share * maxFaceTriangles) {
            distance = std::max(distance * share, finest);
            finer.push_back(k);
        }
    }
    return finer;
}

std::vector<SolidRefinement> solidsOf(const Complex& complex,
                                      std::span<const ShellMember> members) {
    std::map<std::pair<bool, size_t>, std::vector<size_t>> groups;
    for (size_t k = 0; k < members.size(); ++k) {
        const std::optional<size_t> body = complex.faces[k].body;
        if (body && complex.bodies[*body].solid)
            groups[{true, *body}].push_back(k);
        else if (members[k].isClosed && complex.faces[k].hasSurface())
            groups[{false, members[k].shell}].push_back(k);
    }
    std::vector<SolidRefinement> solids;
    solids.reserve(groups.size());
    for (auto& [key, faces] : groups)
        solids.emplace_back(std::move(faces));
    return solids;
}

} // namespace pqtess
