#pragma once

#include "meshing/face_mesh.hpp"

namespace pqtess {

/// Finds the triangles of a solid that cross each other. Those that only touch, or pass through
/// each other by less than `depth`, do not count.
class CrossingSearch {
public:
    using Meshes = std::vector<std::shared_ptr<const TriangleMesh>>;

    explicit CrossingSearch(double depth);
    CrossingSearch(CrossingSearch&&) noexcept;
    CrossingSearch& operator=(CrossingSearch&&) noexcept;
    ~CrossingSearch();

    /// For each face, its triangles that cross another of any face. A mesh may be null. Each call
    /// takes the same faces, and is quick where their meshes are those of the call before.
    std::vector<size_t> count(const Meshes& meshes);

    /// Two faces that cross, or one twice, with some of the triangles that do so.
    struct Clash {
        std::array<size_t, 2> faces;
        std::vector<std::array<std::uint32_t, 2>> triangles;
    };
    /// Those of the last count.
    std::span<const Clash> clashes() const { return clashes_; }

private:
    struct Face;

    Clash compare(Face& curved, Face& other) const;

    double depth_;
    std::optional<Vec3> origin_; ///< Of the boxes, which are in float32.
    std::vector<std::unique_ptr<Face>> faces_;
    std::vector<Clash> clashes_;
};

} // namespace pqtess
