// Times real-time frames as a renderer would run them: two in flight, on a device that is warm.
// Each scene starts at half a pixel, and then asks for ever shorter edges, until the device holds
// no more or the time is up.

#include "bench_shaders.hpp"
#include "cli/common.hpp"
#include "cli/timing.hpp"
#include "models/models.hpp"
#include "viewer/readback.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace pqtess::cli {
namespace {

constexpr std::uint32_t framesInFlight = 2;
/// An idle GPU runs at a fraction of its clock, and takes about this long to reach all of it.
constexpr double warmUpSeconds = 0.3;
constexpr double timedSeconds = 0.3;
/// Windows resets a GPU after 2 s.
constexpr double longestFrameOnGpu = 1;

/// Submits commands in turns, and waits only for those that it is about to record again.
class FrameLoop {
public:
    using Recorder = std::function<void(const vk::raii::CommandBuffer&, std::uint32_t slot)>;

    explicit FrameLoop(const viewer::Context& context) : context_(context) {
        for (std::uint32_t slot = 0; slot < framesInFlight; ++slot) {
            commands_.push_back(context.makeCommands());
            fences_.push_back(
                context.device.createFence({.flags = vk::FenceCreateFlagBits::eSignaled}));
        }
    }

    /// The mean time of a turn, over about this long. Afterwards nothing is in flight.
    double run(double seconds, const Recorder& record) {
        const auto start = std::chrono::steady_clock::now();
        const auto elapsed = [&] {
            return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        };
        std::uint32_t turns = 0;
        for (; turns < framesInFlight || elapsed() < seconds; ++turns) {
            const std::uint32_t slot = turns % framesInFlight;
            // Without a timeout the only other results are errors, and those throw.
            static_cast<void>(context_.device.waitForFences(*fences_[slot], VK_TRUE, UINT64_MAX));
            context_.device.resetFences(*fences_[slot]);
            commands_[slot].begin({});
            viewer::fullBarrier(commands_[slot]);
            record(commands_[slot], slot);
            commands_[slot].end();
            context_.queue.submit(
                vk::SubmitInfo{.commandBufferCount = 1, .pCommandBuffers = &*commands_[slot]},
                *fences_[slot]);
        }
        context_.queue.waitIdle();
        return elapsed() / turns;
    }

private:
    const viewer::Context& context_;
    std::vector<vk::raii::CommandBuffer> commands_;
    std::vector<vk::raii::Fence> fences_;
};

std::uint64_t deviceMemoryOf(const viewer::Context& context) {
    const vk::PhysicalDeviceMemoryProperties memory = context.physical.getMemoryProperties();
    std::uint64_t largest = 0;
    for (const vk::MemoryHeap& heap : std::span(memory.memoryHeaps).first(memory.memoryHeapCount))
        if (heap.flags & vk::MemoryHeapFlagBits::eDeviceLocal)
            largest = std::max(largest, heap.size);
    return largest;
}

/// The bytes that a kernel can store in a second if it does nothing else.
double storeOnlyRate(const viewer::Context& context) {
    constexpr std::uint32_t storesOfInvocation = 32, bytesOfGroup = 64 * 16 * storesOfInvocation;
    // Far more than a cache holds, in fewer workgroups than any device allows.
    const std::uint64_t groups =
        std::min<std::uint64_t>({1U << 30,
                                 context.physical.getProperties().limits.maxStorageBufferRange,
                                 deviceMemoryOf(context) / 4}) /
        bytesOfGroup;
    const viewer::Buffer output(context, groups * bytesOfGroup, viewer::Memory::Device);
    const viewer::Layout layout(context, {vk::DescriptorType::eStorageBuffer},
                                vk::ShaderStageFlagBits::eCompute);
    const vk::raii::DescriptorSet set = layout.makeSet();
    context.point(*set, {output.handle()});
    const vk::raii::Pipeline pipeline =
        context.computePipeline(layout.handle(), spirv::store_limit_comp);
    FrameLoop loop(context);
    double least = HUGE_VAL;
    // A GPU is fastest when a whole workgroup stores side by side, and a software driver when few
    // do.
    for (const std::uint32_t lanes : {64U, 8U, 1U}) {
        const auto fill = [&](const vk::raii::CommandBuffer& commands, std::uint32_t) {
            commands.bindPipeline(vk::PipelineBindPoint::eCompute, *pipeline);
            layout.bind(commands, *set, std::array{storesOfInvocation, lanes},
                        vk::PipelineBindPoint::eCompute);
            commands.dispatch(static_cast<std::uint32_t>(groups), 1, 1);
        };
        loop.run(warmUpSeconds, fill);
        least = std::min(least, loop.run(timedSeconds, fill));
    }
    return static_cast<double>(groups * bytesOfGroup) / least;
}

struct TimedScene {
    std::string name;
    Model model;
    double zoom = 1;
    std::vector<Mat4> copies{Mat4(1)};
    bool isAnimated = false;
};

std::vector<TimedScene> timedScenes() {
    constexpr int across = 16;
    constexpr double spacing = 2; // A little more than a vase is wide.
    std::vector<Mat4> crowd;
    for (int row = 0; row < across; ++row)
        for (int column = 0; column < across; ++column)
            crowd.push_back(glm::translate(
                Mat4(1), spacing * Vec3(column - across / 2.0, row - across / 2.0, 0)));
    return {{"close-up", models::make("sail"), 3},
            {"CAD part", models::flange()},
            {"crowd", models::make("vase"), 0.12, crowd},
            {"animated cage", subdivide(models::jack()), 1, {Mat4(1)}, true}};
}

class FrameTimer {
public:
    FrameTimer(const Arguments& arguments, const RowHandler& onRow)
        : onRow_(onRow), context_(arguments.tessellator.device),
          storeRate_(storeOnlyRate(context_)),
          // The frames in flight take half of the memory, and the passes' scratch a little more.
          tessellator_(context_.handles(),
                       {.framesInFlight = framesInFlight,
                        .budgetBytes = deviceMemoryOf(context_) / 2 / framesInFlight,
                        .profile = true,
                        .fullDrawIndexUint32 = context_.features.fullDrawIndexUint32 != 0}),
          loop_(context_) {
        onRow({},
              fmt::format(
                  "{}, at 1920 x 1080, with {} frames in flight. Stores alone reach {:.1f} GB/s.\n"
                  "Under each frame, its passes: ms by timestamps (workgroups).\n"
                  "frame                          triangles        ms  G triangles/s  of stores "
                  "alone\n",
                  titleOf(context_.info), framesInFlight, storeRate_ / 1e9));
    }

    void climb(const TimedScene& scene, double seconds) {
        viewer::Camera camera = viewer::cameraOn(scene.model);
        camera.zoom(scene.zoom);
        View view = viewer::viewOf(camera, 0.5);
        tessellator_.setInstances(scene.copies);
        tessellator_.setModel(scene.model);
        const bool isGpu = context_.info.type != DeviceType::Software;
        // Halving the edges gives four times the triangles.
        for (const double edge : {0.0, 8.0, 4.0, 2.0, 1.0, 0.5, 0.25, 0.125, 0.0625}) {
            view.maxEdgePixels = edge;
            double next = 0;
            seconds -= secondsOf([&] { next = 4 * timeFrame(scene, view); });
            if (tessellator_.status(0).detail < 1 || (isGpu && next > longestFrameOnGpu) ||
                2 * framesInFlight * next + warmUpSeconds + timedSeconds > seconds)
                return;
        }
    }

private:
    /// Returns its seconds.
    double timeFrame(const TimedScene& scene, const View& view) {
        std::vector<PassProfile> sums;
        int turn = 0, profiled = 0;
        const auto addPasses = [&](std::uint32_t slot) {
            std::vector<PassProfile> passes = tessellator_.passes(slot);
            for (std::size_t k = 0; k < sums.size() && passes[k].seconds; ++k)
                *passes[k].seconds += *sums[k].seconds;
            sums = std::move(passes);
            ++profiled;
        };
        const auto record = [&](const vk::raii::CommandBuffer& commands, std::uint32_t slot) {
            if (scene.isAnimated)
                tessellator_.setCageVertices(models::jack(++turn / 60.0).vertices);
            tessellator_.record(*commands, slot, view);
        };
        loop_.run(warmUpSeconds, record);
        // The first frame of a slot has passes of its own, which are not to be counted.
        std::array<bool, framesInFlight> isTimed{};
        const double seconds = loop_.run(
            timedSeconds, [&](const vk::raii::CommandBuffer& commands, std::uint32_t slot) {
                if (std::exchange(isTimed[slot], true))
                    addPasses(slot);
                record(commands, slot);
            });
        for (std::uint32_t slot = 0; slot < framesInFlight; ++slot)
            addPasses(slot);
        for (PassProfile& pass : sums)
            if (pass.seconds)
                *pass.seconds /= profiled;
        addRow(scene.name + (view.maxEdgePixels > 0
                                 ? fmt::format(", edges of {:g}", view.maxEdgePixels)
                                 : ""),
               seconds, sums);
        return seconds;
    }

    void addRow(const std::string& name, double seconds,
                std::span<const PassProfile> passes) const {
        const FrameStatus status = tessellator_.status(0);
        const auto bytes = static_cast<double>(status.vertices * sizeof(Vertex) +
                                               status.triangles * sizeof(Triangle));
        const double share = bytes / storeRate_ / seconds;
        Json row{{"name", name},
                 {"triangles", status.triangles},
                 {"vertices", status.vertices},
                 {"detail", status.detail},
                 {"ms", 1e3 * seconds},
                 {"share_of_store_only", share},
                 {"store_only_bytes_per_second", storeRate_},
                 {"passes", Json::object()}};
        std::string text =
            fmt::format("{:29} {:10} {:9.3f} {:14.3f} {:15.1f}%{}\n   ", name, status.triangles,
                        1e3 * seconds, status.triangles / seconds / 1e9, 100 * share,
                        status.detail < 1 ? "  the budget is full" : "");
        for (const PassProfile& pass : passes) {
            const auto ms = pass.seconds ? std::optional(1e3 * *pass.seconds) : std::nullopt;
            row["passes"][pass.name] = {{"ms", orNull(ms)}, {"workgroups", pass.workgroups}};
            text += fmt::format(" {} {} ({})", pass.name, orDash(ms, "{:.3f}"), pass.workgroups);
        }
        onRow_(row, text + "\n");
    }

    const RowHandler& onRow_;
    viewer::Context context_;
    double storeRate_;
    RealtimeTessellator tessellator_;
    FrameLoop loop_;
};

} // namespace

void timeFrames(const Arguments& arguments, double seconds, const RowHandler& onRow) {
    const std::vector<TimedScene> scenes = timedScenes();
    viewer::onDevice([&] {
        FrameTimer timer(arguments, onRow);
        for (const TimedScene& scene : scenes)
            timer.climb(scene, seconds / static_cast<double>(scenes.size()));
    });
}

} // namespace pqtess::cli
