#pragma once

// The limit surface of a cage, face by face, as bicubics.

#include "cage/isolation.hpp"

namespace pqtess {

/// A *ptex face* has the parameters of the unit square. It is a quad of the cage, or one corner's
/// share of any other face, with that corner at u = v = 0 and the middle of the face at u = v = 1.
inline std::uint32_t ptexFacesOf(const Topology& topology, std::uint32_t face) {
    return topology.sidesOf(face) == 4 ? 1 : topology.sidesOf(face);
}

/// A rectangle of a ptex face.
struct PiecePlace {
    Vec2 from, size;
    std::uint32_t ptex; ///< Among those of its face.
    float gap;          ///< From the limit surface. Only a cap has one.

    bool holds(const Vec2& at) const {
        return at.x >= from.x && at.y >= from.y && at.x <= from.x + size.x &&
               at.y <= from.y + size.y;
    }
};

/// Within a ptex face, pieces meet with equal tangents.
struct Piece {
    PiecePlace place;
    Bicubic net;
};

/// In the order of their ptex faces.
std::vector<Piece> piecesOf(const ControlMesh& mesh, const Isolation& caps, std::uint32_t face);

/// Those of one ptex face among them.
inline std::span<const Piece> piecesOn(std::span<const Piece> pieces, std::uint32_t ptex) {
    return std::ranges::equal_range(pieces, ptex, {},
                                    [](const Piece& piece) { return piece.place.ptex; });
}

/// On the pieces of one ptex face.
Vec3 pointOn(std::span<const Piece> pieces, const Vec2& at);

} // namespace pqtess
