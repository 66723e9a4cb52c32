#pragma once

// Where the copies and the cameras of each trial stand.

#include "validate/device/frame_check.hpp"

namespace pqtess {

/// For the trials that move points, the one copy is the affine map that they are to be moved by.
Shot shotFor(FrameTrial trial, const Model& model, const Yardstick& yardstick);

} // namespace pqtess
