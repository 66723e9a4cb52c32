#pragma once

// The sides of triangles that have no opposite. Vertices count as one if their positions are equal.

#include <pqtess/mesh.hpp>

namespace pqtess {

struct OpenSide {
    std::uint32_t from, to; ///< Vertices.
    /// Whether no other triangle has this side at all. If one has, they are wound against each
    /// other, or an odd number meet there.
    bool isAlone;
};

/// Only vertices of one group can be the same. With no groups, all are in one.
std::vector<OpenSide> openSidesOf(std::span<const Vertex> vertices,
                                  std::span<const Triangle> triangles,
                                  std::span<const std::uint32_t> groups);

} // namespace pqtess
