// Edges are sampled for their own curvature, and then for their faces: each makes its outline, and
// asks for the samples that it lacks. A face on an edge that was cut needs a new outline, which is
// cheap, since it keeps the feet that it has. Only when no outline asks for more are the large
// faces filled. Filling may still ask, and so may the checks across faces, but that is rare.

#include "meshing/strategy.hpp"

#include "meshing/grid/excerpt.hpp"
#include "meshing/outline/sampled_edges.hpp"
#include "meshing/triangulated/face_mesher.hpp"
#include "meshing/triangulated/runaway.hpp"
#include "meshing/triangulated/shared_chords.hpp"
#include "meshing/triangulated/solid_refinement.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The times that one face may ask. Each halves a segment, and places have 24 bits.
constexpr int mostRequests = 24;
/// In vertices. A face this small is filled as soon as it has its outline, while that is in the
/// cache: keeping thousands of outlines costs more than filling a few faces twice.
constexpr double slightEffort = 200;
/// In vertices, of all the outlines that are kept for their faces' turn. They take about 10 MB with
/// their triangulations, and any others are made again.
constexpr size_t mostKeptVertices = 8192;

struct Item {
    enum Stage { Absent, Stale, Outlined, Filled } stage = Absent;
    std::shared_ptr<const Chart> chart{};
    Feet feet{};
    std::unique_ptr<FaceCertifier> certifier{};
    std::unique_ptr<FaceMesher> mesher{};
    std::shared_ptr<const Core> core{}; ///< It outlasts an outline, as the feet do.
    std::vector<EdgeSplit> splits{};
    std::vector<Chord> forbidden{};
    int requests = 0;

    bool dropsAngle = false;
    Attempt attempt = Attempt::Free;
    double effort = 0;
};

class Triangulator {
public:
    Triangulator(const MeshingTask& task, Meshing soFar)
        : task_(task), complex_(task.complex), budgets_(task.budgets.begin(), task.budgets.end()),
          options_(task.options), progress_(task.progress), meshing_(std::move(soFar)),
          meshes_(meshing_.faces), items_(meshes_.size()), fillings_(meshes_.size()),
          edges_(task, budgets_, meshing_) {
        for (size_t k = 0; k < items_.size(); ++k)
            if (complex_.faces[k].hasSurface() && !meshes_[k].isGrid() &&
                (!task.wants || task.wants(k)))
                items_[k].stage = Item::Stale;
    }

    Meshing run() {
        sampleEdges();
        while (true) {
            if (forEach(itemsAt(Item::Stale), &Triangulator::outline) ||
                forEach(largestAt(Item::Outlined), &Triangulator::fill)) {
                applySplits();
                dropAngles();
            } else if (!forbidSharedChords() && !refineCrossings()) {
                meshing_.refilled = static_cast<size_t>(
                    std::ranges::count_if(fillings_, [](int count) { return count > 1; }));
                return std::move(meshing_);
            }
        }
    }

private:
    bool hasGrid(const Use& use) const { return meshes_[use.face].isGrid(); }

    void sampleEdges() {
        edges_.sample([&](size_t face) { return items_[face].stage == Item::Stale; });
    }

    std::vector<size_t> itemsAt(Item::Stage stage) const {
        std::vector<size_t> chosen;
        for (size_t k = 0; k < items_.size(); ++k)
            if (items_[k].stage == stage)
                chosen.push_back(k);
        return chosen;
    }

    /// The largest first, so that no thread is left alone with one at the end.
    std::vector<size_t> largestAt(Item::Stage stage) const {
        std::vector<size_t> chosen = itemsAt(stage);
        std::ranges::sort(chosen, std::greater<>(), [&](size_t k) { return items_[k].effort; });
        return chosen;
    }

    /// Returns whether there was any item.
    bool forEach(const std::vector<size_t>& chosen, void (Triangulator::*step)(size_t)) {
        parallelInOrder(chosen.size(), [&](size_t index) {
            progress_.poll();
            const size_t k = chosen[index];
            try {
                (this->*step)(k);
            } catch (const Error& error) {
                if (error.kind() == ErrorKind::Cancelled)
                    throw;
                items_[k] = {.dropsAngle =
                                 budgets_[k].angle > 0 && error.kind() != ErrorKind::Limit};
                meshes_[k] = {.fault = items_[k].dropsAngle ? std::nullopt : std::optional(error)};
            }
        });
        return !chosen.empty();
    }

    void startMesher(size_t k) {
        Item& item = items_[k];
        const ComplexFace& face = complex_.faces[k];
        if (!item.chart)
            item.chart = face.chart ? face.chart : chartOf(*face.net);
        if (!item.certifier)
            item.certifier = std::make_unique<FaceCertifier>(*item.chart, face.mayBeRound,
                                                             budgets_[k].distance, progress_);
        const ChartAxis &u = item.chart->axis(0), &v = item.chart->axis(1);
        if (item.requests > mostRequests / 2)
            item.attempt = Attempt::Pinched;
        else if (item.attempt == Attempt::Free && face.loops.empty() && (u.closed || v.closed) &&
                 !item.certifier->isRound())
            item.attempt = Attempt::FromGrid; // There is no outline for a front to start from.

        item.mesher = std::make_unique<FaceMesher>(
            FaceTask{complex_, edges_.all(), face, item.chart, budgets_[k], options_.segments,
                     widestGapIn(complex_), options_.uv, item.requests < mostRequests, item.attempt,
                     item.forbidden, !task_.isDraft && !options_.segments},
            *item.certifier, item.feet, item.splits);
    }

    void outline(size_t k) {
        startMesher(k);
        Item& item = items_[k];
        if (item.mesher->isPlain()) {
            item.feet = {}; // They have a closed form, and take as much memory as the mesh.
            return fill(k);
        }
        const double effort = item.splits.empty() ? item.mesher->effort() : 0;
        item.effort = std::isfinite(effort) ? effort : 0;
        item.stage = Item::Outlined;
        if (!item.splits.empty())
            return item.mesher.reset();
        if (effort <= slightEffort || item.mesher->outlineSize() == 0)
            return fill(k);
        const size_t kept = keptVertices_ += item.mesher->outlineSize();
        if (kept > mostKeptVertices) {
            item.mesher.reset();
            item.certifier.reset();
        }
    }

    void fill(size_t k) {
        Item& item = items_[k];
        ++fillings_[k];
        if (!item.mesher)
            startMesher(k);
        refuseRunaway(task_, budgets_[k], item.mesher->plan(item.core));
        std::optional<FaceMesh> mesh = item.mesher->fill(item.core, item.splits, progress_);
        if (!mesh)
            return giveUp(k);
        item.mesher.reset();
        // The angle is a wish. A face that would have a flaw with it is meshed as if there were
        // none.
        item.dropsAngle = budgets_[k].angle > 0 && mesh->hasFlaw();
        meshes_[k] = *std::move(mesh);
        meshes_[k].leftSharp =
            meshes_[k].leftSharp || (options_.angleDegrees && budgets_[k].angle == 0);
        item.stage = Item::Filled;
        if (item.splits.empty())
            item.certifier.reset();
    }

    /// Goes on to the next attempt.
    void giveUp(size_t k) {
        Item& item = items_[k];
        item.mesher.reset();
        const bool hasHadGrid =
            item.attempt != Attempt::Free || (item.core && item.core->triangles > largeCore);
        item.dropsAngle = budgets_[k].angle > 0 && hasHadGrid;
        item.attempt = hasHadGrid ? Attempt::Pinched : Attempt::FromGrid;
        item.splits.clear();
        item.stage = Item::Stale;
    }

    void applySplits() {
        std::vector<EdgeSplit> splits;
        for (Item& item : items_) {
            item.requests += item.splits.empty() ? 0 : 1;
            std::ranges::copy(std::exchange(item.splits, {}), std::back_inserter(splits));
        }
        std::ranges::sort(splits);
        bool lostGrid = false;
        for (size_t first = 0, end = 0; first < splits.size(); first = end) {
            while (end < splits.size() && splits[end].edge == splits[first].edge)
                ++end;
            edges_.split(std::span(splits).subspan(first, end - first));
            for (const Use& use : complex_.edges[splits[first].edge].uses) {
                lostGrid = lostGrid || hasGrid(use);
                if (!meshes_[use.face].fault) {
                    meshes_[use.face] = {};
                    items_[use.face].stage = Item::Stale;
                }
            }
        }
        if (lostGrid)
            sampleEdges();
    }

    /// Returns whether any face has to start again.
    bool forbidSharedChords() {
        bool any = false;
        for (const auto& [face, chord] : chordsToGiveUp(complex_, meshes_, edges_.all())) {
            Item& item = items_[face];
            if (const auto at = std::ranges::lower_bound(item.forbidden, chord);
                at == item.forbidden.end() || *at != chord) {
                item.forbidden.insert(at, chord);
                item.stage = Item::Stale;
                any = true;
            }
        }
        return any;
    }

    /// A face that has a flaw without the angle may owe it to samples that neighbours have asked
    /// for, to keep theirs.
    void blameNeighbours(size_t k) {
        for (const std::vector<Use>& loop : complex_.faces[k].loops)
            for (const Use& own : loop)
                for (const Use& use : complex_.edges[own.edge].uses)
                    if (Item& item = items_[use.face];
                        item.requests > 0 && budgets_[use.face].angle > 0)
                        item.dropsAngle = true;
    }

    void dropAngles() {
        for (size_t k = 0; k < items_.size() && options_.angleDegrees; ++k)
            if (items_[k].stage == Item::Filled && budgets_[k].angle == 0 && meshes_[k].hasFlaw())
                blameNeighbours(k);
        std::vector<size_t> faces;
        for (size_t k = 0; k < items_.size(); ++k)
            if (items_[k].dropsAngle)
                faces.push_back(k);
        for (const size_t k : faces) {
            budgets_[k].angle = 0;
            restartWithEdges(k, [](std::uint32_t) { return true; });
        }
        if (!faces.empty())
            sampleEdges();
    }

    /// Returns whether any face has to start again.
    bool refineCrossings() {
        if (task_.isDraft)
            return false;
        if (turned_.empty()) {
            const std::vector<ShellMember> members =
                findShells(complex_, [&](const Use& use) { return givenSense(complex_, use); });
            solids_ = solidsOf(complex_, members);
            for (size_t k = 0; k < members.size(); ++k)
                turned_.push_back(members[k].disagrees != complex_.faces[k].reversed);
        }
        std::vector<std::vector<size_t>> finer(solids_.size());
        parallelInOrder(solids_.size(), [&](size_t solid) {
            progress_.poll();
            finer[solid] = solids_[solid].advance(task_, turned_, meshing_, budgets_);
        });
        // A grid that crosses is given up, and so are the grids beside it, whose samples it would
        // keep.
        for (const std::vector<size_t>& faces : finer)
            for (const size_t k : faces)
                for (const std::vector<Use>& loop : complex_.faces[k].loops)
                    for (const Use& own : loop)
                        for (const Use& use : complex_.edges[own.edge].uses)
                            if (hasGrid(use) &&
                                trianglesOf(meshes_[use.face].grid) < maxFaceTriangles / 4)
                                restart(use.face);
        for (const std::vector<size_t>& faces : finer)
            for (const size_t k : faces)
                restartWithEdges(k, [&](std::uint32_t edge) { return edges_.isOutOfDate(edge); });
        if (itemsAt(Item::Stale).empty())
            return false;
        sampleEdges();
        return true;
    }

    /// The edges that are to be sampled anew restart their other faces too. A grid keeps its own.
    template <class Wants>
    void restartWithEdges(size_t k, const Wants& wantsNewSamples) {
        restart(k);
        for (const std::vector<Use>& loop : complex_.faces[k].loops) {
            for (const Use& own : loop) {
                const std::vector<Use>& uses = complex_.edges[own.edge].uses;
                if (edges_.isBesideGrid(own.edge) || !wantsNewSamples(own.edge))
                    continue;
                edges_.forget(own.edge);
                for (const Use& use : uses)
                    restart(use.face);
            }
        }
    }

    void restart(size_t k) {
        if (meshes_[k].fault)
            return;
        meshes_[k].grid = {};
        items_[k] = {
            .stage = Item::Stale, .chart = items_[k].chart, .feet = std::move(items_[k].feet)};
    }

    const MeshingTask& task_;
    const Complex& complex_;
    std::vector<ErrorBudget> budgets_;

    const MeshOptions& options_;
    Progress& progress_;
    Meshing meshing_;
    std::vector<FaceMesh>& meshes_;
    std::vector<Item> items_;
    std::vector<int> fillings_; ///< For each face, how many were begun.
    std::atomic<size_t> keptVertices_ = 0;
    SampledEdges edges_;
    std::vector<SolidRefinement> solids_;
    std::vector<bool> turned_; ///< For each face: whether du x dv looks against its shell.
};

} // namespace

Meshing meshByTriangulation(const MeshingTask& task, Meshing soFar) {
    return Triangulator(task, std::move(soFar)).run();
}

} // namespace pqtess
