// Public cages, against OpenSubdiv's Bfr at the least even rate that meets the same distance.

#include "bench.hpp"
#include "support/bfr.hpp"
#include "support/files.hpp"

#include <fmt/format.h>
#include <opensubdiv/bfr/tessellation.h>

#include <fstream>

namespace pqtess::bench {
namespace {

/// On one thread, with positions, normals and indices.
Mesh meshWithBfr(const Cage& cage, int rate) {
    namespace bfr = OpenSubdiv::Bfr;
    const auto refiner = test::refinerOf(cage);
    const bfr::RefinerSurfaceFactory<> factory(*refiner);
    const std::vector<Vec3f> vertices(cage.vertices.begin(), cage.vertices.end());
    Mesh mesh;
    bfr::Surface<float> surface;
    std::vector<Vec3f> patch;
    std::vector<Vec2f> places;
    for (int face = 0; face < std::ssize(cage.faces); ++face) {
        factory.InitVertexSurface(face, &surface);
        patch.resize(static_cast<std::size_t>(surface.GetNumPatchPoints()));
        surface.PreparePatchPoints(&vertices[0].x, 3, &patch[0].x, 3);
        bfr::Tessellation pattern(surface.GetParameterization(), rate);
        places.resize(static_cast<std::size_t>(pattern.GetNumCoords()));
        pattern.GetCoords(&places[0].x);
        const std::size_t first = mesh.triangles.size();
        mesh.triangles.resize(first + static_cast<std::size_t>(pattern.GetNumFacets()));
        pattern.GetFacets(reinterpret_cast<int*>(mesh.triangles[first].data()));
        pattern.TransformFacetCoordIndices(reinterpret_cast<int*>(mesh.triangles[first].data()),
                                           static_cast<int>(mesh.vertices.size()));
        for (const Vec2f& uv : places) {
            Vec3f position, du, dv;
            surface.Evaluate(&uv.x, &patch[0].x, 3, &position.x, &du.x, &dv.x);
            mesh.vertices.push_back({position, glm::normalize(glm::cross(du, dv))});
        }
    }
    return mesh;
}

/// A rate grows with the root of the fineness.
void compareCages(const test::fs::path& folder, double fineness, double mostTime) {
    std::ifstream table(folder / "expected.tsv");
    std::string name, skipped;
    std::getline(table, skipped);
    Tessellator cpu({.backend = Backend::Cpu});
    double ours = 0, theirs = 0, logRatio = 0, count = 0, tolerance = 0;
    for (double rate = 0;
         table >> name >> skipped >> skipped >> skipped >> skipped >> tolerance >> rate >> skipped;
         ++count) {
        Cage cage = load(folder / name, {.subdivide = true}).subdivision->cage;
        for (CageFace& face : cage.faces)
            face.uvs.clear(); // Bfr is not asked for them either.
        tolerance /= fineness;
        Mesh own, peer;
        const double seconds = secondsOf(
            3, [&] { own = cpu.tessellate(subdivide(cage, tolerance), {.tolerance = tolerance}); });
        const double peerSeconds = secondsOf(3, [&] {
            peer = meshWithBfr(cage, static_cast<int>(std::ceil(rate * std::sqrt(fineness))));
        });
        require(own.info.gap <= tolerance / 4 && !peer.triangles.empty(), name);
        fmt::print("  {:16} {:7} / {:8} triangles, {:5.0f} / {:4.0f} ms\n", name,
                   own.triangles.size(), peer.triangles.size(), 1e3 * seconds, 1e3 * peerSeconds);
        ours += seconds;
        theirs += peerSeconds;
        logRatio += std::log(static_cast<double>(own.triangles.size()) /
                             static_cast<double>(peer.triangles.size()));
    }
    atMost("triangles, geometric mean", std::exp(logRatio / count), 0.35);
    atMost(fmt::format("time: our {:.2f} s / their {:.2f} s", ours, theirs), ours / theirs,
           mostTime);
}

} // namespace

void cages() {
    heading("Cages, against one thread of Bfr at the least even rate for the same distance");
    const test::fs::path folder = test::corpus.parent_path() / "cages";
    if (!test::fs::exists(folder / "expected.tsv")) {
        fmt::print("  skipped: the cages are not in {}\n", folder.string());
        return;
    }
    compareCages(folder, 1, 1);
    fmt::print("  at 1/30 of the tolerance:\n");
    compareCages(folder, 30, 1.0 / 3);
}

} // namespace pqtess::bench
