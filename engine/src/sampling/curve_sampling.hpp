#pragma once

#include "certify/goal.hpp"
#include "support/progress.hpp"
#include "topology/sampler.hpp"

namespace pqtess {

/// Parameters whose polyline meets the goal. Each segment is about as long as can be proven.
std::vector<Tick> sampleCurve(const SurfaceCurve& curve, const Goal& goal, Progress& progress);

} // namespace pqtess
