// Nine faces in ten of a CAD model are planes, cylinders or cones, and their best triangles run
// between the vertices of the outline: its constrained triangulation on a plane, and a strip on the
// others. If all of those pass, that is the mesh. On any other face a front adds the vertices.
// Where those would be many, a core takes the inside of the face first, and leaves it the rim.

#include "meshing/triangulated/face_mesher.hpp"

#include "certify/allowance.hpp"
#include "meshing/core/cell_proof.hpp"
#include "meshing/outline/strip.hpp"
#include "meshing/triangulated/seed_rings.hpp"
#include "support/invariant.hpp"
#include "support/limits.hpp"

namespace pqtess {
namespace {

/// A core of fewer cells, or fewer along an axis, saves less time than its rim's border costs.
constexpr double fewestCells = 150, fewestAlong = 5;

/// The front fills a face of this many triangles in a few milliseconds. A core must then not make
/// more than so many times as many.
constexpr double smallFace = 4000, mostOnSmallFace = 1.45;

/// Whether the face is all of a surface that goes round along u, and has no border along v either.
bool isWhole(const Chart& chart, const Outline& outline) {
    const ChartAxis& v = chart.axis(1);
    return outline.vertices.empty() && chart.axis(0).closed &&
           (v.closed || (v.poles[0] && v.poles[1]));
}

/// By the vertices of the outline, which must be all that it has.
std::vector<Triangle> trianglesInside(const Domain& domain) {
    const Triangulation& mesh = domain.mesh;
    std::vector<Triangle> triangles;
    triangles.reserve(mesh.vertices());
    for (Triangulation::Index k = 0; k < mesh.triangles(); ++k) {
        if (domain.inside[k] == 0)
            continue;
        const Triangulation::Index h = mesh.firstEdge(k);
        triangles.push_back({domain.vertices[mesh[h].origin].outline,
                             domain.vertices[mesh[mesh.next(h)].origin].outline,
                             domain.vertices[mesh[mesh.previous(h)].origin].outline});
    }
    return triangles;
}

} // namespace

FaceMesher::FaceMesher(FaceTask task, FaceCertifier& certifier, Feet& feet,
                       std::vector<EdgeSplit>& splits)
    : task_(std::move(task)), certifier_(certifier),
      creases_{certifier.creases(0), certifier.creases(1)} {
    const Chart& chart = task_.chart();
    for (const int along : {0, 1}) {
        std::vector<double>& creases = creases_[static_cast<size_t>(along)];
        if (task_.splitsSeams && chart.axis(along).closed && (creases.empty() || creases[0] > 0))
            creases.insert(creases.begin(), 0);
    }
    task_.round = certifier.round();
    feet = findFeet(task_, feet);
    outline_ = outlineOf(task_, creases_, feet, splits);
    if (!splits.empty())
        return;
    if (assertionsAreOn())
        outline_.verify();
    ErrorBudget budget = task_.budget;
    if (task_.isUntrimmed() && 2 * outline_.gap > budget.distance)
        fail(ErrorKind::Limit,
             "the tolerance is finer than the gaps that are closed at its seams; the smallest that "
             "would work is {:.2g}",
             roundedUp(4 * outline_.gap));
    budget.distance -= task_.isUntrimmed() ? outline_.gap : 0;
    inspector_.emplace(task_, budget, creases_, certifier, chart.box().diagonal());
    const bool mayBePlain = inspector_->isOnRuled() && !task_.grid && task_.forbidden.empty() &&
                            task_.attempt == Attempt::Free && creases_[0].empty() &&
                            creases_[1].empty();
    if (mayBePlain && !chart.affine() && takeIfPassing(stripIn(outline_)))
        return;
    const bool takesRings = certifier.isRound() && isWhole(chart, outline_) && !task_.grid &&
                            task_.attempt == Attempt::Free &&
                            cellsOfCoreIn({Vec2(0), Vec2(1)}) < largeCore;
    const Rings rings = takesRings ? ringsFor(chart, *inspector_) : Rings();
    task_.mayHaveCore = task_.mayHaveCore && rings.empty();
    domain_ = rings.empty() ? triangulateOutline(task_, creases_, meanMetric(), outline_, splits)
                            : triangulateRings(task_, creases_, meanMetric(), rings);
    if (domain_ && mayBePlain && chart.affine() && !domain_->tangledAt &&
        takeIfPassing(trianglesInside(*domain_)))
        return;
    if (domain_)
        front_.emplace(task_, outline_, *domain_, *inspector_).checkOutline(splits);
}

bool FaceMesher::takeIfPassing(std::vector<Triangle> triangles) {
    if (!triangles.empty())
        plain_ = faceMeshIfPassing(task_, outline_, std::move(triangles), *inspector_);
    return plain_.has_value();
}

Metric FaceMesher::meanMetric() const {
    const size_t samples = task_.chart().affine() ? 1 : 3;
    Metric sum{0, 0, 0};
    for (size_t k = 0; k < samples; ++k) {
        const Vec2 near = outline_.vertices.empty()
                              ? Vec2(0.5)
                              : outline_.vertices[k * outline_.vertices.size() / samples].uv;
        const Metric metric = inspector_->sampleAt(glm::clamp(near, 0.02, 0.98)).metric;
        sum = sum + metric * (1 / metric.density());
    }
    return sum;
}

double FaceMesher::effort() const {
    const auto rim = static_cast<double>(outline_.vertices.size());
    if (task_.chart().affine())
        return rim;
    Bounds box = emptyBox;
    for (const OutlineVertex& vertex : outline_.vertices)
        include(box, Vec3(vertex.uv, 0));
    const bool hasBorder = domain_->mesh.scaffoldVertices() > 0 && rim > 0;
    const Vec2 size = hasBorder ? Vec2(box.max - box.min) : Vec2(1);
    return rim +
           size.x * size.y *
               inspector_->sampleAt(hasBorder ? Vec2(box.centre()) : Vec2(0.5)).metric.density();
}

double FaceMesher::expectedTriangles() const {
    constexpr int steps = 24;
    double area = 0;
    Triangulation::Index near = domain_->mesh.outgoing(0);
    for (int i = 0; i < steps; ++i) {
        for (int j = 0; j < steps; ++j) {
            const Vec2 uv = (Vec2(i, j) + 0.5) / double{steps};
            if (domain_->contains(uv, near))
                area += task_.grid ? 2 * meanTriangleArea * task_.grid->u * task_.grid->v
                                   : inspector_->sampleAt(uv).metric.density();
        }
    }
    return area / (steps * steps * meanTriangleArea);
}

/// Roughly; and 0 if it can have none.
double FaceMesher::cellsOfCoreIn(const std::array<Vec2, 2>& box) const {
    if (!task_.mayHaveCore || (task_.chart().affine() && task_.budget.longestEdge == HUGE_VAL) ||
        !coreTask().isProvable)
        return 0;
    const Vec2 segments = segmentsOver(task_.chart(), inspector_->budget(), box);
    return std::min(segments.x, segments.y) >= fewestAlong ? segments.x * segments.y : 0;
}

CoreTask FaceMesher::coreTask() const {
    return {task_.chart(), certifier_, inspector_->budget()};
}

FaceMesher::Forecast FaceMesher::plan(std::shared_ptr<const Core>& core) {
    std::shared_ptr<const Core> earlier = std::exchange(core, {});
    if (plain_)
        return {};
    if (const Bounds box = domain_->boxOf(outline_, task_.chart());
        cellsOfCoreIn({Vec2(box.min), Vec2(box.max)}) >= fewestCells &&
        cellsOfCoreIn(coverage_.emplace(task_.chart(), *domain_).box()) >= fewestCells) {
        if (earlier && earlier->distance <= coreTask().budget.distance &&
            keepsClear(*earlier, *coverage_)) {
            core = std::move(earlier);
            return {};
        }
        panelling_ = planPanels(probeFace(coreTask(), *coverage_), coreTask());
        const Forecast forecast{panelling_->onGrids, panelling_->listed};
        if (const double alone = panelling_->byFrontAlone;
            alone < smallFace && forecast.onGrids + forecast.listed > mostOnSmallFace * alone)
            panelling_.reset();
        return forecast;
    }
    // One sample is not this far out on a face that is too narrow for a core.
    constexpr double mostUnderestimate = 64;
    return {0, task_.grid || mostUnderestimate * effort() > maxFaceTriangles ? expectedTriangles()
                                                                             : 0};
}

std::optional<FaceMesh> FaceMesher::fill(std::shared_ptr<const Core>& core,
                                         std::vector<EdgeSplit>& splits, Progress& progress) {
    if (plain_)
        return std::move(plain_);
    PQTESS_ASSERT(front_.has_value());
    if (panelling_)
        core = std::make_shared<const Core>(
            provenCore(layPanels(*panelling_, coreTask(), *coverage_), coreTask(), progress));
    const bool hasCore = core && core->triangles > (task_.attempt == Attempt::Free ? 0 : largeCore);
    if (hasCore)
        front_->leaveOut(*core);
    const bool finished = front_->advance(splits, progress);
    if (assertionsAreOn())
        domain_->mesh.verify();
    if (!finished)
        return std::nullopt;
    if (!splits.empty())
        return FaceMesh{};
    FaceMesh mesh =
        faceMeshOf(task_, creases_, outline_, *domain_, *front_, hasCore ? core : nullptr);
    mesh.leftSharp = inspector_->leftSharp();
    return mesh;
}

} // namespace pqtess
