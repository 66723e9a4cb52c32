#include "backends/automatic.hpp"
#include "support/catch.hpp"
#include "support/fail.hpp"
#include "support/shapes.hpp"

#include <tbb/task_arena.h>

namespace pqtess::test {
namespace {

/// Hands over this many chunks, and is then lost.
class FailingDevice final : public Evaluator {
public:
    explicit FailingDevice(int chunks) : chunks_(chunks) {}

    std::string device() const override { return "a failing device"; }
    void stream(const Plan&, std::span<const Chunk>, Wanted, const ChunkHandler& onChunk) override {
        for (int k = 0; k < chunks_; ++k)
            onChunk({}, {}, {});
        fail(ErrorKind::Device, "it was lost");
    }
    void fill(const Plan& plan, std::span<Vertex>, std::span<Triangle>, Progress&) override {
        stream(plan, {}, {}, {});
    }
    Measurement measure(const Plan& plan, const MeasureOptions&,
                        const ChunkHandler& onChunk) override {
        stream(plan, {}, {}, onChunk);
        return {};
    }

private:
    int chunks_;
};

struct AutomaticRun {
    int opened = 0;
    std::uint64_t vertices = 0;
    std::string notes;

    void stream(int segments, int chunksBeforeFailure, int degree = 31) {
        AutomaticEvaluator evaluator([&] {
            ++opened;
            return std::make_unique<FailingDevice>(chunksBeforeFailure);
        });
        evaluator.beginJob([&](std::string_view text) { notes += text; });
        Progress progress({});
        const Plan plan = makePlan({{Random(1).patch(degree, degree, {}, {})}, {}},
                                   {.segments = Segments{segments}}, progress);
        tbb::task_arena(1).execute([&] {
            evaluator.stream(plan, std::array{wholeMesh(plan)}, {.vertices = true},
                             [&](const Chunk&, auto made, auto) { vertices += made.size(); });
        });
    }
};

} // namespace

TEST_CASE_METHOD(AutomaticRun, "Auto opens no device for a small job") {
    stream(999, 0);
    CHECK(opened == 0);
    CHECK(vertices == 1'000'000);
}

TEST_CASE_METHOD(AutomaticRun, "Auto opens no device where the bus is slower than the host") {
    stream(9999, 0, 3);
    CHECK(opened == 0);
    CHECK(vertices == 100'000'000);
}

TEST_CASE_METHOD(AutomaticRun, "Auto goes on with cpu if the device fails before any output") {
    stream(4999, 0);
    CHECK(opened == 1);
    CHECK(vertices == 25'000'000);
    CHECK(contains(notes, "going on with the cpu"));
}

TEST_CASE_METHOD(AutomaticRun, "Auto never mixes two back ends in one mesh") {
    checkError(ErrorKind::Device, {"lost"}, [&] { stream(4999, 1); });
}

} // namespace pqtess::test
