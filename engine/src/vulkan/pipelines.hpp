#pragma once

// The compute pipelines, compiled when first used, and the bindings that all of them share.

#include "vulkan/gpu.hpp"
#include "vulkan/kernel_choice.hpp"

#include <map>

namespace pqtess {

/// That of its file in shaders/.
const char* nameOf(Shader shader);

/// The buffers of shaders/buffers.glsl: the model, vertices, indices and work.
class Bindings {
public:
    Bindings(const Gpu& gpu, vk::DescriptorSetLayout layout, std::uint32_t windows);

    /// Not while a submission that uses them is pending.
    void point(const std::array<const Buffer*, 4>& buffers) const;
    void pointAt(const std::array<vk::DescriptorBufferInfo, 4>& ranges) const;

    vk::DescriptorSet handle() const { return *set_; }

private:
    const Gpu* gpu_;
    std::uint32_t windows_;
    vk::raii::DescriptorPool pool_;
    vk::raii::DescriptorSet set_;
};

class Pipelines {
public:
    /// `cache` may be null. It must outlive this. The first binding is cut into so many windows.
    Pipelines(const Gpu& gpu, VkPipelineCache cache, std::uint32_t windows = 1);

    Bindings makeBindings() const { return {*gpu_, *setLayout_, windows_}; }
    vk::Pipeline get(const Kernel& kernel);
    /// What the driver tells of a kernel, if the device was opened for that.
    Figures statisticsOf(const Kernel& kernel);
    std::size_t count() const { return pipelines_.size(); }

    void bind(const vk::raii::CommandBuffer& commands, const Bindings& bindings) const;

    template <class Constants>
    void bind(const vk::raii::CommandBuffer& commands, const Kernel& kernel,
              const Constants& constants) {
        static_assert(sizeof(Constants) <= mostConstantBytes);
        commands.bindPipeline(vk::PipelineBindPoint::eCompute, get(kernel));
        commands.pushConstants<Constants>(*layout_, vk::ShaderStageFlagBits::eCompute, 0,
                                          constants);
    }

    /// Records the dispatches of a mesh, sized by the lists at the start of the work buffer.
    void recordMesh(const vk::raii::CommandBuffer& commands, std::span<const Dispatch> dispatches,
                    gpu::Launch launch, const Buffer& work);

private:
    static constexpr std::uint32_t mostConstantBytes = 128; ///< What every device offers.

    const Gpu* gpu_;
    VkPipelineCache cache_;
    std::uint32_t windows_;
    vk::raii::DescriptorSetLayout setLayout_;
    vk::raii::PipelineLayout layout_;
    std::map<Kernel, vk::raii::Pipeline> pipelines_;
};

} // namespace pqtess
