#pragma once

// OpenSubdiv's patches for a cage, at one depth of isolation. Nothing else includes OpenSubdiv.

#include "geometry/net.hpp"

#include <pqtess/cage.hpp>

#include <algorithm>
#include <memory>

namespace pqtess {

/// A rectangle of a ptex face, which is a quadrilateral of the cage or one corner's share of any
/// other face.
struct LimitPatch {
    int ptex;
    Vec2 from;
    Vec2 size;
    enum Kind : std::uint8_t {
        Regular,
        Irregular,
        Strip /**< One of the exact pieces beside a semi-sharp crease. */
    } kind;
    std::array<Vec3, 16> points; ///< A bicubic Bezier net, v fastest.
    int depth;                   ///< Of the table that it is from.

    std::vector<Vec4> homogeneous() const {
        std::vector<Vec4> all(points.size());
        std::ranges::transform(points, all.begin(),
                               [](const Vec3& point) { return Vec4(point, 1); });
        return all;
    }
};

class LimitPatches {
public:
    static constexpr int deepest = 10;

    /// The cage must have been checked.
    LimitPatches(const Cage& cage, int depth);
    LimitPatches(LimitPatches&&) noexcept;
    ~LimitPatches();

    /// Replaces the vertices of the cage.
    void moveTo(std::span<const Vec3> vertices);
    /// The square at a place, as one patch or as strips.
    std::vector<LimitPatch> at(int ptex, const Vec2& uv) const;
    double sizeAt(int ptex, const Vec2& uv) const;
    Vec3 pointAt(int ptex, const Vec2& uv) const;
    size_t nonManifoldVertices() const;

private:
    struct Tables;
    std::unique_ptr<Tables> tables_;
};

} // namespace pqtess
