#include "vulkan/gpu.hpp"

#include "support/fail.hpp"
#include "support/text.hpp"
#include "vulkan/loader.hpp"

namespace pqtess {
namespace {

bool offers(const std::vector<vk::ExtensionProperties>& extensions, std::string_view name) {
    return std::any_of(extensions.begin(), extensions.end(),
                       [&](const vk::ExtensionProperties& extension) {
                           return extension.extensionName.data() == name;
                       });
}

bool importsHostMemory(const vk::raii::PhysicalDevice& physical) {
    return environment("PQTESS_VULKAN_FLOORS").empty() &&
           physical.getProperties().apiVersion >= VK_API_VERSION_1_1 &&
           offers(physical.enumerateDeviceExtensionProperties(),
                  VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME);
}

bool offersStatistics(const vk::raii::PhysicalDevice& physical) {
    return physical.getProperties().apiVersion >= VK_API_VERSION_1_1 &&
           offers(physical.enumerateDeviceExtensionProperties(),
                  VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME);
}

vk::raii::Device openDevice(const vk::raii::PhysicalDevice& physical, std::uint32_t family,
                            bool withStatistics) {
    const float priority = 1;
    const vk::DeviceQueueCreateInfo queue{
        .queueFamilyIndex = family, .queueCount = 1, .pQueuePriorities = &priority};
    std::vector<const char*> extensions;
    if (const char* subset = "VK_KHR_portability_subset";
        offers(physical.enumerateDeviceExtensionProperties(), subset))
        extensions.push_back(subset);
    if (importsHostMemory(physical))
        extensions.push_back(VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME);
    const vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics{
        .pipelineExecutableInfo = VK_TRUE};
    if (withStatistics)
        extensions.push_back(VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME);
    return {physical, vk::DeviceCreateInfo{.pNext = withStatistics ? &statistics : nullptr,
                                           .queueCreateInfoCount = 1,
                                           .pQueueCreateInfos = &queue,
                                           .enabledExtensionCount =
                                               static_cast<std::uint32_t>(extensions.size()),
                                           .ppEnabledExtensionNames = extensions.data()}};
}

} // namespace

Gpu::Gpu(std::string_view request, bool withStatistics)
    : instance_(makeInstance(vk::raii::Context(systemLoader()))),
      info_(chooseDevice(describeDevices(instance_), request)),
      physical_(std::move(
          vk::raii::PhysicalDevices(instance_).at(static_cast<std::size_t>(info_.index)))),
      hasStatistics_(withStatistics && offersStatistics(physical_)),
      family_(computeFamily(physical_).value_or(0)),
      device_(openDevice(physical_, family_, hasStatistics_)) {}

Gpu::Gpu(PFN_vkGetInstanceProcAddr loader, VkInstance instance, VkPhysicalDevice physical,
         VkDevice device)
    : instance_(vk::raii::Context(loader), instance), physical_(instance_, physical),
      device_(physical_, device), borrowed_(true) {}

Gpu::~Gpu() {
    if (borrowed_) {
        device_.release();
        instance_.release();
    }
}

vk::PhysicalDeviceProperties Gpu::findProperties() const {
    vk::PhysicalDeviceProperties properties = physical_.getProperties();
    if (!environment("PQTESS_VULKAN_FLOORS").empty()) {
        properties.limits.maxStorageBufferRange = 1U << 27;
        properties.limits.maxPerStageDescriptorStorageBuffers = 4;
        properties.limits.maxDrawIndexedIndexValue = (1U << 24) - 1;
        properties.limits.timestampComputeAndGraphics = VK_FALSE;
    }
    return properties;
}

std::uint32_t Gpu::windows() const {
    const vk::PhysicalDeviceLimits limits = properties().limits;
    const std::uint32_t windows =
        std::min(limits.maxPerStageDescriptorStorageBuffers - 3, gpu::mostWindows);
    return windows * windowBytes > limits.maxStorageBufferRange ? windows : 1;
}

vk::DeviceSize Gpu::mostBytesInWindows() const {
    return std::max<vk::DeviceSize>(windows() * windowBytes,
                                    properties().limits.maxStorageBufferRange);
}

bool Gpu::sharesMemory() const {
    return environment("PQTESS_VULKAN_STAGED").empty() &&
           chooseMemoryType(physical_.getMemoryProperties(), ~0U, MemoryUse::Shared);
}

vk::DeviceSize Gpu::importAlignment() const {
    using Host = vk::PhysicalDeviceExternalMemoryHostPropertiesEXT;
    if (borrowed_ || !importsHostMemory(physical_))
        return 0;
    return physical_.getProperties2<vk::PhysicalDeviceProperties2, Host>()
        .get<Host>()
        .minImportedHostPointerAlignment;
}

bool Gpu::isSoftware() const {
    return environment("PQTESS_VULKAN_STAGED").empty() &&
           physical_.getProperties().deviceType == vk::PhysicalDeviceType::eCpu;
}

Buffer::Buffer(const Gpu& gpu, vk::DeviceSize size, MemoryUse use, vk::BufferUsageFlags usage)
    : gpu_(&gpu), size_(size) {
    using Usage = vk::BufferUsageFlagBits;
    buffer_ =
        gpu.device().createBuffer({.size = size,
                                   .usage = usage | Usage::eStorageBuffer | Usage::eIndirectBuffer |
                                            Usage::eTransferSrc | Usage::eTransferDst});
    const vk::MemoryRequirements needs = buffer_.getMemoryRequirements();
    const vk::PhysicalDeviceMemoryProperties memory = gpu.physical().getMemoryProperties();
    auto type = chooseMemoryType(memory, needs.memoryTypeBits, use);
    if (!type)
        type = chooseMemoryType(memory, needs.memoryTypeBits, MemoryUse::Readback);
    if (!type)
        fail(ErrorKind::Device, "the Vulkan device has no memory that suits a storage buffer");
    const vk::MemoryAllocateFlagsInfo addressable{.flags =
                                                      vk::MemoryAllocateFlagBits::eDeviceAddress};
    memory_ = gpu.device().allocateMemory(
        {.pNext = usage & Usage::eShaderDeviceAddress ? &addressable : nullptr,
         .allocationSize = needs.size,
         .memoryTypeIndex = *type});
    buffer_.bindMemory(*memory_, 0);
    if (use != MemoryUse::Device)
        mapped_ = static_cast<std::byte*>(memory_.mapMemory(0, VK_WHOLE_SIZE));
}

vk::DescriptorBufferInfo Buffer::whole() const {
    return {handle(), 0,
            std::min<vk::DeviceSize>(size_, gpu_->properties().limits.maxStorageBufferRange)};
}

void Buffer::write(std::span<const std::byte> bytes, vk::DeviceSize offset) const {
    std::ranges::copy(bytes, mapped_ + offset);
    flush();
}

void Buffer::flush() const {
    gpu_->device().flushMappedMemoryRanges(
        vk::MappedMemoryRange{.memory = *memory_, .size = VK_WHOLE_SIZE});
}

const std::byte* Buffer::read() const {
    gpu_->device().invalidateMappedMemoryRanges(
        vk::MappedMemoryRange{.memory = *memory_, .size = VK_WHOLE_SIZE});
    return mapped_;
}

void MirroredBuffer::reserve(const Gpu& gpu, vk::DeviceSize size, vk::DeviceSize hostSize,
                             MemoryUse hostUse) {
    const bool shared = gpu.sharesMemory();
    const auto grow = [&](Buffer& buffer, vk::DeviceSize wanted, MemoryUse use) {
        if (buffer.size() > 0 && buffer.size() >= wanted)
            return;
        buffer = {}; // First, so that the old and the new never take memory at once.
        buffer = Buffer(gpu, wanted + wanted / 16 + 256, use);
    };
    grow(device_, size, shared ? MemoryUse::Shared : MemoryUse::Device);
    if (!shared)
        grow(mirror_, hostSize, hostUse);
}

void MirroredBuffer::upload(const vk::raii::CommandBuffer& commands,
                            std::span<const std::byte> bytes, vk::DeviceSize offset) const {
    onHost().write(bytes, offset);
    recordUpload(commands, bytes.size(), offset);
}

void MirroredBuffer::recordUpload(const vk::raii::CommandBuffer& commands, vk::DeviceSize size,
                                  vk::DeviceSize offset) const {
    if (mirror_.size() > 0 && size > 0)
        commands.copyBuffer(mirror_.handle(), device_.handle(),
                            vk::BufferCopy{offset, offset, size});
}

void MirroredBuffer::recordReadback(const vk::raii::CommandBuffer& commands,
                                    vk::DeviceSize size) const {
    if (mirror_.size() > 0 && size > 0)
        commands.copyBuffer(device_.handle(), mirror_.handle(), vk::BufferCopy{.size = size});
}

} // namespace pqtess
