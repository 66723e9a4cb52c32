// The textures and colours of cages, against OpenSubdiv's Bfr, and in a glb as TinyGLTF reads it.

#include "support/bfr.hpp"
#include "support/cages.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

#include <glm/gtc/color_space.hpp>
#include <tiny_gltf.h>

namespace pqtess::test {
namespace {

using Uv = glm::dvec2;

/// Its drum is cut open once, its cone is an island, and so are its base and one face alone.
Cage texturedSpindle(UvLinearity rule) {
    constexpr std::uint32_t sides = 5;
    Cage cage = spindle(sides);
    cage.uvLinearity = rule;
    for (std::uint32_t k = 0; k < sides; ++k) {
        const double from = 0.1 * k * (1 + 0.1 * k), to = 0.1 * (k + 1) * (1 + 0.1 * (k + 1));
        cage.faces[std::size_t{2} * k].uvs = {{from, 0}, {to, 0}, {to, 0.3}, {from, 0.3}};
    }
    for (std::size_t k = 0; k < cage.faces.size(); ++k) {
        CageFace& face = cage.faces[k];
        for (std::size_t corner = face.uvs.size(); corner < face.vertices.size(); ++corner)
            face.uvs.push_back(0.2 * Uv(cage.vertices[face.vertices[corner]]) +
                               Uv(k == 3 ? 2 : k % 2, 1));
    }
    return cage;
}

struct Sample {
    int face;
    Vec3 position;
    Uv uv;
};

std::vector<Sample> samplesByBfr(const Cage& cage, Random& random) {
    namespace bfr = OpenSubdiv::Bfr;
    std::vector<Uv> uvs;
    const auto refiner = refinerOf(cage, &uvs);
    const bfr::RefinerSurfaceFactory<> factory(
        *refiner, bfr::SurfaceFactory::Options().SetApproxLevelSmooth(9).SetApproxLevelSharp(9));
    std::vector<Sample> samples;
    for (int face = 0; face < std::ssize(cage.faces); ++face) {
        bfr::Surface<double> ofPoints, ofUvs;
        factory.InitVertexSurface(face, &ofPoints);
        factory.InitFaceVaryingSurface(face, &ofUvs, 0);
        std::vector<Vec3> points(static_cast<std::size_t>(ofPoints.GetNumPatchPoints()));
        std::vector<Uv> places(static_cast<std::size_t>(ofUvs.GetNumPatchPoints()));
        ofPoints.PreparePatchPoints(&cage.vertices[0].x, 3, &points[0].x, 3);
        ofUvs.PreparePatchPoints(&uvs[0].x, 2, &places[0].x, 2);
        const bfr::Parameterization domain = ofPoints.GetParameterization();
        for (int k = 0; k < 12; ++k) {
            const Uv local = glm::pow(Uv(random.between(0.1, 1), random.between(0.1, 1)), Uv(2));
            Uv at = glm::abs(local - Uv(k & 1, k >> 1 & 1));
            if (domain.HasSubFaces())
                domain.ConvertNormalizedSubFaceToCoord(k % domain.GetFaceSize(), &local.x, &at.x);
            Sample& sample = samples.emplace_back(Sample{face, {}, {}});
            ofPoints.Evaluate(&at.x, &points[0].x, 3, &sample.position.x);
            ofUvs.Evaluate(&at.x, &places[0].x, 2, &sample.uv.x);
        }
    }
    return samples;
}

/// From a sample to where the mesh shows the same point of the texture, or nearly that.
double displacementOf(const Sample& sample, const Mesh& mesh) {
    double least = HUGE_VAL;
    const auto face = static_cast<std::size_t>(sample.face);
    for (std::size_t k = face == 0 ? 0 : mesh.info.faces[face - 1].endTriangle;
         k < mesh.info.faces[face].endTriangle; ++k) {
        const auto& [a, b, c] = mesh.triangles[k];
        const Uv weights =
            glm::inverse(glm::dmat2(mesh.uvs[b] - mesh.uvs[a], mesh.uvs[c] - mesh.uvs[a])) *
            (sample.uv - Uv(mesh.uvs[a]));
        const Vec3 start = mesh.vertices[a].position;
        if (std::min({weights.x, weights.y, 1 - weights.x - weights.y}) > -0.2)
            least = std::min(
                least, glm::distance(sample.position,
                                     start + weights.x * (Vec3(mesh.vertices[b].position) - start) +
                                         weights.y * (Vec3(mesh.vertices[c].position) - start)));
    }
    return least;
}

TEST_CASE(
    "A cage's texture is within the tolerance of where OpenSubdiv puts it, by each of its rules") {
    const int rule = GENERATE(range(0, 6));
    CAPTURE(rule);
    const Cage cage = texturedSpindle(static_cast<UvLinearity>(rule));
    constexpr double tolerance = 3e-3;
    const Meshed made = meshWithNotes(
        subdivide(cage), {.tolerance = tolerance, .weld = true, .uv = true, .strict = true});
    CHECK(made.solid.watertight());
    Random random(2);
    double worst = 0;
    for (const Sample& sample : samplesByBfr(cage, random))
        worst = std::max(worst, displacementOf(sample, made.mesh));
    CHECK(worst <= tolerance);
}

TEST_CASE("A glb has a cage's picture, and the colours of its vertices") {
    Cage cage = texturedSpindle(UvLinearity::CornersPlus1);
    // Colours take the weights of positions, so these stay a linear function of those.
    for (const Vec3& vertex : cage.vertices)
        cage.colours.emplace_back(0.5 + 0.3 * vertex);
    const std::string picture = readFile(sourceDir / "docs/figures/assembly.jpg");
    cage.faces[0].texture = cage.faces[1].texture =
        std::make_shared<const Texture>(Texture{picture});
    Model model = subdivide(cage);
    const MeshOptions options = GENERATE(MeshOptions{.tolerance = 1e-3, .weld = true},
                                         MeshOptions{.segments = Segments{3}});
    const Sandbox box;
    Tessellator cpu({Backend::Cpu});
    cpu.write(model, options, box / "a.glb");

    tinygltf::Model read;
    std::string errors, warnings;
    REQUIRE(tinygltf::TinyGLTF().LoadBinaryFromFile(&read, &errors, &warnings,
                                                    (box / "a.glb").string()));
    REQUIRE(read.images.size() == 1);
    CHECK(read.images[0].width > 100);
    CHECK(read.materials.at(0).pbrMetallicRoughness.baseColorTexture.index == 0);
    CHECK(read.materials.at(1).pbrMetallicRoughness.baseColorFactor.at(0) == Approx(1));
    for (const tinygltf::Mesh& part : read.meshes) {
        const std::map<std::string, int>& attributes = part.primitives.at(0).attributes;
        const auto at = [&](const char* name, std::size_t k) {
            const tinygltf::Accessor& accessor =
                read.accessors.at(static_cast<std::size_t>(attributes.at(name)));
            const tinygltf::BufferView& view =
                read.bufferViews.at(static_cast<std::size_t>(accessor.bufferView));
            Vec3f value;
            std::memcpy(&value.x,
                        &read.buffers[0].data.at(view.byteOffset + accessor.byteOffset +
                                                 k * view.byteStride),
                        sizeof(value));
            return value;
        };
        CHECK(attributes.contains("TEXCOORD_0"));
        for (std::size_t k = 0;
             k < read.accessors[static_cast<std::size_t>(attributes.at("POSITION"))].count; k += 7)
            REQUIRE(glm::distance(glm::convertLinearToSRGB(at("COLOR_0", k)),
                                  0.5F + 0.3F * at("POSITION", k)) < 0.01);
    }

    const Mesh mesh = cpu.tessellate(model, options);
    save(mesh, box / "a.ply");
    const std::string ply = readFile(box / "a.ply");
    const std::size_t firstColour = ply.find("end_header\n") + 11 + sizeof(Vertex);
    CHECK(static_cast<unsigned char>(ply.at(firstColour + 2)) ==
          std::lround(255 * mesh.colours.at(0).b));
}

} // namespace
} // namespace pqtess::test
