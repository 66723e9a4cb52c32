#pragma once

// What the triangulation is given for one face, and what it may ask for in return.

#include "certify/error_budget.hpp"
#include "meshing/face_mesh.hpp"

#include <pqtess/options.hpp>

namespace pqtess {

/// The vertices of an edge, which all its faces share. The first and last are its corners.
struct EdgeSamples {
    std::vector<EdgeTick> places;
    std::vector<Vec3> points;
    bool ignoresAngle =
        false; ///< As one of its faces does. Then so do the triangles that touch it.
};

inline EdgeSamples samplesAt(const Complex& complex, std::uint32_t index,
                             std::vector<EdgeTick> places) {
    const Edge& edge = complex.edges[index];
    EdgeSamples samples{std::move(places), {}};
    samples.points.reserve(samples.places.size());
    for (const EdgeTick place : samples.places)
        samples.points.push_back(edge.path.at(pathParameterOf(place)));
    samples.points.front() = complex.corners[edge.corners[0]];
    samples.points.back() = complex.corners[edge.corners[1]];
    return samples;
}

/// An edge farther than this from its surface is wrong, not inexact.
inline double widestGapIn(const Complex& complex) {
    constexpr double share = 0.02;
    return share * complex.box.diagonal();
}

/// A request for one more sample on an edge.
struct EdgeSplit {
    std::uint32_t edge;
    EdgeTick place;

    auto operator<=>(const EdgeSplit&) const = default;
};

inline SampleKey keyOf(const Complex& complex, std::uint32_t edge, EdgeTick place) {
    const Edge& shared = complex.edges[edge];
    const bool atEnd = place == placeOf(shared.path.end());
    return place == 0 || atEnd ? SampleKey{gpu::none, shared.corners[atEnd ? 1 : 0]}
                               : SampleKey{edge, place};
}

/// The ways to mesh a face, in the order in which they are tried.
enum class Attempt {
    Free,
    FromGrid,
    /// The surface has turned out to fold, or to lose its normal. No mesh faces its way there, so
    /// features below the budget are no longer followed.
    Pinched
};

struct FaceTask {
    const Complex& complex;
    std::span<const EdgeSamples> samples;
    const ComplexFace& face;
    std::shared_ptr<const Chart> surface;
    ErrorBudget budget;           ///< Its distance is infinite for an even grid,
    std::optional<Segments> grid; ///< which this gives.
    double widestGap;             ///< An edge that is farther from the surface has left it.
    bool splitsSeams;             ///< Whether no triangle may cross the seam of a closed surface.
    bool maySplit;                ///< Cleared in the end, so that asking stops.
    Attempt attempt;
    std::vector<Chord> forbidden; ///< Sorted. Another face has these.

    /// Whether its loop is the border of its surface. Then nothing needs inverting, and gaps come
    /// out of the budget instead of adding to it.
    bool isUntrimmed() const { return face.net.has_value(); }
    bool isPinched() const { return attempt == Attempt::Pinched; }
    const Chart& chart() const { return *surface; }
};

} // namespace pqtess
