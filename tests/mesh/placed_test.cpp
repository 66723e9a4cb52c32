// An assembly whose bodies are too large to be held is placed as it streams.

#include "support/backends.hpp"
#include "support/boxes.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/splines.hpp"

namespace pqtess::test {
namespace {

/// Copies of a cube and of a body of two tori, whose faces are not together in the model.
Model ringsAndCubes() {
    Model model = faceOf(revolved(circleAt({1, 0}, 0.4)));
    model.faces[0].body = 0;
    model.bodies.resize(1);
    addLooseBody(model);
    addCube(model, Vec3(0), 1);
    model.faces.push_back(faceOf(revolved(circleAt({2, 0}, 0.1))).faces[0]);
    model.faces.back().body = 0;
    for (const size_t body : {1U, 0U, 0U, 1U, 1U, 0U, 1U}) {
        Mat4 transform(1);
        transform[3].z = static_cast<double>(model.nodes.size());
        transform[0].x = model.nodes.size() % 2 == 0 ? -1 : 1;
        model.nodes.push_back({.transform = transform, .bodies = {body}});
    }
    return model;
}

/// By the definition: each node's transform on each of its body's triangles.
std::vector<Facet> placedFacetsOf(const Mesh& instanced) {
    const std::vector<Facet> own = facetsOf(instanced);
    std::vector<Facet> placed;
    for (const Node& node : instanced.info.nodes) {
        auto facet = own.begin();
        for (const MeshPart& part : instanced.info.parts) {
            for (std::uint64_t k = 0; k < part.triangles; ++k, ++facet) {
                if (part.body != node.bodies[0])
                    continue;
                Facet& moved = placed.emplace_back(*facet);
                for (auto& corner : moved)
                    corner = Vec3(node.transform * Vec4(corner, 1));
                if (node.transform[0].x < 0)
                    std::swap(moved[1], moved[2]);
            }
        }
    }
    return placed;
}

BACKEND_TEST(largeBodies, "Large bodies are placed as small ones are, in memory and in a file") {
    const Model model = ringsAndCubes();
    const MeshOptions options{.tolerance = 1.6e-5};
    const Mesh instanced = tessellator.tessellate(model, {.tolerance = 1.6e-5, .instanced = true});
    REQUIRE(instanced.vertices.size() > 270'000);
    const std::vector<Facet> expected = placedFacetsOf(instanced);
    CHECK((facetsOf(tessellator.tessellate(model, options)) == expected));

    const Sandbox box;
    double done = 0;
    MeshOptions watched = options;
    watched.onProgress = [&](double now, std::uint64_t) { return std::exchange(done, now) <= now; };
    tessellator.write(model, watched, box / "streamed.stl");
    CHECK(done == Approx(1));
    CHECK((facetsOfBinaryStl(readFile(box / "streamed.stl")) == expected));
    save(instanced, box / "saved.stl");
    CHECK((facetsOfBinaryStl(readFile(box / "saved.stl")) == expected));
}

} // namespace
} // namespace pqtess::test
