#pragma once

// Facts about a mesh, found without the library's help.

#include <pqtess/mesh.hpp>

namespace pqtess::test {

using Facet = std::array<Vec3f, 3>;

std::vector<Facet> facetsOf(std::span<const Vertex> vertices, std::span<const Triangle> triangles);
std::vector<Facet> facetsOf(const Mesh& mesh);
std::vector<Facet> facetsOfBinaryStl(const std::string& bytes);

/// Vertices are the same only if their bits are.
struct Solid {
    explicit Solid(const std::vector<Facet>& facets);

    std::size_t openEdges = 0; ///< Passed once.
    std::size_t badEdges = 0;  ///< Passed twice the same way, or more than twice.
    std::size_t nullTriangles = 0;
    std::int64_t euler = 0;
    double volume = 0;
    double area = 0;

    bool watertight() const { return openEdges == 0 && badEdges == 0 && nullTriangles == 0; }
};

/// The farthest that points sampled on the triangles and lines are from the model. The mesh needs
/// uvs and a part for each patch and curve. Any point of the model bounds a distance from above, so
/// a poor search can only make this too large.
double distanceToModel(const Mesh& mesh, const Model& model);

/// The farthest that points sampled on the model are from the mesh, by trying all of it.
double distanceToMesh(const Model& model, const Mesh& mesh);

/// Of all the lines.
double lengthOf(const Mesh& mesh);
/// Of all the vertices, in model coordinates.
Bounds boundsOf(const Mesh& mesh);

bool sameBytes(const Mesh& a, const Mesh& b);

double triangleDistance(const Vec3& point, const Vec3& a, const Vec3& b, const Vec3& c);

} // namespace pqtess::test
