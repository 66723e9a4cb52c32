#include "brep/corners.hpp"

#include "support/disjoint_sets.hpp"
#include <tbb/parallel_sort.h>

namespace pqtess {

void findCorners(Complex& complex, std::span<const Contact> contacts) {
    const auto endOf = [](const Use& use, bool last) {
        return 2 * use.edge + (last != use.reversed ? 1 : 0);
    };
    DisjointSets ends(2 * complex.edges.size());
    for (const Contact& contact : contacts)
        if (contact.at == 0 || contact.at == complex.edges[contact.edge].path.end())
            ends.join(contact.end, 2 * contact.edge + (contact.at > 0 ? 1 : 0));
    for (const ComplexFace& face : complex.faces) {
        for (const std::vector<Use>& loop : face.loops) {
            for (size_t k = 0; k < loop.size(); ++k) {
                ends.join(endOf(loop[k], true), endOf(loop[(k + 1) % loop.size()], false));
                if (complex.edges[loop[k].edge].isPole)
                    ends.join(endOf(loop[k], true), endOf(loop[k], false));
            }
        }
    }
    // The root of a set is its least member, and so has its number before the others ask.
    const auto cornerAt = [&](std::uint32_t end) -> std::uint32_t& {
        return complex.edges[end / 2].corners[end % 2];
    };
    std::uint32_t count = 0;
    for (std::uint32_t end = 0; end < 2 * complex.edges.size(); ++end)
        cornerAt(end) = ends.root(end) == end ? count++ : cornerAt(ends.root(end));
    complex.corners.assign(count, Vec3(0));
    // The last use along a side ends at the corner that follows the side.
    for (ComplexFace& face : complex.faces)
        for (const Use& use : face.net ? std::span(face.loops[0]) : std::span<Use>())
            face.net->corners[cornerOfSide(use.side, runsBackwards(use.side) ? 0 : 1)] =
                cornerAt(endOf(use, true));
}

void placeCorners(Complex& complex) {
    std::vector<Bounds> boxes(complex.corners.size(), emptyBox);
    std::vector<bool> isOnNet(boxes.size());
    for (const ComplexFace& face : complex.faces) {
        for (size_t k = 0; k < 4 && face.net; ++k) {
            const Net& net = face.net->net;
            include(boxes[face.net->corners[k]], project(net.at(k % 2 * net.m, k / 2 * net.n)));
            isOnNet[face.net->corners[k]] = true;
        }
    }
    for (const Edge& edge : complex.edges)
        for (size_t end = 0; end < 2 && !edge.uses.empty(); ++end)
            if (!isOnNet[edge.corners[end]])
                include(boxes[edge.corners[end]], end == 0 ? edge.path.front() : edge.path.back());
    std::ranges::transform(boxes, complex.corners.begin(), &Bounds::centre);
}

void findFewestSegments(Complex& complex) {
    const auto require = [&](const Edge& seam, std::uint32_t segments) {
        for (const Use& use : seam.uses) {
            if (!use.isWholeSide)
                continue;
            std::uint32_t& fewest = complex.faces[use.face].net->fewestSegments[use.side / 2];
            fewest = std::max(fewest, segments);
        }
    };
    std::vector<std::pair<std::pair<std::uint32_t, std::uint32_t>, const Edge*>> byEnds;
    for (const Edge& edge : complex.edges) {
        if (!edge.isLinked())
            continue;
        byEnds.emplace_back(std::minmax(edge.corners[0], edge.corners[1]), &edge);
        require(edge, edge.corners[0] == edge.corners[1] ? 3 : 1);
    }
    tbb::parallel_sort(byEnds);
    for (size_t k = 1; k < byEnds.size(); ++k) {
        if (byEnds[k].first == byEnds[k - 1].first) {
            require(*byEnds[k].second, 2);
            require(*byEnds[k - 1].second, 2);
        }
    }
    for (ComplexFace& face : complex.faces) {
        for (size_t along = 0; along < 2 && face.net; ++along) {
            const std::array<SideLink, 4>& sides = face.net->sides;
            const std::uint32_t first = sides[2 - 2 * along].seam;
            const bool wraps = first != gpu::none && first == sides[3 - 2 * along].seam;
            const std::uint32_t own = wraps                                         ? 3
                                      : std::ranges::any_of(sides, &SideLink::pole) ? 2
                                                                                    : 1;
            face.net->fewestSegments[along] = std::max(face.net->fewestSegments[along], own);
        }
    }
}

} // namespace pqtess
