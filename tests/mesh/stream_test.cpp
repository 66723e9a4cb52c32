#include "models/models.hpp"
#include "support/backends.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <thread>

namespace pqtess::test {
namespace {

Model ballAndKnot() {
    return {models::make("ball").patches, models::make("knot").curves};
}

BACKEND_TEST(streaming, "Streamed chunks add up to the mesh, on the calling thread") {
    for (const bool weld : {false, true}) {
        const MeshOptions options{.segments = Segments{500, 300}, .weld = weld, .uv = true};
        Mesh joined;
        int chunks = 0;
        const std::thread::id caller = std::this_thread::get_id();
        joined.info =
            tessellator
                .stream(ballAndKnot(), options,
                        [&](const MeshInfo&, const MeshChunk& chunk) {
                            REQUIRE(std::this_thread::get_id() == caller);
                            REQUIRE(chunk.firstVertex == joined.vertices.size());
                            joined.vertices.insert(joined.vertices.end(), chunk.vertices.begin(),
                                                   chunk.vertices.end());
                            joined.uvs.insert(joined.uvs.end(), chunk.uvs.begin(), chunk.uvs.end());
                            joined.triangles.insert(joined.triangles.end(), chunk.triangles.begin(),
                                                    chunk.triangles.end());
                            joined.lines.insert(joined.lines.end(), chunk.lines.begin(),
                                                chunk.lines.end());
                            REQUIRE(std::ranges::all_of(chunk.triangles, [&](const Triangle& t) {
                                return std::max({t[0], t[1], t[2]}) < joined.vertices.size();
                            }));
                            ++chunks;
                        })
                .info;
        CHECK(chunks > 1);
        CHECK(joined.vertices.size() == joined.info.vertices);
        CHECK(joined.lines.size() == 12UL * 500);
        CHECK(sameBytes(joined, tessellator.tessellate(ballAndKnot(), options)));
    }
}

BACKEND_TEST(progress, "Progress rises to the end, and can cancel") {
    std::vector<double> shares;
    MeshOptions options{.segments = Segments{600}};
    options.onProgress = [&](double done, std::uint64_t /*vertices*/) {
        shares.push_back(done);
        return true;
    };
    tessellator.tessellate(ballAndKnot(), options);
    CHECK(std::ranges::is_sorted(shares));
    CHECK(shares.front() == 0);
    CHECK(shares.back() == 1);
    options.onProgress = [](double done, std::uint64_t /*vertices*/) { return done == 0; };
    checkError(ErrorKind::Cancelled, {"cancelled"}, [&] {
        tessellator.stream(ballAndKnot(), options, [](const MeshInfo&, const MeshChunk&) {});
    });
}

TEST_CASE("Welding shares vertices, except across creases and different uvs") {
    Tessellator tessellator({.backend = Backend::Cpu});
    const Mesh ball = tessellator.tessellate(
        models::make("ball"), {.segments = Segments{7, 3}, .weld = true, .flip = true});
    CHECK(ball.vertices.size() == ball.triangles.size() / 2 + 2); // Euler's formula.
    CHECK(Solid(facetsOf(ball)).watertight());
    CHECK(Solid(facetsOf(ball)).volume < 0);
    for (const Vertex& vertex : ball.vertices)
        CHECK(glm::distance(vertex.normal, -vertex.position) < 1e-3);

    const MeshOptions sharp{.segments = Segments{4}, .weld = true};
    CHECK(tessellator.tessellate(bulgingCube(0), sharp).vertices.size() == 6UL * 25);
    const Mesh smooth = tessellator.tessellate(
        bulgingCube(0), {.segments = Segments{4}, .weld = true, .creaseDegrees = 100});
    CHECK(smooth.vertices.size() == 5 * 5 * 5 - 3 * 3 * 3);
    CHECK(glm::distance(smooth.vertices[0].normal, glm::normalize(smooth.vertices[0].position)) <
          1e-6);
    CHECK(tessellator
              .tessellate(models::terrain(4, 3),
                          {.segments = Segments{4}, .weld = true, .creaseDegrees = 180})
              .vertices.size() == 81);
    CHECK(tessellator
              .tessellate(models::terrain(4, 3),
                          {.segments = Segments{4}, .weld = true, .creaseDegrees = 180, .uv = true})
              .vertices.size() == 100);
}

} // namespace
} // namespace pqtess::test
