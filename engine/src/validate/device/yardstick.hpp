#pragma once

// A model as frames are measured against it: its exact patches, and an offline mesh that knows
// where its faces and its border are. A *piece* is a patch or a face, and patches are numbered
// first.

#include "geometry/box_tree.hpp"
#include "validate/device/open_sides.hpp"

#include <pqtess/seams.hpp>

#include <map>

namespace pqtess {

double distanceToTriangle(const Vec3& point, const std::array<Vec3, 3>& corners);

class Yardstick {
public:
    Yardstick(const Model& model, const SeamOptions& seams);

    /// Classical and sealed.
    const std::vector<Patch>& patches() const { return patches_; }
    /// A side that is sewn to others, and not equal to them, may take its vertices from their
    /// curves. They are then up to so far from the patch, and anywhere along it. Absent for any
    /// other point.
    std::optional<double> sewingAt(size_t patch, double u, double v) const;
    double diagonal() const { return diagonal_; }
    /// How far a right point of a frame may be from the offline mesh.
    double slack() const { return slack_; }

    /// A piece where a node has placed it.
    struct Placed {
        size_t piece;
        std::optional<size_t> node;
    };
    /// All that have triangles.
    const std::vector<Placed>& placedPieces() const { return placed_; }
    Mat4 worldOf(std::optional<size_t> node) const { return node ? worlds_.at(*node) : Mat4(1); }
    /// Pieces meet only within a body. Those without one have the number after the last.
    std::uint32_t bodyOf(size_t piece) const { return bodies_[piece]; }

    /// The corners of up to so many triangles, spread over a piece, before it is placed.
    std::vector<Vec3> pointsOn(size_t piece, size_t most) const;
    /// From a point to a piece under this transform. It may stop at any distance below `enough`.
    double distanceTo(size_t piece, const Mat4& world, const Vec3& point, double enough) const;
    /// Whether the mesh of a body has an open side of this kind so near a point, before it is
    /// placed.
    bool hasBorderNear(std::uint32_t body, std::optional<bool> isAlone, const Vec3& point,
                       double radius) const;

private:
    Vec3 positionOf(std::uint32_t vertex) const {
        return origins_[bodyOfVertex_[vertex]] + Vec3(mesh_.vertices[vertex].position);
    }
    void findBorders();

    struct Border {
        std::vector<OpenSide> sides;
        std::optional<BoxTree> tree{};
    };

    std::vector<Patch> patches_;
    std::vector<std::array<bool, 4>> isSewn_; ///< For each of their sides.
    double sewingReach_;
    double diagonal_;
    double slack_;
    Mesh mesh_;                                        ///< With each body once.
    std::vector<std::span<const Triangle>> triangles_; ///< By piece.
    std::vector<std::uint32_t> bodies_;
    std::vector<std::uint32_t> bodyOfVertex_;
    std::vector<Vec3> origins_; ///< Of each body's vertices.
    std::vector<Mat4> worlds_;
    std::vector<Placed> placed_;
    std::map<std::uint32_t, Border> borders_; ///< By body.
};

} // namespace pqtess
