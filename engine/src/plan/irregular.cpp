// Edges are sampled for their own curvature. A face that needs more asks for cuts, and every face
// on an edge that was cut starts again. Outlines are settled first, since filling costs far more.
// For the same reason, faces whose filling has gone wrong before are filled before their
// neighbours.

#include "plan/irregular.hpp"

#include "geometry/bernstein.hpp"
#include "sampling/irregular/face_mesher.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>

namespace pqtess {
namespace {

/// Of the goal: what an edge may use, so that the triangles along it can be certified.
constexpr double edgeShare = 0.95;
/// Of the diagonal: an edge farther than this from its surface is wrong, not inexact.
constexpr double widestGapShare = 0.02;
/// The times that one face may ask. Each halves a segment, and places have 24 bits.
constexpr int mostRequests = 24;
/// Where a loop jumps across a face, or the surface is singular, some triangle may be neither
/// certified nor split. The face's goal then grows in these steps, and the excess counts as gap.
constexpr double relaxationStep = 1.5;
constexpr double mostRelaxation = 8;
/// In vertices. A face this small is filled as soon as it has its outline, while that is in the
/// cache: keeping thousands of outlines costs more than filling a few faces twice.
constexpr double slightEffort = 200;

struct Item {
    enum Stage { Absent, Stale, Outlined, Filled } stage = Absent;
    std::unique_ptr<FaceCertifier> certifier;
    std::unique_ptr<FaceMesher> mesher;
    std::vector<Cut> cuts;
    std::vector<Chord> forbidden;
    int requests = 0;
    Attempt attempt = Attempt::Free;
    double relaxation = 1;
    bool troubled = false; ///< Whether its last filling asked for cuts, or gave up.
    double effort = 0;
};

class IrregularPlanner {
public:
    IrregularPlanner(JoinedModel& joined, GridOutcome& grids, std::span<const Goal> goals,
                     const MeshOptions& options, double diagonal, Progress& progress)
        : joined_(joined), complex_(joined.complex), grids_(grids), goals_(goals),
          options_(options), diagonal_(diagonal), progress_(progress),
          patches_(grids.irregular.size()), items_(complex_.faces.size()), meshes_(items_.size()),
          samples_(complex_.edges.size()) {
        for (size_t k = 0; k < items_.size(); ++k)
            items_[k].stage =
                (k < patches_ ? grids.irregular[k]
                              : complex_.faces[k].chart && complex_.faces[k].fault.empty())
                    ? Item::Stale
                    : Item::Absent;
    }

    std::vector<FaceMesh> run() {
        sampleEdges();
        partTwinChords();
        while (true) {
            if (forEach(itemsAt(Item::Stale), &IrregularPlanner::outline) ||
                forEach(nextToFill(), &IrregularPlanner::fill))
                applyCuts();
            else if (!forbidSharedChords())
                return std::move(meshes_);
        }
    }

private:
    bool hasGrid(std::uint32_t face) const { return face < patches_ && !grids_.irregular[face]; }

    void setPoints(size_t k) {
        const SharedEdge& edge = complex_.edges[k];
        EdgeSamples& samples = samples_[k];
        samples.points.clear();
        for (const Place place : samples.places)
            samples.points.push_back(edge.path.at(pathParameterOf(place)));
        samples.points.front() = complex_.corners[edge.corners[0]];
        samples.points.back() = complex_.corners[edge.corners[1]];
    }

    /// A seam beside a grid keeps that grid's samples.
    std::vector<Place> placesOn(const SharedEdge& edge) const {
        for (const std::uint32_t face : edge.faces) {
            if (hasGrid(face) && edge.seam != gpu::none && grids_.seamTicks[edge.seam].size() > 1)
                return {grids_.seamTicks[edge.seam].begin(), grids_.seamTicks[edge.seam].end()};
        }
        const Goal& goal = goals_[std::ranges::min(
            edge.faces, {}, [&](std::uint32_t face) { return goals_[face].distance; })];
        if (const auto& grid = options_.segments)
            return sampleEdgeEvenly(
                edge.path, static_cast<std::uint32_t>(std::max(grid->u, grid->v)), goal.resolution);
        return sampleEdge(edge.path, edgeShare * goal.distance, goal.angle, goal.resolution);
    }

    /// Those that a stale item uses, and that have no samples yet.
    void sampleEdges() {
        parallelFor(samples_.size(), [&](size_t k) {
            const SharedEdge& edge = complex_.edges[k];
            if (!samples_[k].places.empty() ||
                std::ranges::none_of(edge.faces, [&](std::uint32_t face) {
                    return items_[face].stage == Item::Stale;
                }))
                return;
            progress_.poll();
            samples_[k].places = placesOn(edge);
            setPoints(k);
        });
    }

    /// Two edges between the same corners must not both be one chord, or what lies between them
    /// would vanish.
    void partTwinChords() {
        std::vector<std::pair<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t>> chords;
        for (std::uint32_t k = 0; k < samples_.size(); ++k)
            if (samples_[k].places.size() == 2)
                chords.emplace_back(
                    std::minmax(complex_.edges[k].corners[0], complex_.edges[k].corners[1]), k);
        std::ranges::sort(chords);
        for (size_t k = 0; k < chords.size(); ++k) {
            const auto& [corners, edge] = chords[k];
            const bool twin = (k > 0 && chords[k - 1].first == corners) ||
                              (k + 1 < chords.size() && chords[k + 1].first == corners);
            const Path& path = complex_.edges[edge].path;
            const std::vector<Vec3>& ends = samples_[edge].points;
            const std::vector<std::uint32_t>& faces = complex_.edges[edge].faces;
            if (twin &&
                std::ranges::none_of(faces, [&](std::uint32_t face) { return hasGrid(face); }) &&
                distanceToSegment(path.at(path.end() / 2), ends[0], ends[1]) >
                    goals_[faces[0]].resolution) {
                samples_[edge].places = {0, placeOf(path.end() / 2), placeOf(path.end())};
                setPoints(edge);
            }
        }
    }

    std::vector<size_t> itemsAt(Item::Stage stage) const {
        std::vector<size_t> chosen;
        for (size_t k = 0; k < items_.size(); ++k)
            if (items_[k].stage == stage)
                chosen.push_back(k);
        return chosen;
    }

    /// The largest first, so that no thread is left alone with one at the end.
    std::vector<size_t> nextToFill() const {
        std::vector<size_t> chosen = itemsAt(Item::Outlined);
        if (std::ranges::any_of(chosen, [&](size_t k) { return items_[k].troubled; }))
            std::erase_if(chosen, [&](size_t k) { return !items_[k].troubled; });
        std::ranges::sort(chosen, std::greater<>(), [&](size_t k) { return items_[k].effort; });
        return chosen;
    }

    /// Returns whether there was any item.
    bool forEach(const std::vector<size_t>& chosen, void (IrregularPlanner::*step)(size_t)) {
        parallelInOrder(chosen.size(), [&](size_t index) {
            progress_.poll();
            const size_t k = chosen[index];
            try {
                (this->*step)(k);
            } catch (const Error& error) {
                if (error.kind() == ErrorKind::Cancelled)
                    throw;
                if (k < patches_ || error.kind() == ErrorKind::Limit)
                    fail(error.kind(), "{} {}: {}", k < patches_ ? "patch" : "face",
                         k < patches_ ? k : k - patches_, error.what());
                complex_.faces[k].fault = error.what();
                items_[k] = {};
                meshes_[k] = {};
            }
        });
        return !chosen.empty();
    }

    void outline(size_t k) {
        Item& item = items_[k];
        ComplexFace& face = complex_.faces[k];
        if (!face.chart) {
            const SurfacePatch& patch = joined_.surface.patches[k];
            face.chart = std::make_shared<const Chart>(
                classicalNet(patch, Vec3(0)), std::array{patch.sides[0].pole, patch.sides[1].pole,
                                                         patch.sides[2].pole, patch.sides[3].pole});
        }
        if (!item.certifier)
            item.certifier = std::make_unique<FaceCertifier>(*face.chart, face.mayBeRound,
                                                             goals_[k].distance, progress_);
        const ChartAxis &u = face.chart->axis(0), &v = face.chart->axis(1);
        if (item.requests > mostRequests / 2)
            item.attempt = Attempt::Pinched;
        else if (item.attempt == Attempt::Free && face.loops.empty() && (u.closed || v.closed))
            item.attempt = Attempt::FromGrid; // There is no outline for a front to start from.
        Goal goal = goals_[k];
        goal.distance *= item.relaxation;
        item.mesher = std::make_unique<FaceMesher>(
            FaceTask{complex_, samples_, face, goal, options_.segments, widestGapShare * diagonal_,
                     k < patches_, options_.uv, item.requests < mostRequests, item.attempt,
                     k >= patches_ && item.relaxation < mostRelaxation, item.forbidden},
            *item.certifier, item.cuts);
        const double effort = item.cuts.empty() ? item.mesher->effort() : 0;
        item.effort = std::isfinite(effort) ? effort : 0;
        item.stage = Item::Outlined;
        if (item.cuts.empty() && effort <= slightEffort)
            fill(k);
    }

    void refuseRunaway(const FaceMesher& mesher, const ComplexFace& face, const Goal& goal) const {
        // No surface in a box needs many more triangles than a few spheres of that size.
        constexpr double trianglesBySize = 50;
        if (!options_.segments && goal.angle == 0 &&
            trianglesBySize * face.chart->box().diagonal() < goal.distance * maxFaceTriangles)
            return;
        const double excess = 1.3 * mesher.expectedTriangles() / maxFaceTriangles;
        if (excess > 1 && (options_.segments || goal.angle > 0))
            fail(ErrorKind::Limit,
                 "it would get about {:.2g} triangles, past the limit of {} for one face",
                 excess * maxFaceTriangles, maxFaceTriangles);
        if (excess > 1)
            fail(ErrorKind::Limit,
                 "this tolerance needs more triangles than the limit of {} for one face; the "
                 "smallest that would work is about {:.2g}",
                 maxFaceTriangles,
                 roundedUp(1.1 * options_.tolerance.value_or(goal.distance) +
                           1.1 * (excess - 1) * goal.distance));
    }

    void fill(size_t k) {
        Item& item = items_[k];
        refuseRunaway(*item.mesher, complex_.faces[k], goals_[k]);
        std::optional<FaceMesh> mesh = item.mesher->fill(item.cuts, progress_);
        item.mesher.reset();
        item.troubled = !mesh || !item.cuts.empty();
        if (!mesh) {
            item.relaxation *= item.attempt == Attempt::Pinched ? relaxationStep : 1;
            item.attempt = item.attempt == Attempt::Free ? Attempt::FromGrid : Attempt::Pinched;
            item.cuts.clear();
            item.stage = Item::Stale;
            return;
        }
        meshes_[k] = *std::move(mesh);
        if (item.relaxation > 1 && !options_.segments)
            meshes_[k].excess = (item.relaxation - 1) * goals_[k].distance;
        item.stage = Item::Filled;
        if (!item.troubled)
            item.certifier.reset();
    }

    void applyCuts() {
        std::vector<Cut> cuts;
        for (Item& item : items_) {
            item.requests += item.cuts.empty() ? 0 : 1;
            std::ranges::copy(std::exchange(item.cuts, {}), std::back_inserter(cuts));
        }
        std::ranges::sort(cuts);
        bool lostGrid = false;
        for (size_t first = 0, end = 0; first < cuts.size(); first = end) {
            while (end < cuts.size() && cuts[end].edge == cuts[first].edge)
                ++end;
            addSamples(cuts[first].edge, std::span(cuts).subspan(first, end - first));
            for (const std::uint32_t face : complex_.edges[cuts[first].edge].faces) {
                if (hasGrid(face))
                    lostGrid = grids_.irregular[face] = true;
                if (complex_.faces[face].fault.empty())
                    items_[face].stage = Item::Stale;
            }
        }
        if (lostGrid)
            sampleEdges();
    }

    /// Of cuts that nearly coincide, as when two faces ask for the same, one is enough.
    void addSamples(std::uint32_t edge, std::span<const Cut> cuts) {
        constexpr Place nearShare = 8; // Of the segment that they lie in.
        std::vector<Place>& places = samples_[edge].places;
        std::vector<Place> added;
        for (const Cut& cut : cuts) {
            const auto after = std::ranges::upper_bound(places, cut.place);
            if (added.empty() || added.back() < after[-1] ||
                cut.place - added.back() > (*after - after[-1]) / nearShare)
                added.push_back(cut.place);
        }
        places.insert(places.end(), added.begin(), added.end());
        std::ranges::inplace_merge(places, places.end() - std::ssize(added));
        setPoints(edge);
    }

    /// Where two faces join the same two samples, four triangles would meet in that edge. One of
    /// them, a curved one if there is one, has to do without. Returns whether any has.
    bool forbidSharedChords() {
        std::vector<std::tuple<Chord, int, std::uint32_t>> uses;
        size_t count = samples_.size();
        for (const FaceMesh& mesh : meshes_)
            count += mesh.chords.size();
        uses.reserve(count);
        for (std::uint32_t k = 0; k < meshes_.size(); ++k)
            for (const Chord& chord : meshes_[k].chords)
                uses.emplace_back(chord, complex_.faces[k].chart->affine() ? 1 : 2, k);
        for (std::uint32_t k = 0; k < samples_.size(); ++k)
            if (const std::vector<Place>& places = samples_[k].places; places.size() == 2)
                uses.emplace_back(std::minmax(keyOf(complex_, k, 0), keyOf(complex_, k, places[1])),
                                  0, gpu::none);
        tbb::parallel_sort(uses);
        bool any = false;
        for (size_t k = 1; k < uses.size(); ++k) {
            const auto& [chord, rank, face] = uses[k];
            if (face == gpu::none || chord != std::get<0>(uses[k - 1]))
                continue;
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

    JoinedModel& joined_;
    Complex& complex_;
    GridOutcome& grids_;
    std::span<const Goal> goals_;
    const MeshOptions& options_;
    double diagonal_;
    Progress& progress_;
    size_t patches_;
    std::vector<Item> items_;
    std::vector<FaceMesh> meshes_;
    std::vector<EdgeSamples> samples_;
};

} // namespace

std::vector<FaceMesh> meshIrregular(JoinedModel& joined, GridOutcome& grids,
                                    std::span<const Goal> goals, const MeshOptions& options,
                                    double diagonal, Progress& progress) {
    completeComplex(joined);
    return IrregularPlanner(joined, grids, goals, options, diagonal, progress).run();
}

} // namespace pqtess
