// What is written is read back by other people's libraries.

#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <assimp/Importer.hpp>
#include <assimp/scene.h>
#include <fmt/format.h>
#include <tiny_gltf.h>

namespace pqtess::test {
namespace {

Mesh meshOf(const Model& model, const MeshOptions& options) {
    return Tessellator({.backend = Backend::Cpu}).tessellate(model, options);
}

Model renamed(Model model, const std::string& name) {
    const Patch& patch = model.patches[0];
    model.patches[0] = {patch.degreeU(),
                        patch.degreeV(),
                        {patch.points().begin(), patch.points().end()},
                        {},
                        {},
                        name};
    return model;
}

struct Corner {
    Vec3f position;
    Vec3f normal;
    Vec2f uv;
};

/// The corners of every face with this many, in the file's order.
std::vector<Corner> cornersByAssimp(const fs::path& path, unsigned size) {
    Assimp::Importer importer;
    const aiScene* scene = importer.ReadFile(path.string(), 0);
    CAPTURE(importer.GetErrorString());
    REQUIRE(scene);
    const auto at = [](const aiVector3D* list, unsigned k) {
        return list ? Vec3f(list[k].x, list[k].y, list[k].z) : Vec3f(0);
    };
    std::vector<Corner> corners;
    for (const aiMesh* mesh : std::span(scene->mMeshes, scene->mNumMeshes))
        for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces))
            for (const unsigned k : std::span(face.mIndices, face.mNumIndices == size ? size : 0))
                corners.push_back({at(mesh->mVertices, k), at(mesh->mNormals, k),
                                   Vec2f(at(mesh->mTextureCoords[0], k))});
    return corners;
}

tinygltf::Model readGlb(const fs::path& path) {
    tinygltf::Model document;
    std::string errors;
    std::string warnings;
    REQUIRE(tinygltf::TinyGLTF().LoadBinaryFromFile(&document, &errors, &warnings, path.string()));
    CHECK((errors + warnings).empty());
    return document;
}

template <class T>
std::vector<T> elementsOf(const tinygltf::Model& document, int index) {
    const auto& accessor = document.accessors.at(static_cast<std::size_t>(index));
    const auto& view = document.bufferViews.at(static_cast<std::size_t>(accessor.bufferView));
    const auto stride = static_cast<std::size_t>(accessor.ByteStride(view));
    REQUIRE(accessor.byteOffset + (accessor.count - 1) * stride + sizeof(T) <= view.byteLength);
    std::vector<T> elements(accessor.count);
    for (std::size_t k = 0; k < elements.size(); ++k)
        std::memcpy(
            &elements[k],
            &document.buffers[0].data.at(view.byteOffset + accessor.byteOffset + k * stride),
            sizeof(T));
    return elements;
}

TEST_CASE("Assimp reads every mesh format as the mesh that was written") {
    const auto [name, ascii] = GENERATE(table<std::string, bool>({{"a.glb", false},
                                                                  {"a.obj", false},
                                                                  {"a.ply", false},
                                                                  {"a.ply", true},
                                                                  {"a.stl", false},
                                                                  {"a.stl", true}}));
    const bool stl = name == "a.stl";
    const bool weld = GENERATE(false, true);
    CAPTURE(name, ascii, weld);
    const Model model = numbered(models::make("ball"));
    const MeshOptions options{.segments = Segments{4, 3}, .weld = weld, .uv = !stl && !weld};
    const Mesh mesh = meshOf(model, options);
    const Sandbox box;
    Tessellator({.backend = Backend::Cpu}).write(model, options, box / name, {.ascii = ascii});
    save(mesh, box / ("whole " + name), {.ascii = ascii});
    CHECK(readFile(box / name) == readFile(box / ("whole " + name)));

    const std::vector<Corner> corners = cornersByAssimp(box / name, 3);
    REQUIRE(corners.size() == 3 * mesh.triangles.size());
    float worst = 0;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const std::uint32_t index = mesh.triangles[k / 3][k % 3];
        worst = std::max(worst, glm::distance(corners[k].position, mesh.vertices[index].position));
        if (!stl)
            worst = std::max(worst, glm::distance(corners[k].normal, mesh.vertices[index].normal));
        // A texture lies the same way in every format, though glTF counts v from the top.
        const Vec2f uv(corners[k].uv);
        if (options.uv)
            worst = std::max(worst, glm::distance(uv, mesh.uvs[index]));
    }
    CHECK(worst < 1e-6);
}

TEST_CASE("Curves are written as lines, and STL says that it leaves them out") {
    const Mesh mesh = meshOf(load(fixtures / "tube.obj"), {.segments = Segments{4}});
    REQUIRE(mesh.lines.size() == 12);
    const Sandbox box;
    for (const char* name : {"a.glb", "a.obj"}) {
        save(mesh, box / name);
        const std::vector<Corner> ends = cornersByAssimp(box / name, 2);
        REQUIRE(ends.size() == 24);
        for (std::size_t k = 0; k < ends.size(); ++k)
            CHECK(std::abs(glm::length(Vec2f(ends[k].position)) - 2) < 1e-6);
    }
    save(mesh, box / "a.ply", {.ascii = true});
    const std::string ply = readFile(box / "a.ply");
    CHECK(contains(ply, "element edge 12\nproperty int vertex1\nproperty int vertex2\n"));
    CHECK(ply.ends_with(fmt::format("\n{} {}\n", mesh.lines[11][0], mesh.lines[11][1])));
    std::string note;
    save(mesh, box / "a.stl", {.onNote = [&](const std::string& text) { note = text; }});
    CHECK(contains(note, "curve"));
    CHECK(facetsOfBinaryStl(readFile(box / "a.stl")).size() == mesh.triangles.size());
}

TEST_CASE("Glb has the names, exact bounds, and the origin as its translation") {
    const Vec3 shift(1e7 + 0.25, -2e7, 3e7);
    const Mesh mesh = meshOf(transformed(load(fixtures / "tube.obj"), 1, shift),
                             {.tolerance = 1e-2, .weld = GENERATE(false, true)});
    const Sandbox box;
    save(mesh, box / "a.glb");
    const tinygltf::Model document = readGlb(box / "a.glb");
    REQUIRE(document.meshes.size() == 2);
    CHECK(document.meshes[0].name == "tube");
    CHECK(document.meshes[1].name == "ring");
    CHECK(document.meshes[1].primitives.at(0).mode == TINYGLTF_MODE_LINE);
    const std::vector<double>& t = document.nodes.at(0).translation;
    REQUIRE(t.size() == 3);

    for (const tinygltf::Mesh& part : document.meshes) {
        const int index = part.primitives.at(0).attributes.at("POSITION");
        const auto positions = elementsOf<Vec3f>(document, index);
        Vec3f low = positions.at(0);
        Vec3f high = low;
        for (const Vec3f& position : positions) {
            low = glm::min(low, position);
            high = glm::max(high, position);
        }
        const auto& accessor = document.accessors[static_cast<std::size_t>(index)];
        CHECK(accessor.minValues == std::vector<double>{low.x, low.y, low.z});
        CHECK(accessor.maxValues == std::vector<double>{high.x, high.y, high.z});
        for (const auto k : elementsOf<std::uint32_t>(document, part.primitives[0].indices)) {
            const Vec3 place = Vec3(t[0], t[1], t[2]) - shift + Vec3(positions.at(k));
            REQUIRE(std::abs(std::hypot(place.x, place.y) - (part.name == "tube" ? 1 : 2)) < 1e-5);
        }
    }
}

TEST_CASE("A name stays text in every format") {
    const std::string name = "a\"b\\\nv 9 9 9\r\nend_header\n#\xFF";
    const Model model = renamed(load(fixtures / "hill.bpt"), name);
    const Mesh mesh = meshOf(model, {.segments = Segments{2}});
    const Sandbox box;
    for (const char* file : {"a.glb", "a.obj", "a.ply", "a.stl"}) {
        save(mesh, box / file, {.ascii = file != std::string("a.glb")});
        CHECK(cornersByAssimp(box / file, 3).size() == 24);
        CHECK(!contains(readFile(box / file), "\nv 9 9 9"));
    }
    const std::string asUtf8 = name.substr(0, name.size() - 1) + "\xEF\xBF\xBD";
    CHECK(readGlb(box / "a.glb").meshes.at(0).name == asUtf8);
    save(model, box / "net.json");
    CHECK(load(box / "net.json") == renamed(model, asUtf8));
    save(model, box / "net.obj");
    CHECK(renamed(load(box / "net.obj"), name) == model);
}

} // namespace
} // namespace pqtess::test
