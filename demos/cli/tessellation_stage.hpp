#pragma once

// What a renderer would use instead of pqtess: the device's own tessellation stage.

#include "timing.hpp"

namespace pqtess::cli {

/// Has the stage write positions and normals of bicubic patches to a buffer: of as many as fit one
/// binding, or of a single coarse one on a software device. Nothing if the device cannot.
std::optional<Timing> timeTessellationStage(const DeviceInfo& device, const Model& model,
                                            int segments);

} // namespace pqtess::cli
