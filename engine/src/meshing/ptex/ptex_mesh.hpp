#pragma once

// The mesh of a cage, as parameters on its ptex faces.
//
//          side 2            Each ptex face has a grid inside, and each edge has samples that its
//       +--+---+--+          faces share. A strip of triangles joins each side to the grid. A face
//     3 |  +---+  | 1        that is one segment wide has no grid, and one strip across it.
//       +--+---+  +
//       +---+--+--+          Its vertices are those of the grid, u fastest, and then a ring on its
//          side 0            sides, counter-clockwise from u = v = 0.

#include "cage/pieces.hpp"
#include "meshing/ptex/spacing.hpp"

#include <pqtess/mesh.hpp>

namespace pqtess {

/// A side of a ptex face, counter-clockwise, as a part of an edge of the mesh. Those are the
/// cage's edges, and the lines from their middles to that of a face which is no quad.
struct PtexSide {
    std::uint32_t edge;
    double from, to; ///< On that.

    double onEdge(double along) const { return from + along * (to - from); }
    double alongFor(double onIt) const { return (onIt - from) / (to - from); }
};

inline Vec2 placeOnSide(size_t side, double along) {
    return placeOfCorner(side) + along * (placeOfCorner((side + 1) % 4) - placeOfCorner(side));
}

inline double alongSide(size_t side, const Vec2& uv) {
    const double t = uv[static_cast<int>(side % 2)];
    return side < 2 ? t : 1 - t;
}

/// The samples of an edge that are on a side, in the side's order and with both of its ends.
class SideSamples {
public:
    SideSamples(const PtexSide& side, const Spacing& edge)
        : side_(side), edge_(&edge), first_(edge.indexAt(side.from)), last_(edge.indexAt(side.to)) {
    }

    size_t segments() const { return std::max(first_, last_) - std::min(first_, last_); }
    size_t indexOnEdge(size_t k) const { return first_ < last_ ? first_ + k : first_ - k; }
    double operator[](size_t k) const { return side_.alongFor((*edge_)[indexOnEdge(k)]); }
    double widestIn(double from, double to) const {
        const auto [low, high] = std::minmax({side_.onEdge(from), side_.onEdge(to)});
        return edge_->widestIn(low, high) / std::abs(side_.to - side_.from);
    }

private:
    PtexSide side_;
    const Spacing* edge_;
    size_t first_, last_;
};

/// Cells in a row of the grid that are cut alike. Cell (0, 0) starts at the grid's first vertex.
struct CellRun {
    std::uint32_t row, from, to;
    bool isCrossed;
};

/// A semi-sharp crease whose bend is too narrow for triangles of its own is shaded as a sharp one.
/// So the vertices on it take their normals from where the bend ends.
struct Inset {
    Vec2f from{0}, to{1};

    Vec2 operator()(const Vec2& uv) const { return glm::clamp(uv, Vec2(from), Vec2(to)); }
};

struct PtexFlaws {
    std::uint32_t malformed = 0, unproven = 0;
};

struct PtexMesh {
    std::uint32_t face = 0, ptex = 0;
    std::array<Spacing, 2> lines{}; ///< Along u and v. The outer ones are not the grid's.
    glm::uvec2 grid{0};             ///< Its vertices in each direction.
    /// For each axis, the side whose samples its lines are, if any. A row of triangles that is
    /// thinner than its borders sag, as beside a pole, turns over unless those are abreast.
    std::array<std::optional<std::uint8_t>, 2> leaders{};
    Inset inset{};
    std::vector<CellRun> cells{};
    std::vector<Triangle> rim{};
    PtexFlaws ofRim{};
    std::optional<PtexFlaws> ofGrid{}; ///< Once the cells between these lines are finished.

    void grant(size_t axis, std::vector<Wish> wishes) {
        lines[axis].grant(std::move(wishes));
        ofGrid.reset();
    }
    std::uint32_t count(std::uint32_t PtexFlaws::*kind) const {
        return ofRim.*kind + ofGrid.value_or(PtexFlaws()).*kind;
    }
    std::uint64_t triangles() const {
        return rim.size() + (grid.x == 0 ? 0 : 2 * std::uint64_t{grid.x - 1} * (grid.y - 1));
    }
};

/// What a face asks of its lines along u and v, and then of each side in the side's own direction.
struct PtexWishes {
    std::array<std::vector<Wish>, 2> lines;
    std::array<std::vector<Wish>, 4> sides;
};

} // namespace pqtess
