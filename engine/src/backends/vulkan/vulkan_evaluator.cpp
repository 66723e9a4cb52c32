#include "backends/vulkan/feed.hpp"
#include "backends/vulkan/slot.hpp"
#include "support/parallel.hpp"
#include "support/stopwatch.hpp"
#include "vulkan/disk_cache.hpp"

#include <fmt/ranges.h>

#include <deque>

namespace pqtess {
namespace {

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
    explicit VulkanEvaluator(std::string_view device)
        : gpu_(device), cache_(loadCache(gpu_)), pipelines_(gpu_, *cache_),
          slots_{{{gpu_, pipelines_}, {gpu_, pipelines_}, {gpu_, pipelines_}}} {}

    std::string device() const override {
        return fmt::format("{} [{}]", gpu_.info().name, gpu_.info().driver);
    }

    void stream(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted,
                const ChunkHandler& onChunk) override {
        run([&] { pipeline({plan, wanted}, ranges, onChunk); });
    }

    void fill(const Plan& plan, std::span<Vertex> vertices, std::span<Triangle> triangles,
              Progress& progress) override {
        const auto ownVertices = HostArray::import(gpu_, std::as_writable_bytes(vertices));
        const auto ownTriangles =
            ownVertices && HostArray::shareAPage(std::as_bytes(vertices), std::as_bytes(triangles))
                ? std::nullopt
                : HostArray::import(gpu_, std::as_writable_bytes(triangles));
        const Task task{
            plan,
            {.vertices = true, .triangles = true},
            {ownVertices ? &*ownVertices : nullptr, ownTriangles ? &*ownTriangles : nullptr}};
        run([&] {
            pipeline(task, std::array{wholeMesh(plan)},
                     [&](const Chunk& chunk, auto newVertices, auto newTriangles) {
                         copyInParallel(newVertices, vertices.subspan(chunk.firstVertex));
                         copyInParallel(newTriangles, triangles.subspan(chunk.firstTriangle));
                         progress.add(static_cast<double>(chunk.vertices) /
                                      static_cast<double>(vertices.size()));
                     });
        });
    }

    /// The chunks are those of a real run, but each has buffers of its own.
    Measurement measure(const Plan& plan, const MeasureOptions& options,
                        const ChunkHandler& onChunk) override {
        const Task task{plan, {.vertices = true, .triangles = options.indices}};
        Measurement total;
        run([&] {
            for (const Chunk& part : cut(plan, wholeMesh(plan), {mostMeasuredAtOnce})) {
                std::deque<Slot> slots;
                addMedians(options.runs, total, [&] { return timeSteps(task, part, slots); });
                for (const Slot& slot : slots)
                    slot.handOver(onChunk);
            }
        });
        return total;
    }

private:
    /// What all the chunks of a mesh have in common.
    struct Task {
        const Plan& plan;
        Wanted wanted;
        Destination destination{};
    };

    Feed feedOf(const Task& task, std::span<const Chunk> ranges) {
        return {task.plan, ranges, task.wanted, gpu_.isSoftware(), batches_};
    }

    /// Three chunks are under way: one in the kernels, one being read back by the same submission,
    /// and one with the host.
    void pipeline(const Task& task, std::span<const Chunk> ranges, const ChunkHandler& onChunk) {
        Feed feed = feedOf(task, ranges);
        Slot* computed = nullptr;
        Slot* readBack = nullptr;
        Slot* previous = nullptr; // Whose submission reads that one back.
        for (size_t turn = 0; !feed.done() || computed || readBack; ++turn) {
            Slot& slot = slots_[turn % slots_.size()];
            const bool computes = !feed.done();
            if (computes)
                load(slot, task, feed);
            if (computes || computed) {
                slot.record({.upload = computes, .compute = computes, .readback = computed});
                slot.submit();
            }
            if (readBack) {
                previous->wait();
                readBack->wait();
                readBack->handOver(onChunk);
            }
            readBack = std::exchange(computed, computes ? &slot : nullptr);
            previous = &slot;
        }
    }

    /// Loads the next chunk, a smaller one if the device has no room.
    static void load(Slot& slot, const Task& task, Feed& feed) {
        while (true) {
            try {
                slot.load(feed.front(), task.wanted, task.destination);
                return feed.pop();
            } catch (const vk::OutOfDeviceMemoryError&) {
                slot.freeBuffers();
                if (!feed.shrink())
                    throw;
            }
        }
    }

    /// Takes the steps in turn, so that all see the same load on the machine. The real run comes
    /// last but for its readback, and leaves its output in the slots.
    Measurement timeSteps(const Task& task, const Chunk& part, std::deque<Slot>& slots) {
        const auto time = [&](const auto& stepsOf) {
            for (Slot& slot : slots)
                slot.record(stepsOf(slot));
            return secondsOf([&] {
                for (Slot& slot : slots) {
                    if (stepsOf(slot).upload)
                        slot.rewrite();
                    slot.submit();
                }
                std::ranges::for_each(slots, &Slot::wait);
            });
        };
        Measurement run;
        run.batchSeconds = secondsOf([&] {
            for (Feed feed = feedOf(task, {&part, 1}); !feed.done(); feed.pop())
                feed.front();
        });
        run.uploadSeconds = time([](const Slot&) { return Slot::Steps{.upload = true}; });
        run.storeOnlySeconds =
            time([](const Slot&) { return Slot::Steps{.compute = true, .storeOnly = true}; });
        run.seconds = secondsOf([&] {
            size_t used = 0;
            for (Feed feed = feedOf(task, {&part, 1}); !feed.done(); ++used) {
                Slot& slot =
                    used < slots.size() ? slots[used] : slots.emplace_back(gpu_, pipelines_);
                load(slot, task, feed);
                slot.record({.upload = true, .compute = true});
                slot.submit();
            }
            std::ranges::for_each(slots, &Slot::wait);
            while (slots.size() > used)
                slots.pop_back();
        });
        for (const Slot& slot : slots)
            run.kernelSeconds += slot.kernelSeconds();
        run.readbackSeconds = time([](const Slot& slot) { return Slot::Steps{.readback = &slot}; });
        return run;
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

    Gpu gpu_;
    vk::raii::PipelineCache cache_;
    Pipelines pipelines_;
    std::vector<Batch> batches_;
    std::array<Slot, 3> slots_;
};

} // namespace

std::unique_ptr<Evaluator> makeVulkanEvaluator(std::string_view device) {
    return onDevice([&] { return std::make_unique<VulkanEvaluator>(device); });
}

} // namespace pqtess
