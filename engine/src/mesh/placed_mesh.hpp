#pragma once

#include "mesh/source.hpp"

#include <optional>

namespace pqtess {

/// An assembly with every copy in its place. They come in the order of the nodes, and then whatever
/// has no body. Small bodies are held, and large ones are read anew for each copy.
class PlacedMesh final : public MeshSource {
public:
    /// The mesh must have nodes, and must outlive it. Without an origin, it chooses one.
    PlacedMesh(PartedMesh& instanced, const std::optional<Vec3>& origin);

    const MeshInfo& info() const override { return info_; }
    void read(Wanted wanted, double share, const Handler& onChunk) override;
    std::vector<Twin> twins() const override;

private:
    /// Consecutive parts of one body.
    struct Run {
        PartRange parts;
        std::uint64_t inSource, inBody; ///< Its first vertex.
        std::uint64_t end;              ///< In the source.
    };
    struct Body {
        std::vector<Run> runs;
        MeshInfo info;            ///< Its counts, parts and faces.
        std::optional<Mesh> held; ///< With indices of its own.

        /// From the source's number of one of its vertices.
        std::uint32_t indexOf(std::uint64_t vertex) const;
    };
    struct Copy {
        size_t body;
        Mat4 transform;                 ///< From stored positions to those of the result.
        std::optional<Colour> colour{}; ///< If set, it and `alpha` replace those of the faces.
        float alpha = 1;
    };
    using BodyHandler = std::function<void(size_t which, const MeshChunk& chunk,
                                           std::span<const std::uint32_t> stillNeeded)>;

    void findBodies();
    void holdSmallBodies();
    Vec3 bestOrigin();
    void count();
    /// Chunks keep the source's numbers.
    void readBodies(std::span<const size_t> bodies, Wanted wanted, const BodyHandler& onChunk);

    PartedMesh& source_;
    std::vector<Body> bodies_; ///< The last is all that has no body.
    std::vector<Copy> copies_;
    MeshInfo info_;
};

} // namespace pqtess
