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

private:
    struct Face;

    void compare(Face& curved, Face& other) const;

    double depth_;
    std::optional<Vec3> origin_; ///< Of the boxes, which are in float32.
    std::vector<std::unique_ptr<Face>> faces_;
};

} // namespace pqtess
