// Each patch gets its own certified grid, each seam the samples that all its sides need, and the
// strips between the two are certified in turn. A strip that fails refines its patch, and so on
// until nothing changes.

#include "meshing/grid/grids.hpp"

#include "meshing/grid/chords.hpp"
#include "meshing/grid/refine.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of the budget, beside a triangulated face, whose triangles need some room along the seam.
constexpr double neighbourShare = 0.94;

struct PatchState {
    Grid grid;
    std::array<std::uint32_t, 2> fewest{};
    std::array<bool, 4> isStitched{}; ///< Whatever their samples.
    int effort = 0;
    bool flat = false;
    bool cellsCertified = false;
    bool stripsCertified = false;
    bool tookSeamSamples = false;
    bool hasGrid = false;
    bool madeRoom = false;
    Refiner::Survey cells;
    Refiner::Survey strips;

    size_t malformed() const { return cells.malformed + strips.malformed; }
    double triangles() const { return 2.0 * grid.along[0].segments() * grid.along[1].segments(); }
};

class Planner {
public:
    explicit Planner(const MeshingTask& task)
        : task_(task), complex_(task.complex), budgets_(task.budgets.begin(), task.budgets.end()),
          states_(complex_.faces.size()), seamTicks_(complex_.edges.size()) {
        parallelFor(states_.size(), [&](size_t k) { states_[k].hasGrid = suitsGrid(task, k); });
    }

    void run() {
        makeRoomForNeighbours();
        for (bool first = true;; first = false) {
            const std::vector<size_t> changed = patchesWithout(&PatchState::cellsCertified);
            if (changed.empty() && !dropGrids(false))
                return;
            forPatches(changed, &Planner::certifyCells);
            dropGrids(first);
            resampleSeams(changed);
            forPatches(patchesWithout(&PatchState::stripsCertified), &Planner::certifyStrips);
        }
    }

    void writeLayouts(Meshing& meshing) const {
        for (size_t k = 0; k < states_.size(); ++k) {
            if (!hasGrid(k))
                continue;
            const Grid& grid = states_[k].grid;
            FaceMesh& mesh = meshing.faces[k];
            mesh.leftSharp = states_[k].cells.leftSharp || states_[k].strips.leftSharp;
            mesh.malformed = states_[k].malformed();
            gpu::Layout& layout = mesh.grid;
            layout.u = meshing.table.add(grid.along[0].ticks);
            layout.v = meshing.table.add(grid.along[1].ticks);
            layout.flags = grid.crossed ? gpu::cellsCrossed : 0;
            for (unsigned side = 0; side < 4; ++side) {
                const SideLink& link = patchOf(k).sides[side];
                unsigned kind = link.pole                ? gpu::sidePole
                                : link.seam == gpu::none ? gpu::sideOpen
                                                         : gpu::sideShared;
                if (const std::vector<Tick> own = ownSamples(k, side); !own.empty() && !link.pole) {
                    kind = gpu::sideStitched;
                    layout.stitches[side] = meshing.table.add(own);
                }
                layout.kinds |= kind << 2 * side;
            }
        }
    }

private:
    bool hasGrid(size_t k) const { return states_[k].hasGrid; }
    const SurfacePatch& patchOf(size_t k) const { return *complex_.faces[k].net; }

    /// Returns whether any grid has been given up, or has to be made again.
    bool dropGrids(bool isFirst) {
        double total = 0;
        for (const PatchState& state : states_)
            total += state.triangles();
        bool any = false;
        for (size_t k = 0; k < states_.size(); ++k) {
            PatchState& state = states_[k];
            if (!state.hasGrid || state.flat)
                continue;
            const auto& [u, v] = state.grid.along;
            state.hasGrid = suitsGrid(task_, k,
                                      GridTrial{{u.segments(), v.segments()},
                                                state.cells.load,
                                                state.malformed(),
                                                isFirst,
                                                total});
            any = any || !state.hasGrid;
        }
        return makeRoomForNeighbours() || any;
    }

    /// Has the grids beside faces that have none made again, a little finer.
    bool makeRoomForNeighbours() {
        const auto lacksGrid = [&](const Use& use) { return !hasGrid(use.face); };
        bool any = false;
        for (const Edge& edge : complex_.edges) {
            if (std::ranges::none_of(edge.uses, lacksGrid))
                continue;
            for (const Use& use : edge.uses) {
                if (lacksGrid(use) || std::exchange(states_[use.face].madeRoom, true))
                    continue;
                budgets_[use.face].distance *= neighbourShare;
                states_[use.face].cellsCertified = false;
                any = true;
            }
        }
        return any;
    }

    std::vector<size_t> patchesWithout(bool PatchState::*flag) const {
        std::vector<size_t> patches;
        for (size_t k = 0; k < states_.size(); ++k)
            if (!(states_[k].*flag) && hasGrid(k))
                patches.push_back(k);
        return patches;
    }

    void forPatches(const std::vector<size_t>& patches, void (Planner::*step)(size_t)) {
        parallelFor(patches.size(), [&](size_t k) {
            task_.progress.poll();
            inItem("patch", complex_.faces[patches[k]].source.index,
                   [&] { (this->*step)(patches[k]); });
        });
    }

    void certifyCells(size_t k) {
        PatchState& state = states_[k];
        state.cellsCertified = true;
        state.stripsCertified = false;
        if (state.flat)
            return;
        GridCertifier certifier(patchOf(k), budgets_[k]);
        if (state.grid.along[0].ticks.empty()) {
            const ChordGuard guard = chordGuardFor(complex_, k);
            state.fewest = guard.fewestSegments;
            state.isStitched = guard.isStitched;
            state.flat = isFlatQuad(certifier.net(), budgets_[k]);
            if (state.flat) {
                state.grid.along = {Density::even(state.fewest[0], 1e-3),
                                    Density::even(state.fewest[1], 1e-3)};
                return;
            }
            state.grid = estimateGrid(certifier, state.fewest);
        }
        Refiner refiner(certifier, state.grid, state.effort);
        refiner.certifyCells(state.fewest, task_.progress);
        state.cells = refiner.survey();
    }

    void resampleSeams(const std::vector<size_t>& patches) {
        std::vector<std::uint32_t> seams;
        for (const size_t k : patches)
            for (const SideLink& link : patchOf(k).sides)
                if (link.seam != gpu::none && !link.pole)
                    seams.push_back(link.seam);
        std::sort(seams.begin(), seams.end());
        seams.erase(std::unique(seams.begin(), seams.end()), seams.end());

        std::vector<char> moved(seams.size());
        parallelFor(seams.size(), [&](size_t k) {
            std::vector<Density> sides;
            std::uint32_t fewest = 1;
            for (const Use& use : complex_.edges[seams[k]].uses) {
                if (use.isWholeSide)
                    fewest = std::max(fewest, patchOf(use.face).fewestSegments[use.side / 2]);
                if (!hasGrid(use.face))
                    continue;
                const Density& density = states_[use.face].grid.along[use.side / 2];
                sides.push_back(use.isAgainstSide() ? mirrored(density) : density);
            }
            if (sides.empty())
                return;
            std::vector<Tick> ticks = commonTicks(sides, fewest);
            moved[k] = static_cast<char>(ticks != seamTicks_[seams[k]]);
            seamTicks_[seams[k]] = std::move(ticks);
        });
        for (size_t k = 0; k < seams.size(); ++k)
            for (const Use& use : complex_.edges[seams[k]].uses)
                states_[use.face].stripsCertified &= moved[k] == 0;
    }

    /// The samples of a side that is left out of the grid; none for a regular side. A pole is
    /// certified as if it had the grid's, with null triangles between those of its fan.
    std::vector<Tick> ownSamples(size_t k, unsigned side) const {
        const SideLink& link = patchOf(k).sides[side];
        const std::vector<Tick>& grid = states_[k].grid.along[side / 2].ticks;
        if (link.pole)
            return grid;
        if (link.seam == gpu::none)
            return {};
        std::vector<Tick> ticks =
            link.reversed ? mirrored(seamTicks_[link.seam]) : seamTicks_[link.seam];
        return ticks == grid && !states_[k].isStitched[side] ? std::vector<Tick>{} : ticks;
    }

    /// Two stitched sides need a line of the grid between them. A ruled patch does better to take
    /// the samples of one side, if it is the first time.
    static void makeInterior(PatchState& state, size_t along, const std::vector<Tick>& first,
                             const std::vector<Tick>& second) {
        Density& lengthwise = state.grid.along[along];
        if (lengthwise.segments() > 2 && !std::exchange(state.tookSeamSamples, true)) {
            const double wanted = lengthwise.wanted();
            lengthwise.ticks = first.size() > second.size() ? first : second;
            lengthwise.demands.assign(lengthwise.ticks.size() - 1,
                                      wanted / static_cast<double>(lengthwise.ticks.size() - 1));
        } else {
            state.fewest[1 - along] = 2;
            state.grid.along[1 - along].resample(2);
        }
        state.cellsCertified = false;
    }

    void certifyStrips(size_t k) {
        PatchState& state = states_[k];
        state.stripsCertified = true;
        state.strips = {};
        const std::array sides{ownSamples(k, 0), ownSamples(k, 1), ownSamples(k, 2),
                               ownSamples(k, 3)};
        for (size_t along = 0; along < 2; ++along) {
            if (state.grid.along[1 - along].segments() == 1 && !sides[2 * along].empty() &&
                !sides[2 * along + 1].empty()) {
                makeInterior(state, along, sides[2 * along], sides[2 * along + 1]);
                return;
            }
        }
        if (state.flat ||
            std::all_of(sides.begin(), sides.end(), [](const auto& side) { return side.empty(); }))
            return;
        GridCertifier certifier(patchOf(k), budgets_[k]);
        Refiner refiner(certifier, state.grid, state.effort);
        state.cellsCertified =
            refiner.certifyStrips({sides[0], sides[1], sides[2], sides[3]}, state.fewest);
        state.strips = refiner.survey();
    }

    const MeshingTask& task_;
    const Complex& complex_;
    std::vector<ErrorBudget> budgets_;

    std::vector<PatchState> states_;
    std::vector<std::vector<Tick>> seamTicks_;
};

} // namespace

void layOutAdaptively(const MeshingTask& task, Meshing& meshing) {
    Planner planner(task);
    planner.run();
    planner.writeLayouts(meshing);
}

} // namespace pqtess
