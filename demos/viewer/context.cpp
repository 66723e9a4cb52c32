#include "context.hpp"

#include <algorithm>

namespace pqtess::viewer {
namespace {

constexpr vk::AccessFlags anyAccess =
    vk::AccessFlagBits::eMemoryRead | vk::AccessFlagBits::eMemoryWrite;

bool addIfOffered(std::vector<const char*>& extensions,
                  const std::vector<vk::ExtensionProperties>& offered, const char* name) {
    const bool found = std::ranges::any_of(
        offered, [&](const auto& entry) { return std::strcmp(entry.extensionName, name) == 0; });
    if (found)
        extensions.push_back(name);
    return found;
}

vk::raii::Instance openInstance(const vk::raii::Context& loader,
                                std::span<const char* const> wanted) {
    std::vector extensions(wanted.begin(), wanted.end());
    const bool portable = addIfOffered(extensions, loader.enumerateInstanceExtensionProperties(),
                                       "VK_KHR_portability_enumeration");
    const vk::ApplicationInfo application{.pApplicationName = "pqtess",
                                          .apiVersion = VK_API_VERSION_1_1};
    return loader.createInstance(
        {.flags = vk::InstanceCreateFlags(portable ? 1 : 0),
         .pApplicationInfo = &application,
         .enabledExtensionCount = static_cast<std::uint32_t>(extensions.size()),
         .ppEnabledExtensionNames = extensions.data()});
}

/// By name, since layers may reorder the devices of an instance that has a surface.
vk::raii::PhysicalDevice findPhysical(const vk::raii::Instance& instance, const DeviceInfo& info) {
    vk::raii::PhysicalDevices all(instance);
    for (std::size_t k = 0; k < all.size(); ++k)
        if (auto& device = all[(static_cast<std::size_t>(info.index) + k) % all.size()];
            device.getProperties().deviceName.data() == info.name)
            return std::move(device);
    throw Error(ErrorKind::Device, info.name + " is no longer offered");
}

/// The viewer needs none of them; the benchmark of the tessellation stage uses these if it can.
vk::PhysicalDeviceFeatures optionalFeatures(const vk::PhysicalDeviceFeatures& offered) {
    return {.fullDrawIndexUint32 = offered.fullDrawIndexUint32,
            .tessellationShader = offered.tessellationShader,
            .vertexPipelineStoresAndAtomics = offered.vertexPipelineStoresAndAtomics};
}

std::uint32_t drawingFamily(const vk::raii::PhysicalDevice& physical) {
    constexpr vk::QueueFlags both = vk::QueueFlagBits::eGraphics | vk::QueueFlagBits::eCompute;
    const auto families = physical.getQueueFamilyProperties();
    for (std::uint32_t family = 0; family < families.size(); ++family)
        if ((families[family].queueFlags & both) == both)
            return family;
    throw Error(ErrorKind::Device, "this Vulkan device cannot draw; choose another with --device");
}

vk::raii::Device openDevice(const Context& context, bool presents) {
    const auto offered = context.physical.enumerateDeviceExtensionProperties();
    std::vector<const char*> extensions;
    addIfOffered(extensions, offered, "VK_KHR_portability_subset");
    if (presents && !addIfOffered(extensions, offered, VK_KHR_SWAPCHAIN_EXTENSION_NAME))
        throw Error(ErrorKind::Device,
                    context.info.name + " cannot show a window; `pqtess render` draws to a file");
    const float priority = 1;
    const vk::DeviceQueueCreateInfo queue{
        .queueFamilyIndex = context.family, .queueCount = 1, .pQueuePriorities = &priority};
    return context.physical.createDevice(
        {.queueCreateInfoCount = 1,
         .pQueueCreateInfos = &queue,
         .enabledExtensionCount = static_cast<std::uint32_t>(extensions.size()),
         .ppEnabledExtensionNames = extensions.data(),
         .pEnabledFeatures = &context.features});
}

} // namespace

Context::Context(const std::string& request, std::span<const char* const> surfaceExtensions)
    : info(findDevice(request)), instance(openInstance(loader, surfaceExtensions)),
      physical(findPhysical(instance, info)), features(optionalFeatures(physical.getFeatures())),
      family(drawingFamily(physical)), device(openDevice(*this, !surfaceExtensions.empty())),
      queue(device.getQueue(family, 0)),
      commandPool(
          device.createCommandPool({.flags = vk::CommandPoolCreateFlagBits::eResetCommandBuffer,
                                    .queueFamilyIndex = family})),
      pipelineCache(device.createPipelineCache({})) {}

VulkanDevice Context::handles() const {
    return {*instance, *physical, *device, instance.getDispatcher()->vkGetInstanceProcAddr,
            *pipelineCache};
}

vk::raii::DeviceMemory Context::allocate(const vk::MemoryRequirements& needs, Memory memory) const {
    using Flag = vk::MemoryPropertyFlagBits;
    const vk::MemoryPropertyFlags required = memory == Memory::Host
                                                 ? Flag::eHostVisible | Flag::eHostCoherent
                                                 : vk::MemoryPropertyFlags();
    const vk::MemoryPropertyFlags best =
        required | (memory == Memory::Host ? Flag::eHostCached : Flag::eDeviceLocal);
    const vk::PhysicalDeviceMemoryProperties types = physical.getMemoryProperties();
    for (const vk::MemoryPropertyFlags flags : {best, required})
        for (std::uint32_t type = 0; type < types.memoryTypeCount; ++type)
            if ((needs.memoryTypeBits >> type & 1) != 0 &&
                (types.memoryTypes[type].propertyFlags & flags) == flags)
                return device.allocateMemory(
                    {.allocationSize = needs.size, .memoryTypeIndex = type});
    throw Error(ErrorKind::Device, "the Vulkan device has no suitable memory");
}

vk::raii::ShaderModule Context::shader(std::span<const std::uint32_t> code) const {
    return device.createShaderModule({.codeSize = code.size_bytes(), .pCode = code.data()});
}

vk::raii::CommandBuffer Context::makeCommands() const {
    return std::move(
        device.allocateCommandBuffers({.commandPool = *commandPool, .commandBufferCount = 1})[0]);
}

void Context::point(vk::DescriptorSet set, std::initializer_list<vk::Buffer> buffers) const {
    std::uint32_t binding = 0;
    for (const vk::Buffer buffer : buffers) {
        const vk::DescriptorBufferInfo range{buffer, 0, VK_WHOLE_SIZE};
        device.updateDescriptorSets(
            vk::WriteDescriptorSet{.dstSet = set,
                                   .dstBinding = binding++,
                                   .descriptorCount = 1,
                                   .descriptorType = vk::DescriptorType::eStorageBuffer,
                                   .pBufferInfo = &range},
            {});
    }
}

vk::raii::CommandBuffer Context::recorded(const Recorder& record) const {
    vk::raii::CommandBuffer commands = makeCommands();
    commands.begin({});
    fullBarrier(commands);
    record(commands);
    fullBarrier(commands);
    commands.end();
    return commands;
}

void Context::submitAndWait(const vk::raii::CommandBuffer& commands) const {
    queue.submit(vk::SubmitInfo{.commandBufferCount = 1, .pCommandBuffers = &*commands});
    queue.waitIdle();
}

void Context::readBack(
    std::span<std::byte> bytes,
    const std::function<void(const vk::raii::CommandBuffer&, vk::Buffer)>& copy) const {
    if (bytes.empty())
        return;
    const Buffer host(*this, bytes.size(), Memory::Host);
    runNow([&](const vk::raii::CommandBuffer& commands) { copy(commands, host.handle()); });
    std::memcpy(bytes.data(), host.data(), bytes.size());
}

Buffer::Buffer(const Context& context, vk::DeviceSize size, Memory memory) : size_(size) {
    using Usage = vk::BufferUsageFlagBits;
    buffer_ = context.device.createBuffer({.size = size,
                                           .usage = Usage::eStorageBuffer | Usage::eIndexBuffer |
                                                    Usage::eIndirectBuffer | Usage::eTransferSrc |
                                                    Usage::eTransferDst});
    memory_ = context.allocate(buffer_.getMemoryRequirements(), memory);
    buffer_.bindMemory(*memory_, 0);
    if (memory == Memory::Host)
        mapped_ = static_cast<std::byte*>(memory_.mapMemory(0, VK_WHOLE_SIZE));
}

void Buffer::assign(const Context& context, std::span<const std::byte> bytes) {
    if (size_ <= bytes.size())
        *this = Buffer(context, bytes.size() + 4096, Memory::Host);
    std::ranges::copy(bytes, mapped_);
}

Image::Image(const Context& context, vk::Extent2D size, vk::Format format,
             vk::ImageUsageFlags usage, vk::SampleCountFlagBits samples)
    : image(context.device.createImage({.imageType = vk::ImageType::e2D,
                                        .format = format,
                                        .extent = {size.width, size.height, 1},
                                        .mipLevels = 1,
                                        .arrayLayers = 1,
                                        .samples = samples,
                                        .usage = usage})) {
    memory = context.allocate(image.getMemoryRequirements(), Memory::Device);
    image.bindMemory(*memory, 0);
    const bool depth = static_cast<bool>(usage & vk::ImageUsageFlagBits::eDepthStencilAttachment);
    view = context.device.createImageView(
        {.image = *image,
         .viewType = vk::ImageViewType::e2D,
         .format = format,
         .subresourceRange = {depth ? vk::ImageAspectFlagBits::eDepth
                                    : vk::ImageAspectFlagBits::eColor,
                              0, 1, 0, 1}});
}

Layout::Layout(const Context& context, std::initializer_list<vk::DescriptorType> bindings,
               vk::ShaderStageFlags stages)
    : context_(context), stages_(stages) {
    std::vector<vk::DescriptorSetLayoutBinding> entries;
    std::vector<vk::DescriptorPoolSize> sizes;
    for (const vk::DescriptorType type : bindings) {
        entries.push_back({static_cast<std::uint32_t>(entries.size()), type, 1, stages});
        sizes.push_back({type, 2});
    }
    const auto count = static_cast<std::uint32_t>(entries.size());
    const vk::PushConstantRange constants{stages, 0, 128};
    setLayout_ = context.device.createDescriptorSetLayout(
        {.bindingCount = count, .pBindings = entries.data()});
    layout_ = context.device.createPipelineLayout({.setLayoutCount = 1,
                                                   .pSetLayouts = &*setLayout_,
                                                   .pushConstantRangeCount = 1,
                                                   .pPushConstantRanges = &constants});
    pool_ = context.device.createDescriptorPool(
        {.flags = vk::DescriptorPoolCreateFlagBits::eFreeDescriptorSet,
         .maxSets = 2,
         .poolSizeCount = count,
         .pPoolSizes = sizes.data()});
}

vk::raii::DescriptorSet Layout::makeSet() const {
    return std::move(context_.device.allocateDescriptorSets(
        {.descriptorPool = *pool_, .descriptorSetCount = 1, .pSetLayouts = &*setLayout_})[0]);
}

void fullBarrier(const vk::raii::CommandBuffer& commands) {
    using Stage = vk::PipelineStageFlagBits;
    commands.pipelineBarrier(
        Stage::eAllCommands, Stage::eAllCommands | Stage::eHost, {},
        vk::MemoryBarrier{.srcAccessMask = anyAccess,
                          .dstAccessMask = anyAccess | vk::AccessFlagBits::eHostRead},
        {}, {});
}

void changeLayout(const vk::raii::CommandBuffer& commands, vk::Image image, vk::ImageLayout from,
                  vk::ImageLayout to) {
    commands.pipelineBarrier(
        vk::PipelineStageFlagBits::eAllCommands, vk::PipelineStageFlagBits::eAllCommands, {}, {},
        {},
        vk::ImageMemoryBarrier{.srcAccessMask = anyAccess,
                               .dstAccessMask = anyAccess,
                               .oldLayout = from,
                               .newLayout = to,
                               .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                               .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                               .image = image,
                               .subresourceRange = {vk::ImageAspectFlagBits::eColor, 0, 1, 0, 1}});
}

void Context::point(vk::DescriptorSet set, std::uint32_t binding, vk::Sampler sampler,
                    vk::ImageView image) const {
    const vk::DescriptorImageInfo read{sampler, image, vk::ImageLayout::eShaderReadOnlyOptimal};
    device.updateDescriptorSets(
        vk::WriteDescriptorSet{.dstSet = set,
                               .dstBinding = binding,
                               .descriptorCount = 1,
                               .descriptorType = vk::DescriptorType::eCombinedImageSampler,
                               .pImageInfo = &read},
        {});
}

vk::raii::Pipeline Context::computePipeline(vk::PipelineLayout layout,
                                            std::span<const std::uint32_t> code) const {
    const vk::raii::ShaderModule compiled = shader(code);
    return {device, nullptr,
            vk::ComputePipelineCreateInfo{.stage = {.stage = vk::ShaderStageFlagBits::eCompute,
                                                    .module = *compiled,
                                                    .pName = "main"},
                                          .layout = layout}};
}

void Image::fill(const Context& context, vk::Extent2D size,
                 std::span<const std::byte> texels) const {
    Buffer staging;
    staging.assign(context, texels);
    context.runNow([&](const vk::raii::CommandBuffer& commands) {
        changeLayout(commands, *image, vk::ImageLayout::eUndefined,
                     vk::ImageLayout::eTransferDstOptimal);
        commands.copyBufferToImage(
            staging.handle(), *image, vk::ImageLayout::eTransferDstOptimal,
            vk::BufferImageCopy{.imageSubresource = colourLayer,
                                .imageExtent = {size.width, size.height, 1}});
        changeLayout(commands, *image, vk::ImageLayout::eTransferDstOptimal,
                     vk::ImageLayout::eShaderReadOnlyOptimal);
    });
}

} // namespace pqtess::viewer
