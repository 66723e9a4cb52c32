#pragma once

// Grids, and blocks of their cells, for the stages that look for triangles but must not make them
// all.

#include "meshing/face_mesh.hpp"

namespace pqtess {

/// The grid of a face, or one panel of its core.
struct Sheet {
    size_t face = 0;   ///< Among those that are searched.
    double margin = 0; ///< How far its triangles may be from the hulls of its blocks.
    double facing = 1; ///< Or -1.

    const SurfacePatch* patch = nullptr;
    std::array<std::span<const Tick>, 2> lines{};

    const Panel* panel = nullptr;
    const TriangleMesh* rim = nullptr;

    Vec2 uvAt(const glm::uvec2& at) const {
        return panel ? panel->uvAt(at)
                     : Vec2(parameterOf(lines[0][at.x]), parameterOf(lines[1][at.y]));
    }
};

class Block {
public:
    /// All of a sheet, which must outlive it.
    explicit Block(const Sheet& whole);

    std::array<Block, 2> halves() const;

    /// Whether a plane parts the two.
    bool isApartFrom(const Block& other) const;
    bool isApartFrom(const std::array<Vec3, 3>& triangle) const;
    /// Whether they meet, or nearly so, in the parameters or along a seam.
    bool isBeside(const Block& other) const;

    const Sheet* sheet;
    CellRange cells;
    Bounds box = emptyBox;
    Vec3 axis{0};      ///< Its mean normal,
    double spread = 0; ///< and the largest angle from that.

private:
    /// A classical net, over a rectangle of the parameters.
    struct Piece {
        Net net;
        Vec2 low, high;
    };

    Block(const Sheet& of, const CellRange& range, std::span<const Piece> around);
    static std::vector<Piece> piecesOf(const Sheet& sheet);
    void measure();

    bool isOnBorder() const;
    /// The least and the greatest height of its triangles along a vector.
    Vec2 heightsAlong(const Vec3& up) const;

    std::vector<Piece> pieces_;
    std::vector<Vec3> hull_;
    std::array<Vec3, 3> axes_{};    ///< Its normal and the directions across its sides,
    std::array<Vec2, 3> heights_{}; ///< and its heights along those.
};

/// Appends a panel's triangles in a range, with positions of their own.
void appendCells(const Panel& panel, const CellRange& range, TriangleMesh& mesh);

} // namespace pqtess
