#include "plan/triangle_lists.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/box.hpp"
#include "geometry/poles.hpp"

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
        const Chart& chart = *mesh.chart;
        std::vector<Span> spans(chart.nets().size());
        if (complex_.faces[item].net)
            spans[0].net = static_cast<std::uint32_t>(item);
        std::vector<Tick> ticks;
        ticks.reserve(3 * mesh.points.size());
        listing.vertices.reserve(mesh.points.size());
        for (FacePoint point : mesh.points) {
            const std::uint32_t net =
                netFor(chart.nets()[point.net], spans[point.net], point, turned);
            const auto [seam, tick] =
                point.edge != gpu::none
                    ? placeOnSeam(point.edge, *point.place)
                    : std::pair(point.place ? firstShared + static_cast<std::uint32_t>(*point.place)
                                            : gpu::none,
                                Tick{0});
            listing.vertices.push_back(
                {point.isPole ? netAtPole(net, point, turned) : net, seam, point.uv});
            ticks.insert(ticks.end(), {point.u, point.v, tick});
        }
        listing.ticks = plan_.add(ticks).ticks;
        listing.triangles = mesh.triangles;
        for (size_t k = 0; turned && k < listing.triangles.size(); ++k)
            std::swap(listing.triangles[k][1], listing.triangles[k][2]);
    }

private:
    /// A span of a chart, which has a net in the plan or else quarters.
    struct Span {
        std::uint32_t net = gpu::none;
        std::vector<Span> quarters;
        Net own{}; ///< Of a quarter, once it is needed.
    };

    /// Float32 errs by a share of a net's size, so one that is too large for the tolerance is
    /// quartered until it is not. The point's ticks become those of its part.
    std::uint32_t netFor(const Net& net, Span& span, FacePoint& point, bool turned) {
        if (span.net == gpu::none && span.quarters.empty() &&
            boxOf(net.points).diagonal() <= largestNet_)
            span.net = addNet(net, turned);
        if (span.net != gpu::none)
            return span.net;
        span.quarters.resize(4);
        const unsigned i = point.u > gpu::wholeTicks / 2 ? 1 : 0,
                       j = point.v > gpu::wholeTicks / 2 ? 1 : 0;
        point.u = 2 * point.u - i * gpu::wholeTicks;
        point.v = 2 * point.v - j * gpu::wholeTicks;
        Span& quarter = span.quarters[2 * i + j];
        if (quarter.own.points.empty())
            quarter.own = restricted(restricted(net, Direction::U, 0.5 * i, 0.5 * (i + 1)),
                                     Direction::V, 0.5 * j, 0.5 * (j + 1));
        return netFor(quarter.own, quarter, point, turned);
    }

    std::uint32_t addNet(const Net& net, bool turned) {
        SurfacePatch& patch = surface_.patches.emplace_back();
        patch.net = net;
        normalizeWeights(patch.net);
        patch.rational = hasWeights(patch.net.points);
        patch.flipped = turned;
        return static_cast<std::uint32_t>(surface_.patches.size() - 1);
    }

    /// The net that gives a vertex at a pole its limit normal.
    std::uint32_t netAtPole(std::uint32_t own, const FacePoint& point, bool turned) {
        const Net net = classicalNet(surface_.patches[own], Vec3(0));
        const std::array onSide{point.v == 0, point.v == gpu::wholeTicks, point.u == 0,
                                point.u == gpu::wholeTicks};
        for (unsigned side = 0; side < 4; ++side)
            if (const std::optional<Net> cone =
                    onSide[side] ? coneAtRepeatedPole(net, side) : std::nullopt)
                return addNet(*cone, turned);
        return own;
    }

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
        // As for nets. A seam stays whole, since grids evaluate it too.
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
    const std::vector<FaceMesh>& meshes = meshed.meshing.faces;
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
            lister.add(k, *meshes[k].triangulation, meshed.orientation.turned[k]);
}

} // namespace pqtess
