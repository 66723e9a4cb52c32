#include "canvas.hpp"
#include "encoding.hpp"
#include "paths.hpp"

#include <pqtess/io.hpp>

#include <fmt/format.h>

namespace pqtess::viewer {
namespace {

// Every device supports both for attachments.
constexpr vk::Format colourFormat = vk::Format::eR8G8B8A8Unorm;
constexpr vk::SampleCountFlagBits samples = vk::SampleCountFlagBits::e4;

constexpr std::uint32_t evenCount = 128; // In the stencil, with room to count both ways.

vk::Format depthFormatOf(const Context& context) {
    const auto features =
        context.physical.getFormatProperties(vk::Format::eD32SfloatS8Uint).optimalTilingFeatures;
    return features & vk::FormatFeatureFlagBits::eDepthStencilAttachment
               ? vk::Format::eD32SfloatS8Uint
               : vk::Format::eD24UnormS8Uint;
}

vk::raii::RenderPass makePass(const Context& context, vk::Format depthFormat) {
    using Load = vk::AttachmentLoadOp;
    using Store = vk::AttachmentStoreOp;
    const auto attachment = [](vk::Format format, vk::SampleCountFlagBits count, Load load,
                               Store store, vk::ImageLayout last) {
        return vk::AttachmentDescription{
            {},  format, count, load, store, load, Store::eDontCare, vk::ImageLayout::eUndefined,
            last};
    };
    const vk::AttachmentReference colour{0, vk::ImageLayout::eColorAttachmentOptimal};
    const vk::AttachmentReference depth{1, vk::ImageLayout::eDepthStencilAttachmentOptimal};
    const vk::AttachmentReference result{2, vk::ImageLayout::eColorAttachmentOptimal};
    const std::array attachments{
        attachment(colourFormat, samples, Load::eDontCare, Store::eDontCare, colour.layout),
        attachment(depthFormat, samples, Load::eClear, Store::eDontCare, depth.layout),
        attachment(colourFormat, vk::SampleCountFlagBits::e1, Load::eDontCare, Store::eStore,
                   vk::ImageLayout::eTransferSrcOptimal)};
    const vk::SubpassDescription subpass{.colorAttachmentCount = 1,
                                         .pColorAttachments = &colour,
                                         .pResolveAttachments = &result,
                                         .pDepthStencilAttachment = &depth};
    const vk::SubpassDependency toCopy{0,
                                       VK_SUBPASS_EXTERNAL,
                                       vk::PipelineStageFlagBits::eColorAttachmentOutput,
                                       vk::PipelineStageFlagBits::eTransfer,
                                       vk::AccessFlagBits::eColorAttachmentWrite,
                                       vk::AccessFlagBits::eTransferRead};
    return context.device.createRenderPass({.attachmentCount = 3,
                                            .pAttachments = attachments.data(),
                                            .subpassCount = 1,
                                            .pSubpasses = &subpass,
                                            .dependencyCount = 1,
                                            .pDependencies = &toCopy});
}

} // namespace

Canvas::Canvas(const Context& context)
    : context_(context), depthFormat_(depthFormatOf(context)),
      pass_(makePass(context, depthFormat_)) {}

void Canvas::resize(vk::Extent2D size) {
    if (size == size_)
        return;
    const vk::PhysicalDeviceLimits limits = context_.physical.getProperties().limits;
    if (size.width > limits.maxFramebufferWidth || size.height > limits.maxFramebufferHeight)
        throw Error(ErrorKind::Limit,
                    fmt::format("{} x {} pixels are past this device's limit of {} x {}",
                                size.width, size.height, limits.maxFramebufferWidth,
                                limits.maxFramebufferHeight));
    using Usage = vk::ImageUsageFlagBits;
    framebuffer_ = nullptr;
    images_.clear();
    images_.emplace_back(context_, size, colourFormat, Usage::eColorAttachment, samples);
    images_.emplace_back(context_, size, depthFormat_, Usage::eDepthStencilAttachment, samples);
    images_.emplace_back(context_, size, colourFormat,
                         Usage::eColorAttachment | Usage::eTransferSrc);
    const std::array views{*images_[0].view, *images_[1].view, *images_[2].view};
    framebuffer_ = context_.device.createFramebuffer({.renderPass = *pass_,
                                                      .attachmentCount = 3,
                                                      .pAttachments = views.data(),
                                                      .width = size.width,
                                                      .height = size.height,
                                                      .layers = 1});
    size_ = size;
}

vk::raii::Pipeline Canvas::makePipeline(const Layout& layout, const PipelineStyle& style) const {
    const std::array modules{context_.shader(style.vertexCode),
                             context_.shader(style.fragmentCode)};
    const std::array<vk::PipelineShaderStageCreateInfo, 2> stages{
        {{.stage = vk::ShaderStageFlagBits::eVertex, .module = *modules[0], .pName = "main"},
         {.stage = vk::ShaderStageFlagBits::eFragment, .module = *modules[1], .pName = "main"}}};
    const vk::PipelineVertexInputStateCreateInfo input;
    const vk::PipelineInputAssemblyStateCreateInfo assembly{.topology = style.topology};
    const vk::PipelineViewportStateCreateInfo viewport{.viewportCount = 1, .scissorCount = 1};
    const vk::PipelineRasterizationStateCreateInfo raster{.cullMode = style.cull,
                                                          .frontFace =
                                                              vk::FrontFace::eCounterClockwise,
                                                          .depthBiasEnable = style.pushedBack,
                                                          .depthBiasConstantFactor = -256,
                                                          .depthBiasSlopeFactor = -2,
                                                          .lineWidth = 1};
    const vk::PipelineMultisampleStateCreateInfo multisample{.rasterizationSamples = samples};
    const bool counts = style.caps == Caps::Counts;
    const auto stencil = [&](vk::StencilOp count) {
        return vk::StencilOpState{.passOp = counts ? count : vk::StencilOp::eKeep,
                                  .compareOp = counts ? vk::CompareOp::eAlways
                                               : style.caps == Caps::Fills
                                                   ? vk::CompareOp::eLess
                                                   : vk::CompareOp::eGreaterOrEqual,
                                  .compareMask = 255,
                                  .writeMask = 255,
                                  .reference = evenCount};
    };
    const vk::PipelineDepthStencilStateCreateInfo depth{
        .depthTestEnable = style.testsDepth,
        .depthWriteEnable = style.opaque,
        .depthCompareOp = vk::CompareOp::eGreaterOrEqual,
        .stencilTestEnable = VK_TRUE,
        .front = stencil(vk::StencilOp::eDecrementAndWrap),
        .back = stencil(vk::StencilOp::eIncrementAndWrap)};
    const vk::PipelineColorBlendAttachmentState blending{
        .blendEnable = !style.opaque,
        .srcColorBlendFactor = vk::BlendFactor::eSrcAlpha,
        .dstColorBlendFactor = vk::BlendFactor::eOneMinusSrcAlpha,
        .srcAlphaBlendFactor = vk::BlendFactor::eOne,
        .dstAlphaBlendFactor = vk::BlendFactor::eOneMinusSrcAlpha,
        .colorWriteMask = vk::ColorComponentFlags(counts ? 0 : 0xF)};
    const vk::PipelineColorBlendStateCreateInfo blend{.attachmentCount = 1,
                                                      .pAttachments = &blending};
    const std::array changing{vk::DynamicState::eViewport, vk::DynamicState::eScissor};
    const vk::PipelineDynamicStateCreateInfo dynamic{.dynamicStateCount = 2,
                                                     .pDynamicStates = changing.data()};
    return {context_.device, nullptr,
            vk::GraphicsPipelineCreateInfo{.stageCount = 2,
                                           .pStages = stages.data(),
                                           .pVertexInputState = &input,
                                           .pInputAssemblyState = &assembly,
                                           .pViewportState = &viewport,
                                           .pRasterizationState = &raster,
                                           .pMultisampleState = &multisample,
                                           .pDepthStencilState = &depth,
                                           .pColorBlendState = &blend,
                                           .pDynamicState = &dynamic,
                                           .layout = layout.handle(),
                                           .renderPass = *pass_}};
}

void Canvas::begin(const vk::raii::CommandBuffer& commands) const {
    std::array<vk::ClearValue, 2> clear{};
    clear[1].depthStencil = vk::ClearDepthStencilValue{0, evenCount};
    const vk::Rect2D all{{0, 0}, size_};
    commands.beginRenderPass({.renderPass = *pass_,
                              .framebuffer = *framebuffer_,
                              .renderArea = all,
                              .clearValueCount = 2,
                              .pClearValues = clear.data()},
                             vk::SubpassContents::eInline);
    commands.setViewport(0, vk::Viewport{0, 0, static_cast<float>(size_.width),
                                         static_cast<float>(size_.height), 0, 1});
    commands.setScissor(0, all);
}

void Canvas::savePicture(const std::filesystem::path& path) const {
    std::string extension = nameOfPath(path.extension());
    std::ranges::transform(extension, extension.begin(),
                           [](unsigned char c) { return std::tolower(c); });
    const bool isJpeg = extension == ".jpg" || extension == ".jpeg";
    if (!isJpeg && extension != ".png" && !extension.empty())
        throw Error(
            ErrorKind::Input,
            fmt::format("cannot write {}: a picture is a .png or a .jpg file", nameOfPath(path)));
    const std::size_t count = std::size_t{size_.width} * size_.height;
    std::vector<std::byte> pixels(4 * count);
    context_.readBack(pixels, [&](const vk::raii::CommandBuffer& commands, vk::Buffer to) {
        commands.copyImageToBuffer(
            result(), vk::ImageLayout::eTransferSrcOptimal, to,
            vk::BufferImageCopy{.imageSubresource = colourLayer,
                                .imageExtent = {size_.width, size_.height, 1}});
    });
    for (std::size_t k = 0; k < count; ++k)
        std::memmove(&pixels[3 * k], &pixels[4 * k], 3);
    saveBytes(encodePicture(pixels, static_cast<int>(size_.width), static_cast<int>(size_.height),
                            isJpeg),
              path);
}

} // namespace pqtess::viewer
