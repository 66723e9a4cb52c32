#pragma once

#include "plan/goals.hpp"

namespace pqtess {

/// Fills in the plan's samples so that every triangle and line is certified.
void sampleAdaptively(Plan& plan, const Topology& topology, const Accuracy& accuracy,
                      Progress& progress, const NoteHandler& onNote);

} // namespace pqtess
