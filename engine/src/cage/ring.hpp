#pragma once

// Catmull-Clark subdivision, one vertex at a time.
//
// The ring of faces round a vertex decides that vertex's ring at the next level, so it can be
// subdivided alone, to any depth, in time that is linear in its valence. A quad is no more than its
// four rings: they decide its children, and so its part of the limit surface.
//
//     diagonal k ---- end k+1        Wedge k lies between the spokes k and k + 1. A face that is
//         |   wedge k   |            no quad has the diagonal that gives a quad the same centroid.
//       end k ------- centre

#include "cage/topology.hpp"
#include "geometry/bicubic.hpp"

#include <memory_resource>

namespace pqtess {

struct Spoke {
    Vec3 end;
    Vec3 diagonal; ///< Of the wedge that follows it.
    float sharpness;
};

enum class VertexRule : std::uint8_t { Smooth, Crease, Corner };

struct Ring {
    Vec3 centre;
    std::span<Spoke> spokes;
    float sharpness = 0;
    bool isClosed = true; ///< Else its last spoke has no wedge.
    bool isOfQuads = true;
    /// If it is irregular: how often its quads are still to be split, and how near their caps are.
    int levelsLeft = 0;
    float gap = 0;

    // These follow from the above.
    VertexRule rule = VertexRule::Smooth;
    bool isSettled = true; ///< Whether it is of quads, and all of it is smooth or sharp for good.
    bool isRegular = true; ///< Whether it is also as in a uniform bicubic B-spline.
    Vec3 limit{0};         ///< Where the centre ends up, or near that.
    std::array<Vec3, 2> tangents{}; ///< There, towards spoke 0 and across that, if it is smooth.
    Ring* finer = nullptr;

    size_t wedges() const { return spokes.size() - (isClosed ? 0 : 1); }
    /// Counts on round a closed ring, for less than another turn.
    const Spoke& operator[](size_t k) const {
        return spokes[k < spokes.size() ? k : k - spokes.size()];
    }
    const Spoke& before(size_t k) const { return (*this)[k + spokes.size() - 1]; }
};

/// A corner of a face. The first spoke of its wedge leads to the face's next corner.
struct Corner {
    Ring* ring;
    std::uint32_t wedge;
};

/// Counter-clockwise from u = v = 0.
using Quad = std::array<Corner, 4>;

/// A cage's vertices, or any other values that are subdivided as they are.
struct ControlMesh {
    ControlMesh(const Topology& links, std::span<const Vec3> values);

    const Topology& topology;
    std::span<const Vec3> points;
    std::vector<Vec3> centroids; ///< Of the faces.
};

/// Makes rings, and keeps them for as long as it lives. It is for one thread and a few faces.
class Rings {
public:
    explicit Rings(const ControlMesh& mesh) : mesh_(mesh) {}

    /// That of a half-edge's fan, at level 0.
    Ring* around(std::uint32_t h);
    Ring* finer(Ring* ring);
    /// A child for each corner, which has that corner's finer ring first.
    std::span<Quad> split(std::span<const Corner> face);
    /// `known` is the ring of the half-edge `at`, if the caller has it.
    std::span<Corner> cornersOf(std::uint32_t face, std::uint32_t at = gpu::none,
                                Ring* known = nullptr);

private:
    template <class T>
    std::span<T> allocate(size_t count) {
        T* first = std::pmr::polymorphic_allocator<T>(&arena_).allocate(count);
        std::uninitialized_default_construct_n(first, count);
        return {first, count};
    }
    Ring* keep(const Ring& ring);
    Ring* ringOnEdge(const Corner& from, const Corner& to);

    const ControlMesh& mesh_;
    std::array<std::byte, 32768> buffer_; ///< Enough for all but the deepest faces.
    std::pmr::monotonic_buffer_resource arena_{buffer_.data(), buffer_.size()};
};

/// The same quad, with its corner 0 at this index.
inline Quad rotated(const Quad& quad, size_t index) {
    return {quad[(4 - index) % 4], quad[(5 - index) % 4], quad[(6 - index) % 4],
            quad[(7 - index) % 4]};
}

/// The quarter of the unit square that is at a corner of a quad starts at half of this.
inline Vec2 placeOfCorner(size_t k) {
    return {k == 1 || k == 2 ? 1 : 0, k >= 2 ? 1 : 0};
}

/// The limit surface of a quad whose rings are regular. For any other that is settled it is a
/// *cap*: a bicubic that meets the regular patches beside it with equal tangents, and its fellow
/// caps along equal curves.
Bicubic netOf(const Quad& quad);

} // namespace pqtess
