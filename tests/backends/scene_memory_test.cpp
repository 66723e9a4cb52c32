// The buffers that real-time frames share.

#include "realtime/frame_layout.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

TEST_CASE("Copies that could not all be in view at once are laid out within what can be bound",
          "[gpu]") {
    const Gpu gpu("");
    const std::uint32_t most = mostVerticesFor(gpu, {.budgetBytes = 1 << 30});
    for (const std::uint64_t copies : {240U, 500'000U}) {
        const FrameLayout layout =
            layOutFrame(gpu, most, {copies / 64 + 1, copies, 1000 * copies, 4000 * copies, copies},
                        {1000, 1000, 4000});
        CHECK(layout.workBytes <= gpu.properties().limits.maxStorageBufferRange);
        CHECK(layout.constants.mostVertices > most / 2);
        CHECK((layout.constants.mayNotFit != 0) == (copies > 240));
    }
}

TEST_CASE("Ranges of the scene's memory never overlap, and are used again", "[gpu]") {
    const Gpu gpu("");
    SceneMemory memory(gpu);
    Random random(343);
    std::vector<std::pair<SceneMemory::Block, std::uint32_t>> blocks(40);
    for (int turn = 0; turn < 5000; ++turn) {
        const auto size = static_cast<std::uint32_t>(1 + random.below(100));
        SceneMemory::Block block = memory.allocate(size);
        REQUIRE(std::ranges::none_of(blocks, [&](const auto& other) {
            return other.second > 0 && block.address() < other.first.address() + other.second &&
                   other.first.address() < block.address() + size;
        }));
        REQUIRE(block.address() < 8000);
        blocks[static_cast<size_t>(random.below(40))] = {std::move(block), size};
    }
    blocks.clear();
    CHECK(memory.allocate(gpu.mostBytesInWindows() / sizeof(Words)).address() == 0);
    checkError(ErrorKind::Limit, {"can bind only"},
               [&] { memory.allocate(gpu.mostBytesInWindows()); });
}

} // namespace
} // namespace pqtess::test
