#pragma once

// The time and the workgroups of each pass in a command buffer.

#include "vulkan/gpu.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

/// A timestamp follows each pass, so a pass's time includes the barrier before it. If it is not
/// enabled it records nothing.
class Profiler {
public:
    Profiler(const Gpu& gpu, bool enabled);

    void start(const vk::raii::CommandBuffer& commands);
    void endPass(const vk::raii::CommandBuffer& commands, const char* name,
                 std::uint64_t workgroups);
    /// The same after an indirect dispatch, whose arguments are at this offset of read()'s buffer.
    void endIndirectPass(const vk::raii::CommandBuffer& commands, const char* name,
                         vk::DeviceSize offset);

    /// Once the commands have finished.
    std::vector<PassProfile> read(const Buffer& arguments) const;

private:
    struct Pass {
        const char* name;
        std::uint64_t workgroups;
        std::optional<vk::DeviceSize> offset;
    };
    void add(const vk::raii::CommandBuffer& commands, const Pass& pass);

    bool enabled_;
    double secondsPerTick_;
    vk::raii::QueryPool timestamps_ = nullptr;
    std::vector<Pass> passes_;
};

} // namespace pqtess
