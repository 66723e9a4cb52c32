#include "support/catch.hpp"
#include "support/files.hpp"
#include "vulkan/choice.hpp"
#include "vulkan/disk_cache.hpp"

namespace pqtess::test {
namespace {

VkPhysicalDeviceMemoryProperties memoryTable(std::initializer_list<VkMemoryPropertyFlags> types) {
    VkPhysicalDeviceMemoryProperties table{};
    for (const VkMemoryPropertyFlags flags : types)
        table.memoryTypes[table.memoryTypeCount++].propertyFlags = flags;
    return table;
}

TEST_CASE("The best device is chosen, wherever it is listed") {
    std::vector<DeviceInfo> devices{{0, "llvmpipe (LLVM 15)", "", DeviceType::Software},
                                    {1, "Intel(R) UHD Graphics 630", "", DeviceType::Integrated},
                                    {3, "NVIDIA GeForce RTX 3060", "", DeviceType::Discrete}};
    CHECK(chooseDevice(devices, "").index == 3);
    CHECK(chooseDevice(devices, "0").index == 0);
    CHECK(chooseDevice(devices, "intel").index == 1);
    CHECK(chooseDevice(devices, "3060").index == 3);
    checkError(ErrorKind::Device, {"'2'", "GeForce"}, [&] { chooseDevice(devices, "2"); });
    devices.pop_back();
    CHECK(chooseDevice(devices, "").index == 1);
}

TEST_CASE("Memory types are chosen by purpose, wherever they are listed") {
    constexpr VkMemoryPropertyFlags local = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    constexpr VkMemoryPropertyFlags uncached =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    constexpr VkMemoryPropertyFlags cached =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    const auto discrete = memoryTable(
        {0, local | uncached, local | VK_MEMORY_PROPERTY_PROTECTED_BIT, local, uncached, cached});
    CHECK(chooseMemoryType(discrete, ~0U, MemoryUse::Device) == 3U);
    CHECK(chooseMemoryType(discrete, ~0U, MemoryUse::Upload) == 4U);
    CHECK(chooseMemoryType(discrete, ~0U, MemoryUse::Readback) == 5U);
    CHECK_FALSE(chooseMemoryType(discrete, ~0U, MemoryUse::Shared));
    CHECK(chooseMemoryType(discrete, 0b011111, MemoryUse::Readback) == 4U);
    CHECK_FALSE(chooseMemoryType(discrete, 0b001001, MemoryUse::Upload));

    const auto integrated = memoryTable({local, local | uncached, local | cached});
    CHECK(chooseMemoryType(integrated, ~0U, MemoryUse::Readback) == 2U);
    CHECK(chooseMemoryType(integrated, ~0U, MemoryUse::Shared) == 2U);
}

TEST_CASE("A damaged cache reads as empty, and an unwritable one is no error") {
    const Sandbox sandbox;
    const fs::path path = sandbox / "new/cache";
    writeCache(path, "pipelines");
    CHECK(readCache(path) == "pipelines");
    const std::string whole = readFile(path);
    for (const std::string& damaged : {whole.substr(0, whole.size() - 1), whole + "x",
                                       std::string("x"), std::string(whole.size(), 'x')}) {
        writeFile(path, damaged);
        CHECK(readCache(path).empty());
    }
    writeCache(path / "below a file", "pipelines");
    CHECK(readCache(path / "below a file").empty());
}

} // namespace
} // namespace pqtess::test
