// The shape of the work that a hardware GPU gets. It needs no device.

#include "backends/vulkan/feed.hpp"
#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

struct Submission {
    std::uint64_t workgroups = 0; ///< Of the kernels that evaluate patches.
    std::uint64_t work = 0;
    std::uint64_t largestBuffer = 0;
};

std::vector<Submission> submissionsFor(const Model& model, const MeshOptions& options) {
    Progress progress({});
    const Plan plan = makePlan(model, options, progress);
    REQUIRE(plan.info.vertices >= 2'000'000);
    std::vector<Submission> submissions;
    std::vector<Batch> spare;
    const std::array whole{wholeMesh(plan)};
    for (Feed feed(plan, whole, {.vertices = true, .triangles = true}, false, spare); !feed.done();
         feed.pop()) {
        const Batch& batch = feed.front();
        const Chunk& chunk = batch.chunk;
        Submission& one = submissions.emplace_back();
        for (const Dispatch& dispatch : batch.dispatches) {
            const std::uint32_t* list = &batch.work[size_t{dispatch.list} * gpu::jobListWords];
            one.workgroups += isGrid(dispatch.kernel.shader) ? list[0] * list[1] : 0;
        }
        for (const gpu::GridJob& job : jobsOf(plan, chunk).grids)
            one.work += costOfVertex(plan.surface.patches[job.item], plan.algorithm) * job.rows *
                        job.columns;
        one.largestBuffer =
            std::max({chunk.vertices * sizeof(Vertex), chunk.triangles * sizeof(Triangle),
                      batch.workBytes, batch.model.size() * sizeof(Vec4f)});
    }
    return submissions;
}

} // namespace

TEST_CASE("Every submission of a large job fills a GPU, and fits its watchdog and its bindings") {
    const auto [patches, degree, segments] = GENERATE(table<int, int, int>({{32, 3, 255},
                                                                            {33, 3, 252},
                                                                            {1, 3, 1450},
                                                                            {30'000, 3, 8},
                                                                            {32, 7, 255},
                                                                            {32, 8, 255},
                                                                            {32, 15, 255},
                                                                            {32, 31, 255},
                                                                            {1, 31, 1450},
                                                                            {500, 31, 63}}));
    CAPTURE(patches, degree, segments);
    for (const Submission& one :
         submissionsFor(models::terrain(patches, degree), {.segments = Segments{segments}})) {
        CHECK(one.workgroups >= 1024);
        CHECK(one.work <= 1U << 26);
        CHECK(one.largestBuffer <= 128U << 20);
    }
}

TEST_CASE("One patch of high degree does not shrink the chunks of the others") {
    Model model = models::terrain(32, 3);
    const std::size_t alone = submissionsFor(model, {.segments = Segments{255}}).size();
    model.patches.push_back(Random(3).patch(31, 31, {}, {}));
    CHECK(submissionsFor(model, {.segments = Segments{255}}).size() <= alone + 1);
}

} // namespace pqtess::test
