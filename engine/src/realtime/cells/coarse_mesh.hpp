#pragma once

// The triangles of one body, with curved sides that neighbours share. They can be split and flipped
// until each is a good cell.

#include "meshing/face_mesh.hpp"
#include "realtime/cells/cell_fit.hpp"

#include <map>
#include <unordered_map>

namespace pqtess {

class CoarseMesh {
public:
    struct Corner {
        std::uint32_t vertex;
        Vec2 uv; ///< On the chart of its face.
    };
    struct CurvedTriangle {
        std::array<Corner, 3> corners; ///< Counter-clockwise about du x dv.
        std::uint32_t face;            ///< Of the complex.
        const Chart* chart;
        int splits = 0; ///< How often it, or what it was part of, has been split.
    };
    /// It runs from its lesser vertex to the greater.
    struct Side {
        CubicSamples curve{};
        EdgePiece piece{};
        std::vector<std::uint32_t> triangles{};
    };

    explicit CoarseMesh(const Complex& complex) : complex_(complex) {}

    void addFace(std::uint32_t face, const TriangleMesh& mesh);
    /// Adds one, unless a face has brought one with these very bits.
    std::uint32_t vertexAt(const Vec3& position);

    /// A vertex that no triangle has yet.
    Corner addCorner(const Chart& chart, const Vec2& uv);

    const std::vector<CurvedTriangle>& triangles() const { return triangles_; }
    const std::vector<Vec3>& vertices() const { return vertices_; }
    /// The one from corner k to the next.
    const Side& side(std::uint32_t triangle, size_t k) const;
    /// They must be one vertex, or have a side between them.
    EdgePiece pieceBetween(std::uint32_t from, std::uint32_t to) const;
    /// The corners of the quadrilateral whose diagonal that side is, if it has a triangle of the
    /// same face beyond. `other` gets that triangle.
    std::optional<std::array<Corner, 4>> quadAround(std::uint32_t triangle, size_t k,
                                                    std::uint32_t& other) const;
    /// Three corners are given as four, the first of them twice. Sides need not be in the mesh yet.
    CellOutline outlineOf(const Chart& chart, const std::array<Corner, 4>& corners) const;
    /// How far the cubic of a side is from the model's edge, if it follows one.
    double missOf(const Side& side) const;

    /// All return the triangles that have changed or are new.
    std::vector<std::uint32_t> split(std::uint32_t triangle, size_t k);
    /// The same at a new corner, for a side within a face.
    std::vector<std::uint32_t> split(std::uint32_t triangle, size_t k, const Corner& at);
    /// Requires a quadrilateral there. Does nothing if its other diagonal is a side already.
    std::vector<std::uint32_t> flip(std::uint32_t triangle, size_t k);

private:
    static std::uint64_t keyOf(std::uint32_t a, std::uint32_t b) {
        return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
    }
    CubicSamples curveOn(const Chart& chart, const Corner& from, const Corner& to) const;
    void addEdgeSide(std::uint32_t from, std::uint32_t to, const EdgePiece& piece);
    void addBorder(const TriangleMesh& mesh, std::span<const Corner> corners);
    /// uvIn(triangle, k) gives the new vertex on the chart of a triangle whose side k is split.
    template <class UvIn>
    std::vector<std::uint32_t> splitSide(std::uint64_t key, std::uint32_t vertex, const UvIn& uvIn);
    void setTriangle(std::uint32_t index, const CurvedTriangle& triangle);

    const Complex& complex_;
    std::vector<Vec3> vertices_;
    std::map<std::array<double, 3>, std::uint32_t> vertexAt_;
    std::vector<CurvedTriangle> triangles_;
    std::unordered_map<std::uint64_t, Side> sides_;
};

} // namespace pqtess
