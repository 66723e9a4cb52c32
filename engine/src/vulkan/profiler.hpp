#pragma once

// The time and the workgroups of each pass in a command buffer.

#include "vulkan/gpu.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

/// A timestamp comes before each run of passes with one name, so their time includes the barrier
/// before them. If it is not enabled it records nothing.
class Profiler {
public:
    Profiler(const Gpu& gpu, bool enabled);

    void start(const vk::raii::CommandBuffer& commands, const char* firstPass);
    /// Before a dispatch. The arguments of an indirect one are at this offset of read()'s buffer.
    void addPass(const vk::raii::CommandBuffer& commands, const char* name,
                 std::uint64_t workgroups, std::optional<vk::DeviceSize> offset = {});
    void finish(const vk::raii::CommandBuffer& commands);

    /// Once the commands have finished.
    std::vector<PassProfile> read(const Buffer& arguments) const;

private:
    struct Pass {
        const char* name;
        std::uint64_t workgroups;
        std::optional<vk::DeviceSize> offset;
        std::uint32_t stamp; ///< The timestamp that starts its run.
    };
    void stamp(const vk::raii::CommandBuffer& commands);

    bool enabled_;
    double secondsPerTick_;
    vk::raii::QueryPool timestamps_ = nullptr;
    std::vector<Pass> passes_;
    std::uint32_t stamps_ = 0;
};

} // namespace pqtess
