#pragma once

// What a renderer would use instead of pqtess: the device's own tessellation stage.

#include <pqtess/device.hpp>
#include <pqtess/model.hpp>

#include <cstdint>
#include <optional>

namespace pqtess::cli {

struct StageResult {
    std::uint64_t vertices;
    double seconds;
    bool correct;
};

/// Has the stage write positions and normals of bicubic patches to a buffer: of as many as fit one
/// binding, or of a single coarse one on a software device. Nothing if the device cannot.
std::optional<StageResult> timeTessellationStage(const DeviceInfo& device, const Model& model,
                                                 int segments);

} // namespace pqtess::cli
