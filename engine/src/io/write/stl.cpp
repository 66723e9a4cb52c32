#include "io/write/mesh_formats.hpp"
#include "io/write/records.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The positions that a chunk's triangles use: its own, and those kept from earlier chunks.
class Positions {
public:
    void begin(const MeshChunk& chunk) { chunk_ = &chunk; }

    Vec3f of(std::uint32_t vertex) const {
        if (vertex >= chunk_->firstVertex)
            return chunk_->vertices[vertex - chunk_->firstVertex].position;
        return kept_[static_cast<size_t>(std::ranges::lower_bound(indices_, vertex) -
                                         indices_.begin())];
    }

    void keep(std::span<const std::uint32_t> vertices) {
        std::vector<Vec3f> kept;
        for (const std::uint32_t vertex : vertices)
            kept.push_back(of(vertex));
        kept_ = std::move(kept);
        indices_.assign(vertices.begin(), vertices.end());
    }

private:
    const MeshChunk* chunk_ = nullptr;
    std::vector<std::uint32_t> indices_;
    std::vector<Vec3f> kept_;
};

using Corners = std::array<Vec3f, 3>;

Vec3f facetNormal(const Corners& corners) {
    const Vec3 area =
        glm::cross(Vec3(corners[1]) - Vec3(corners[0]), Vec3(corners[2]) - Vec3(corners[0]));
    const double length = glm::length(area);
    return length > 0 ? Vec3f(area * (1 / length)) : Vec3f(0);
}

void printFacet(Text& text, const Corners& corners, const Vec3& origin) {
    print(text, "facet normal ");
    printVector(text, facetNormal(corners));
    print(text, "\n outer loop\n");
    for (const Vec3f& corner : corners) {
        print(text, "  vertex ");
        printPosition(text, corner, origin);
        print(text, "\n");
    }
    print(text, " endloop\nendfacet\n");
}

} // namespace

void checkStlHolds(const MeshInfo& info, bool ascii) {
    if (!ascii && info.triangles > UINT32_MAX)
        fail(ErrorKind::Limit, "{} triangles are past binary STL's limit of {}; write ply",
             info.triangles, UINT32_MAX);
    if (!ascii && !info.fitsFloat32)
        fail(ErrorKind::Limit,
             "binary STL has only float32, which cannot keep this accuracy {:.3g} from the origin; "
             "write glb, ply or obj",
             glm::length(info.origin));
}

void writeStl(MeshSource& mesh, bool ascii, OutputFile& file) {
    const Vec3 origin = mesh.info().origin;
    if (ascii) {
        file.write("solid pqtess\n");
    } else {
        file.write(fmt::format("{:80}", "pqtess"));
        writeBinary(file, 1, [&](size_t) {
            return std::tuple(static_cast<std::uint32_t>(mesh.info().triangles));
        });
    }
    Positions positions;
    mesh.read({.vertices = true, .triangles = true}, 1,
              [&](const MeshChunk& chunk, std::span<const std::uint32_t> stillNeeded) {
                  positions.begin(chunk);
                  const auto cornersOf = [&](size_t k) {
                      const auto [a, b, c] = chunk.triangles[k];
                      return Corners{positions.of(a), positions.of(b), positions.of(c)};
                  };
                  if (ascii) {
                      writeText(file, chunk.triangles.size(), [&](size_t k, Text& text) {
                          printFacet(text, cornersOf(k), origin);
                      });
                  } else {
                      writeBinary(file, chunk.triangles.size(), [&](size_t k) {
                          Corners corners = cornersOf(k);
                          for (Vec3f& corner : corners)
                              corner = Vec3f(origin + Vec3(corner));
                          return std::tuple(facetNormal(corners), corners, std::uint16_t{0});
                      });
                  }
                  positions.keep(stillNeeded);
              });
    if (ascii)
        file.write("endsolid pqtess\n");
}

} // namespace pqtess
