// Each patch gets its own certified grid, each seam the samples that all its sides need, and the
// strips between the two are certified in turn. A strip that fails refines its patch, and so on
// until nothing changes.

#include "geometry/bernstein.hpp"
#include "plan/grids.hpp"

#include "sampling/grid/refine.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// An irregular triangle takes ten times as long to plan as one of a grid. So it is tried only
/// below this many in the whole model, and where a grid's triangles use little of the goal.
constexpr double mostIrregular = 150'000;
constexpr double wastefulLoad = 0.45;
/// In a model of any size, a grid this poor is not kept.
constexpr double dreadfulLoad = 0.08;
constexpr double fewestWorthSaving = 4;
/// Of the goal, beside an irregular patch, whose triangles need some room along the seam.
constexpr double neighbourShare = 0.94;

/// Whether every line of the net in this direction is straight, but not run through at an even
/// speed. A grid then spends its lines on the speed, which the shape does not need.
bool isUnevenlyRuled(const SurfacePatch& patch, Direction along, double distance) {
    if (patch.net.degree(along) == 1 && !patch.rational)
        return false;
    for (size_t k = 0; k <= patch.net.degree(other(along)); ++k) {
        const Polygon line = patch.net.line(along, k);
        for (const Vec4& point : line)
            if (!(point.w > 0) || distanceToSegment(project(point), project(line.front()),
                                                    project(line.back())) > distance)
                return false;
    }
    return true;
}

struct PatchState {
    Grid grid;
    std::array<std::uint32_t, 2> fewest{};
    int effort = 0;
    bool flat = false;
    bool cellsCertified = false;
    bool stripsCertified = false;
    bool tookSeamSamples = false;
    bool irregular = false;
    bool madeRoom = false;
    Refiner::Survey cells;
    Refiner::Survey strips;

    double triangles() const { return 2.0 * grid.along[0].segments() * grid.along[1].segments(); }
};

class Planner {
public:
    Planner(const JoinedModel& joined, std::vector<Goal> goals, Progress& progress)
        : surface_(joined.surface), topology_(joined.topology), goals_(std::move(goals)),
          progress_(progress), states_(surface_.patches.size()), seamTicks_(topology_.groups()) {
        parallelFor(states_.size(),
                    [&](size_t k) { states_[k].irregular = needsIrregular(joined, k); });
    }

    void run() {
        makeRoomForIrregular();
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

    void writeLayouts(Plan& plan) const {
        for (size_t k = 0; k < states_.size(); ++k) {
            if (!hasGrid(k))
                continue;
            const Grid& grid = states_[k].grid;
            gpu::Layout& layout = plan.layouts[k];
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

    GridOutcome outcome() {
        GridOutcome outcome{{}, std::move(seamTicks_)};
        for (const PatchState& state : states_) {
            outcome.irregular.push_back(state.irregular);
            outcome.leftSharp +=
                !state.irregular && (state.cells.leftSharp || state.strips.leftSharp) ? 1U : 0U;
            outcome.misshapen +=
                state.irregular ? 0 : state.cells.misshapen + state.strips.misshapen;
        }
        return outcome;
    }

private:
    bool hasGrid(size_t k) const {
        return !surface_.patches[k].degenerate && !states_[k].irregular;
    }

    /// Returns whether any patch has been left to the irregular mesher.
    bool dropGrids(bool forWaste) {
        double total = 0;
        for (const PatchState& state : states_)
            total += state.triangles();
        bool any = false;
        for (size_t k = 0; k < states_.size(); ++k) {
            PatchState& state = states_[k];
            const double triangles = state.triangles();
            if (!hasGrid(k) || state.flat || 4 * triangles > maxFaceTriangles)
                continue;
            const bool wasteful =
                triangles >= fewestWorthSaving &&
                state.cells.load < triangles * (total < mostIrregular ? wastefulLoad
                                                : triangles > 64      ? dreadfulLoad
                                                                      : 0);
            const auto spendsOnSpeed = [&](Direction along) {
                return total < mostIrregular &&
                       state.grid.along[along == Direction::U ? 0 : 1].segments() > 2 &&
                       isUnevenlyRuled(surface_.patches[k], along, goals_[k].distance);
            };
            state.irregular = (forWaste && (wasteful || spendsOnSpeed(Direction::U) ||
                                            spendsOnSpeed(Direction::V))) ||
                              state.cells.misshapen + state.strips.misshapen > 0;
            any = any || state.irregular;
        }
        return makeRoomForIrregular() || any;
    }

    /// Has the grids beside irregular patches made again, a little finer.
    bool makeRoomForIrregular() {
        bool any = false;
        for (size_t k = 0; k < states_.size(); ++k) {
            for (const SideLink& link : surface_.patches[k].sides) {
                if (!states_[k].irregular || link.seam == gpu::none)
                    continue;
                for (const PatchSide& edge : topology_.group(link.seam)) {
                    PatchState& neighbour = states_[edge.patch];
                    if (neighbour.irregular || std::exchange(neighbour.madeRoom, true))
                        continue;
                    goals_[edge.patch].distance *= neighbourShare;
                    neighbour.cellsCertified = false;
                    any = true;
                }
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
            progress_.poll();
            try {
                (this->*step)(patches[k]);
            } catch (const Error& error) {
                if (error.kind() != ErrorKind::Limit)
                    throw;
                states_[patches[k]].irregular = true; // No grid can follow its parameters.
            }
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
        state.cells = refiner.survey();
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
                if (hasGrid(edge.patch))
                    sides.push_back(edge.reversed ? mirrored(density) : density);
            }
            if (sides.empty())
                return;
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
        GridCertifier certifier(surface_.patches[k], goals_[k]);
        Refiner refiner(certifier, state.grid, state.effort);
        state.cellsCertified =
            refiner.certifyStrips({sides[0], sides[1], sides[2], sides[3]}, state.fewest);
        state.strips = refiner.survey();
    }

    const Surface& surface_;
    const Topology& topology_;
    std::vector<Goal> goals_;
    Progress& progress_;
    std::vector<PatchState> states_;
    std::vector<std::vector<Tick>> seamTicks_;
};

} // namespace

GridOutcome sampleAdaptively(Plan& plan, const JoinedModel& joined, std::vector<Goal> goals,
                             Progress& progress) {
    Planner planner(joined, std::move(goals), progress);
    planner.run();
    planner.writeLayouts(plan);
    return planner.outcome();
}

} // namespace pqtess
