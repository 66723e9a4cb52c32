// A stand-in for the Vulkan loader that passes everything on to the real one, but for the fault
// that PQTESS_FAULT names. Tests put it first on the library path. Leaks are the validation layer's
// to see.

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>
#include <string_view>
#include <utility>

namespace {

bool faultIs(std::string_view name) {
    const char* fault = std::getenv("PQTESS_FAULT");
    return fault != nullptr && fault == name;
}

PFN_vkGetDeviceProcAddr realDeviceProcAddr;
PFN_vkCreateInstance realCreateInstance;
PFN_vkAllocateMemory realAllocate;
PFN_vkWaitForFences realWait;
PFN_vkCreateComputePipelines realCompile;
PFN_vkCreateShaderModule realCreateModule;
PFN_vkCmdPipelineBarrier realBarrier;
PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR realCapabilities;
PFN_vkGetPhysicalDeviceSurfaceSupportKHR realSupport;
PFN_vkAcquireNextImageKHR realAcquire;
PFN_vkQueuePresentKHR realPresent;
PFN_vkCreateSwapchainKHR realCreateSwapchain;

VkResult createInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* host,
                        VkInstance* instance) {
    return faultIs("old-loader") && info->enabledExtensionCount > 0
               ? VK_ERROR_EXTENSION_NOT_PRESENT
               : realCreateInstance(info, host, instance);
}

VkResult allocate(VkDevice device, const VkMemoryAllocateInfo* info,
                  const VkAllocationCallbacks* host, VkDeviceMemory* memory) {
    if (faultIs("no-memory") || (faultIs("little-memory") && info->allocationSize > 1 << 20))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    return realAllocate(device, info, host, memory);
}

VkResult wait(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
              uint64_t timeout) {
    static int calls = 0;
    const VkResult result = realWait(device, count, fences, all, timeout);
    if (faultIs("crash"))
        std::abort();
    return faultIs("lost-device") && ++calls > 1 ? VK_ERROR_DEVICE_LOST : result;
}

VkResult compile(VkDevice device, VkPipelineCache cache, uint32_t count,
                 const VkComputePipelineCreateInfo* infos, const VkAllocationCallbacks* host,
                 VkPipeline* pipelines) {
    return faultIs("no-pipeline") ? VK_ERROR_UNKNOWN
                                  : realCompile(device, cache, count, infos, host, pipelines);
}

std::string contentOf(const char* file) {
    std::ostringstream bytes;
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    return bytes.str();
}

/// As a driver that compiles one shader wrongly: it takes wrong.spv for right.spv.
VkResult createModule(VkDevice device, const VkShaderModuleCreateInfo* info,
                      const VkAllocationCallbacks* host, VkShaderModule* module) {
    VkShaderModuleCreateInfo taken = *info;
    const std::string wrong = contentOf("wrong.spv");
    if (faultIs("wrong-shader") && std::string_view(reinterpret_cast<const char*>(info->pCode),
                                                    info->codeSize) == contentOf("right.spv")) {
        taken.codeSize = wrong.size();
        taken.pCode = reinterpret_cast<const uint32_t*>(wrong.data());
    }
    return realCreateModule(device, &taken, host, module);
}

template <class... Arguments>
void barrier(Arguments... arguments) {
    if (!faultIs("no-barriers"))
        realBarrier(arguments...);
}

VkResult capabilities(VkPhysicalDevice device, VkSurfaceKHR surface,
                      VkSurfaceCapabilitiesKHR* out) {
    static int calls = 0;
    const VkResult result = realCapabilities(device, surface, out);
    if (faultIs("zero-size") && ++calls % 4 < 2)
        out->currentExtent = out->minImageExtent = out->maxImageExtent = {0, 0};
    if (faultIs("no-copies"))
        out->supportedUsageFlags = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    return result;
}

VkResult support(VkPhysicalDevice device, uint32_t family, VkSurfaceKHR surface,
                 VkBool32* supported) {
    static int calls = 0;
    const VkResult result = realSupport(device, family, surface, supported);
    *supported = faultIs("first-cannot-present") && ++calls == 1 ? VK_FALSE : *supported;
    return result;
}

/// As on a real driver, a swapchain that is out of date stays so.
bool outOfDate = false;
int swapchainCalls = 0;

bool goesOutOfDate() {
    outOfDate = outOfDate || (faultIs("out-of-date") && ++swapchainCalls % 3 == 0);
    return outOfDate;
}

VkResult createSwapchain(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                         const VkAllocationCallbacks* host, VkSwapchainKHR* swapchain) {
    if (std::exchange(outOfDate, false))
        std::fputs("renewed\n", stderr);
    swapchainCalls += swapchainCalls / 3 % 2; // So that acquiring and presenting both get to fail.
    return realCreateSwapchain(device, info, host, swapchain);
}

template <class... Arguments>
VkResult acquire(Arguments... arguments) {
    return goesOutOfDate() ? VK_ERROR_OUT_OF_DATE_KHR : realAcquire(arguments...);
}

VkResult present(VkQueue queue, const VkPresentInfoKHR* info) {
    const VkResult result = realPresent(queue, info);
    return goesOutOfDate() ? VK_ERROR_OUT_OF_DATE_KHR : result;
}

PFN_vkVoidFunction deviceProcAddr(VkDevice device, const char* name);

PFN_vkVoidFunction intercept(const char* name, PFN_vkVoidFunction found) {
    const auto swap = [&]<class Function>(const char* wanted, Function& real, Function ours) {
        if (found != nullptr && std::strcmp(name, wanted) == 0) {
            real = reinterpret_cast<Function>(found);
            found = reinterpret_cast<PFN_vkVoidFunction>(ours);
        }
    };
    swap("vkGetDeviceProcAddr", realDeviceProcAddr, &deviceProcAddr);
    swap("vkCreateInstance", realCreateInstance, &createInstance);
    swap("vkAllocateMemory", realAllocate, &allocate);
    swap("vkCmdPipelineBarrier", realBarrier, PFN_vkCmdPipelineBarrier{&barrier});
    swap("vkWaitForFences", realWait, &wait);
    swap("vkCreateShaderModule", realCreateModule, &createModule);
    swap("vkCreateComputePipelines", realCompile, &compile);
    swap("vkGetPhysicalDeviceSurfaceCapabilitiesKHR", realCapabilities, &capabilities);
    swap("vkGetPhysicalDeviceSurfaceSupportKHR", realSupport, &support);
    swap("vkCreateSwapchainKHR", realCreateSwapchain, &createSwapchain);
    swap("vkAcquireNextImageKHR", realAcquire, PFN_vkAcquireNextImageKHR{&acquire});
    swap("vkQueuePresentKHR", realPresent, &present);
    return found;
}

PFN_vkVoidFunction deviceProcAddr(VkDevice device, const char* name) {
    return intercept(name, realDeviceProcAddr(device, name));
}

} // namespace

extern "C" PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char* name) {
    static const auto real = reinterpret_cast<PFN_vkGetInstanceProcAddr>(
        dlsym(dlopen(PQTESS_REAL_LOADER, RTLD_NOW), "vkGetInstanceProcAddr"));
    if (std::strcmp(name, "vkGetInstanceProcAddr") == 0)
        return reinterpret_cast<PFN_vkVoidFunction>(&vkGetInstanceProcAddr);
    return intercept(name, real(instance, name));
}
