// Where very many patches need only a few triangles each, finding the best grid for each costs far
// more than the triangles that it saves. Such a model gets even grids. One is *safe* without a look
// at its triangles: on any triangle within a box of hu by hv, points of equal parameters are at
// most
//
//     (uu hu^2 + 2 uv hu hv + vv hv^2) / 8
//
// apart, and that covers the strips too, since a seam has at least the segments of each of its
// sides. A small one first tries the smaller grid that its curvature suggests, under the
// certificate, and grows towards the safe one for as long as that fails.

#include "certify/certificate.hpp"
#include "meshing/grid/grids.hpp"
#include "meshing/grid/layout_check.hpp"
#include "meshing/grid/refine.hpp"
#include "support/parallel.hpp"

#include <atomic>

namespace pqtess {
namespace {

/// Fewer patches than this get their best grids within a tenth of a second.
constexpr size_t fewestCoarsePatches = 2000;
/// On average, in safe grids. From here on the search for uneven grids repays its cost.
constexpr double mostCoarseCells = 64;
/// A direction. One such patch would make its neighbours' strips long and thin.
constexpr std::uint32_t mostCoarseSegments = 64;
/// Rounding even samples to ticks widens a cell of such a grid by less than this.
constexpr double tickMargin = 1 + 1e-5;
/// Rounding the counts up wastes most in the smallest grids, and certifying them costs least.
constexpr std::uint32_t mostGuessedCells = 9;
/// Of the budget, for the guess: it sees the curvature at the middle only.
constexpr double guessShare = 0.85;
/// A smaller grid is certified only if it has at most this share of the safe one's cells.
constexpr double worthCertifying = 0.7;

std::uint32_t cellsOf(const GridCounts& counts) {
    return counts[0] * counts[1];
}

/// The grid of fewest cells that is no larger than `best` and `fits`, or else `best`. Whatever fits
/// must go on fitting as it is refined.
template <class Fits>
GridCounts smallestGrid(GridCounts best, const Fits& fits) {
    for (std::uint32_t u = 1; u < cellsOf(best) && u <= mostCoarseSegments; ++u) {
        std::uint32_t v = std::min((cellsOf(best) - 1) / u, mostCoarseSegments);
        for (; v > 0 && fits(1.0 / u, 1.0 / v); --v)
            best = {u, v};
    }
    return best;
}

struct CoarsePatch {
    DerivativeBounds bounds;
    GridCounts safe{1, 1};
    GridCounts counts{};
    bool crossed = false;
    std::array<std::uint32_t, 6>
        passed{}; ///< The segments of the grid and its sides that last passed.

    bool isSafe() const { return counts == safe; }

    /// Returns false if the patch needs more than a coarse grid.
    bool start(const SurfacePatch& patch, const ErrorBudget& budget) {
        const Sampler sampler(patch);
        const DerivativeBounds& m = bounds = derivativeBounds(sampler.net());
        const double room = 8 * budget.distance / (tickMargin * tickMargin);
        const auto bounded = [&](double hu, double hv) {
            return (m.uu * hu + 2 * m.uv * hv) * hu + m.vv * hv * hv <= room;
        };
        const auto [u, v] = segmentsByHessian(m);
        const auto atMost = [&](double rate) {
            return std::max(1.0, std::ceil(rate * std::sqrt(8 / room)));
        };
        if (!(std::max(atMost(u), atMost(v)) <= mostCoarseSegments))
            return false;
        safe = smallestGrid(
            {static_cast<std::uint32_t>(atMost(u)), static_cast<std::uint32_t>(atMost(v))},
            bounded);
        if (cellsOf(safe) > 1 && isFlatQuad(sampler.net(), budget))
            safe = {1, 1};
        counts = safe;
        if (cellsOf(safe) > 1 && cellsOf(safe) <= mostGuessedCells &&
            std::ranges::none_of(patch.sides, &SideLink::pole))
            guess(sampler, budget);
        return true;
    }

    void guess(const Sampler& sampler, const ErrorBudget& budget) {
        const TangentFrame middle = sampler.at(0.5, 0.5);
        const Vec3 normal = glm::normalize(glm::cross(middle.du, middle.dv));
        const auto sag = [&](double du, double dv) {
            return glm::dot(normal, middle.position - (sampler.at(0.5 - du, 0.5 - dv).position +
                                                       sampler.at(0.5 + du, 0.5 + dv).position) /
                                                          2.0);
        };
        const double alongU = sag(0.5, 0), alongV = sag(0, 0.5),
                     twist = sag(0.5, 0.5) - alongU - alongV;
        crossed = twist * (alongU + alongV) > 0;
        counts = smallestGrid(safe, [&](double hu, double hv) {
            const double a = alongU * hu * hu, b = alongV * hv * hv,
                         c = a + b + (crossed ? -twist : twist) * hu * hv;
            const auto edge = [](double error, double spanU, double spanV) {
                return EdgeFit{Vec3(0), std::abs(error), spanU, spanV, 0, 0};
            };
            return boundTriangle(edge(a, hu, 0), edge(b, 0, hv), edge(c, hu, hv), bounds).total() <=
                   guessShare * budget.distance;
        });
        settle();
    }

    /// Adds a segment in the direction that is farther from the safe grid.
    void grow() {
        ++counts[counts[0] * safe[1] <= counts[1] * safe[0] ? 0 : 1];
        settle();
    }

    void settle() {
        if (cellsOf(counts) > worthCertifying * cellsOf(safe))
            counts = safe;
    }
};

std::array<std::uint32_t, 6> segmentsOf(const gpu::Layout& layout) {
    const auto& [a, b, c, d] = layout.stitches;
    return {layout.u.segments, layout.v.segments, a.segments, b.segments, c.segments, d.segments};
}

} // namespace

bool layOutCoarsely(const MeshingTask& task, Meshing& meshing) {
    const std::vector<ComplexFace>& faces = task.complex.faces;
    if (faces.size() < fewestCoarsePatches || task.budgets[0].limitsEdges())
        return false;
    std::vector<CoarsePatch> states(faces.size());
    std::vector<ChordGuard> guards(faces.size());
    std::atomic<bool> suits = true;
    const auto forAll = [&](const auto& holds) {
        parallelFor(faces.size(), [&](size_t k) {
            task.progress.poll();
            if (suits && faces[k].hasSurface() && !holds(k))
                suits = false;
        });
    };
    forAll([&](size_t k) {
        if (!suitsGrid(task, k))
            return false;
        guards[k] = chordGuardFor(task.complex, k);
        return states[k].start(*faces[k].net, task.budgets[k]);
    });
    double cells = 0;
    for (const CoarsePatch& state : states)
        cells += cellsOf(state.safe);
    suits = suits && cells <= mostCoarseCells * static_cast<double>(faces.size());

    std::vector<GridCounts> counts(faces.size());
    for (std::atomic<bool> grown = true; suits && grown.exchange(false);) {
        std::ranges::transform(states, counts.begin(), &CoarsePatch::counts);
        layOutEvenly(task.complex, counts, guards, meshing);
        forAll([&](size_t k) {
            CoarsePatch& state = states[k];
            gpu::Layout& layout = meshing.faces[k].grid;
            layout.flags = state.crossed ? gpu::cellsCrossed : 0;
            if (state.passed == segmentsOf(layout) ||
                layoutPasses(layout, meshing.table.ticks, *faces[k].net, task.budgets[k],
                             state.isSafe() ? nullptr : &state.bounds)) {
                state.passed = segmentsOf(layout);
                return true;
            }
            if (state.isSafe())
                return false; // A triangle is malformed, which only the full planner can mend.
            state.grow();
            grown = true;
            return true;
        });
    }
    if (!suits)
        meshing = {std::vector<FaceMesh>(faces.size())};
    return suits;
}

} // namespace pqtess
