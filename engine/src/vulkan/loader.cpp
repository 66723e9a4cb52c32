#include "vulkan/loader.hpp"

#include "support/fail.hpp"
#include "vulkan/choice.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace pqtess {
namespace {

[[noreturn]] void failWithoutDriver(std::string_view cause) {
    fail(ErrorKind::Device,
         "{}. Install your GPU's Vulkan driver or, on Debian and Ubuntu, the packages libvulkan1 "
         "and "
         "mesa-vulkan-drivers. The cpu back end needs neither",
         cause);
}

PFN_vkGetInstanceProcAddr openLoader() {
#ifdef _WIN32
    if (HMODULE library = LoadLibraryA("vulkan-1.dll"))
        return reinterpret_cast<PFN_vkGetInstanceProcAddr>(
            reinterpret_cast<PFN_vkVoidFunction>(GetProcAddress(library, "vkGetInstanceProcAddr")));
#else
    // On macOS a bare name finds neither the SDK nor Homebrew.
    std::vector<std::string> names{"libvulkan.so.1", "libvulkan.1.dylib"};
    if (const char* sdk = std::getenv("VULKAN_SDK"))
        names.push_back(std::string(sdk) + "/lib/libvulkan.1.dylib");
    names.insert(names.end(), {"/usr/local/lib/libvulkan.1.dylib",
                               "/opt/homebrew/lib/libvulkan.1.dylib", "libMoltenVK.dylib"});
    for (const std::string& name : names)
        if (void* library = dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL))
            return reinterpret_cast<PFN_vkGetInstanceProcAddr>(
                dlsym(library, "vkGetInstanceProcAddr"));
#endif
    return nullptr;
}

DeviceType typeOf(vk::PhysicalDeviceType type) {
    switch (type) {
    case vk::PhysicalDeviceType::eDiscreteGpu:
        return DeviceType::Discrete;
    case vk::PhysicalDeviceType::eIntegratedGpu:
        return DeviceType::Integrated;
    case vk::PhysicalDeviceType::eVirtualGpu:
        return DeviceType::Virtual;
    case vk::PhysicalDeviceType::eCpu:
        return DeviceType::Software;
    default:
        return DeviceType::Other;
    }
}

std::string driverOf(const vk::raii::PhysicalDevice& device) {
    const vk::PhysicalDeviceProperties properties = device.getProperties();
    if (properties.apiVersion < VK_API_VERSION_1_2)
        return fmt::format("driver {:#x}", properties.driverVersion);
    const auto chain =
        device.getProperties2<vk::PhysicalDeviceProperties2, vk::PhysicalDeviceDriverProperties>();
    const auto& driver = chain.get<vk::PhysicalDeviceDriverProperties>();
    const std::string info = driver.driverInfo.data();
    return driver.driverName.data() + (info.empty() ? "" : " " + info);
}

} // namespace

void failOnDevice(const vk::SystemError& error) {
    switch (static_cast<vk::Result>(error.code().value())) {
    case vk::Result::eErrorDeviceLost:
        fail(ErrorKind::Device, "the Vulkan device was lost, as after a driver reset ({})",
             error.what());
    case vk::Result::eErrorOutOfDeviceMemory:
        fail(ErrorKind::Device, "the Vulkan device is out of memory ({})", error.what());
    default:
        fail(ErrorKind::Device, "Vulkan failed in {}", error.what());
    }
}

PFN_vkGetInstanceProcAddr systemLoader() {
    static const PFN_vkGetInstanceProcAddr loader = openLoader();
    if (!loader)
        failWithoutDriver("there is no Vulkan loader");
    return loader;
}

vk::raii::Instance makeInstance(const vk::raii::Context& context) {
    const vk::ApplicationInfo application{.pEngineName = "pqtess",
                                          .apiVersion = VK_API_VERSION_1_2};
    // MoltenVK stays hidden unless this is asked for. Asking whether the loader knows it would load
    // every driver twice more, so it is simply tried.
    const char* portability = "VK_KHR_portability_enumeration";
    const auto create = [&](std::uint32_t portable) {
        return context.createInstance({.flags = vk::InstanceCreateFlags(portable),
                                       .pApplicationInfo = &application,
                                       .enabledExtensionCount = portable,
                                       .ppEnabledExtensionNames = &portability});
    };
    try {
        try {
            return create(1);
        } catch (const vk::ExtensionNotPresentError&) {
            return create(0);
        }
    } catch (const vk::IncompatibleDriverError&) {
        failWithoutDriver("there is no Vulkan driver");
    }
}

std::optional<std::uint32_t> computeFamily(const vk::raii::PhysicalDevice& device) {
    const auto families = device.getQueueFamilyProperties();
    for (std::uint32_t family = 0; family < families.size(); ++family)
        if (families[family].queueFlags & vk::QueueFlagBits::eCompute)
            return family;
    return std::nullopt;
}

std::vector<DeviceInfo> describeDevices(const vk::raii::Instance& instance) {
    std::vector<DeviceInfo> devices;
    try {
        int index = 0;
        for (const vk::raii::PhysicalDevice& device : vk::raii::PhysicalDevices(instance)) {
            const vk::PhysicalDeviceProperties properties = device.getProperties();
            if (computeFamily(device))
                devices.push_back({index, properties.deviceName.data(), driverOf(device),
                                   typeOf(properties.deviceType)});
            ++index;
        }
    } catch (const vk::InitializationFailedError&) {
        devices.clear(); // The loader's way to say that no driver has found its hardware.
    }
    if (devices.empty())
        failWithoutDriver("no Vulkan driver has a device");
    return devices;
}

std::vector<DeviceInfo> listDevices() {
    return onDevice(
        [] { return describeDevices(makeInstance(vk::raii::Context(systemLoader()))); });
}

DeviceInfo findDevice(std::string_view request) {
    return chooseDevice(listDevices(), request);
}

} // namespace pqtess
