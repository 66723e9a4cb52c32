#include "backends/vulkan/slot.hpp"
#include "support/stopwatch.hpp"
#include "vulkan/disk_cache.hpp"
#include "vulkan/loader.hpp"

#include <fmt/ranges.h>

namespace pqtess {
namespace {

// In bicubic vertices. The largest keeps every buffer under the 128 MiB that all devices can bind.
constexpr std::uint64_t measuredChunk = 1 << 22;
constexpr std::uint64_t streamedChunk = 1 << 20;
constexpr std::uint64_t smallestChunk = 1 << 10;

std::filesystem::path cachePathOf(const Gpu& gpu) {
    const auto id = gpu.properties().pipelineCacheUUID;
    return cachePath(fmt::format("pipelines-{:02x}", fmt::join(id.begin(), id.end(), "")));
}

vk::raii::PipelineCache loadCache(const Gpu& gpu) {
    const std::string bytes = readCache(cachePathOf(gpu));
    return gpu.device().createPipelineCache(
        {.initialDataSize = bytes.size(), .pInitialData = bytes.data()});
}

class VulkanEvaluator final : public Evaluator {
public:
    VulkanEvaluator(vk::raii::Instance instance, DeviceInfo info)
        : info_(std::move(info)), gpu_(std::move(instance), info_.index), cache_(loadCache(gpu_)),
          pipelines_(gpu_, *cache_), slots_{{{gpu_, pipelines_}, {gpu_, pipelines_}}} {}

    std::string device() const override { return fmt::format("{} [{}]", info_.name, info_.driver); }

    void stream(const Plan& plan, Wanted wanted, const ChunkHandler& onChunk) override {
        run([&] {
            Feed feed(plan, wanted, streamedChunk);
            std::array<bool, 2> busy{};
            for (size_t turn = 0; feed.rest.vertices > 0 || busy[0] || busy[1]; turn = 1 - turn) {
                if (feed.rest.vertices > 0) {
                    load(slots_[turn], feed);
                    slots_[turn].record({});
                    slots_[turn].submit();
                    busy[turn] = true;
                }
                if (std::exchange(busy[1 - turn], false)) {
                    slots_[1 - turn].wait();
                    slots_[1 - turn].handOver(onChunk);
                }
            }
        });
    }

    void fill(const Plan& plan, std::span<Vertex> vertices, std::span<Triangle> triangles,
              Progress& progress) override {
        stream(plan, {.vertices = true, .triangles = true},
               [&](const Chunk& chunk, auto newVertices, auto newTriangles) {
                   std::ranges::copy(newVertices, vertices.subspan(chunk.firstVertex).begin());
                   std::ranges::copy(newTriangles, triangles.subspan(chunk.firstTriangle).begin());
                   progress.add(static_cast<double>(chunk.vertices) /
                                static_cast<double>(vertices.size()));
               });
    }

    Measurement measure(const Plan& plan, const MeasureOptions& options,
                        const ChunkHandler& onChunk) override {
        Measurement total;
        Slot& slot = slots_[0];
        run([&] {
            for (Feed feed(plan, {.vertices = true, .triangles = options.indices}, measuredChunk);
                 feed.rest.vertices > 0;) {
                load(slot, feed);
                addTimes(slot, options.runs, total);
                slot.handOver(onChunk);
            }
            slot.freeBuffers();
        });
        return total;
    }

private:
    /// What is left of a plan, and how to take it.
    struct Feed {
        Feed(const Plan& whole, Wanted arrays, std::uint64_t largest)
            : plan(whole), wanted(arrays), edges(edgeKernel(whole.surface, whole.algorithm)),
              rest(wholeMesh(whole)), size(std::max(largest / costOfVertex(whole), smallestChunk)) {
        }

        const Plan& plan;
        Wanted wanted;
        Kernel edges;
        Chunk rest;
        std::uint64_t size;
    };

    /// Loads the next chunk, a smaller one if the device has no room.
    void load(Slot& slot, Feed& feed) const {
        for (;; feed.size /= 4) {
            Chunk rest = feed.rest;
            const Chunk chunk = takeChunk(feed.plan, rest, feed.size).value();
            try {
                slot.load(chunk, feed.wanted,
                          makeBatch(feed.plan, chunk, feed.wanted, feed.edges, gpu_.isSoftware()));
                feed.rest = rest;
                return;
            } catch (const vk::OutOfDeviceMemoryError&) {
                slot.freeBuffers();
                if (feed.size <= smallestChunk)
                    throw;
            }
        }
    }

    /// Takes the steps in turn, so that all see the same load on the machine.
    static void addTimes(Slot& slot, int runs, Measurement& total) {
        const auto time = [&](Slot::Steps steps) {
            slot.record(steps);
            return secondsOf([&] {
                if (steps.upload)
                    slot.rewrite();
                slot.submit();
                slot.wait();
            });
        };
        addMedians(runs, total, [&] {
            Measurement run;
            run.uploadSeconds = time({.compute = false, .readback = false});
            run.storeOnlySeconds = time({.upload = false, .readback = false, .storeOnly = true});
            run.seconds = time({.upload = false, .readback = false});
            run.kernelSeconds = slot.kernelSeconds();
            run.readbackSeconds = time({.upload = false, .compute = false});
            return run;
        });
    }

    /// However `work` ends, nothing is in flight afterwards.
    template <class Work>
    void run(const Work& work) {
        const size_t compiled = pipelines_.count();
        try {
            onDevice(work);
        } catch (...) {
            for (Slot& slot : slots_)
                slot.abandon();
            throw;
        }
        if (pipelines_.count() > compiled) {
            const std::vector<std::uint8_t> bytes = onDevice([&] { return cache_.getData(); });
            writeCache(cachePathOf(gpu_),
                       {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
        }
    }

    DeviceInfo info_;
    Gpu gpu_;
    vk::raii::PipelineCache cache_;
    Pipelines pipelines_;
    std::array<Slot, 2> slots_;
};

} // namespace

std::unique_ptr<Evaluator> makeVulkanEvaluator(std::string_view device) {
    return onDevice([&]() -> std::unique_ptr<Evaluator> {
        vk::raii::Instance instance = makeInstance(vk::raii::Context(systemLoader()));
        DeviceInfo info = chooseDevice(describeDevices(instance), device);
        return std::make_unique<VulkanEvaluator>(std::move(instance), std::move(info));
    });
}

} // namespace pqtess
