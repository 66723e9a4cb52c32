// Exporters close the gaps of a loop with tiny edges. One that is shorter than the distance between
// it and its surfaces points anywhere, so the triangle on it would stand on end or lie backwards.

#include "brep/short_edges.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of the body's diagonal, and of each loop that has it: a longer edge is a feature.
constexpr double longestInModel = 1e-4;
constexpr double longestInLoop = 1e-2;
/// In resolutions. Triangles on a shorter edge may lose their area in float32.
constexpr double shortestSound = 4;
/// In gaps: an edge this long keeps its direction to within 30 degrees.
constexpr double gapsInEdge = 2;

double lengthOf(const Edge& edge) {
    return edge.path.box().diagonal();
}

/// The widest that is known where one face passes the edge. Negative if that face needs the edge.
double gapAt(const Complex& complex, const Use& use) {
    const ComplexFace& face = complex.faces[use.face];
    const Edge& edge = complex.edges[use.edge];
    if (!face.chart)
        return -1;
    const std::vector<Use>& loop = *std::ranges::find_if(face.loops, [&](const auto& uses) {
        return std::ranges::count(uses, use.edge, &Use::edge) > 0;
    });
    const auto isLong = [&](const Use& other) {
        return longestInLoop * lengthOf(complex.edges[other.edge]) > lengthOf(edge);
    };
    if (std::ranges::none_of(loop, isLong))
        return -1;
    const double precision = complex.tolerancesOf(edge).resolution / 64;
    return face.sewnGap +
           face.chart->invert(edge.path.at(edge.path.end() / 2), {}, precision, precision).distance;
}

bool isLostInGaps(const Complex& complex, const Edge& edge) {
    if (edge.uses.empty() || edge.isPole ||
        lengthOf(edge) > longestInModel * complex.tolerancesOf(edge).size)
        return false;
    double widest = 0;
    for (const Use& use : edge.uses) {
        const double gap = gapAt(complex, use);
        if (gap < 0)
            return false;
        widest = std::max(widest, gap);
    }
    return lengthOf(edge) <=
           shortestSound * complex.tolerancesOf(edge).resolution + gapsInEdge * widest;
}

} // namespace

void collapseShortEdges(Complex& complex) {
    std::vector<char> isLost(complex.edges.size());
    parallelFor(isLost.size(),
                [&](size_t k) { isLost[k] = isLostInGaps(complex, complex.edges[k]) ? 1 : 0; });
    if (std::ranges::count(isLost, 1) == 0)
        return;
    for (ComplexFace& face : complex.faces) {
        double moved = 0;
        for (std::vector<Use>& loop : face.loops) {
            std::erase_if(loop, [&](const Use& use) {
                moved =
                    std::max(moved, isLost[use.edge] != 0 ? lengthOf(complex.edges[use.edge]) : 0);
                return isLost[use.edge] != 0;
            });
        }
        face.sewnGap += moved;
    }
    complex.listUses();
}

} // namespace pqtess
