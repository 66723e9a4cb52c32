// Cages, against OpenSubdiv's Bfr, which shares no patches with the tables that pqtess uses.

#include "support/bfr.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

std::vector<Vec3> limitPoints(const Cage& cage, Random& random) {
    namespace osd = OpenSubdiv;
    const auto refiner = refinerOf(cage);
    const osd::Bfr::RefinerSurfaceFactory<> factory(
        *refiner,
        osd::Bfr::SurfaceFactory::Options().SetApproxLevelSmooth(9).SetApproxLevelSharp(9));
    std::vector<Vec3> points;
    for (int face = 0; face < std::ssize(cage.faces); ++face) {
        osd::Bfr::Surface<double> surface;
        factory.InitVertexSurface(face, &surface);
        std::vector<Vec3> patch(static_cast<std::size_t>(surface.GetNumPatchPoints()));
        surface.PreparePatchPoints(&cage.vertices[0].x, 3, &patch[0].x, 3);
        const osd::Bfr::Parameterization domain = surface.GetParameterization();
        for (int k = 0; k < 24; ++k) {
            // Crowded towards a corner, where the caps are.
            const glm::dvec2 local =
                glm::pow(glm::dvec2(random.between(0, 1), random.between(0, 1)), glm::dvec2(3));
            glm::dvec2 uv = glm::abs(local - glm::dvec2(k & 1, k >> 1 & 1));
            if (domain.HasSubFaces())
                domain.ConvertNormalizedSubFaceToCoord(k % domain.GetFaceSize(), &local.x, &uv.x);
            surface.Evaluate(&uv.x, &patch[0].x, 3, &points.emplace_back().x);
        }
    }
    return points;
}

TEST_CASE("A cage's mesh is closed, and within the tolerance of the limit surface") {
    const double sharpness = GENERATE(0.0, 0.6, 3.5, 10.0);
    const bool open = GENERATE(false, true);
    CAPTURE(sharpness, open);
    constexpr double tolerance = 2e-3;
    Cage cage = house(sharpness);
    if (open)
        cage.faces.pop_back();
    const Model model = subdivide(cage, tolerance);
    const Meshed made = meshWithNotes(model, {.tolerance = tolerance, .strict = true});
    CHECK(made.mesh.info.gap > 0);
    CHECK(made.mesh.info.gap <= tolerance / 5);
    CHECK(made.solid.watertight() == !open);
    Random random(1);
    const std::vector<Facet> facets = facetsOf(made.mesh);
    double worst = 0;
    for (const Vec3& point : limitPoints(cage, random)) {
        double nearest = HUGE_VAL;
        for (const Facet& facet : facets)
            if (point.z + tolerance >= std::min({facet[0].z, facet[1].z, facet[2].z}) &&
                point.z - tolerance <= std::max({facet[0].z, facet[1].z, facet[2].z}))
                nearest = std::min(nearest, triangleDistance(point, facet[0], facet[1], facet[2]));
        worst = std::max(worst, nearest);
    }
    CHECK(worst <= tolerance);
    checkError(ErrorKind::Limit, {"cage"}, [&] { meshWithNotes(model, {.tolerance = model.gap}); });
}

TEST_CASE("A cage's texture, groups and colours reach its mesh and its model file") {
    const Sandbox box;
    writeFile(box / "a.mtl", "newmtl red\nKd 1 0 0\n");
    writeFile(box / "a.obj",
              "mtllib a.mtl\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nvt 5 5\nvt 7 5\nvt 7 6\nvt 5 "
              "6\nvn 0 0 1\ng lid\nusemtl red\nf 1/1/1 2/2/1 3/3/1 -1/-1/1\n");
    const Model model = load(box / "a.obj", {.subdivide = true});
    const Mesh mesh = meshWithNotes(model, {.uv = true, .maxEdge = 0.3}).mesh;
    CHECK(mesh.info.parts.at(0).name == "lid");
    CHECK(mesh.info.parts[0].colour == Colour(1, 0, 0));
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k)
        CHECK(glm::distance(mesh.uvs.at(k), Vec2f(mesh.vertices[k].position) + 5.F) < 1e-5);
    save(model, box / "a.json");
    CHECK(load(box / "a.json") == model);
}

TEST_CASE("A bad cage is refused with its line") {
    const std::string start = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1//1 2//1 3//1 4//1\n";
    checkError(ErrorKind::Input, {"--subdivide"}, [&] { parse(start, "a.obj"); });
    for (const char* line : {"f 1 2 5", "f 1 2 2", "f 1 2", "f 1/1 2/1 3/1", "t crease 2/1/0 0 2 1",
                             "t corner 1/1/0 4 1", "t crease 2/1/0 0 1 -1"})
        checkError(ErrorKind::Input, {"a.obj:6"},
                   [&] { parse(start + line, "a.obj", {.subdivide = true}); });
    const Model fin =
        parse(start + "v 0 0 1\nv 0 0 -1\nf 2 1 5\nf 1 2 6", "a.obj", {.subdivide = true});
    CHECK(fin.diagnostics.at(0).code == "non-manifold-cage");
}

TEST_CASE("A saved cage is read back as the same surface, with its names, colours and texture") {
    Cage cage = house(2.5);
    cage.sharpCorners = false;
    cage.faces.pop_back();
    cage.faces[1].name = "front wall";
    cage.faces[1].colour = Colour(0.25, 0.5, 1);
    cage.faces[2].uvs = {{0, 0}, {0.1, 0}, {0.3, 1}, {0, 0.7}};
    const Sandbox box;
    saveCage(cage, box / "a house.obj");
    CHECK((load(box / "a house.obj", {.subdivide = true}) == subdivide(cage)));
}

} // namespace
} // namespace pqtess::test
