#include "renderer.hpp"

#include "embed_shaders.hpp"

#include <pqtess/device.hpp>
#include <pqtess/mesh.hpp>

#include <algorithm>

namespace {

constexpr vk::Format format = vk::Format::eR8G8B8A8Unorm;
constexpr std::size_t pixelCount = std::size_t{Renderer::size.width} * Renderer::size.height;

/// 1 if the extension is there, else 0.
std::uint32_t countOf(const std::vector<vk::ExtensionProperties>& offered, std::string_view name) {
    return std::ranges::any_of(
               offered,
               [&](const auto& extension) { return extension.extensionName.data() == name; })
               ? 1
               : 0;
}

} // namespace

Renderer::Renderer() {
    openDevice();
    makeTarget();
    makePipeline();
}

void Renderer::openDevice() {
    // MoltenVK is hidden without the first of these, and requires the second.
    const char* enumeration = "VK_KHR_portability_enumeration";
    const char* subset = "VK_KHR_portability_subset";
    const std::uint32_t portable =
        countOf(loader.enumerateInstanceExtensionProperties(), enumeration);
    const vk::ApplicationInfo application{.apiVersion = VK_API_VERSION_1_1};
    instance = loader.createInstance({.flags = vk::InstanceCreateFlags(portable),
                                      .pApplicationInfo = &application,
                                      .enabledExtensionCount = portable,
                                      .ppEnabledExtensionNames = &enumeration});
    physical = instance.enumeratePhysicalDevices().at(
        static_cast<std::size_t>(pqtess::findDevice().index));

    constexpr vk::QueueFlags both = vk::QueueFlagBits::eGraphics | vk::QueueFlagBits::eCompute;
    std::uint32_t family = 0;
    while ((physical.getQueueFamilyProperties().at(family).queueFlags & both) != both)
        ++family;
    const float priority = 1;
    const vk::DeviceQueueCreateInfo queues{
        .queueFamilyIndex = family, .queueCount = 1, .pQueuePriorities = &priority};
    device = physical.createDevice(
        {.queueCreateInfoCount = 1,
         .pQueueCreateInfos = &queues,
         .enabledExtensionCount = countOf(physical.enumerateDeviceExtensionProperties(), subset),
         .ppEnabledExtensionNames = &subset});
    queue_ = device.getQueue(family, 0);
    pool_ = device.createCommandPool(
        {.flags = vk::CommandPoolCreateFlagBits::eResetCommandBuffer, .queueFamilyIndex = family});
    commands_ = device.allocateCommandBuffers(
        {.commandPool = *pool_, .commandBufferCount = framesInFlight});
    for (std::uint32_t frame = 0; frame < framesInFlight; ++frame)
        fences_.push_back(device.createFence({.flags = vk::FenceCreateFlagBits::eSignaled}));
}

vk::DeviceMemory Renderer::allocate(const vk::MemoryRequirements& needs,
                                    vk::MemoryPropertyFlags flags) {
    const vk::PhysicalDeviceMemoryProperties memory = physical.getMemoryProperties();
    std::uint32_t type = 0;
    while ((needs.memoryTypeBits >> type & 1) == 0 ||
           (memory.memoryTypes.at(type).propertyFlags & flags) != flags)
        ++type;
    return *memories_.emplace_back(
        device.allocateMemory({.allocationSize = needs.size, .memoryTypeIndex = type}));
}

void Renderer::makeTarget() {
    image_ = device.createImage(
        {.imageType = vk::ImageType::e2D,
         .format = format,
         .extent = {size.width, size.height, 1},
         .mipLevels = 1,
         .arrayLayers = 1,
         .usage = vk::ImageUsageFlagBits::eColorAttachment | vk::ImageUsageFlagBits::eTransferSrc});
    image_.bindMemory(allocate(image_.getMemoryRequirements(), {}), 0);
    view_ =
        device.createImageView({.image = *image_,
                                .viewType = vk::ImageViewType::e2D,
                                .format = format,
                                .subresourceRange = {vk::ImageAspectFlagBits::eColor, 0, 1, 0, 1}});
    pixels_ = device.createBuffer(
        {.size = 4 * pixelCount, .usage = vk::BufferUsageFlagBits::eTransferDst});
    pixels_.bindMemory(
        allocate(pixels_.getMemoryRequirements(), vk::MemoryPropertyFlagBits::eHostVisible |
                                                      vk::MemoryPropertyFlagBits::eHostCoherent),
        0);

    const vk::AttachmentDescription attachment{.format = format,
                                               .loadOp = vk::AttachmentLoadOp::eClear,
                                               .stencilLoadOp = vk::AttachmentLoadOp::eDontCare,
                                               .finalLayout = vk::ImageLayout::eTransferSrcOptimal};
    const vk::AttachmentReference colour{0, vk::ImageLayout::eColorAttachmentOptimal};
    const vk::SubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &colour};
    // Each frame's drawing comes after the last one's copy, and before its own.
    constexpr auto drawing = vk::PipelineStageFlagBits::eColorAttachmentOutput,
                   copying = vk::PipelineStageFlagBits::eTransfer;
    constexpr vk::AccessFlags drawn = vk::AccessFlagBits::eColorAttachmentWrite;
    constexpr vk::AccessFlags copied =
        vk::AccessFlagBits::eTransferRead | vk::AccessFlagBits::eTransferWrite;
    const std::array<vk::SubpassDependency, 2> order{
        {{VK_SUBPASS_EXTERNAL, 0, copying, drawing, copied, drawn},
         {0, VK_SUBPASS_EXTERNAL, drawing, copying, drawn, copied}}};
    pass_ = device.createRenderPass({.attachmentCount = 1,
                                     .pAttachments = &attachment,
                                     .subpassCount = 1,
                                     .pSubpasses = &subpass,
                                     .dependencyCount = 2,
                                     .pDependencies = order.data()});
    target_ = device.createFramebuffer({.renderPass = *pass_,
                                        .attachmentCount = 1,
                                        .pAttachments = &*view_,
                                        .width = size.width,
                                        .height = size.height,
                                        .layers = 1});
}

void Renderer::makePipeline() {
    using pqtess::spirv::embed_frag, pqtess::spirv::embed_vert;
    const auto vertexCode =
        device.createShaderModule({.codeSize = sizeof(embed_vert), .pCode = embed_vert});
    const auto fragmentCode =
        device.createShaderModule({.codeSize = sizeof(embed_frag), .pCode = embed_frag});
    const std::array<vk::PipelineShaderStageCreateInfo, 2> stages{
        {{.stage = vk::ShaderStageFlagBits::eVertex, .module = *vertexCode, .pName = "main"},
         {.stage = vk::ShaderStageFlagBits::eFragment, .module = *fragmentCode, .pName = "main"}}};
    const vk::VertexInputBindingDescription binding{.stride = sizeof(pqtess::Vertex)};
    const std::array<vk::VertexInputAttributeDescription, 2> attributes{
        {{0, 0, vk::Format::eR32G32B32Sfloat, offsetof(pqtess::Vertex, position)},
         {1, 0, vk::Format::eR32G32B32Sfloat, offsetof(pqtess::Vertex, normal)}}};
    const vk::PipelineVertexInputStateCreateInfo input{.vertexBindingDescriptionCount = 1,
                                                       .pVertexBindingDescriptions = &binding,
                                                       .vertexAttributeDescriptionCount = 2,
                                                       .pVertexAttributeDescriptions =
                                                           attributes.data()};
    const vk::PipelineInputAssemblyStateCreateInfo assembly{
        .topology = vk::PrimitiveTopology::eTriangleList};
    const vk::Viewport viewport{0, 0, size.width, size.height, 0, 1};
    const vk::Rect2D scissor{{0, 0}, size};
    const vk::PipelineViewportStateCreateInfo viewports{
        .viewportCount = 1, .pViewports = &viewport, .scissorCount = 1, .pScissors = &scissor};
    // Culling stands in for a depth buffer, which a single dome does not need.
    const vk::PipelineRasterizationStateCreateInfo raster{.cullMode = vk::CullModeFlagBits::eBack,
                                                          .lineWidth = 1};
    const vk::PipelineMultisampleStateCreateInfo samples;
    const vk::PipelineColorBlendAttachmentState opaque{.colorWriteMask =
                                                           vk::ColorComponentFlags(15)};
    const vk::PipelineColorBlendStateCreateInfo blend{.attachmentCount = 1,
                                                      .pAttachments = &opaque};
    const vk::PushConstantRange constants{vk::ShaderStageFlagBits::eVertex, 0, sizeof(glm::mat4)};
    layout_ = device.createPipelineLayout(
        {.pushConstantRangeCount = 1, .pPushConstantRanges = &constants});
    pipeline_ = device.createGraphicsPipeline(nullptr, {.stageCount = 2,
                                                        .pStages = stages.data(),
                                                        .pVertexInputState = &input,
                                                        .pInputAssemblyState = &assembly,
                                                        .pViewportState = &viewports,
                                                        .pRasterizationState = &raster,
                                                        .pMultisampleState = &samples,
                                                        .pColorBlendState = &blend,
                                                        .layout = *layout_,
                                                        .renderPass = *pass_});
}

const vk::raii::CommandBuffer& Renderer::beginFrame(std::uint32_t frame) const {
    static_cast<void>(device.waitForFences(*fences_[frame], VK_TRUE, UINT64_MAX)); // Errors throw.
    device.resetFences(*fences_[frame]);
    commands_[frame].begin({});
    return commands_[frame];
}

void Renderer::beginPass(const vk::raii::CommandBuffer& commands,
                         const glm::mat4& viewProjection) const {
    const vk::ClearValue black{};
    commands.beginRenderPass({.renderPass = *pass_,
                              .framebuffer = *target_,
                              .renderArea = {{0, 0}, size},
                              .clearValueCount = 1,
                              .pClearValues = &black},
                             vk::SubpassContents::eInline);
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *pipeline_);
    commands.pushConstants<glm::mat4>(*layout_, vk::ShaderStageFlagBits::eVertex, 0,
                                      viewProjection);
}

void Renderer::endFrame(std::uint32_t frame) const {
    const vk::raii::CommandBuffer& commands = commands_[frame];
    commands.endRenderPass();
    commands.copyImageToBuffer(
        *image_, vk::ImageLayout::eTransferSrcOptimal, *pixels_,
        vk::BufferImageCopy{.imageSubresource = {vk::ImageAspectFlagBits::eColor, 0, 0, 1},
                            .imageExtent = {size.width, size.height, 1}});
    commands.pipelineBarrier(
        vk::PipelineStageFlagBits::eTransfer,
        vk::PipelineStageFlagBits::eHost | vk::PipelineStageFlagBits::eTransfer, {},
        vk::MemoryBarrier{.srcAccessMask = vk::AccessFlagBits::eTransferWrite,
                          .dstAccessMask =
                              vk::AccessFlagBits::eHostRead | vk::AccessFlagBits::eTransferWrite},
        {}, {});
    commands.end();
    queue_.submit(vk::SubmitInfo{.commandBufferCount = 1, .pCommandBuffers = &*commands},
                  *fences_[frame]);
}

std::string Renderer::picture() const {
    std::string file =
        "P6 " + std::to_string(size.width) + " " + std::to_string(size.height) + " 255\n";
    const auto* bytes = static_cast<const char*>(memories_.back().mapMemory(0, VK_WHOLE_SIZE));
    for (std::size_t pixel = 0; pixel < pixelCount; ++pixel)
        file.append(bytes + 4 * pixel, 3);
    memories_.back().unmapMemory();
    return file;
}
