#pragma once

// What meets what in a cage, and how sharply. It has no positions.

#include "shaders/include/constants.h"

#include <pqtess/cage.hpp>

#include <ranges>

namespace pqtess {

inline constexpr float infinitelySharp = HUGE_VALF;

/// One face's passage from a vertex to the next. It also stands for the *wedge* of that face at
/// that vertex. A *fan* is the wedges that follow each other round a vertex; a manifold has one.
struct HalfEdge {
    std::uint32_t vertex;
    std::uint32_t face;
    std::uint32_t twin = gpu::none; ///< Only where exactly two run against each other.
    std::uint32_t edge = 0;         ///< The first half-edge between the same two vertices.
    std::uint32_t fan = gpu::none;  ///< The first of its fan, counter-clockwise,
    std::uint32_t wedge = 0;        ///< and its own place in that.
    float sharpness = 0;
    float vertexSharpness = 0;
};

struct Topology {
    std::vector<std::uint32_t> starts{0}; ///< Of each face's half-edges, and then the end.
    std::vector<HalfEdge> halfEdges{};
    std::size_t nonManifoldVertices = 0;

    const HalfEdge& operator[](std::uint32_t h) const { return halfEdges[h]; }
    std::uint32_t faces() const { return static_cast<std::uint32_t>(starts.size() - 1); }
    std::uint32_t size() const { return starts.back(); }
    std::uint32_t sidesOf(std::uint32_t face) const { return starts[face + 1] - starts[face]; }
    auto loopOf(std::uint32_t face) const {
        return std::views::iota(starts[face], starts[face + 1]);
    }

    std::uint32_t next(std::uint32_t h) const {
        return h + 1 == starts[halfEdges[h].face + 1] ? starts[halfEdges[h].face] : h + 1;
    }
    std::uint32_t previous(std::uint32_t h) const {
        return h == starts[halfEdges[h].face] ? starts[halfEdges[h].face + 1] - 1 : h - 1;
    }
    /// The next wedge of its fan, or `none` after the last.
    std::uint32_t turn(std::uint32_t h) const {
        const std::uint32_t following = halfEdges[previous(h)].twin;
        return following == halfEdges[h].fan ? gpu::none : following;
    }

    /// Finds the twins, edges and fans of half-edges that have only their vertices and faces.
    void link(std::size_t vertices);
    /// Makes sharp what OpenSubdiv does: borders, what is not manifold, and if asked the vertices
    /// that have one face.
    void sharpenBorders(std::size_t vertices, bool sharpCorners);
};

/// Linked, but with nothing sharp. The faces must have been checked.
Topology linkedFaces(const Cage& cage);
/// With its creases and borders.
Topology topologyOf(const Cage& cage);

} // namespace pqtess
