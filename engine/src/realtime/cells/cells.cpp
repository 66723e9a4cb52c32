// Each body is triangulated once, coarsely, by the offline mesher, which settles all that is hard
// about trims and gaps. A curved face with four sides or fewer then gets a grid of cells instead.
// On the other faces the triangles become the cells. The fit is sampled, and so is no proof.
#include "realtime/cells/cells.hpp"

#include "meshing/budgets.hpp"
#include "meshing/diagnose.hpp"
#include "meshing/orientation.hpp"
#include "meshing/strategy.hpp"
#include "realtime/cells/cell_grid.hpp"
#include "realtime/cells/triangle_cells.hpp"
#include "support/diagnostics.hpp"
#include "support/parallel.hpp"

#include <ranges>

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
/// For each triangle of a face's coarse mesh, for each span of its surface, whose ripples that mesh
/// may be too coarse to show, and besides. A grid that needs more does not suit the face.
constexpr size_t cellsByTriangle = 4, cellsBySpan = 16, spareCells = 128;

/// The coarse meshes of all faces, and what they were made from.
struct CoarseModel {
    const Complex& complex;
    std::span<const ErrorBudget> budgets;
    std::span<const FaceMesh> meshes;
};

/// Reverses u, which keeps a pole on the side v = 0.
void turnOver(Cell& cell) {
    std::swap_ranges(&cell.points[0], &cell.points[4], &cell.points[12]);
    std::swap_ranges(&cell.points[4], &cell.points[8], &cell.points[8]);
    cell.corners = {cell.corners[1], cell.corners[0], cell.corners[3], cell.corners[2]};
    cell.normal = -cell.normal;
    cell.pieces = {cell.pieces[0].reversed(), cell.pieces[3].reversed(), cell.pieces[2].reversed(),
                   cell.pieces[1].reversed()};
}

/// Those along which a face may have corners of its own: they have at most one face beyond, whose
/// cells can be told from all others there.
std::vector<bool> freeEdgesOf(const CoarseModel& coarse) {
    const Complex& complex = coarse.complex;
    std::vector<bool> isFree(complex.edges.size());
    std::multimap<std::pair<std::uint32_t, std::uint32_t>, size_t> byCorners;
    for (size_t k = 0; k < isFree.size(); ++k) {
        const Edge& edge = complex.edges[k];
        if (edge.uses.empty())
            continue;
        isFree[k] = edge.uses.size() <= 2 && std::ranges::none_of(edge.uses, [&](const Use& use) {
                        return coarse.meshes[use.face].isEmpty();
                    });
        const auto corners = std::minmax(edge.corners[0], edge.corners[1]);
        for (auto [twin, end] = byCorners.equal_range(corners); twin != end; ++twin) {
            const Path& other = complex.edges[twin->second].path;
            const Vec3 middle = edge.path.at(edge.path.end() / 2);
            if (glm::distance(other.at(other.nearest(middle)), middle) <=
                complex.tolerancesOf(edge).noise)
                isFree[k] = isFree[twin->second] = false;
        }
        byCorners.emplace(corners, k);
    }
    return isFree;
}

/// For each face, its grid of cells if it suits one.
std::vector<std::vector<Cell>> gridsOf(const CoarseModel& coarse, std::span<const double> fits) {
    const Complex& complex = coarse.complex;
    const std::vector<bool> isFree = freeEdgesOf(coarse);
    const auto maySuit = [&](size_t face) {
        return !coarse.meshes[face].isEmpty() &&
               !coarse.meshes[face].triangulation->chart->affine() &&
               std::ranges::all_of(complex.faces[face].loops | std::views::join,
                                   [&](const Use& use) { return isFree[use.edge]; });
    };
    std::vector<EdgeSamples> samples(complex.edges.size());
    parallelFor(samples.size(), [&](size_t k) {
        const Edge& edge = complex.edges[k];
        if (isFree[k] && !(coarse.meshes[edge.uses.front().face].triangulation->chart->affine() &&
                           coarse.meshes[edge.uses.back().face].triangulation->chart->affine()))
            samples[k] = samplesAt(complex, static_cast<std::uint32_t>(k),
                                   sampleEdge(edge.path, coarse.budgets[edge.uses[0].face]));
    });
    std::vector<std::vector<Cell>> grids(complex.faces.size());
    parallelInOrder(grids.size(), [&](size_t k) {
        if (!maySuit(k))
            return;
        const TriangleMesh& mesh = *coarse.meshes[k].triangulation;
        const FaceTask task{complex,
                            samples,
                            complex.faces[k],
                            mesh.chart,
                            coarse.budgets[k],
                            {},
                            widestGapIn(complex),
                            false,
                            false,
                            Attempt::Free,
                            {}};
        const std::optional<FaceBorder> border = borderOf(task, mesh);
        if (border)
            grids[k] = gridOfCells(complex, *mesh.chart, *border, {fits[k], coarse.meshes[k].gap},
                                   cellsByTriangle * mesh.triangles.size() +
                                       cellsBySpan * mesh.chart->nets().size() + spareCells);
    });
    return grids;
}

/// For each face, how closely its cells are to follow it.
std::vector<double> fitsOf(const CoarseModel& coarse, std::span<const BodyCells> bodies) {
    std::vector<double> fits(coarse.meshes.size());
    for (const BodyCells& body : bodies) {
        Bounds box = emptyBox;
        for (const std::uint32_t face : body.faces)
            if (!coarse.meshes[face].isEmpty())
                for (const Vec3& position : coarse.meshes[face].triangulation->positions)
                    include(box, position);
        for (const std::uint32_t face : body.faces)
            fits[face] = fitShare * box.diagonal();
    }
    return fits;
}

/// Gives each body its cells, with their fronts outwards, and their joins.
void makeCells(const CoarseModel& coarse, const std::vector<bool>& turned,
               std::span<BodyCells> bodies) {
    const std::vector<double> fits = fitsOf(coarse, bodies);
    const std::vector<std::vector<Cell>> grids = gridsOf(coarse, fits);
    std::vector<char> hasGrid(grids.size());
    std::ranges::transform(grids, hasGrid.begin(),
                           [](const std::vector<Cell>& grid) { return grid.empty() ? 0 : 1; });
    parallelInOrder(bodies.size(), [&](size_t index) {
        BodyCells& body = bodies[index];
        CoarseMesh mesh(coarse.complex);
        for (const std::uint32_t face : body.faces)
            if (!coarse.meshes[face].isEmpty() && hasGrid[face] == 0)
                mesh.addFace(face, *coarse.meshes[face].triangulation);
        body.cells = cellsFromTriangles(mesh, coarse.meshes, fits[body.faces[0]]);
        for (const std::uint32_t face : body.faces) {
            for (Cell cell : grids[face]) {
                cell.face = face;
                for (size_t k = 0; k < 4; ++k)
                    cell.corners[k] = mesh.vertexAt(cell.cornerAt(k));
                body.cells.push_back(cell);
            }
        }
        for (Cell& cell : body.cells)
            if (turned[cell.face])
                turnOver(cell);
        body.corners = static_cast<std::uint32_t>(mesh.vertices().size());
        body.joins = joinCells(coarse.complex, hasGrid, fits[body.faces[0]] / 2, body.cells);
    });
}

void addTinyStandIns(Complex complex, std::vector<ErrorBudget> budgets,
                     const std::vector<bool>& turned, std::span<BodyCells> bodies) {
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
    const Meshing meshing = meshByTriangulation({complex, budgets, plain, 0, progress, false},
                                                {std::vector<FaceMesh>(complex.faces.size())});
    for (BodyCells& body : bodies)
        if (std::optional<StandIn> tiny =
                standInFor(body.faces, complex, meshing.faces, budgets, turned))
            body.standIns.push_back(*std::move(tiny));
}

/// Patches and cells are laid out apart, so no such seam is closed in a frame.
size_t seamsBetweenKinds(const Model& model, const SeamOptions& options) {
    if (model.patches.empty())
        return 0;
    const Complex complex = makeComplex(model, options);
    const auto isOnPatch = [&](const Use& use) { return complex.faces[use.face].source.isPatch; };
    return static_cast<size_t>(std::ranges::count_if(complex.edges, [&](const Edge& edge) {
        return std::ranges::any_of(edge.uses, isOnPatch) &&
               !std::ranges::all_of(edge.uses, isOnPatch);
    }));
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
    Accuracy accuracy = accuracyFor(model, complex, coarse, coarseShare * complex.frames.diagonal);
    accuracy.isDefault = true; // So that each body goes by its own size.
    const std::vector<ErrorBudget> budgets = budgetsFor(complex, accuracy, coarse, progress);

    const Meshing meshing =
        meshByTriangulation({complex, budgets, coarse, accuracy.tolerance, progress, false},
                            {std::vector<FaceMesh>(complex.faces.size())});
    refuseFaults(complex, meshing.faces, coarse);
    const Orientation orientation = orient(complex, meshing, coarse);

    Cells result{{}, diagnose(model, complex, meshing.faces, orientation, coarse)};
    std::erase_if(result.diagnostics,
                  [](const Diagnostic& found) { return found.code == "angle-not-kept"; });
    for (const auto& [body, faces] : facesOf)
        result.bodies.push_back({body, complex.frames.shiftOf(body), faces, {}});
    makeCells({complex, budgets, meshing.faces}, orientation.turned, result.bodies);
    parallelFor(result.bodies.size(), [&](size_t index) {
        BodyCells& body = result.bodies[index];
        if (std::optional<StandIn> own =
                standInFor(body.faces, complex, meshing.faces, budgets, orientation.turned))
            body.standIns.push_back(*std::move(own));
    });
    if (std::ranges::any_of(result.bodies, [](const BodyCells& body) {
            return body.faces.size() <= mostFacesOfTiny;
        }))
        addTinyStandIns(complex, budgets, orientation.turned, result.bodies);
    parallelFor(result.bodies.size(), [&](size_t index) {
        std::vector<StandIn>& standIns = result.bodies[index].standIns;
        standIns = chainOf(std::move(standIns), options.edges);
    });
    size_t count = 0;
    for (BodyCells& body : result.bodies) {
        for (Cell& cell : body.cells) {
            count += cell.isPoor ? 1 : 0;
            cell.face = static_cast<std::uint32_t>(std::ranges::lower_bound(body.faces, cell.face) -
                                                   body.faces.begin());
        }
        for (std::uint32_t& face : body.faces)
            face = complex.faces[face].source.index;
        if (!options.edges)
            body.joins.onEdges.clear();
    }
    if (count > 0)
        result.diagnostics.push_back(
            diagnostic(code::poorCells, count,
                       "{} of the cells that stand in for faces in real time fold over, or miss "
                       "their surface by more than {:g} of the body",
                       count, fitShare));
    if (const size_t seams = seamsBetweenKinds(whole, options.seams); seams > 0)
        result.diagnostics.push_back(diagnostic(
            code::unjoinedPatches, seams,
            "{} of the seams lie between a patch and a face, and have cracks in real time", seams));
    std::erase_if(result.bodies, [](const BodyCells& body) { return body.cells.empty(); });
    return result;
}

} // namespace pqtess
