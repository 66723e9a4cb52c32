// Each patch gets its own certified grid, each seam the samples that all its sides need, and the
// strips between the two are certified in turn. A strip that fails refines its patch, and so on
// until nothing changes.

#include "plan/adaptive.hpp"

#include "sampling/curve_sampling.hpp"
#include "sampling/grid/refine.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

struct PatchState {
    Grid grid;
    std::array<std::uint32_t, 2> fewest{};
    int effort = 0;
    bool flat = false;
    bool cellsCertified = false;
    bool stripsCertified = false;
    bool tookSeamSamples = false;
    bool leftSharp = false;
};

class Planner {
public:
    Planner(const Surface& surface, const Topology& topology, const std::vector<Goal>& goals,
            Progress& progress)
        : surface_(surface), topology_(topology), goals_(goals), progress_(progress),
          states_(surface.patches.size()), seamTicks_(topology.groups()) {}

    void run() {
        while (true) {
            const std::vector<size_t> changed = patchesWithout(&PatchState::cellsCertified);
            if (changed.empty())
                return;
            forPatches(changed, &Planner::certifyCells);
            resampleSeams(changed);
            forPatches(patchesWithout(&PatchState::stripsCertified), &Planner::certifyStrips);
        }
    }

    void writeLayouts(Plan& plan) const {
        for (size_t k = 0; k < states_.size(); ++k) {
            if (surface_.patches[k].degenerate)
                continue;
            const Grid& grid = states_[k].grid;
            gpu::Layout& layout = plan.patches[k];
            layout.u = plan.add(grid.along[0].ticks);
            layout.v = plan.add(grid.along[1].ticks);
            layout.flags = grid.crossed ? gpu::cellsCrossed : 0;
            for (unsigned side = 0; side < 4; ++side) {
                const SideLink& link = surface_.patches[k].sides[side];
                unsigned kind = link.pole                ? gpu::sidePole
                                : link.seam == gpu::none ? gpu::sideOpen
                                                         : gpu::sideShared;
                if (const std::vector<Tick> own = ownSamples(k, side); !own.empty() && !link.pole) {
                    kind = gpu::sideStitched;
                    layout.stitches[side] = plan.add(own);
                }
                layout.kinds |= kind << 2 * side;
            }
        }
    }

    size_t sharpPatches() const {
        return static_cast<size_t>(std::count_if(states_.begin(), states_.end(),
                                                 [](const PatchState& s) { return s.leftSharp; }));
    }

private:
    std::vector<size_t> patchesWithout(bool PatchState::*flag) const {
        std::vector<size_t> patches;
        for (size_t k = 0; k < states_.size(); ++k)
            if (!(states_[k].*flag) && !surface_.patches[k].degenerate)
                patches.push_back(k);
        return patches;
    }

    void forPatches(const std::vector<size_t>& patches, void (Planner::*step)(size_t)) {
        parallelFor(patches.size(), [&](size_t k) {
            progress_.poll();
            inItem("patch", patches[k], [&] { (this->*step)(patches[k]); });
        });
    }

    void certifyCells(size_t k) {
        PatchState& state = states_[k];
        state.cellsCertified = true;
        state.stripsCertified = false;
        if (state.flat)
            return;
        GridCertifier certifier(surface_.patches[k], goals_[k]);
        if (state.grid.along[0].ticks.empty()) {
            state.fewest = surface_.patches[k].fewestSegments;
            state.flat = isFlatQuad(certifier.net(), goals_[k]);
            if (state.flat) {
                state.grid.along = {Density::even(state.fewest[0], 1e-3),
                                    Density::even(state.fewest[1], 1e-3)};
                return;
            }
            state.grid = estimateGrid(certifier, state.fewest);
        }
        Refiner refiner(certifier, state.grid, state.effort);
        refiner.certifyCells(state.fewest, progress_);
        state.leftSharp = refiner.leftSharp();
    }

    void resampleSeams(const std::vector<size_t>& patches) {
        std::vector<std::uint32_t> seams;
        for (const size_t k : patches)
            for (const SideLink& link : surface_.patches[k].sides)
                if (link.seam != gpu::none && !link.pole)
                    seams.push_back(link.seam);
        std::sort(seams.begin(), seams.end());
        seams.erase(std::unique(seams.begin(), seams.end()), seams.end());

        std::vector<char> moved(seams.size());
        parallelFor(seams.size(), [&](size_t k) {
            std::vector<Density> sides;
            for (const PatchSide& edge : topology_.group(seams[k])) {
                const Density& density = states_[edge.patch].grid.along[edge.side / 2];
                sides.push_back(edge.reversed ? mirrored(density) : density);
            }
            std::vector<Tick> ticks =
                commonTicks(sides, fewestSegments(surface_, topology_.group(seams[k])));
            moved[k] = static_cast<char>(ticks != seamTicks_[seams[k]]);
            seamTicks_[seams[k]] = std::move(ticks);
        });
        for (size_t k = 0; k < seams.size(); ++k)
            for (const PatchSide& edge : topology_.group(seams[k]))
                states_[edge.patch].stripsCertified &= moved[k] == 0;
    }

    /// The samples of a side that is left out of the grid; none for a regular side. A pole is
    /// certified as if it had the grid's, with null triangles between those of its fan.
    std::vector<Tick> ownSamples(size_t k, unsigned side) const {
        const SideLink& link = surface_.patches[k].sides[side];
        const std::vector<Tick>& grid = states_[k].grid.along[side / 2].ticks;
        if (link.pole)
            return grid;
        if (link.seam == gpu::none)
            return {};
        std::vector<Tick> ticks =
            link.reversed ? mirrored(seamTicks_[link.seam]) : seamTicks_[link.seam];
        return ticks == grid ? std::vector<Tick>{} : ticks;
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
        GridCertifier certifier(surface_.patches[k], goals_[k]);
        Refiner refiner(certifier, state.grid, state.effort);
        state.cellsCertified =
            refiner.certifyStrips({sides[0], sides[1], sides[2], sides[3]}, state.fewest);
        state.leftSharp = state.leftSharp || refiner.leftSharp();
    }

    const Surface& surface_;
    const Topology& topology_;
    const std::vector<Goal>& goals_;
    Progress& progress_;
    std::vector<PatchState> states_;
    std::vector<std::vector<Tick>> seamTicks_;
};

} // namespace

void sampleAdaptively(Plan& plan, const Topology& topology, const Accuracy& accuracy,
                      Progress& progress, const NoteHandler& onNote) {
    const std::vector<Goal> goals = goalsFor(plan, accuracy);
    Planner planner(plan.surface, topology, goals, progress);
    planner.run();
    planner.writeLayouts(plan);
    if (const size_t sharp = planner.sharpPatches(); sharp > 0)
        note(onNote,
             "on {} of the patches the normal turns too abruptly, as at a cusp, for any mesh to "
             "keep the angle there",
             sharp);

    std::vector<std::vector<Tick>> curves(plan.curves.size());
    parallelFor(curves.size(), [&](size_t k) {
        curves[k] = inItem("curve", k, [&] {
            return sampleCurve(plan.surface.curves[k], goals[plan.patches.size() + k], progress);
        });
    });
    for (size_t k = 0; k < curves.size(); ++k)
        plan.curves[k].samples = plan.add(curves[k]);
}

} // namespace pqtess
