#pragma once

#include "cage/pieces.hpp"

namespace pqtess {

/// The texture coordinates of a cage, as a cage of their own in the plane z = 0. It has the same
/// faces and half-edges, and is cut open along the seams.
class TextureCage {
public:
    TextureCage(const Cage& cage, const Topology& ofCage);
    TextureCage(const TextureCage&) = delete;
    TextureCage& operator=(const TextureCage&) = delete;

    const ControlMesh& mesh() const { return mesh_; }
    /// Caps that are as deep as those of the positions, so that the corners of those are exact.
    Isolation capsUnder(const Topology& ofCage, const Isolation& caps) const;
    std::vector<Piece> piecesOf(const Isolation& caps, std::uint32_t face) const;

private:
    bool isLinear_;
    std::vector<Vec3> points_;
    Topology topology_;
    ControlMesh mesh_;
};

inline bool hasTexture(const Cage& cage) {
    return std::ranges::any_of(cage.faces, [](const CageFace& face) { return !face.uvs.empty(); });
}

} // namespace pqtess
