#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pqtess {

/// In order of preference.
enum class DeviceType { Discrete, Integrated, Virtual, Other, Software };

struct DeviceInfo {
    int index = 0; ///< Its place in Vulkan's list of physical devices.
    std::string name;
    std::string driver;
    DeviceType type = DeviceType::Other;
};

/// The Vulkan devices that can run pqtess. Throws, saying what to install, if there is none.
std::vector<DeviceInfo> listDevices();

/// The device with this index, or the best one whose name contains this text in any case.
/// An empty request gives the best of all.
DeviceInfo findDevice(std::string_view request = {});

/// Numbers under the names that Vulkan or the driver gives them.
using Figures = std::vector<std::pair<std::string, double>>;

struct MemoryType {
    std::string properties; ///< Such as "device-local host-visible".
    std::uint32_t heap = 0;
    std::uint64_t heapBytes = 0;
};

/// What a bug report needs to know of a device.
struct DeviceDetails {
    DeviceInfo info;
    std::string vulkanVersion;
    std::uint32_t driverVersion = 0; ///< Each vendor packs it in its own way.
    std::uint32_t vendorId = 0;
    std::uint32_t deviceId = 0;
    std::optional<std::uint32_t> subgroupSize{}; ///< Vulkan 1.0 does not tell.
    Figures limits{};                            ///< Those that bear on pqtess.
    std::vector<MemoryType> memoryTypes{};
    bool validationLayer = false; ///< Whether Khronos's layer is on in this process.
};

/// `request` is as for findDevice().
DeviceDetails describeDevice(std::string_view request = {});

struct KernelDetails {
    std::string name;
    /// Without pqtess's cache. The driver may have its own, or put work off until the first use.
    double compileSeconds = 0;
    std::optional<std::uint32_t> registers{}; ///< Of an invocation, if the driver tells.
    Figures statistics{};                     ///< All that it tells.
};

/// Compiles the kernels of both paths, at a few degrees, and hands each over as soon as it is done.
void compileKernels(std::string_view request,
                    const std::function<void(const KernelDetails&)>& onKernel);

} // namespace pqtess
