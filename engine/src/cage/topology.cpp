#include "cage/topology.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace pqtess {
namespace {

/// The half-edges by their lesser vertex, then by their greater.
std::vector<std::uint32_t> sortedByEnds(const Topology& topology, std::size_t vertices,
                                        const auto& endsOf) {
    std::vector<std::uint32_t> ends(vertices + 1), sorted(topology.size());
    for (std::uint32_t h = 0; h < topology.size(); ++h)
        ++ends[endsOf(h).first + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (std::uint32_t h = 0; h < topology.size(); ++h)
        sorted[ends[endsOf(h).first]++] = h;
    for (std::size_t k = 0; k < vertices; ++k)
        std::ranges::sort(sorted.begin() + (k == 0 ? 0 : ends[k - 1]), sorted.begin() + ends[k], {},
                          [&](std::uint32_t h) { return std::pair(endsOf(h).second, h); });
    return sorted;
}

} // namespace

void Topology::link(std::size_t vertices) {
    const auto endsOf = [&](std::uint32_t h) -> std::pair<std::uint32_t, std::uint32_t> {
        return std::minmax(halfEdges[h].vertex, halfEdges[next(h)].vertex);
    };
    const std::vector<std::uint32_t> sorted = sortedByEnds(*this, vertices, endsOf);
    for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
        const std::uint32_t leader = sorted[first];
        while (end < sorted.size() && endsOf(sorted[end]) == endsOf(leader))
            halfEdges[sorted[end++]].edge = leader;
        if (const std::uint32_t last = sorted[end - 1];
            end == first + 2 && halfEdges[leader].vertex != halfEdges[last].vertex) {
            halfEdges[leader].twin = last;
            halfEdges[last].twin = leader;
        }
    }
    // An open fan must start at its border, so those come first.
    for (const bool isOpen : {true, false}) {
        for (std::uint32_t first = 0; first < size(); ++first) {
            if (halfEdges[first].fan != gpu::none || (isOpen && halfEdges[first].twin != gpu::none))
                continue;
            for (std::uint32_t h = first, wedge = 0; h != gpu::none; h = turn(h)) {
                halfEdges[h].fan = first;
                halfEdges[h].wedge = wedge++;
            }
        }
    }
}

void Topology::sharpenBorders(std::size_t vertices, bool sharpCorners) {
    // Several fans stay one smooth crease only if all lie between the same two edges.
    struct Star {
        std::pair<std::uint32_t, std::uint32_t> borders;
        std::uint32_t fans = 0;
        bool isOneCrease = true, isCreased = false, isAlone = false;
    };
    std::vector<Star> stars(vertices);
    for (std::uint32_t h = 0; h < size(); ++h) {
        HalfEdge& own = halfEdges[h];
        Star& star = stars[own.vertex];
        star.isCreased = star.isCreased || own.vertexSharpness > 0 ||
                         (own.twin != gpu::none && own.sharpness > 0);
        if (own.twin == gpu::none)
            own.sharpness = infinitelySharp;
        if (turn(h) != gpu::none)
            continue;
        const bool isOpen = halfEdges[own.fan].twin == gpu::none;
        const std::pair<std::uint32_t, std::uint32_t> borders =
            std::minmax(halfEdges[own.fan].edge, halfEdges[previous(h)].edge);
        star.isOneCrease =
            star.isOneCrease && isOpen && (star.fans == 0 || star.borders == borders);
        star.isAlone = ++star.fans == 1 && isOpen && own.wedge == 0;
        star.borders = borders;
    }
    for (HalfEdge& own : halfEdges)
        if (const Star& star = stars[own.vertex];
            star.fans > 1 ? !star.isOneCrease || star.isCreased : star.isAlone && sharpCorners)
            own.vertexSharpness = infinitelySharp;
    nonManifoldVertices = static_cast<std::size_t>(
        std::ranges::count_if(stars, [](const Star& star) { return star.fans > 1; }));
}

Topology linkedFaces(const Cage& cage) {
    Topology topology;
    topology.halfEdges.reserve(4 * cage.faces.size());
    for (const CageFace& face : cage.faces) {
        for (const std::uint32_t vertex : face.vertices)
            topology.halfEdges.push_back({vertex, topology.faces()});
        topology.starts.push_back(static_cast<std::uint32_t>(topology.halfEdges.size()));
    }
    topology.link(cage.vertices.size());
    return topology;
}

Topology topologyOf(const Cage& cage) {
    Topology topology = linkedFaces(cage);
    std::map<std::pair<std::uint32_t, std::uint32_t>, float> creases;
    for (const auto& [from, to, sharpness] : cage.creases)
        creases[std::minmax(from, to)] =
            sharpness < Crease().sharpness ? static_cast<float>(sharpness) : infinitelySharp;
    const auto sharpnessOf = [&](std::uint32_t from, std::uint32_t to) {
        const auto found = creases.find(std::minmax(from, to));
        return found == creases.end() ? 0.F : found->second;
    };
    for (std::uint32_t h = 0; h < topology.size() && !creases.empty(); ++h) {
        HalfEdge& own = topology.halfEdges[h];
        own.sharpness = sharpnessOf(own.vertex, topology[topology.next(h)].vertex);
        own.vertexSharpness = sharpnessOf(own.vertex, own.vertex);
    }
    topology.sharpenBorders(cage.vertices.size(), cage.sharpCorners);
    return topology;
}

} // namespace pqtess
