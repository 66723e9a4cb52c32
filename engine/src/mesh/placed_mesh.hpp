#pragma once

#include "mesh/source.hpp"

#include <optional>

namespace pqtess {

/// An assembly with every copy in its place. Each body is held once, and copies are made as they
/// are read. They come in the order of the nodes, and then whatever has no body.
class PlacedMesh final : public MeshSource {
public:
    /// The mesh must have nodes and parts that fit. Without an origin, it chooses one.
    PlacedMesh(const Mesh& instanced, const std::optional<Vec3>& origin);

    const MeshInfo& info() const override { return info_; }
    void read(Wanted wanted, double share, const Handler& onChunk) override;
    std::vector<Twin> twins() const override;

private:
    struct Copy {
        size_t body;
        Mat4 transform;                 ///< From stored positions to those of the result.
        std::optional<Colour> colour{}; ///< If set, it and `alpha` replace those of the faces.
        float alpha = 1;
    };

    void count();
    void append(const Copy& copy, Wanted wanted, std::uint32_t firstVertex, Mesh& chunk) const;

    std::vector<Mesh> bodies_; ///< Each with indices of its own. The last is all that has no body.
    std::vector<Copy> copies_;
    MeshInfo info_;
};

} // namespace pqtess
