// Each body is triangulated coarsely by the offline mesher, which settles all that is hard about
// trims and gaps. A curved face with four sides or fewer then gets a grid of cells instead. On the
// other faces the triangles become the cells. The fit is sampled, and so is no proof.
//
// A face whose cells still fold or miss has one last resort. Its body is triangulated again, with
// that face so fine that its flat triangles serve as they are, and with its edges as polylines for
// its neighbours too.

#include "realtime/cells/cells.hpp"

#include "meshing/budgets.hpp"
#include "meshing/diagnose.hpp"
#include "realtime/cells/cell_complex.hpp"
#include "realtime/cells/cell_grid.hpp"
#include "realtime/cells/triangle_cells.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// These three are of a body's diagonal. The coarse mesh is also the finest stand-in.
constexpr double coarseShare = 1.0 / 300;
constexpr double fitShare = 1e-5;
constexpr double facetShare = 3e-5;
/// For each triangle of a face's coarse mesh, for each span of its surface, whose ripples that mesh
/// may be too coarse to show, and besides. A grid that needs more does not suit the face.
constexpr size_t cellsByTriangle = 8, cellsBySpan = 16, spareCells = 128;

struct Group {
    std::optional<size_t> number;
    std::vector<std::uint32_t> faces{};
    double size = 0;
    std::optional<StandIn> coarse{};
    bool isDone = false;
};

class CellStage {
public:
    CellStage(const Model& model, const Complex& complex, const RealtimeOptions& options)
        : model_(model), complex_(complex),
          options_{.seams = options.seams, .keepGoing = options.keepGoing},
          progress_(options_.onProgress), bodies_(complex.bodies.size() + 1),
          meshes_(complex.faces.size()), isFaceted_(meshes_.size()) {
        refuseFaults(complex, {}, options_);
        budgets_ = budgetsFor(complex, accuracyFor(model, complex, options_, std::nullopt),
                              options_, progress_);
        bodies_.back().size =
            holdsAny(complex.frames.boxes.rest) ? complex.frames.boxes.rest.diagonal() : 0;
        for (size_t k = 0; k < complex.bodies.size(); ++k)
            bodies_[k] = {k,
                          {},
                          holdsAny(complex.frames.boxes.bodies[k])
                              ? complex.frames.boxes.bodies[k].diagonal()
                              : 0};
        for (std::uint32_t k = 0; k < meshes_.size(); ++k) {
            bodyOf(k).faces.push_back(k);
            budgets_[k] = {std::max(budgets_[k].distance, coarseShare * bodyOf(k).size), 0,
                           budgets_[k].resolution};
        }
    }

    void run(const CellsHandler& take, std::vector<Diagnostic>* diagnostics) {
        for (Group& body : bodies_)
            body.isDone = body.number && !diagnostics;
        triangulate();
        const Orientation orientation = orient(complex_, {meshes_}, options_);
        turned_ = orientation.turned;
        parallelFor(bodies_.size(), [&](size_t k) { bodies_[k].coarse = standInOf(bodies_[k]); });
        // Each round gives more faces their last resort, and so this ends.
        while (true) {
            parallelInOrder(bodies_.size(), [&](size_t k) {
                bodies_[k].isDone = bodies_[k].isDone || deliver(bodies_[k], take);
            });
            if (std::ranges::all_of(bodies_, &Group::isDone))
                break;
            triangulate();
        }
        if (diagnostics)
            *diagnostics = diagnose(model_, complex_, meshes_, orientation, options_);
    }

private:
    Group& bodyOf(size_t face) {
        return bodies_[complex_.faces[face].body.value_or(bodies_.size() - 1)];
    }

    /// The bodies that are not done.
    void triangulate() {
        const auto isWanted = [&](size_t face) { return !bodyOf(face).isDone; };
        Meshing meshing =
            meshByTriangulation({complex_, budgets_, options_, 0, progress_, true, isWanted},
                                {std::vector<FaceMesh>(meshes_.size())});
        for (size_t k = 0; k < meshes_.size(); ++k)
            if (isWanted(k))
                meshes_[k] = std::move(meshing.faces[k]);
        refuseFaults(complex_, meshes_, options_);
    }

    std::optional<StandIn> standInOf(const Group& body) const {
        StandIn made;
        for (const std::uint32_t face : body.faces) {
            if (meshes_[face].fault || meshes_[face].unproven > 0)
                return std::nullopt;
            if (meshes_[face].isEmpty())
                continue;
            const TriangleMesh& mesh = *meshes_[face].triangulation;
            const std::uint32_t first = countOf(made.points);
            for (size_t k = 0; k < mesh.points.size(); ++k) {
                const Vec3 normal = normalOrZero(mesh.chart->at(
                    chartPlaceOf(*mesh.chart, mesh.points[k]) + Vec2(mesh.points[k].inset)));
                made.points.push_back(
                    {sharedPositionOf(complex_, mesh, k), turned_[face] ? -normal : normal, face});
            }
            for (const auto& [a, b, c] : mesh.triangles)
                made.triangles.push_back(
                    {first + a, first + (turned_[face] ? c : b), first + (turned_[face] ? b : c)});
            made.error = std::max(made.error, budgets_[face].distance);
        }
        return made.triangles.empty() ? std::nullopt : std::optional(std::move(made));
    }

    /// Returns false if it needs its last resort.
    bool makeCellsOf(FaceCells& own, const Chords& chords, double size) {
        FaceMesh& coarse = meshes_[own.face];
        if (coarse.isEmpty() || complex_.faces[own.face].source.isPatch)
            return true;
        CoarseMesh mesh(complex_, chords, *coarse.triangulation);
        if (isFaceted_[own.face] != 0 || mesh.triangles().empty()) {
            own.cells = facetsOf(mesh);
            return true;
        }
        const auto isBesideFacets = [&](const std::pair<std::uint32_t, bool>& side) {
            return std::ranges::any_of(complex_.edges[side.first].uses,
                                       [&](const Use& use) { return isFaceted_[use.face] != 0; });
        };
        const CellTolerance tolerance{
            fitShare * size,
            coarse.gap + (std::ranges::any_of(coarse.triangulation->sides, isBesideFacets)
                              ? facetShare * size
                              : 0)};
        if (const std::optional<FaceBorder> border =
                mesh.chart().affine() ? std::nullopt : borderOf(mesh, tolerance.usual()))
            own.cells = gridOfCells(mesh.chart(), *border, tolerance,
                                    cellsByTriangle * mesh.triangles().size() +
                                        cellsBySpan * mesh.chart().nets().size() + spareCells);
        own.isGrid = !own.cells.empty();
        if (!own.isGrid)
            own.cells = cellsFromTriangles(std::move(mesh), tolerance);
        for (Cell& cell : own.cells)
            cell.safeSegments = safeSegmentsOf(cell.points, cell.isFlat);
        coarse.malformed = coarse.unproven = 0; // The cells have been checked themselves.
        // A thin cell may turn over where its two sides get different segments. Facets cure that
        // cheaply on a plane, a cylinder or a cone; on others they would add a sixth to a frame.
        const Chart& chart = *coarse.triangulation->chart;
        const bool isRuled =
            chart.affine() || (complex_.faces[own.face].mayBeRound && chart.nets()[0].n == 1);
        const auto mayTurnOver = [&](const Cell& cell) {
            return isRuled && std::ranges::min(cell.safeSegments) == 0;
        };
        return !own.cells.empty() && std::ranges::none_of(own.cells, mayTurnOver);
    }

    /// Returns false, and has made the budgets of some faces finer, if those need their last
    /// resort.
    bool deliver(Group& body, const CellsHandler& take) {
        Chords chords(complex_);
        std::vector<FaceCells> faces;
        faces.reserve(body.faces.size());
        for (const bool faceted : {true, false})
            for (const std::uint32_t face : body.faces)
                if ((isFaceted_[face] != 0) == faceted && !meshes_[face].isEmpty() &&
                    !complex_.faces[face].source.isPatch)
                    chords.addFace(*meshes_[face].triangulation, faceted);
        for (const std::uint32_t face : body.faces)
            faces.push_back({face, {}, turned_[face]});
        std::vector<char> isGood(faces.size());
        parallelFor(faces.size(), [&](size_t k) {
            isGood[k] = makeCellsOf(faces[k], chords, body.size) ? 1 : 0;
        });
        for (size_t k = 0; k < faces.size(); ++k) {
            if (ErrorBudget& budget = budgets_[faces[k].face]; isGood[k] == 0) {
                isFaceted_[faces[k].face] = 1;
                budget.distance =
                    std::max(facetShare * body.size, 2 * leastSpacing * budget.resolution);
            }
        }
        if (std::ranges::count(isGood, 0) > 0)
            return false;
        Complex cells = complexOfCells(complex_, faces, fitShare * body.size / 2);
        if (!body.number)
            cells.curves = complex_.curves;
        faces = {};
        take(body.number, cells, std::exchange(body.coarse, std::nullopt));
        return true;
    }

    const Model& model_;
    const Complex& complex_;
    MeshOptions options_;
    Progress progress_;
    std::vector<Group> bodies_; ///< The last is all that has none.
    std::vector<ErrorBudget> budgets_;
    std::vector<FaceMesh> meshes_;
    std::vector<bool> turned_;
    std::vector<char> isFaceted_;
};

} // namespace

void makeCells(const Model& model, const Complex& complex, const RealtimeOptions& options,
               const CellsHandler& take, std::vector<Diagnostic>* diagnostics) {
    if (!model.faces.empty())
        return CellStage(model, complex, options).run(take, diagnostics);
    take(std::nullopt, complex, std::nullopt);
    if (diagnostics)
        *diagnostics = model.diagnostics;
}

} // namespace pqtess
