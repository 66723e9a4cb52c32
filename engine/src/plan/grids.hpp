#pragma once

// Gives a grid to each patch that is best served by one.

#include "plan/goals.hpp"

namespace pqtess {

/// What the irregular mesher must know of the grids.
struct GridOutcome {
    std::vector<bool> irregular;              ///< For each patch, whether it has no grid.
    std::vector<std::vector<Tick>> seamTicks; ///< For each seam, if any patch is such.
    size_t leftSharp = 0;                     ///< Patches on which the angle was given up.
    size_t misshapen = 0;                     ///< Triangles that are null or face backwards.
};

/// All of these fill in the plan's layouts. Patches that are sewn are left to the irregular mesher.
GridOutcome sampleEvenly(Plan& plan, const JoinedModel& joined, Segments segments);
/// The same with its own counts for each patch, along u and along v.
GridOutcome sampleEvenly(Plan& plan, const JoinedModel& joined,
                         std::span<const std::array<std::uint32_t, 2>> counts);
/// Proven even grids for a model of very many patches with few triangles each. For any other it
/// returns nothing, and leaves the plan as it was.
std::optional<GridOutcome> sampleCoarsely(Plan& plan, const JoinedModel& joined,
                                          std::span<const Goal> goals, Progress& progress);
/// Every triangle is certified. A patch whose grid is wasteful or misshapen is left too.
GridOutcome sampleAdaptively(Plan& plan, const JoinedModel& joined, std::vector<Goal> goals,
                             Progress& progress);

} // namespace pqtess
