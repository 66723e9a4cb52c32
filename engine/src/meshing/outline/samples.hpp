#pragma once

#include "meshing/face_mesh.hpp"

namespace pqtess {

/// The vertices of an edge, which all its faces share. The first and last are its corners.
struct EdgeSamples {
    struct Station {
        EdgeTick place;
        Vec3 point;
    };
    /// The vertices, with the middle of each chord's piece of the edge between them.
    std::vector<Station> stations;
    /// As one of its faces does. Then so do the triangles that touch it.
    bool ignoresAngle = false;

    size_t chords() const { return stations.size() / 2; }
    std::vector<EdgeTick> places() const {
        std::vector<EdgeTick> all;
        for (size_t k = 0; k < stations.size(); k += 2)
            all.push_back(stations[k].place);
        return all;
    }
};

inline EdgeSamples samplesAt(const Complex& complex, std::uint32_t index,
                             std::span<const EdgeTick> places) {
    const Edge& edge = complex.edges[index];
    EdgeSamples samples{std::vector<EdgeSamples::Station>(2 * places.size() - 1)};
    for (size_t k = 1; k + 1 < samples.stations.size(); ++k) {
        const EdgeTick place = (places[k / 2] + places[(k + 1) / 2]) / 2;
        samples.stations[k] = {place, edge.path.at(pathParameterOf(place))};
    }
    samples.stations.front() = {places.front(), complex.corners[edge.corners[0]]};
    samples.stations.back() = {places.back(), complex.corners[edge.corners[1]]};
    return samples;
}

/// A request for one more sample on an edge.
struct EdgeSplit {
    std::uint32_t edge;
    EdgeTick place;

    auto operator<=>(const EdgeSplit&) const = default;
};

inline SampleKey keyOf(const Complex& complex, std::uint32_t edge, EdgeTick place) {
    const Edge& shared = complex.edges[edge];
    const bool atEnd = place == shared.path.spans.size() * gpu::wholeTicks;
    return place == 0 || atEnd ? SampleKey{gpu::none, shared.corners[atEnd ? 1 : 0]}
                               : SampleKey{edge, place};
}

} // namespace pqtess
