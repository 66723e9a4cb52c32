#include "brep/untrimmed.hpp"

#include "geometry/bernstein.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// Of the resolution: how far an edge may be from the side that it is taken for.
constexpr double sideShare = 1.0 / 16;

/// The use of the face's loop that is this side, at the side's own speed, and its distance from it.
std::optional<std::pair<Use, double>> useAlong(const Complex& complex, const ComplexFace& face,
                                               std::uint8_t side) {
    const Polygon own = sideOf(face.chart->nets()[0], side);
    const double reach = sideShare * complex.tolerancesOf(face).resolution;
    for (const Use& use : face.loops[0]) {
        const Edge& edge = complex.edges[use.edge];
        for (const bool against : {false, true}) {
            const double ends = std::max(
                glm::distance(complex.corners[edge.corners[against ? 1 : 0]], project(own.front())),
                glm::distance(complex.corners[edge.corners[against ? 0 : 1]], project(own.back())));
            if (ends > reach || edge.path.spans.size() > 1)
                continue;
            if (const double gap =
                    gapBound(own, (against ? edge.path.reversed() : edge.path).spans[0]);
                gap <= reach)
                return std::pair(Use{use.edge, against != runsBackwards(side), side, true},
                                 gap + ends);
        }
    }
    return std::nullopt;
}

void takeAsPatch(const Complex& complex, ComplexFace& face) {
    const Chart& chart = *face.chart;
    SurfacePatch patch{.net = chart.nets()[0], .sides = {}, .slack = chart.slack()};
    std::vector<Use> loop;
    for (const std::uint8_t side : std::array<std::uint8_t, 4>{0, 3, 1, 2}) {
        patch.sides[side].pole = chart.axis(side < 2 ? 1 : 0).poles[side % 2];
        if (patch.sides[side].pole)
            continue;
        const auto found = useAlong(complex, face, side);
        if (!found)
            return;
        const Use& use = loop.emplace_back(found->first);
        patch.slack = std::max(patch.slack, chart.slack() + found->second);
        if (complex.edges[use.edge].uses.size() > 1)
            patch.sides[side] = {use.edge, use.isAgainstSide(), false};
        for (unsigned end = 0; end < 2; ++end)
            patch.corners[cornerOfSide(side, end)] =
                complex.edges[use.edge].corners[use.isAgainstSide() ? 1 - end : end];
    }
    if (loop.size() != face.loops[0].size() || loop.size() < 3)
        return;
    normalizeWeights(patch.net);
    patch.rational = hasWeights(patch.net.points);
    face.net = std::move(patch);
    face.loops = {std::move(loop)};
    face.onLeft = true;
}

} // namespace

void findUntrimmedFaces(Complex& complex) {
    std::atomic<bool> any = false;
    parallelFor(complex.faces.size(), [&](size_t k) {
        // Planes and round surfaces have better certificates than any net.
        ComplexFace& face = complex.faces[k];
        if (!face.chart || face.chart->nets().size() > 1 || face.chart->affine() ||
            face.mayBeRound || face.chart->axis(0).closed || face.chart->axis(1).closed ||
            face.loops.size() != 1 || face.loops[0].size() > 4)
            return;
        takeAsPatch(complex, face);
        if (face.net)
            any = true;
    });
    if (!any)
        return;
    for (ComplexFace& face : complex.faces) {
        for (unsigned side = 0; side < 4 && face.net && face.chart; ++side) {
            if (!face.net->sides[side].pole)
                continue;
            const std::uint32_t corner = face.net->corners[cornerOfSide(side, 0)];
            face.net->sides[side].seam = static_cast<std::uint32_t>(complex.edges.size());
            complex.edges.push_back({straightPath(complex.corners[corner], complex.corners[corner]),
                                     {corner, corner},
                                     {},
                                     true});
        }
    }
    complex.listUses();
}

} // namespace pqtess
