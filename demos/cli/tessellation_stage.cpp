#include "tessellation_stage.hpp"

#include "bench_shaders.hpp"
#include "viewer/context.hpp"

#include <algorithm>

namespace pqtess::cli {
namespace {

using viewer::Context;

/// The stage stops at 64 segments, so an instance makes one of tiles x tiles parts of each patch.
struct Tiling {
    std::uint32_t tiles;
    std::uint32_t level;

    std::size_t side() const { return std::size_t{tiles} * level + 1; }
};

vk::raii::Pipeline makePipeline(const Context& context, vk::PipelineLayout layout,
                                vk::RenderPass pass) {
    const std::array modules{context.shader(spirv::stage_vert), context.shader(spirv::stage_tesc),
                             context.shader(spirv::stage_tese)};
    const std::array<vk::PipelineShaderStageCreateInfo, 3> stages{
        {{.stage = vk::ShaderStageFlagBits::eVertex, .module = *modules[0], .pName = "main"},
         {.stage = vk::ShaderStageFlagBits::eTessellationControl,
          .module = *modules[1],
          .pName = "main"},
         {.stage = vk::ShaderStageFlagBits::eTessellationEvaluation,
          .module = *modules[2],
          .pName = "main"}}};
    const vk::PipelineVertexInputStateCreateInfo input;
    const vk::PipelineInputAssemblyStateCreateInfo assembly{.topology =
                                                                vk::PrimitiveTopology::ePatchList};
    const vk::PipelineTessellationStateCreateInfo tessellation{.patchControlPoints = 16};
    const vk::PipelineRasterizationStateCreateInfo raster{.rasterizerDiscardEnable = VK_TRUE,
                                                          .lineWidth = 1};
    return {context.device, nullptr,
            vk::GraphicsPipelineCreateInfo{.stageCount = 3,
                                           .pStages = stages.data(),
                                           .pVertexInputState = &input,
                                           .pInputAssemblyState = &assembly,
                                           .pTessellationState = &tessellation,
                                           .pRasterizationState = &raster,
                                           .layout = layout,
                                           .renderPass = pass}};
}

Timing run(const Context& context, std::span<const Patch> patches, Tiling tiling) {
    std::vector<glm::vec4> points;
    for (const Patch& patch : patches)
        std::ranges::copy(toClassical(patch).points(), std::back_inserter(points));
    const std::size_t vertices = patches.size() * tiling.side() * tiling.side();
    viewer::Buffer nets;
    nets.assign(context, std::as_bytes(std::span(points)));
    const viewer::Buffer output(context, vertices * sizeof(Vertex), viewer::Memory::Device);

    const viewer::Layout layout(
        context, {vk::DescriptorType::eStorageBuffer, vk::DescriptorType::eStorageBuffer},
        vk::ShaderStageFlagBits::eAllGraphics);
    const vk::raii::DescriptorSet set = layout.makeSet();
    context.point(*set, {nets.handle(), output.handle()});
    const vk::SubpassDescription subpass;
    const auto pass = context.device.createRenderPass({.subpassCount = 1, .pSubpasses = &subpass});
    const auto target = context.device.createFramebuffer(
        {.renderPass = *pass, .width = 1, .height = 1, .layers = 1});
    const vk::raii::Pipeline pipeline = makePipeline(context, layout.handle(), *pass);

    const vk::raii::CommandBuffer commands =
        context.recorded([&](const vk::raii::CommandBuffer& into) {
            into.beginRenderPass(
                {.renderPass = *pass, .framebuffer = *target, .renderArea = {{0, 0}, {1, 1}}},
                vk::SubpassContents::eInline);
            into.bindPipeline(vk::PipelineBindPoint::eGraphics, *pipeline);
            layout.bind(into, *set, tiling);
            into.draw(static_cast<std::uint32_t>(points.size()), tiling.tiles * tiling.tiles, 0, 0);
            into.endRenderPass();
        });
    const double seconds = medianSeconds([&] { context.submitAndWait(commands); });
    return {vertices, seconds,
            isEvenGridOn(patches, context.download<Vertex>(output.handle(), vertices),
                         {static_cast<int>(tiling.side() - 1)})};
}

} // namespace

std::optional<Timing> timeTessellationStage(const DeviceInfo& device, const Model& model,
                                            int segments) {
    return viewer::onDevice([&]() -> std::optional<Timing> {
        const Context context(std::to_string(device.index));
        if (!context.features.tessellationShader ||
            !context.features.vertexPipelineStoresAndAtomics)
            return std::nullopt;
        const bool software = device.type == DeviceType::Software;
        const auto wanted = static_cast<std::uint32_t>(std::min(segments, software ? 32 : 2048));
        const std::uint32_t tiles = (wanted + 63) / 64;
        const Tiling tiling{tiles, (wanted + tiles - 1) / tiles};
        const std::size_t fitting =
            software ? 1
                     : (std::size_t{1} << 27) / sizeof(Vertex) /
                           std::max<std::size_t>(tiling.side() * tiling.side(), 16);
        return run(context, std::span(model.patches).first(std::min(fitting, model.patches.size())),
                   tiling);
    });
}

} // namespace pqtess::cli
