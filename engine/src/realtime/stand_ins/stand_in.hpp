#pragma once

#include "brep/complex.hpp"
#include "realtime/words.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

/// A patch, or a face counted after all patches.
inline std::uint32_t pieceOf(const FaceSource& source, const Model& model) {
    return source.index + (source.isPatch ? 0 : countOf(model.patches));
}

/// Plain triangles that are drawn for a prototype while it is small in view.
struct StandIn {
    struct Point {
        Vec3 position, normal;
        std::uint32_t piece;
    };
    double error = 0; ///< A bound on its distance from the faces, apart from their gaps.
    std::vector<Point> points{};
    std::vector<Triangle> triangles{};
    std::vector<Line> lines{};

    /// The vertices whose room it takes in a frame, which has room for its indices too.
    std::uint32_t claimed() const {
        return std::max(countOf(points), gpu::divideUp(3 * countOf(triangles) + 2 * countOf(lines),
                                                       gpu::indicesPerVertex));
    }
};

} // namespace pqtess
