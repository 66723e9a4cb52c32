#include "plan/triangle_lists.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/box.hpp"
#include "plan/core_jobs.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

class Lister {
public:
    Lister(Plan& plan, const Complex& complex, double largestNet)
        : largestNet_(largestNet), plan_(plan), surface_(plan.surface), complex_(complex),
          firstSpans_(complex.edges.size(), gpu::none),
          nextCorner_(static_cast<std::uint32_t>(complex.corners.size())) {}

    void add(size_t item, const TriangleMesh& mesh, bool turned) {
        TriangleList& listing = plan_.lists[item];
        const auto firstShared = static_cast<std::uint32_t>(surface_.seams.size());
        for (const Vec3& point : mesh.sharedPoints) {
            surface_.seams.push_back(
                {Polygon(2, Vec4(point, 1)), 1, point, point, {nextCorner_, nextCorner_}});
            ++nextCorner_;
        }
        SpanNets nets(surface_, *mesh.chart, largestNet_, turned,
                      complex_.faces[item].net ? static_cast<std::uint32_t>(item) : gpu::none);
        if (mesh.core)
            listing.core = std::make_unique<CoreJobs>(jobsOfCore(mesh, turned, nets, plan_));
        std::vector<Tick> ticks;
        ticks.reserve(3 * mesh.points.size());
        listing.vertices.reserve(mesh.points.size());
        for (const FacePoint& point : mesh.points) {
            const auto [net, depth] = nets.partAt(point.net, point.u, point.v);
            const Tick u = SpanNets::inPart(point.u, depth), v = SpanNets::inPart(point.v, depth);
            const auto [seam, tick] =
                point.edge != gpu::none
                    ? placeOnSeam(point.edge, point.place)
                    : std::pair(point.isShared()
                                    ? firstShared + static_cast<std::uint32_t>(point.place)
                                    : gpu::none,
                                Tick{0});
            const bool isPole = std::ranges::binary_search(mesh.poles, listing.vertices.size());
            listing.vertices.push_back({isPole ? nets.netAtPole(net, u, v) : net, seam, point.uv});
            ticks.insert(ticks.end(), {u, v, tick});
        }
        listing.ticks = plan_.add(ticks).ticks;
        listing.triangles = mesh.triangles;
        const auto border = static_cast<std::uint32_t>(mesh.coreBorder.size());
        for (size_t k = 0; mesh.core && k < listing.triangles.size(); ++k)
            for (std::uint32_t& corner : listing.triangles[k])
                corner = corner < border ? mesh.coreBorder[corner]
                                         : mesh.core->vertices + corner - border;
        for (size_t k = 0; turned && k < listing.triangles.size(); ++k)
            std::swap(listing.triangles[k][1], listing.triangles[k][2]);
    }

private:
    /// Each span becomes a seam, and the outer ends are moved to the edge's corners.
    std::uint32_t addSpans(const Edge& edge) {
        const auto first = static_cast<std::uint32_t>(surface_.seams.size());
        for (const Polygon& span : edge.path.spans) {
            Net net = netOf(span);
            normalizeWeights(net);
            surface_.seams.push_back({std::move(net.points),
                                      1,
                                      project(span.front()),
                                      project(span.back()),
                                      {nextCorner_, nextCorner_ + 1}});
            ++nextCorner_;
        }
        ++nextCorner_;
        SurfaceCurve &head = surface_.seams[first], &tail = surface_.seams.back();
        head.start = complex_.corners[head.corners[0] = edge.corners[0]];
        tail.end = complex_.corners[tail.corners[1] = edge.corners[1]];
        return first;
    }

    std::pair<std::uint32_t, Tick> placeOnSeam(std::uint32_t index, EdgeTick place) {
        const Edge& edge = complex_.edges[index];
        if (firstSpans_[index] == gpu::none)
            firstSpans_[index] = surface_.seams[index].points.empty() ? addSpans(edge) : index;
        const EdgeTick span =
            std::min<EdgeTick>(place / gpu::wholeTicks, edge.path.spans.size() - 1);
        auto seam = firstSpans_[index] + static_cast<std::uint32_t>(span);
        auto tick = static_cast<Tick>(place - span * gpu::wholeTicks);
        // As for SpanNets. A seam stays whole, since grids evaluate it too.
        while (seam != index && tick % gpu::wholeTicks != 0 &&
               boxOf(surface_.seams[seam].points).diagonal() > largestNet_) {
            const Tick half = tick > gpu::wholeTicks / 2 ? 1 : 0;
            seam = halvesOf(seam) + half;
            tick = 2 * tick - half * gpu::wholeTicks;
        }
        return {seam, tick};
    }

    /// The first of the two.
    std::uint32_t halvesOf(std::uint32_t seam) {
        const auto [known, isNew] = halves_.try_emplace(seam, surface_.seams.size());
        if (isNew) {
            const SurfaceCurve whole = surface_.seams[seam];
            const Path path{{whole.points}};
            const Vec3 middle = path.at(0.5);
            surface_.seams.push_back({path.part(0, 0.5).spans[0],
                                      1,
                                      whole.start,
                                      middle,
                                      {whole.corners[0], nextCorner_}});
            surface_.seams.push_back({path.part(0.5, 1).spans[0],
                                      1,
                                      middle,
                                      whole.end,
                                      {nextCorner_++, whole.corners[1]}});
        }
        return known->second;
    }

    double largestNet_;
    Plan& plan_;
    Surface& surface_;
    const Complex& complex_;
    std::vector<std::uint32_t> firstSpans_; ///< For each edge.
    std::uint32_t nextCorner_;
    std::map<std::uint32_t, std::uint32_t> halves_;
};

} // namespace

void addTriangleLists(const MeshedModel& meshed, Plan& plan) {
    std::vector<FaceMesh>& meshes = meshed.meshing.faces;
    size_t points = 0, nets = 0, spans = 0;
    for (const FaceMesh& mesh : meshes) {
        if (const TriangleMesh* own = mesh.triangulation.get()) {
            points += own->points.size();
            nets += std::min(own->chart->nets().size(), own->points.size());
        }
    }
    if (points == 0)
        return;
    for (const Edge& edge : meshed.complex.edges)
        spans += edge.path.spans.size();
    plan.lists.resize(meshes.size());
    plan.ticks.reserve(plan.ticks.size() + 3 * points);
    plan.surface.patches.reserve(plan.surface.patches.size() + nets);
    plan.surface.seams.reserve(plan.surface.seams.size() + spans);
    Lister lister(plan, meshed.complex, meshed.accuracy.largestNet);
    for (size_t k = 0; k < meshes.size(); ++k)
        if (meshes[k].triangulation && !meshes[k].isEmpty())
            lister.add(k, *std::exchange(meshes[k].triangulation, {}),
                       meshed.orientation.turned[k]);
}

} // namespace pqtess
