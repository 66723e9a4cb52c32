// Each body is triangulated once, coarsely, by the offline mesher, which settles all that is hard
// about trims and gaps. Each side then becomes a cubic, along the model's edge or across the
// surface, and each triangle a bicubic with one side collapsed. A triangle whose cell misses the
// surface is split, and one whose curved side folds it over is flipped. Last, pairs of triangles
// that make a good four-sided cell are merged. The fit is sampled, and so is no proof.
#include "realtime/cells/cells.hpp"

#include "meshing/budgets.hpp"
#include "meshing/diagnose.hpp"
#include "meshing/orientation.hpp"
#include "meshing/strategy.hpp"
#include "realtime/cells/coarse_mesh.hpp"
#include "support/diagnostics.hpp"
#include "support/parallel.hpp"

#include <deque>
#include <numeric>

namespace pqtess {
namespace {

/// Of a body's diagonal. With the angle, it keeps a cubic within the fit on a circle of any size.
constexpr double coarseShare = 1.0 / 500;
constexpr double coarseDegrees = 60;
constexpr double fitShare = 1e-5;
/// A body with few faces, such as a screw, may come in thousands. It gets a still coarser mesh, for
/// when it is about 20 pixels wide.
constexpr size_t mostFacesOfTiny = 32;
constexpr double tinyShare = 1.0 / 40;
/// Mending ends after so many steps for each first triangle, since a crease or a cusp never fits.
constexpr size_t stepsPerTriangle = 8;
/// In fits. A smaller cell that misses lies on a fault of the model, and splitting would multiply
/// it.
constexpr double shortestSplit = 200;
/// A cell that folds is split only if a side bulges by this many fits, and only so often. On a
/// plane that cures it. On a curved face it is mostly a sliver, whose halves fold too.
constexpr std::pair<double, int> onPlanes{0.5, 7}, onCurved{20, 4};
/// What a flip must add to the facing of the worse cell, so that flips end.
constexpr double leastGain = 1e-6;
/// The sine of the least and the greatest angle of a four-sided cell. Beyond, its rows would cross.
constexpr double leastSine = 0.05;

using Corners = std::array<CoarseMesh::Corner, 4>;

template <class Measure>
size_t mostOfThree(const Measure& measure) {
    return std::ranges::max({size_t{0}, size_t{1}, size_t{2}}, {}, measure);
}

class CellMaker {
public:
    CellMaker(CoarseMesh& mesh, std::span<const FaceMesh> faces, double size)
        : mesh_(mesh), faces_(faces), fit_(fitShare * size) {}

    void mend() {
        std::deque<std::uint32_t> waiting(mesh_.triangles().size());
        std::iota(waiting.begin(), waiting.end(), 0);
        fits_.resize(waiting.size());
        parallelFor(fits_.size(),
                    [&](size_t k) { fits_[k] = fitOf(static_cast<std::uint32_t>(k)); });
        for (size_t steps = stepsPerTriangle * waiting.size(); !waiting.empty() && steps > 0;
             waiting.pop_front()) {
            const std::vector<std::uint32_t> changed = improve(waiting.front());
            steps -= changed.empty() ? 0 : 1;
            fits_.resize(mesh_.triangles().size());
            for (const std::uint32_t triangle : changed) {
                fits_[triangle] = fitOf(triangle);
                waiting.push_back(triangle);
            }
        }
    }

    /// Calls take(triangle, corners, fit, whether it fits) for each cell. Long sides are tried
    /// first, since they are the diagonals.
    template <class Take>
    void pair(const Take& take) const {
        std::vector<std::tuple<double, std::uint32_t, size_t>> diagonals;
        std::uint32_t other = 0;
        for (std::uint32_t triangle = 0; triangle < fits_.size(); ++triangle)
            for (size_t k = 0; k < 3; ++k)
                if (mesh_.quadAround(triangle, k, other) && triangle < other)
                    diagonals.emplace_back(-lengthOf(triangle, k), triangle, k);
        std::ranges::sort(diagonals);
        std::vector<bool> taken(fits_.size());
        for (const auto& [length, triangle, k] : diagonals) {
            const std::optional<Corners> quad =
                taken[triangle] ? std::nullopt : mesh_.quadAround(triangle, k, other);
            if (!quad || taken[other] || !isSquarish(*quad) || !pairsWell(triangle, *quad))
                continue;
            const CellFit fit = fitOf(triangle, *quad);
            if (fit.folds() || misses(triangle, fit))
                continue;
            taken[triangle] = taken[other] = true;
            take(triangle, *quad, fit, true);
        }
        for (std::uint32_t triangle = 0; triangle < fits_.size(); ++triangle)
            if (!taken[triangle])
                take(triangle, cornersOf(triangle), fits_[triangle],
                     !fits_[triangle].folds() && !misses(triangle, fits_[triangle]));
    }

private:
    double lengthOf(std::uint32_t triangle, size_t k) const {
        const CubicSamples& curve = mesh_.side(triangle, k).curve;
        return glm::distance(curve[0], curve[3]);
    }

    /// The corner that is opposite the most curved side becomes the pole, so that rows follow the
    /// curve.
    Corners withPole(std::uint32_t triangle, const std::array<CoarseMesh::Corner, 3>& c) const {
        const CellOutline outline =
            mesh_.outlineOf(*mesh_.triangles()[triangle].chart, {c[0], c[0], c[1], c[2]});
        const size_t base = mostOfThree([&](size_t k) { return bulgeOf(outline.sides[k + 1]); });
        return {c[(base + 2) % 3], c[(base + 2) % 3], c[base], c[(base + 1) % 3]};
    }
    Corners cornersOf(std::uint32_t triangle) const {
        return withPole(triangle, mesh_.triangles()[triangle].corners);
    }

    CellFit fitOf(std::uint32_t triangle, const Corners& corners) const {
        const Chart& chart = *mesh_.triangles()[triangle].chart;
        return fitCell(chart, mesh_.outlineOf(chart, corners), fit_ / 8);
    }
    CellFit fitOf(std::uint32_t triangle) const { return fitOf(triangle, cornersOf(triangle)); }

    /// Its sides may lie off the surface by the gap, and a cubic through them overshoots.
    bool misses(std::uint32_t triangle, const CellFit& fit) const {
        return fit.miss > fit_ + 1.5 * faces_[mesh_.triangles()[triangle].face].gap;
    }

    /// Opposite sides get the same segments. In a plane, a straight side would pass its needless
    /// ones on to its neighbour, where a fan keeps them to the curve.
    bool pairsWell(std::uint32_t triangle, const Corners& quad) const {
        const Chart& chart = *mesh_.triangles()[triangle].chart;
        if (!chart.affine())
            return true;
        const CellOutline outline = mesh_.outlineOf(chart, quad);
        const auto isCurved = [&](size_t k) { return bulgeOf(outline.sides[k]) > fit_; };
        return isCurved(0) == isCurved(2) && isCurved(1) == isCurved(3);
    }

    bool isSquarish(const Corners& quad) const {
        const auto at = [&](size_t k) { return mesh_.vertices()[quad[k % 4].vertex]; };
        for (size_t k = 0; k < 4; ++k) {
            const Vec3 in = at(k + 1) - at(k), out = at(k + 2) - at(k + 1);
            if (glm::length(glm::cross(in, out)) < leastSine * glm::length(in) * glm::length(out))
                return false;
        }
        return true;
    }

    std::vector<std::uint32_t> improve(std::uint32_t triangle) {
        for (size_t k = 0; k < 3; ++k)
            if (const CoarseMesh::Side& side = mesh_.side(triangle, k);
                side.triangles[0] == triangle && CoarseMesh::missOf(side) > fit_)
                return mesh_.split(triangle, k);
        for (size_t k = 0; k < 3 && fits_[triangle].folds(); ++k) {
            std::uint32_t other = 0;
            const std::optional<Corners> q = mesh_.quadAround(triangle, k, other);
            const auto improves = [&](size_t a, size_t b, size_t c) {
                const CellFit fit =
                    fitOf(triangle, withPole(triangle, {(*q)[a], (*q)[b], (*q)[c]}));
                // On a plane a lesser fold is progress. On a curved face its long side may miss by
                // far.
                return mesh_.triangles()[triangle].chart->affine()
                           ? fit.facing >
                                 std::min(fits_[triangle].facing, fits_[other].facing) + leastGain
                           : !fit.folds();
            };
            if (q && improves(0, 1, 3) && improves(2, 3, 1))
                if (std::vector<std::uint32_t> changed = mesh_.flip(triangle, k); !changed.empty())
                    return changed;
        }
        if (fits_[triangle].folds()) {
            const size_t k =
                mostOfThree([&](size_t side) { return bulgeOf(mesh_.side(triangle, side).curve); });
            const CoarseMesh::CurvedTriangle& own = mesh_.triangles()[triangle];
            const auto [leastBulge, mostSplits] = own.chart->affine() ? onPlanes : onCurved;
            return bulgeOf(mesh_.side(triangle, k).curve) > leastBulge * fit_ &&
                           own.splits < mostSplits
                       ? mesh_.split(triangle, k)
                       : std::vector<std::uint32_t>();
        }
        const size_t k = mostOfThree([&](size_t side) { return lengthOf(triangle, side); });
        return misses(triangle, fits_[triangle]) && lengthOf(triangle, k) > shortestSplit * fit_
                   ? mesh_.split(triangle, k)
                   : std::vector<std::uint32_t>();
    }

    CoarseMesh& mesh_;
    std::span<const FaceMesh> faces_;
    double fit_;
    std::vector<CellFit> fits_; ///< Of each triangle.
};

/// Reverses u, which keeps a pole on the side v = 0.
void turnOver(Cell& cell) {
    std::swap_ranges(&cell.points[0], &cell.points[4], &cell.points[12]);
    std::swap_ranges(&cell.points[4], &cell.points[8], &cell.points[8]);
    cell.corners = {cell.corners[1], cell.corners[0], cell.corners[3], cell.corners[2]};
}

void addTinyStandIns(Complex complex, std::vector<ErrorBudget> budgets,
                     const std::vector<bool>& turned, bool edges, std::span<BodyCells> bodies) {
    for (const BodyCells& body : bodies) {
        Bounds box = emptyBox;
        for (const Cell& cell : body.cells)
            include(box, cell.points[0]);
        for (const std::uint32_t face : body.faces) {
            budgets[face] = {tinyShare * box.diagonal(), 0, budgets[face].resolution};
            if (body.faces.size() > mostFacesOfTiny ||
                !(budgets[face].distance > 4 * budgets[face].resolution))
                complex.faces[face] = {};
        }
    }
    complex.listUses();
    const MeshOptions plain;
    Progress progress(plain.onProgress);
    const Meshing meshing = meshByTriangulation({complex, budgets, plain, 0, progress},
                                                {std::vector<FaceMesh>(complex.faces.size())});
    for (BodyCells& body : bodies)
        if (std::optional<StandIn> tiny =
                standInFor(body.faces, complex, meshing.faces, budgets, turned, edges))
            body.standIns.insert(body.standIns.begin(), *std::move(tiny));
}

} // namespace

Cells cellsOf(const Model& whole, const RealtimeOptions& options) {
    Model model = whole;
    model.patches.clear();
    model.curves.clear();
    const Complex complex = makeComplex(model, options.seams);
    MeshOptions coarse{
        .angleDegrees = coarseDegrees, .seams = options.seams, .keepGoing = options.keepGoing};
    refuseFaults(complex, {}, coarse);

    std::map<std::optional<size_t>, std::vector<std::uint32_t>> facesOf;
    for (std::uint32_t k = 0; k < complex.faces.size(); ++k)
        facesOf[complex.faces[k].body].push_back(k);

    Progress progress(coarse.onProgress);
    Accuracy accuracy =
        accuracyFor(model, complex, coarse, coarseShare * model.bounds().diagonal());
    accuracy.isDefault = true; // So that each body goes by its own size.
    const std::vector<ErrorBudget> budgets = budgetsFor(complex, accuracy, coarse, progress);

    const Meshing meshing =
        meshByTriangulation({complex, budgets, coarse, accuracy.tolerance, progress},
                            {std::vector<FaceMesh>(complex.faces.size())});
    refuseFaults(complex, meshing.faces, coarse);
    const Orientation orientation = orient(complex, meshing.faces, coarse);

    Cells result{{}, diagnose(model, complex, meshing.faces, orientation, coarse)};
    std::erase_if(result.diagnostics,
                  [](const Diagnostic& found) { return found.code == "angle-not-kept"; });
    for (const auto& [body, faces] : facesOf)
        result.bodies.push_back({body, faces, {}});
    std::vector<size_t> poor(result.bodies.size());
    parallelFor(result.bodies.size(), [&](size_t index) {
        BodyCells& body = result.bodies[index];
        CoarseMesh mesh(complex);
        for (const std::uint32_t face : body.faces)
            if (!meshing.faces[face].isEmpty())
                mesh.addFace(face, *meshing.faces[face].triangulation);
        Bounds box = emptyBox;
        for (const Vec3& vertex : mesh.vertices())
            include(box, vertex);
        CellMaker maker(mesh, meshing.faces, box.diagonal());
        maker.mend();
        maker.pair([&](std::uint32_t triangle, const Corners& c, const CellFit& fit, bool fits) {
            const CoarseMesh::CurvedTriangle& source = mesh.triangles()[triangle];
            body.cells.push_back(
                {fit.points,
                 {c[0].vertex, c[1].vertex, c[2].vertex, c[3].vertex},
                 static_cast<std::uint32_t>(std::ranges::lower_bound(body.faces, source.face) -
                                            body.faces.begin()),
                 source.chart->affine()});
            if (orientation.turned[source.face])
                turnOver(body.cells.back());
            Cell& cell = body.cells.back();
            for (size_t k = 0; k < 4 && options.edges; ++k)
                cell.drawn[k] = mesh.followsEdge(cell.corners[k], cell.corners[(k + 1) % 4]);
            poor[index] += fits ? 0 : 1;
        });
        body.corners = static_cast<std::uint32_t>(mesh.vertices().size());
        if (std::optional<StandIn> own = standInFor(body.faces, complex, meshing.faces, budgets,
                                                    orientation.turned, options.edges))
            body.standIns.push_back(*std::move(own));
    });
    if (std::ranges::any_of(result.bodies, [](const BodyCells& body) {
            return body.faces.size() <= mostFacesOfTiny;
        }))
        addTinyStandIns(complex, budgets, orientation.turned, options.edges, result.bodies);
    for (BodyCells& body : result.bodies)
        for (std::uint32_t& face : body.faces)
            face = complex.faces[face].source.index;
    if (const size_t count = std::accumulate(poor.begin(), poor.end(), size_t{0}); count > 0)
        result.diagnostics.push_back(
            diagnostic(code::poorCells, count,
                       "{} of the cells that stand in for faces in real time fold over, or miss "
                       "their surface by more than {:g} of the body",
                       count, fitShare));
    std::erase_if(result.bodies, [](const BodyCells& body) { return body.cells.empty(); });
    return result;
}

} // namespace pqtess
