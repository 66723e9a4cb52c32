#include "backends/host_evaluator.hpp"

#include "support/parallel.hpp"
#include "support/stopwatch.hpp"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <cstring>

namespace pqtess {
namespace {

struct Arrays {
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;

    void resize(const Chunk& chunk, Wanted wanted) {
        vertices.resize(wanted.vertices ? chunk.vertices : 0);
        triangles.resize(wanted.triangles ? chunk.triangles : 0);
    }
};

/// The part of a chunk's array that belongs to one of its pieces.
template <class T>
std::span<T> partOf(std::span<T> array, std::uint64_t offset, std::uint64_t count) {
    return array.empty() ? array : array.subspan(offset, count);
}

void clearInParallel(std::span<Vertex> vertices) {
    const auto threads = static_cast<size_t>(tbb::this_task_arena::max_concurrency());
    parallelFor(threads, [&](size_t k) {
        const size_t from = vertices.size() * k / threads;
        const auto bytes = std::as_writable_bytes(
            vertices.subspan(from, vertices.size() * (k + 1) / threads - from));
        std::memset(bytes.data(), 0, bytes.size());
    });
}

} // namespace

void HostEvaluator::computeInPieces(const Plan& plan, const Chunk& chunk, std::uint64_t pieceSize,
                                    std::span<Vertex> vertices, std::span<Triangle> triangles,
                                    Progress* progress) {
    const std::vector<Chunk> pieces = cut(plan, chunk, {pieceSize});
    parallelFor(pieces.size(), [&](size_t k) {
        const Chunk& piece = pieces[k];
        compute(plan, piece,
                partOf(vertices, piece.firstVertex - chunk.firstVertex, piece.vertices),
                partOf(triangles, piece.firstTriangle - chunk.firstTriangle, piece.triangles));
        if (progress)
            progress->add(static_cast<double>(piece.vertices) /
                          static_cast<double>(plan.info.vertices));
    });
}

void HostEvaluator::stream(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted,
                           const ChunkHandler& onChunk) {
    const std::uint64_t pieceSize = begin(plan);
    const auto pieces =
        static_cast<std::uint64_t>(std::clamp(2 * tbb::this_task_arena::max_concurrency(), 4, 32));
    Chunk rest;
    Arrays ready;
    Arrays next;
    std::optional<Chunk> current;
    do {
        moveOn(rest, ranges);
        const std::optional<Chunk> following = takeChunk(plan, rest, {pieces * pieceSize});
        FirstException first;
        tbb::task_group background;
        if (following) {
            next.resize(*following, wanted);
            background.run([&] {
                first.guard([&] {
                    computeInPieces(plan, *following, pieceSize, next.vertices, next.triangles);
                });
            });
        }
        try {
            if (current)
                onChunk(*current, ready.vertices, ready.triangles);
        } catch (...) {
            background.cancel();
            background.wait();
            throw;
        }
        background.wait();
        first.rethrow();
        current = following;
        std::swap(ready, next);
    } while (current);
}

void HostEvaluator::fill(const Plan& plan, std::span<Vertex> vertices,
                         std::span<Triangle> triangles, Progress& progress) {
    computeInPieces(plan, wholeMesh(plan), begin(plan), vertices, triangles, &progress);
}

Measurement HostEvaluator::measure(const Plan& plan, const MeasureOptions& options,
                                   const ChunkHandler& onChunk) {

    Measurement total;
    Arrays arrays;
    for (const Chunk& chunk : cut(plan, wholeMesh(plan), {mostMeasuredAtOnce})) {
        arrays.resize(chunk, {.vertices = true, .triangles = options.indices});
        addMedians(options.runs, total, [&] {
            Measurement run;
            run.storeOnlySeconds = secondsOf([&] { clearInParallel(arrays.vertices); });
            run.seconds = secondsOf([&] {
                computeInPieces(plan, chunk, begin(plan), arrays.vertices, arrays.triangles);
            });
            return run;
        });
        onChunk(chunk, arrays.vertices, arrays.triangles);
    }
    return total;
}

} // namespace pqtess
