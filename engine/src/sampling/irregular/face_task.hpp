#pragma once

// What the irregular mesher is given for one face, and what it may ask for in return.

#include "certify/goal.hpp"
#include "sampling/edge_sampling.hpp"
#include "topology/complex.hpp"

#include <pqtess/options.hpp>

namespace pqtess {

/// The vertices of an edge, which all its faces share. The first and last are its corners.
struct EdgeSamples {
    std::vector<Place> places;
    std::vector<Vec3> points;
};

/// A request for one more sample on an edge.
struct Cut {
    std::uint32_t edge;
    Place place;

    auto operator<=>(const Cut&) const = default;
};

/// Names a vertex on an edge alike for all faces: an edge and a place, or `none` and a corner.
using SampleKey = std::pair<std::uint32_t, Place>;
/// An edge of the mesh between two such vertices, the lesser first.
using Chord = std::pair<SampleKey, SampleKey>;

inline SampleKey keyOf(const Complex& complex, std::uint32_t edge, Place place) {
    const SharedEdge& shared = complex.edges[edge];
    const bool atEnd = place == placeOf(shared.path.end());
    return place == 0 || atEnd ? SampleKey{gpu::none, shared.corners[atEnd ? 1 : 0]}
                               : SampleKey{edge, place};
}

/// The ways to mesh a face, in the order in which they are tried.
enum class Attempt {
    Free,
    FromGrid,
    /// The surface has turned out to fold, or to lose its normal. No mesh faces its way there, so
    /// features below the goal are no longer followed.
    Pinched
};

struct FaceTask {
    const Complex& complex;
    std::span<const EdgeSamples> samples;
    const ComplexFace& face;
    Goal goal;                    ///< Its distance is infinite for an even grid,
    std::optional<Segments> grid; ///< which this gives.
    double widestGap;             ///< An edge that is farther from the surface has left it.
    bool isPatch;                 ///< Then gaps come out of the goal instead of adding to it.
    bool splitsSeams;             ///< Whether no triangle may cross the seam of a closed surface.
    bool mayCut;                  ///< Cleared in the end, so that asking stops.
    Attempt attempt;
    bool mayRelax; ///< Whether it would be tried again with a wider goal, rather than refused.
    std::vector<Chord> forbidden; ///< Sorted. Another face has these.

    bool isPinched() const { return attempt == Attempt::Pinched; }
    const Chart& chart() const { return *face.chart; }
};

} // namespace pqtess
