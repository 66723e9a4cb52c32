#pragma once

// What sealing or smoothing has done to a model, in true distances and in words.

#include "topology/complex.hpp"

#include <pqtess/error.hpp>

namespace pqtess {

/// The surface's own report, with gapDistance and moveDistance measured.
SeamReport measuredReport(const Model& model, const JoinedModel& joined);

void describeSeams(const Model& model, const JoinedModel& joined, SeamMode mode,
                   const NoteHandler& onNote);

} // namespace pqtess
