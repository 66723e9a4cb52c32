#pragma once

#include "vulkan/gpu.hpp"

namespace pqtess {

/// The caller's own array as a buffer, so that the device fills it and the host copies nothing.
/// The buffer covers the whole pages that the array lies in.
class HostArray {
public:
    /// Nothing if the driver cannot or will not, which is no error.
    static std::optional<HostArray> import(const Gpu& gpu, std::span<std::byte> bytes);
    /// A driver may refuse a page that is imported already, so only one of two such arrays is.
    static bool shareAPage(std::span<const std::byte> a, std::span<const std::byte> b);

    vk::Buffer handle() const { return *buffer_; }
    /// Where the array starts in the buffer.
    vk::DeviceSize offset() const { return offset_; }

private:
    vk::raii::DeviceMemory memory_ = nullptr;
    vk::raii::Buffer buffer_ = nullptr;
    vk::DeviceSize offset_ = 0;
};

} // namespace pqtess
