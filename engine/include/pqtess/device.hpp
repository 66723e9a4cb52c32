#pragma once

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

} // namespace pqtess
