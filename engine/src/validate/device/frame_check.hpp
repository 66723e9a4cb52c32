#pragma once

// Checks a frame that has been read back against the model, with none of the real-time code.

#include "validate/device/yardstick.hpp"

#include <pqtess/realtime_validation.hpp>
#include <pqtess/vulkan.hpp>

namespace pqtess {

/// What a frame was asked to show.
struct Shot {
    std::vector<View> views;
    std::vector<Mat4> copies{Mat4(1)}; ///< Of the model.
    bool fitsBudget = true;            ///< If not, the tolerance need not hold.
};

/// The frame must be of this model alone, with its parameters. A failure is laid to the driver if
/// no model could cause it, and else to the model.
FrameReport checkFrame(const FrameMesh& frame, const RealtimeTessellator& from, const Shot& shot,
                       const Yardstick& model, double positionLimit = ValidationLimits{}.position);

/// Of its triangles and lines with all that their vertices hold, in whatever order they come.
std::uint64_t hashOf(const FrameMesh& frame);

} // namespace pqtess
