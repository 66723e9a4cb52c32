// Cages, against OpenSubdiv's Bfr, which shares no patches with the tables that pqtess uses.

#include "support/files.hpp"
#include "support/meshing.hpp"

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

namespace pqtess::test {
namespace {

/// A box with a roof, whose gables are a pentagon and a triangle. It has a crease and a corner.
Cage house(double sharpness) {
    Cage cage{{{-1, -1, -1},
               {1, -1, -1},
               {1, 1, -1},
               {-1, 1, -1},
               {-1, -1, 1},
               {1, -1, 1},
               {1, 1, 1},
               {-1, 1, 1},
               {0, -1, 2},
               {0.3, 1, 2}},
              {{{0, 3, 2, 1}},
               {{0, 1, 5, 8, 4}},
               {{1, 2, 6, 5}},
               {{2, 3, 7, 6}},
               {{6, 7, 9}},
               {{3, 0, 4, 7}},
               {{5, 6, 9, 8}},
               {{7, 4, 8, 9}}}};
    for (std::uint32_t k = 0; k < 4; ++k)
        cage.creases.push_back({k, (k + 1) % 4, sharpness});
    cage.creases.push_back({8, 8, sharpness});
    return cage;
}

std::vector<Vec3> limitPoints(const Cage& cage, Random& random) {
    namespace osd = OpenSubdiv;
    std::vector<int> sizes, indices, pairs, corners;
    std::vector<float> weights(cage.creases.size(), static_cast<float>(cage.creases[0].sharpness));
    for (const CageFace& face : cage.faces) {
        sizes.push_back(static_cast<int>(face.vertices.size()));
        indices.insert(indices.end(), face.vertices.begin(), face.vertices.end());
    }
    for (const Crease& crease : cage.creases) {
        (crease.from == crease.to ? corners : pairs).push_back(static_cast<int>(crease.from));
        if (crease.from != crease.to)
            pairs.push_back(static_cast<int>(crease.to));
    }
    osd::Far::TopologyDescriptor t;
    std::tie(t.numVertices, t.numFaces, t.numCreases, t.numCorners) =
        std::tuple(static_cast<int>(cage.vertices.size()), static_cast<int>(sizes.size()),
                   static_cast<int>(pairs.size() / 2), static_cast<int>(corners.size()));
    std::tie(t.numVertsPerFace, t.vertIndicesPerFace, t.creaseVertexIndexPairs,
             t.cornerVertexIndices) =
        std::tuple(sizes.data(), indices.data(), pairs.data(), corners.data());
    t.creaseWeights = t.cornerWeights = weights.data();
    osd::Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(osd::Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    const std::unique_ptr<osd::Far::TopologyRefiner> refiner(
        osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>::Create(
            t, {osd::Sdc::SCHEME_CATMARK, rules}));
    const osd::Bfr::RefinerSurfaceFactory<> factory(
        *refiner,
        osd::Bfr::SurfaceFactory::Options().SetApproxLevelSmooth(9).SetApproxLevelSharp(9));
    std::vector<Vec3> points;
    for (int face = 0; face < t.numFaces; ++face) {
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

} // namespace
} // namespace pqtess::test
