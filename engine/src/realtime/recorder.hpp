#pragma once

// What the parts of a scene record their passes with. There is one for each frame in flight.

#include "realtime/scene_memory.hpp"
#include "vulkan/pipelines.hpp"
#include "vulkan/profiler.hpp"

namespace pqtess {

/// Some vectors of four floats in one of the program's buffers.
struct ForeignVectors {
    VkBuffer buffer;
    std::uint32_t first, count;

    /// From the buffer's start, since an offset would have to suit the device's alignment.
    vk::DescriptorBufferInfo range() const {
        return {buffer, 0, (vk::DeviceSize{first} + count) * sizeof(Words)};
    }
};

/// The kernel as it is for a scene that is seen through so many windows.
inline Kernel inWindows(Kernel kernel, std::uint32_t windows) {
    kernel.constants[3] = windows - 1;
    return kernel;
}

class Recorder {
public:
    Recorder(const Gpu& gpu, Pipelines& pipelines, bool profile)
        : gpu_(&gpu), pipelines_(&pipelines), profiler_(gpu, profile) {}

    /// The last commands that it recorded must have finished. It lets go of what they used.
    void start(const vk::raii::CommandBuffer& commands, SceneMemory& scene) {
        commands_ = &commands;
        used_.clear();
        nextBindings_ = 0;
        profiler_.start(commands, "upload");
        scene.reserve(commands, used_);
        scene_ = scene.buffer().get();
        windows_ = scene.windows();
    }

    void upload(Uploads& uploads) { uploads.record(*gpu_, *commands_, staging_, used_); }

    vk::DescriptorBufferInfo use(const SharedBuffer& buffer) {
        return used_.emplace_back(buffer)->whole();
    }
    /// For a binding that a kernel does not read.
    vk::DescriptorBufferInfo nothing() const { return scene_->whole(); }

    /// The scene, and these after it.
    void bind(const vk::DescriptorBufferInfo& first, const vk::DescriptorBufferInfo& second,
              const vk::DescriptorBufferInfo& third) {
        if (nextBindings_ == bindings_.size())
            bindings_.push_back(pipelines_->makeBindings());
        bindings_[nextBindings_].pointAt(
            {{{scene_->handle(), 0, scene_->size()}, first, second, third}});
        pipelines_->bind(*commands_, bindings_[nextBindings_++]);
    }

    /// Each pass sees all that has come before it.
    template <class Constants>
    void run(const Kernel& kernel, const Constants& constants, std::uint32_t invocations) {
        const gpu::JobList list = gpu::jobList(0, invocations, 1);
        profiler_.addPass(*commands_, nameOf(kernel.shader),
                          std::uint64_t{list.groupsX} * list.groupsY);
        prepare(kernel, constants);
        commands_->dispatch(list.groupsX, list.groupsY, 1);
    }

    template <class Constants>
    void runIndirect(const Kernel& kernel, const Constants& constants, const Buffer& work,
                     vk::DeviceSize counter) {
        profiler_.addPass(*commands_, nameOf(kernel.shader), 0, counter);
        prepare(kernel, constants);
        commands_->dispatchIndirect(work.handle(), counter);
    }

    const vk::raii::CommandBuffer& commands() const { return *commands_; }
    Profiler& profiler() { return profiler_; }

private:
    template <class Constants>
    void prepare(const Kernel& kernel, const Constants& constants) {
        recordBarrier(*commands_, transfers | kernels, kernels);
        pipelines_->bind(*commands_, inWindows(kernel, windows_), constants);
    }

    const Gpu* gpu_;
    Pipelines* pipelines_;
    Profiler profiler_;
    Buffer staging_;
    std::vector<SharedBuffer> used_;
    std::vector<Bindings> bindings_;
    size_t nextBindings_ = 0;
    const vk::raii::CommandBuffer* commands_ = nullptr;
    const Buffer* scene_ = nullptr;
    std::uint32_t windows_ = 1;
};

} // namespace pqtess
