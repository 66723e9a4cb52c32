#pragma once

#include "plan/plan.hpp"

namespace pqtess {

/// Requires isMeshedAsCage().
Plan planCage(const Model& model, const MeshOptions& options, Progress& progress);

} // namespace pqtess
