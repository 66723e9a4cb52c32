#include "gear.hpp"

namespace starfish {

Pass::Pass(const Context& context, std::span<const std::uint32_t> code,
           std::initializer_list<vk::DescriptorType> bindings)
    : layout(context, bindings, vk::ShaderStageFlagBits::eCompute), set(layout.makeSet()),
      pipeline(context.computePipeline(layout.handle(), code)) {}

void Pass::run(const vk::raii::CommandBuffer& commands, std::uint32_t invocations,
               std::uint32_t constant) const {
    commands.bindPipeline(vk::PipelineBindPoint::eCompute, *pipeline);
    layout.bind(commands, *set, constant, vk::PipelineBindPoint::eCompute);
    commands.dispatch((invocations + 63) / 64, 1, 1);
    fullBarrier(commands);
}

Texture::Texture(const Context& context, std::uint32_t size, vk::Format format,
                 vk::ImageUsageFlags usage, vk::Filter filter)
    : extent{size, size}, image(context, extent, format, usage | vk::ImageUsageFlagBits::eSampled),
      sampler(
          context.device.createSampler({.magFilter = filter,
                                        .minFilter = filter,
                                        .addressModeU = vk::SamplerAddressMode::eClampToEdge,
                                        .addressModeV = vk::SamplerAddressMode::eClampToEdge})) {}

void Texture::fill(const Context& context, std::span<const std::uint8_t> texels) const {
    image.fill(context, extent, std::as_bytes(texels));
}

void Texture::point(const Context& context, vk::DescriptorSet set, std::uint32_t binding) const {
    context.point(set, binding, *sampler, *image.view);
}

ShadowMap::ShadowMap(const Context& context, const Layout& layout,
                     std::span<const std::uint32_t> vertexCode)
    : depths(context, size, vk::Format::eD16Unorm, vk::ImageUsageFlagBits::eDepthStencilAttachment,
             vk::Filter::eNearest) {
    const vk::AttachmentDescription attachment{.format = vk::Format::eD16Unorm,
                                               .loadOp = vk::AttachmentLoadOp::eClear,
                                               .stencilLoadOp = vk::AttachmentLoadOp::eDontCare,
                                               .stencilStoreOp = vk::AttachmentStoreOp::eDontCare,
                                               .finalLayout =
                                                   vk::ImageLayout::eShaderReadOnlyOptimal};
    const vk::AttachmentReference depth{0, vk::ImageLayout::eDepthStencilAttachmentOptimal};
    const vk::SubpassDescription subpass{.pDepthStencilAttachment = &depth};
    const vk::SubpassDependency beforeReading{0,
                                              VK_SUBPASS_EXTERNAL,
                                              vk::PipelineStageFlagBits::eLateFragmentTests,
                                              vk::PipelineStageFlagBits::eFragmentShader,
                                              vk::AccessFlagBits::eDepthStencilAttachmentWrite,
                                              vk::AccessFlagBits::eShaderRead};
    pass_ = context.device.createRenderPass({.attachmentCount = 1,
                                             .pAttachments = &attachment,
                                             .subpassCount = 1,
                                             .pSubpasses = &subpass,
                                             .dependencyCount = 1,
                                             .pDependencies = &beforeReading});
    target_ = context.device.createFramebuffer({.renderPass = *pass_,
                                                .attachmentCount = 1,
                                                .pAttachments = &*depths.image.view,
                                                .width = size,
                                                .height = size,
                                                .layers = 1});

    const vk::raii::ShaderModule code = context.shader(vertexCode);
    const vk::PipelineShaderStageCreateInfo stage{
        .stage = vk::ShaderStageFlagBits::eVertex, .module = *code, .pName = "main"};
    const vk::PipelineVertexInputStateCreateInfo input;
    const vk::PipelineInputAssemblyStateCreateInfo assembly{
        .topology = vk::PrimitiveTopology::eTriangleList};
    const vk::Viewport viewport{0, 0, size, size, 0, 1};
    const vk::Rect2D scissor{{0, 0}, depths.extent};
    const vk::PipelineViewportStateCreateInfo viewports{
        .viewportCount = 1, .pViewports = &viewport, .scissorCount = 1, .pScissors = &scissor};
    const vk::PipelineRasterizationStateCreateInfo raster{.lineWidth = 1};
    const vk::PipelineMultisampleStateCreateInfo samples;
    const vk::PipelineDepthStencilStateCreateInfo test{.depthTestEnable = VK_TRUE,
                                                       .depthWriteEnable = VK_TRUE,
                                                       .depthCompareOp = vk::CompareOp::eGreater};
    pipeline_ = context.device.createGraphicsPipeline(nullptr, {.stageCount = 1,
                                                                .pStages = &stage,
                                                                .pVertexInputState = &input,
                                                                .pInputAssemblyState = &assembly,
                                                                .pViewportState = &viewports,
                                                                .pRasterizationState = &raster,
                                                                .pMultisampleState = &samples,
                                                                .pDepthStencilState = &test,
                                                                .layout = layout.handle(),
                                                                .renderPass = *pass_});
}

void ShadowMap::begin(const vk::raii::CommandBuffer& commands) const {
    const vk::ClearValue farthest{};
    commands.beginRenderPass({.renderPass = *pass_,
                              .framebuffer = *target_,
                              .renderArea = {{0, 0}, depths.extent},
                              .clearValueCount = 1,
                              .pClearValues = &farthest},
                             vk::SubpassContents::eInline);
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *pipeline_);
}

} // namespace starfish
