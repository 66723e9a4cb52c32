#pragma once

// Where the samples of a face's edges lie in its surface's parameters.

#include "meshing/outline/face_task.hpp"

namespace pqtess {

/// The passage of a loop along one edge.
struct Trace {
    Use use;
    std::uint32_t first; ///< Of its feet, which follow the loop.
    std::uint32_t count;
    std::uint32_t next; ///< The trace that follows it,
    std::uint32_t loop; ///< in this loop.
    bool isSeam = false;
};

/// A face keeps these for as long as it may be meshed again, so no point is inverted twice.
struct Feet {
    struct Station {
        EdgeTick place;
        Vec2 uv; ///< Continuous along a trace, so not always on the first turn.
    };
    std::vector<Trace> traces;
    std::vector<Station> stations;
    std::optional<Vec2> onSeam; ///< A point of a seam, and so of the face.
    double gap = 0;             ///< The largest distance found between an edge and the surface.
    /// The widest that a full search has confirmed. Trusting all gaps would let a foot that is
    /// stuck at a fold excuse ever farther ones.
    double searchedGap = 0;
};

/// Station k of a trace, on its edge.
inline const EdgeSamples::Station& stationOf(const FaceTask& task, const Trace& trace, size_t k) {
    return task.samples[trace.use.edge].stations[trace.use.reversed ? trace.count - 1 - k : k];
}

inline double largest(const Vec2& v) {
    return std::max(std::abs(v.x), std::abs(v.y));
}

/// `known` are those of the face's earlier samples, or empty. Throws if an edge leaves the surface.
Feet findFeet(const FaceTask& task, const Feet& known = {});

} // namespace pqtess
