#pragma once

// The grids of a solid, and blocks of their cells, as the search for crossings sees them.

#include "meshing/core/hulls.hpp"

namespace pqtess {

/// The grid of a face, or one panel of its core.
struct Sheet {
    size_t face;   ///< Among the solid's.
    double margin; ///< How far its triangles may be from the hulls of its blocks.
    double facing; ///< 1 or -1.

    const SurfacePatch* patch = nullptr;
    std::array<std::span<const Tick>, 2> lines{};

    const Panel* panel = nullptr;
    const TriangleMesh* rim = nullptr;
    std::shared_ptr<const CoreHulls> hulls{};
};

class Block {
public:
    /// All of a sheet.
    static Block of(const Sheet& sheet);

    bool isLeaf() const;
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
    /// The net is classical, and the triangles lie within `margin` of its hull.
    Block(const Sheet& of, const CellRange& range, Net net, double margin);
    static Block ofPanel(const Sheet& sheet, const CellRange& range);

    bool isOnBorder() const;
    /// The least and the greatest height of its triangles along a vector.
    Vec2 heightsAlong(const Vec3& up) const;
    /// Its normal, and the directions across its sides.
    std::array<Vec3, 3> axes() const;

    Net net_;
    double margin_;
};

} // namespace pqtess
