#include "meshing/triangulated/collect.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace pqtess {
namespace {

using Index = Triangulation::Index;

class MeshCollector {
public:
    MeshCollector(const FaceTask& task, const Creases& creases, const Outline& outline,
                  const Domain& domain, const Front& front)
        : task_(task), chart_(task.chart()), creases_(creases), outline_(outline), domain_(domain),
          front_(front), plain_(domain.mesh.vertices(), gpu::none),
          ofOutline_(outline.vertices.size(), gpu::none) {}

    FaceMesh collect() {
        made_.chart = task_.surface;
        made_.isSimple = front_.inspector().provesSimple();
        made_.points.reserve(domain_.mesh.vertices() - domain_.mesh.scaffoldVertices());
        made_.positions.reserve(made_.points.capacity());
        made_.triangles.reserve(static_cast<size_t>(std::ranges::count(domain_.inside, 1)));
        made_.sides.reserve(outline_.segments.size());
        for (Index triangle = 0; triangle < domain_.mesh.triangles(); ++triangle)
            if (domain_.inside[triangle] != 0)
                addTriangle(domain_.mesh.firstEdge(triangle));
        addEars();
        std::ranges::sort(made_.sides);
        made_.sides.erase(std::unique(made_.sides.begin(), made_.sides.end()), made_.sides.end());
        return {.triangulation = std::make_shared<const TriangleMesh>(std::move(made_)),
                .gap = outline_.gap + std::max(outline_.overlap - task_.budget.distance, 0.0),
                .unproven = unproven_,
                .malformed = malformed_};
    }

private:
    /// On a knot it takes the span that `inside` lies towards.
    FacePoint pointAt(const Vec2& uv, const Vec2& inside) const {
        constexpr double nudge = 1e-11;
        glm::vec<2, size_t> spans;
        glm::uvec2 ticks;
        Vec2 own;
        for (const int along : {0, 1}) {
            const ChartAxis& axis = chart_.axis(along);
            const double beside =
                axis.inside(uv[along] + (inside[along] < uv[along] ? -nudge : nudge));
            const double t = uv[along] - (axis.closed ? std::round(uv[along] - beside) : 0);
            spans[along] = axis.spanOf(beside);
            const double share =
                std::clamp((t - axis.breaks[spans[along]]) / axis.width(spans[along]), 0.0, 1.0);
            ticks[along] = static_cast<Tick>(placeOf(share));
            own[along] = std::lerp(axis.knots[spans[along]], axis.knots[spans[along] + 1],
                                   parameterOf(ticks[along]));
        }
        return {static_cast<std::uint32_t>(chart_.netIndex(spans.x, spans.y)), ticks.x, ticks.y,
                Vec2f(own)};
    }

    std::uint32_t addPoint(FacePoint point, Index outline, const Vec3& position) {
        const auto index = static_cast<std::uint32_t>(made_.points.size());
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
        FacePoint point = pointAt(corner.uv, inside);
        if (const Vec2 inset = corner.sample->inset; inset != Vec2(0) && !isPole) {
            const FacePoint behind = pointAt(corner.uv + inset, inside);
            std::tie(point.net, point.u, point.v, point.inset) =
                std::tuple(behind.net, behind.u, behind.v, Vec2f(inset));
        }
        point.isPole = isPole;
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

    SampleKey keyAt(Index outline) const {
        return keyOf(task_.complex, outline_.vertices[outline].edge,
                     outline_.vertices[outline].place);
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
        for (size_t k = 0; k < 3; ++k, h = mesh.next(h)) {
            triangle[k] = pointOf(mesh[h].origin, corners[k], centroid);
            const Index from = domain_.vertices[mesh[h].origin].outline,
                        to = domain_.vertices[mesh[h ^ 1].origin].outline;
            if (domain_.isBoundary(h)) {
                const OutlineSegment& segment = outline_.segments[mesh.labelOf(h)];
                if (segment.slack > 0)
                    bases_.insert({from, to});
                else
                    made_.sides.emplace_back(segment.edge, (segment.from == from) !=
                                                               (segment.start < segment.end));
            } else if (from != gpu::none && to != gpu::none && keyAt(from) < keyAt(to)) {
                made_.chords.emplace_back(keyAt(from), keyAt(to));
            }
        }
    }

    /// The last to be taken goes back first, wound to match the edge that it lies on.
    void addEars() {
        for (auto ear = domain_.ears.rbegin(); ear != domain_.ears.rend(); ++ear) {
            auto [a, b, c] = *ear;
            if (bases_.contains({c, a}) || (!bases_.contains({a, c}) && !domain_.onLeft))
                std::swap(a, c);
            bases_.insert({{a, b}, {b, c}});
            const auto placed = [&](Index k) { return outline_.vertices[k].point; };
            if (placed(a) == placed(b) || placed(b) == placed(c) || placed(c) == placed(a))
                continue;
            const auto pointOn = [&](Index k) {
                return ofOutline_[k] != gpu::none
                           ? ofOutline_[k]
                           : addPoint(pointAt(outline_.vertices[k].uv, Vec2(0.5)), k, placed(k));
            };
            const Vec3 area = glm::cross(placed(b) - placed(a), placed(c) - placed(a));
            const double rounding =
                task_.budget.resolution *
                std::max(glm::distance(placed(a), placed(b)), glm::distance(placed(b), placed(c)));
            const bool isStraight = glm::length(area) <= rounding &&
                                    glm::dot(placed(b) - placed(a), placed(c) - placed(b)) > 0;
            if (isStraight && splitBase(a, pointOn(b), c))
                continue;
            made_.triangles.push_back({pointOn(a), pointOn(b), pointOn(c)});
            unproven_ += glm::distance(placed(a), placed(c)) > task_.budget.longestEdge ? 1U : 0U;
            malformed_ +=
                glm::dot(area, normalOrZero(chart_.at(outline_.vertices[b].uv))) > rounding ? 0U
                                                                                            : 1U;
        }
    }

    /// An ear with no area would be a null triangle, so the one that it lies on is split at its
    /// tip.
    bool splitBase(Index from, std::uint32_t tip, Index to) {
        const auto isAt = [&](std::uint32_t point, Index vertex) {
            return made_.points[point].edge == outline_.vertices[vertex].edge &&
                   made_.points[point].place == outline_.vertices[vertex].place;
        };
        for (Triangle& triangle : made_.triangles) {
            for (size_t k = 0; k < 3; ++k) {
                if (isAt(triangle[k], from) && isAt(triangle[(k + 1) % 3], to)) {
                    const Triangle second{tip, std::exchange(triangle[(k + 1) % 3], tip),
                                          triangle[(k + 2) % 3]};
                    made_.triangles.push_back(second);
                    return true;
                }
            }
        }
        return false;
    }

    const FaceTask& task_;
    const Chart& chart_;
    const Creases& creases_;
    const Outline& outline_;
    const Domain& domain_;
    const Front& front_;
    TriangleMesh made_;
    size_t malformed_ = 0, unproven_ = 0;
    std::vector<std::uint32_t> plain_;     ///< The point of each vertex that has only one.
    std::vector<std::uint32_t> ofOutline_; ///< A point of each vertex of the outline.
    std::map<std::pair<Index, unsigned>, std::uint32_t> sided_;
    std::map<Index, size_t> shared_;
    std::set<std::pair<Index, Index>> bases_; ///< Directed edges of the mesh that ears lie on.
};

} // namespace

FaceMesh faceMeshOf(const FaceTask& task, const Creases& creases, const Outline& outline,
                    const Domain& domain, const Front& front) {
    return MeshCollector(task, creases, outline, domain, front).collect();
}

} // namespace pqtess
