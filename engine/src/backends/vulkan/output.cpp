#include "backends/vulkan/output.hpp"

namespace pqtess {

void Output::prepare(const Gpu& gpu, std::uint64_t first, std::uint64_t count,
                     const HostArray* array) {
    first_ = firstBound_ = first;
    count_ = count;
    array_ = array;
    if (array != nullptr && count > 0 && gpu.sharesMemory() && bindArray(gpu))
        return;
    const vk::DeviceSize bytes = count * elementBytes_;
    own_.reserve(gpu, bytes, array != nullptr ? 0 : bytes, MemoryUse::Readback);
    binding_ = own_.onDevice().whole();
}

/// A binding must be aligned, so it starts at the nearest earlier element that is.
bool Output::bindArray(const Gpu& gpu) {
    constexpr vk::DeviceSize widestStore = 16;
    const vk::DeviceSize alignment =
        std::max(gpu.properties().limits.minStorageBufferOffsetAlignment, widestStore);
    for (std::uint64_t back = 0; back <= std::min(first_, alignment); ++back) {
        const vk::DeviceSize offset = array_->offset() + (first_ - back) * elementBytes_;
        if (offset % alignment == 0) {
            firstBound_ = first_ - back;
            binding_ =
                vk::DescriptorBufferInfo{array_->handle(), offset, (count_ + back) * elementBytes_};
            return true;
        }
    }
    return false;
}

void Output::recordReadback(const vk::raii::CommandBuffer& commands) const {
    const vk::DeviceSize bytes = count_ * elementBytes_;
    if (array_ == nullptr)
        own_.recordReadback(commands, bytes);
    else if (bytes > 0 && binding_.buffer != array_->handle())
        commands.copyBuffer(binding_.buffer, array_->handle(),
                            vk::BufferCopy{0, array_->offset() + first_ * elementBytes_, bytes});
}

} // namespace pqtess
