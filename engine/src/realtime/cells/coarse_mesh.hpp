#pragma once

// The triangles of one face, with curved sides. They can be split and flipped until each is a good
// cell. The faces beyond its edges need not be split in the same places.

#include "realtime/cells/cell_fit.hpp"
#include "realtime/cells/chords.hpp"

namespace pqtess {

class CoarseMesh {
public:
    struct Corner {
        std::uint32_t vertex;
        Vec2 uv;
    };
    struct CurvedTriangle {
        std::array<Corner, 3> corners; ///< Counter-clockwise about du x dv.
        int splits = 0;                ///< How often it, or what it was part of, has been split.
    };
    /// It runs from its lesser vertex to the greater.
    struct Side {
        EdgePiece piece{};
        std::vector<std::uint32_t> triangles{};
        mutable std::optional<CubicSamples> curve{}; ///< Found when it is first needed.
    };

    CoarseMesh(const Complex& complex, const Chords& chords, const TriangleMesh& mesh);

    const Chart& chart() const { return *chart_; }
    const std::vector<CurvedTriangle>& triangles() const { return triangles_; }
    ChartPoint pointOf(const Corner& corner) const { return {vertices_[corner.vertex], corner.uv}; }
    /// The one from corner k to the next.
    const Side& side(std::uint32_t triangle, size_t k) const;
    CubicSamples curve(std::uint32_t triangle, size_t k) const;
    /// They must be one vertex, or have a side between them.
    EdgePiece pieceBetween(const Corner& from, const Corner& to) const;
    /// The corners of the quadrilateral whose diagonal that side is, if it has a triangle beyond.
    /// `other` gets that triangle.
    std::optional<std::array<Corner, 4>> quadAround(std::uint32_t triangle, size_t k,
                                                    std::uint32_t& other) const;
    /// Three corners are given as four, the first of them twice. Sides need not be in the mesh yet.
    CellOutline outlineOf(const std::array<Corner, 4>& corners) const;

    /// A vertex that no triangle has yet.
    Corner addCorner(const Vec2& uv);
    /// All return the triangles that have changed or are new.
    std::vector<std::uint32_t> split(std::uint32_t triangle, size_t k);
    /// The same at a new corner, for a side within the face.
    std::vector<std::uint32_t> split(std::uint32_t triangle, size_t k, const Corner& at);
    /// The same for a side on an edge, where one coordinate is that of the third corner.
    std::vector<std::uint32_t> splitAbreast(std::uint32_t triangle, size_t k, int axis);
    /// Requires a quadrilateral there. Does nothing if its other diagonal is a side already.
    std::vector<std::uint32_t> flip(std::uint32_t triangle, size_t k);

private:
    static std::uint64_t keyOf(const Corner& a, const Corner& b) {
        return std::uint64_t{std::min(a.vertex, b.vertex)} << 32 | std::max(a.vertex, b.vertex);
    }
    CubicSamples curveBetween(const Corner& from, const Corner& to) const;
    std::vector<std::uint32_t> splitEdge(std::uint32_t triangle, size_t k, const Vec2& uv,
                                         double t);
    void setTriangle(std::uint32_t index, const CurvedTriangle& triangle);

    const Chart* chart_;
    std::vector<Vec3> vertices_;
    std::vector<CurvedTriangle> triangles_;
    std::unordered_map<std::uint64_t, Side> sides_;
};

} // namespace pqtess
