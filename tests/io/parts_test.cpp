// Bodies, instances, colours and faces, as other programs read them from the files.

#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

#include <Model/COM/NMR_DLLInterfaces.h>
#include <assimp/Importer.hpp>
#include <assimp/scene.h>
#include <glm/ext/matrix_transform.hpp>

#include <set>

namespace pqtess::test {
namespace {

Model partsCase(const char* name) {
    return load(sourceDir / "tests/io/cad/cases" / name);
}

/// The mesh objects, as lib3mf reads them in strict mode: "name:solid" or "name:surface".
std::multiset<std::string> objectsIn(const fs::path& path) {
    using namespace NMR;
    PLib3MFModel* model = nullptr;
    PLib3MFModelReader* reader = nullptr;
    PLib3MFModelResourceIterator* objects = nullptr;
    DWORD warnings = 0;
    REQUIRE(lib3mf_createmodel(&model) == LIB3MF_OK);
    REQUIRE(lib3mf_model_queryreader(model, "3mf", &reader) == LIB3MF_OK);
    REQUIRE(lib3mf_reader_setstrictmodeactive(reader, true) == LIB3MF_OK);
    REQUIRE(lib3mf_reader_readfromfileutf8(reader, path.c_str()) == LIB3MF_OK);
    lib3mf_reader_getwarningcount(reader, &warnings);
    CHECK(warnings == 0);
    lib3mf_model_getmeshobjects(model, &objects);
    std::multiset<std::string> found;
    for (BOOL more = 0;
         lib3mf_resourceiterator_movenext(objects, &more) == LIB3MF_OK && more != 0;) {
        PLib3MFModelResource* object = nullptr;
        std::array<char, 256> name{};
        DWORD type = 0;
        BOOL isSolid = 0;
        lib3mf_resourceiterator_getcurrent(objects, &object);
        lib3mf_object_getnameutf8(object, name.data(), name.size(), nullptr);
        lib3mf_object_gettype(object, &type);
        lib3mf_meshobject_ismanifoldandoriented(object, &isSolid);
        CHECK(type == MODELOBJECTTYPE_MODEL);
        found.insert(name.data() + std::string(isSolid != 0 ? ":solid" : ":surface"));
        lib3mf_release(object);
    }
    for (PLib3MFBase* held : {objects, reader, model})
        lib3mf_release(held);
    return found;
}

TEST_CASE("3MF has a named object for each body, and stores copies once") {
    const Sandbox box;
    Tessellator cpu({Backend::Cpu});
    Model model = models::find("flange")->make(0);
    model.bodies[0].name = "a <b> & \"c\"";
    model.nodes = {{"one", {}, Mat4(1), {0}},
                   {"two", {}, glm::translate(Mat4(1), Vec3(500, 0, 0)), {0}}};
    cpu.write(model, {}, box / "a.3mf");
    CHECK(objectsIn(box / "a.3mf") == std::multiset{model.bodies[0].name + ":solid"});
    model.nodes[1].transform[1][1] = -1;
    cpu.write(model, {}, box / "a.3mf");
    CHECK(objectsIn(box / "a.3mf").count(model.bodies[0].name + ":solid") == 2);
    cpu.write(models::find("sail")->make(0), {}, box / "a.3mf");
    CHECK(objectsIn(box / "a.3mf").begin()->ends_with(":surface"));
    cpu.write(partsCase("touching-boxes-3mf.igs"), {}, box / "a.3mf");
    CHECK(objectsIn(box / "a.3mf").begin()->ends_with(":solid"));
}

TEST_CASE("Each instance keeps its colour in glb and OBJ") {
    const Sandbox box;
    const std::string name = GENERATE("a.glb", "a.obj");
    Tessellator({Backend::Cpu}).write(partsCase("instance-colours.stp"), {}, box / name);
    Assimp::Importer importer;
    const aiScene* scene = importer.ReadFile((box / name).string(), 0);
    REQUIRE(scene != nullptr);
    std::set<std::array<bool, 3>> colours;
    for (const aiMesh* mesh : std::span(scene->mMeshes, scene->mNumMeshes)) {
        aiColor4D c;
        scene->mMaterials[mesh->mMaterialIndex]->Get(AI_MATKEY_COLOR_DIFFUSE, c);
        colours.insert({c.r > c.g + c.b, c.g > c.r + c.b, c.b > c.r + c.g});
    }
    CHECK(colours == std::set<std::array<bool, 3>>{
                         {true, false, false}, {false, true, false}, {false, false, true}});
}

TEST_CASE("Faces, edges and units reach the file") {
    const Sandbox box;
    Tessellator cpu({Backend::Cpu});
    const Model model = partsCase("face-names.stp"); // A box of 40 by 10 by 10.
    const Mesh mesh = cpu.tessellate(model, {.edges = true});
    double length = 0;
    for (const auto& [a, b] : mesh.lines)
        length += glm::distance(mesh.vertices[a].position, mesh.vertices[b].position);
    CHECK(length == 240);
    for (const char* name : {"a.ply", "a.obj", "a.glb"}) {
        cpu.write(model, {.faceIds = true, .edges = true}, box / name, {.metresPerUnit = 1e-2});
        CHECK(contains(readFile(box / name), "inlet"));
    }
    CHECK(contains(readFile(box / "a.ply"), "property int face_id"));
    CHECK(contains(readFile(box / "a.obj"), "v 4 1 1\n"));
}

} // namespace
} // namespace pqtess::test
