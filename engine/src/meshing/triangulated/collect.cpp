// Turns triangles in a chart's parameters into what the plan needs: for each vertex a span and
// ticks within it, and the sample of an edge that gives it its position, if it has one.

#include "meshing/triangulated/collect.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

using Index = Triangulation::Index;

/// On a knot it takes the span that `inside` lies towards.
FacePoint facePointAt(const Chart& chart, const Vec2& uv, const Vec2& inside) {
    const ChartAxis::Place u = chart.axis(0).placeAt(uv.x, inside.x),
                           v = chart.axis(1).placeAt(uv.y, inside.y);
    return {.net = static_cast<std::uint32_t>(chart.netIndex(u.span, v.span)),
            .u = u.tick,
            .v = v.tick,
            .uv = Vec2f(u.knot, v.knot)};
}

std::vector<std::pair<std::uint32_t, bool>> sidesOf(const Outline& outline) {
    std::vector<std::pair<std::uint32_t, bool>> sides;
    for (const OutlineSegment& segment : outline.segments)
        if (const std::pair side(segment.edge,
                                 segment.hasFaceOnLeft != (segment.start < segment.end));
            sides.empty() || sides.back() != side)
            sides.push_back(side);
    std::ranges::sort(sides);
    sides.erase(std::ranges::unique(sides).begin(), sides.end());
    return sides;
}

/// An inner edge comes once in each direction, and counts in this one.
bool isInOrder(const FaceTask& task, const OutlineVertex& from, const OutlineVertex& to) {
    return keyOf(task.complex, from.edge, from.place) < keyOf(task.complex, to.edge, to.place);
}

class MeshCollector {
public:
    MeshCollector(const FaceTask& task, const Creases& creases, const Outline& outline,
                  const Domain& domain, const Front& front)
        : task_(task), chart_(task.chart()), creases_(creases), outline_(outline), domain_(domain),
          front_(front), plain_(domain.mesh.vertices(), gpu::none),
          ofOutline_(outline.vertices.size(), gpu::none) {}

    FaceMesh collect(std::shared_ptr<const Core> core) {
        made_.chart = task_.surface;
        made_.isSimple = front_.inspector().provesSimple();
        made_.positions.reserve(domain_.mesh.vertices() - domain_.mesh.scaffoldVertices());
        if (core)
            addCore(std::move(core));
        made_.points.reserve(made_.positions.capacity() - made_.positions.size());
        made_.triangles.reserve(static_cast<size_t>(std::ranges::count(domain_.inside, 1)));
        for (Index triangle = 0; triangle < domain_.mesh.triangles(); ++triangle)
            if (domain_.inside[triangle] != 0)
                addTriangle(domain_.mesh.firstEdge(triangle));
        for (const Triangle& sliver : domain_.slivers)
            addSliver(sliver);
        made_.sides = sidesOf(outline_);
        return {.triangulation = std::make_shared<const TriangleMesh>(std::move(made_)),
                .gap = outline_.gap + std::max(widestSliver_ - task_.budget.distance, 0.0),
                .unproven = unproven_,
                .malformed = malformed_,
                .loopsCrossAt = loopsCrossAt_};
    }

private:
    void addCore(std::shared_ptr<const Core> core) {
        const Triangulation& mesh = domain_.mesh;
        for (Index k = 0; k < mesh.vertices(); ++k) {
            if (domain_.vertices[k].cellCorner.own == CellCornerId::none)
                continue;
            plain_[k] = static_cast<std::uint32_t>(made_.positions.size());
            made_.positions.push_back(front_.sample(k).position);
            made_.coreBorder.push_back(domain_.vertices[k].cellCorner.own);
        }
        // A cone from the core's apex closes the rim, and together with the core is closed itself.
        for (Index h = 0; h < 2 * mesh.edges(); ++h)
            if (mesh.labelOf(h) == coreLabel && domain_.inside[mesh[h].triangle] == 0)
                made_.volume.add(core->apex, front_.sample(mesh[h].origin).position,
                                 front_.sample(mesh[h ^ 1].origin).position);
        made_.volume.addClosed(core->volume);
        made_.core = std::move(core);
    }

    std::uint32_t addPoint(FacePoint point, Index outline, const Vec3& position) {
        const auto index = static_cast<std::uint32_t>(made_.positions.size());
        if (outline != gpu::none) {
            point.edge = outline_.vertices[outline].edge;
            point.place = outline_.vertices[outline].place;
            ofOutline_[outline] = index;
        }
        made_.points.push_back(point);
        made_.positions.push_back(position);
        return index;
    }

    /// A pole gets a vertex for each triangle, and a crease one for each side, for their normals.
    std::uint32_t pointOf(Index vertex, const Corner& corner, const Vec2& inside) {
        if (plain_[vertex] != gpu::none)
            return plain_[vertex];
        const Index outline = domain_.vertices[vertex].outline;
        unsigned side = 0;
        for (const int along : {0, 1})
            side = 3 * side + (!creaseAt(chart_, creases_, corner.uv, along) ? 0
                               : inside[along] < corner.uv[along]            ? 1
                                                                             : 2);
        const bool isPole = corner.sample->poleAxis >= 0;
        FacePoint point = facePointAt(chart_, corner.uv, inside);
        if (const Vec2 inset = corner.sample->inset; inset != Vec2(0) && !isPole) {
            const FacePoint behind = facePointAt(chart_, corner.uv + inset, inside);
            std::tie(point.net, point.u, point.v, point.inset) =
                std::tuple(behind.net, behind.u, behind.v, Vec2f(inset));
        }
        if (isPole)
            made_.poles.push_back(static_cast<std::uint32_t>(made_.points.size()));
        if (side == 0 && !isPole)
            return plain_[vertex] = addPoint(point, outline, corner.sample->placed);
        if (const auto known = sided_.find({vertex, side}); known != sided_.end() && !isPole)
            return known->second;
        if (outline == gpu::none) {
            const auto [entry, isNew] = shared_.emplace(vertex, made_.sharedPoints.size());
            point.place = entry->second;
            if (isNew)
                made_.sharedPoints.push_back(corner.sample->position);
        }
        return sided_[{vertex, side}] = addPoint(point, outline, corner.sample->placed);
    }

    void addTriangle(Index h) {
        const Triangulation& mesh = domain_.mesh;
        const Corners corners = front_.cornersOf(h);
        const Vec2 centroid = (corners[0].uv + corners[1].uv + corners[2].uv) / 3.0;
        malformed_ += front_.isFlawed(h, corners) ? 1U : 0U;
        unproven_ += front_.isUnproven(h) ? 1U : 0U;
        Triangle& triangle = made_.triangles.emplace_back();
        made_.volume.add(corners[0].sample->placed, corners[1].sample->placed,
                         corners[2].sample->placed);
        for (size_t k = 0; k < 3; ++k, h = mesh.next(h))
            triangle[k] = pointOf(mesh[h].origin, corners[k], centroid);
        const auto firstPoint = static_cast<std::uint32_t>(made_.coreBorder.size());
        for (size_t k = 0; k < 3; ++k, h = mesh.next(h)) {
            const Index from = domain_.vertices[mesh[h].origin].outline,
                        to = domain_.vertices[mesh[h ^ 1].origin].outline;
            if (!domain_.isBoundary(h) && from != gpu::none && to != gpu::none &&
                isInOrder(task_, outline_.vertices[from], outline_.vertices[to]))
                made_.chords.push_back(
                    {triangle[k] - firstPoint, triangle[(k + 1) % 3] - firstPoint});
        }
    }

    /// Its width is how far the file's own edges cross. What the budget does not cover of that
    /// counts as gap, so it needs no other proof.
    void addSliver(const Triangle& sliver) {
        const auto placed = [&](size_t k) { return outline_.vertices[sliver[k]].point; };
        const Vec3 a = placed(0), b = placed(1), c = placed(2), area = glm::cross(b - a, c - a);
        if (a == b || b == c || c == a)
            return;
        Triangle& triangle = made_.triangles.emplace_back();
        for (size_t k = 0; k < 3; ++k)
            triangle[k] =
                ofOutline_[sliver[k]] != gpu::none
                    ? ofOutline_[sliver[k]]
                    : addPoint(facePointAt(chart_, outline_.vertices[sliver[k]].uv, Vec2(0.5)),
                               sliver[k], placed(k));
        const double length =
                         std::max({glm::distance(a, b), glm::distance(b, c), glm::distance(c, a)}),
                     width = glm::length(area) / length;
        const bool isWide = width > task_.widestSliver() + 2 * outline_.gap;
        unproven_ += isWide || length > task_.budget.longestEdge ? 1U : 0U;
        if (isWide)
            loopsCrossAt_ = domain_.tangledAt;
        else
            widestSliver_ = std::max(widestSliver_, width);
        const Vec3 normal = normalOrZero(chart_.at(outline_.vertices[sliver[1]].uv));
        malformed_ += glm::dot(area, normal) > task_.budget.resolution * length ? 0U : 1U;
    }

    const FaceTask& task_;
    const Chart& chart_;
    const Creases& creases_;
    const Outline& outline_;
    const Domain& domain_;
    const Front& front_;
    TriangleMesh made_;
    size_t malformed_ = 0, unproven_ = 0;
    double widestSliver_ = 0;
    std::optional<Vec3> loopsCrossAt_;
    std::vector<std::uint32_t> plain_;     ///< The point of each vertex that has only one.
    std::vector<std::uint32_t> ofOutline_; ///< A point of each vertex of the outline.
    std::map<std::pair<Index, unsigned>, std::uint32_t> sided_;
    std::map<Index, size_t> shared_;
};

} // namespace

FaceMesh faceMeshOf(const FaceTask& task, const Creases& creases, const Outline& outline,
                    const Domain& domain, const Front& front, std::shared_ptr<const Core> core) {
    return MeshCollector(task, creases, outline, domain, front).collect(std::move(core));
}

std::optional<FaceMesh> faceMeshIfPassing(const FaceTask& task, const Outline& outline,
                                          std::vector<Triangle> triangles, Inspector& inspector) {
    const Chart& chart = task.chart();
    const size_t count = outline.vertices.size();
    std::vector<SurfaceSample> samples;
    samples.reserve(count);
    for (const OutlineVertex& vertex : outline.vertices)
        samples.push_back(inspector.sampleWithoutMetric(vertex));
    // The vertex that follows each one, with the face on the left.
    std::vector<std::uint32_t> following(count);
    for (const OutlineSegment& segment : outline.segments)
        following[segment.hasFaceOnLeft ? segment.from : segment.to] =
            segment.hasFaceOnLeft ? segment.to : segment.from;

    TriangleMesh made;
    made.chart = task.surface;
    made.triangles = std::move(triangles);
    made.isSimple = inspector.provesSimple();
    made.chords.reserve(made.triangles.size());
    for (const Triangle& triangle : made.triangles) {
        Corners corners;
        for (size_t k = 0; k < 3; ++k) {
            const SurfaceSample& sample = samples[triangle[k]];
            corners[k] = {&sample, chart.nearestTurn(sample.uv, samples[triangle[0]].uv)};
            if (const std::uint32_t next = triangle[(k + 1) % 3];
                following[triangle[k]] != next &&
                isInOrder(task, outline.vertices[triangle[k]], outline.vertices[next]))
                made.chords.push_back({triangle[k], next});
        }
        if (inspector.inspect(corners).flaw != Flaw::None || facesBackwards(corners))
            return std::nullopt;
        made.volume.add(corners[0].sample->placed, corners[1].sample->placed,
                        corners[2].sample->placed);
    }
    made.points.reserve(count);
    made.positions.reserve(count);
    for (const OutlineVertex& vertex : outline.vertices) {
        FacePoint& point = made.points.emplace_back(facePointAt(chart, vertex.uv, Vec2(0.5)));
        point.edge = vertex.edge;
        point.place = vertex.place;
        made.positions.push_back(vertex.point);
    }
    made.sides = sidesOf(outline);
    return FaceMesh{.triangulation = std::make_shared<const TriangleMesh>(std::move(made)),
                    .gap = outline.gap,
                    .leftSharp = inspector.leftSharp()};
}

} // namespace pqtess
