#include "vulkan/pipelines.hpp"

#include "engine_shaders.hpp"

namespace pqtess {
namespace {

constexpr std::uint32_t bindingCount = 4; // What every device offers a stage.
static_assert(gpu::groupSize <= 128, "Larger groups are not guaranteed");

struct Source {
    const char* name;
    std::span<const std::uint32_t> code;
};

Source sourceOf(Shader shader) {
#define SOURCE(name)                                                                               \
    Source {                                                                                       \
        #name, spirv::name##_comp                                                                  \
    }
    // In the order of the enumeration.
    static const std::array sources{
        SOURCE(grid),  SOURCE(wide_grid), SOURCE(paper_grid), SOURCE(store_only), SOURCE(cells),
        SOURCE(strip), SOURCE(edge),      SOURCE(repair),     SOURCE(copy),       SOURCE(stencils),
        SOURCE(rims),  SOURCE(nets),      SOURCE(survey),     SOURCE(place),      SOURCE(cull),
        SOURCE(admit), SOURCE(weigh),     SOURCE(claim),      SOURCE(divide),     SOURCE(layout),
        SOURCE(fill),  SOURCE(stand_ins)};
#undef SOURCE
    return sources.at(static_cast<std::size_t>(shader));
}

double numberOf(const vk::PipelineExecutableStatisticKHR& figure) {
    switch (figure.format) {
    case vk::PipelineExecutableStatisticFormatKHR::eBool32:
        return figure.value.b32;
    case vk::PipelineExecutableStatisticFormatKHR::eInt64:
        return static_cast<double>(figure.value.i64);
    case vk::PipelineExecutableStatisticFormatKHR::eUint64:
        return static_cast<double>(figure.value.u64);
    default:
        return figure.value.f64;
    }
}

vk::raii::DescriptorSetLayout makeSetLayout(const Gpu& gpu, std::uint32_t windows) {
    std::array<vk::DescriptorSetLayoutBinding, bindingCount> bindings;
    for (std::uint32_t k = 0; k < bindingCount; ++k)
        bindings[k] = {k, vk::DescriptorType::eStorageBuffer, k == 0 ? windows : 1,
                       vk::ShaderStageFlagBits::eCompute};
    return gpu.device().createDescriptorSetLayout(
        {.bindingCount = bindingCount, .pBindings = bindings.data()});
}

vk::raii::DescriptorPool makePool(const Gpu& gpu, std::uint32_t windows) {
    const vk::DescriptorPoolSize size{vk::DescriptorType::eStorageBuffer,
                                      bindingCount - 1 + windows};
    return gpu.device().createDescriptorPool(
        {.flags = vk::DescriptorPoolCreateFlagBits::eFreeDescriptorSet,
         .maxSets = 1,
         .poolSizeCount = 1,
         .pPoolSizes = &size});
}

} // namespace

const char* nameOf(Shader shader) {
    return sourceOf(shader).name;
}

Bindings::Bindings(const Gpu& gpu, vk::DescriptorSetLayout layout, std::uint32_t windows)
    : gpu_(&gpu), windows_(windows), pool_(makePool(gpu, windows)),
      set_(std::move(gpu.device().allocateDescriptorSets(
          {.descriptorPool = *pool_, .descriptorSetCount = 1, .pSetLayouts = &layout})[0])) {}

void Bindings::point(const std::array<const Buffer*, 4>& buffers) const {
    pointAt({buffers[0]->whole(), buffers[1]->whole(), buffers[2]->whole(), buffers[3]->whole()});
}

void Bindings::pointAt(const std::array<vk::DescriptorBufferInfo, 4>& ranges) const {
    std::array<vk::WriteDescriptorSet, bindingCount> writes;
    for (std::uint32_t k = 0; k < bindingCount; ++k) {
        writes[k] = {.dstSet = *set_,
                     .dstBinding = k,
                     .descriptorCount = 1,
                     .descriptorType = vk::DescriptorType::eStorageBuffer,
                     .pBufferInfo = &ranges[k]};
    }
    // A window past the end is never read, but must be valid.
    std::array<vk::DescriptorBufferInfo, gpu::mostWindows> windows;
    for (std::uint32_t k = 0; k < windows_ && windows_ > 1; ++k) {
        const vk::DeviceSize start = k * windowBytes < ranges[0].range ? k * windowBytes : 0;
        windows[k] = vk::DescriptorBufferInfo{ranges[0].buffer, start,
                                              std::min(ranges[0].range - start, windowBytes)};
        writes[0].descriptorCount = windows_;
        writes[0].pBufferInfo = windows.data();
    }
    gpu_->device().updateDescriptorSets(writes, {});
}

Pipelines::Pipelines(const Gpu& gpu, VkPipelineCache cache, std::uint32_t windows)
    : gpu_(&gpu), cache_(cache), windows_(windows), setLayout_(makeSetLayout(gpu, windows)),
      layout_(nullptr) {
    const vk::PushConstantRange constants{vk::ShaderStageFlagBits::eCompute, 0, mostConstantBytes};
    layout_ = gpu.device().createPipelineLayout({.setLayoutCount = 1,
                                                 .pSetLayouts = &*setLayout_,
                                                 .pushConstantRangeCount = 1,
                                                 .pPushConstantRanges = &constants});
}

vk::Pipeline Pipelines::get(const Kernel& kernel) {
    if (const auto found = pipelines_.find(kernel); found != pipelines_.end())
        return *found->second;
    const vk::raii::Device& device = gpu_->device();
    const std::span<const std::uint32_t> code = sourceOf(kernel.shader).code;
    const auto module =
        device.createShaderModule({.codeSize = code.size_bytes(), .pCode = code.data()});
    const auto& [a, b, c, d] = kernel.constants;
    const std::array values{a, b, c, d, kernel.evenSamples};
    std::array<vk::SpecializationMapEntry, 5> entries;
    for (std::uint32_t k = 0; k < entries.size(); ++k)
        entries[k] = vk::SpecializationMapEntry{k, 4 * k, 4};
    const vk::SpecializationInfo constants{entries.size(), entries.data(), sizeof(values),
                                           values.data()};
    const vk::PipelineCreateFlags flags = gpu_->hasStatistics()
                                              ? vk::PipelineCreateFlagBits::eCaptureStatisticsKHR
                                              : vk::PipelineCreateFlags();
    const vk::ComputePipelineCreateInfo info{.flags = flags,
                                             .stage = {.stage = vk::ShaderStageFlagBits::eCompute,
                                                       .module = *module,
                                                       .pName = "main",
                                                       .pSpecializationInfo = &constants},
                                             .layout = *layout_};
    // The RAII layer takes only caches that it owns.
    VkPipeline pipeline = VK_NULL_HANDLE;
    const VkResult result = device.getDispatcher()->vkCreateComputePipelines(
        *device, cache_, 1, &static_cast<const VkComputePipelineCreateInfo&>(info), nullptr,
        &pipeline);
    if (result != VK_SUCCESS)
        throw vk::SystemError(vk::make_error_code(static_cast<vk::Result>(result)),
                              std::string("vkCreateComputePipelines for ") + nameOf(kernel.shader));
    return *pipelines_.emplace(kernel, vk::raii::Pipeline(device, pipeline)).first->second;
}

Figures Pipelines::statisticsOf(const Kernel& kernel) {
    Figures figures;
    if (gpu_->hasStatistics())
        for (const auto& figure :
             gpu_->device().getPipelineExecutableStatisticsKHR({.pipeline = get(kernel)}))
            figures.emplace_back(figure.name.data(), numberOf(figure));
    return figures;
}

void Pipelines::bind(const vk::raii::CommandBuffer& commands, const Bindings& bindings) const {
    commands.bindDescriptorSets(vk::PipelineBindPoint::eCompute, *layout_, 0, bindings.handle(),
                                {});
}

void Pipelines::recordMesh(const vk::raii::CommandBuffer& commands,
                           std::span<const Dispatch> dispatches, gpu::Launch launch,
                           const Buffer& work) {
    for (const Dispatch& dispatch : dispatches) {
        // Each kernel declares that it may write whole buffers, so all are kept in order.
        if (&dispatch != dispatches.data())
            recordBarrier(commands, kernels, kernels);
        launch.list = dispatch.list;
        launch.lanes = dispatch.lanes;
        bind(commands, dispatch.kernel, launch);
        commands.dispatchIndirect(work.handle(), dispatch.list * sizeof(gpu::JobList));
    }
}

} // namespace pqtess
