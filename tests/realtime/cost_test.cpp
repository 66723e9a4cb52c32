// Counts what a frame asks of the driver and of the heap.

#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/frames.hpp"
#include "support/pixel_error.hpp"

#include <tbb/global_control.h>

namespace {

thread_local std::size_t heapAllocations = 0;

} // namespace

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    ++heapAllocations;
    return std::malloc(std::max<std::size_t>(size, 1));
}

void* operator new(std::size_t size) {
    if (void* memory = operator new(size, std::nothrow))
        return memory;
    throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
    std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

namespace pqtess::test {
namespace {

std::vector<std::string_view> driverCalls;

struct Uncounted {
    std::size_t before = heapAllocations;
    ~Uncounted() { heapAllocations = before; }
};

/// Logs a Vulkan command, and keeps the driver's own allocations out of the count.
template <int Id, class Result, class... Arguments>
void spyOn(std::string_view name, PFN_vkVoidFunction& function, Result (* /*type*/)(Arguments...)) {
    static std::string_view logged;
    static Result (*real)(Arguments...);
    logged = name;
    real = reinterpret_cast<decltype(real)>(function);
    function = reinterpret_cast<PFN_vkVoidFunction>(+[](Arguments... arguments) {
        const Uncounted driver;
        driverCalls.push_back(logged);
        return real(arguments...);
    });
}

PFN_vkGetInstanceProcAddr realInstanceProcAddr;
PFN_vkGetDeviceProcAddr realDeviceProcAddr;

PFN_vkVoidFunction spyingDeviceProcAddr(VkDevice device, const char* name) {
    if (name == std::string_view("vkGetDeviceProcAddr"))
        return reinterpret_cast<PFN_vkVoidFunction>(&spyingDeviceProcAddr);
    PFN_vkVoidFunction function = realDeviceProcAddr(device, name);
#define SPY_ON(command)                                                                            \
    if (name == std::string_view(#command))                                                        \
    spyOn<__LINE__>(#command, function, PFN_##command{})
    SPY_ON(vkAllocateMemory);
    SPY_ON(vkCreateBuffer);
    SPY_ON(vkCreateComputePipelines);
    SPY_ON(vkUpdateDescriptorSets);
    SPY_ON(vkCmdBindDescriptorSets);
    SPY_ON(vkCmdBindPipeline);
    SPY_ON(vkCmdCopyBuffer);
    SPY_ON(vkCmdDispatch);
    SPY_ON(vkCmdDispatchIndirect);
    SPY_ON(vkCmdUpdateBuffer);
    SPY_ON(vkCmdPipelineBarrier);
    SPY_ON(vkCmdPushConstants);
    return function;
}

PFN_vkVoidFunction spyingInstanceProcAddr(VkInstance instance, const char* name) {
    if (name == std::string_view("vkGetInstanceProcAddr"))
        return reinterpret_cast<PFN_vkVoidFunction>(&spyingInstanceProcAddr);
    const PFN_vkVoidFunction function = realInstanceProcAddr(instance, name);
    if (name != std::string_view("vkGetDeviceProcAddr"))
        return function;
    realDeviceProcAddr = reinterpret_cast<PFN_vkGetDeviceProcAddr>(function);
    return reinterpret_cast<PFN_vkVoidFunction>(&spyingDeviceProcAddr);
}

VulkanDevice spiedOn(const viewer::Context& context) {
    VulkanDevice device = context.handles();
    realInstanceProcAddr = context.loader.getDispatcher()->vkGetInstanceProcAddr;
    device.getInstanceProcAddr = spyingInstanceProcAddr;
    return device;
}

TEST_CASE("A model comes and goes at the same cost beside any others, and no frame compiles",
          "[posix]") {
    const viewer::Context context("");
    const Model ball = models::make("ball"), high = models::terrain(2, 5);
    const View view = lookingAt({0, -9, 0}, Vec3(0));
    const auto costBeside = [&](int others) {
        RealtimeTessellator tessellator(spiedOn(context), {.framesInFlight = 1});
        for (int k = 0; k < others; ++k)
            tessellator.addModel(ball);
        runFrame(context, tessellator, view);
        tessellator.setShapeOf(tessellator.addModel(high), {1, 0.9}, {});
        driverCalls.clear();
        runFrame(context, tessellator, view);
        CHECK(std::ranges::count(driverCalls, "vkCreateComputePipelines") == 0);

        // On one thread, so that every allocation is counted.
        const tbb::global_control alone(tbb::global_control::max_allowed_parallelism, 1);
        const std::size_t before = heapAllocations;
        tessellator.removeModel(tessellator.addModel(ball));
        const std::size_t allocated = heapAllocations - before;
        return std::pair(allocated, std::ranges::count(driverCalls, "vkCmdCopyBuffer"));
    };
    const auto few = costBeside(20), many = costBeside(200);
    CHECK(many.first <= few.first + 2);
    CHECK(many.second <= few.second + 1); // The scene's buffer may have to grow.
}

TEST_CASE("A camera move allocates nothing, and records the same for any number of patches",
          "[posix]") {
    const viewer::Context context("");
    const VulkanDevice device = spiedOn(context);

    const auto callsFor = [&](int patches) {
        const Model model = models::terrain(patches, 3);
        RealtimeTessellator tessellator(device, {.framesInFlight = 1});
        const std::size_t atStart = heapAllocations;
        tessellator.setModel(model);
        CHECK(heapAllocations > atStart);
        // The second frame lets go of what the first has uploaded from.
        for (int frame = 0; frame < 2; ++frame)
            runFrame(context, tessellator, viewOf(cameraOn(model), 1));
        const View moved = viewOf(cameraOn(model, 80, 40), 1);
        driverCalls.clear();
        context.runNow([&](const vk::raii::CommandBuffer& commands) {
            const std::size_t before = heapAllocations;
            tessellator.record(*commands, 0, moved);
            const std::size_t allocated = heapAllocations - before;
            CHECK(allocated == 0);
        });
        CHECK(tessellator.status(0).visible == model.patches.size());
        return driverCalls;
    };
    const std::vector<std::string_view> few = callsFor(9);
    CHECK(std::ranges::count_if(
              few, [](std::string_view call) { return call.starts_with("vkCmdDispatch"); }) <= 10);
    CHECK(few == callsFor(60));
    CHECK(callsFor(500) == callsFor(5000)); // These have stand-ins too.
    CHECK(std::ranges::all_of(few, [](std::string_view call) {
        return call.starts_with("vkCmd") || call == "vkUpdateDescriptorSets";
    }));
}

} // namespace
} // namespace pqtess::test
