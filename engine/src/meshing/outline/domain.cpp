// The outline's vertices are inserted, its segments forced in as edges, and then the creases.
//
// Where segments cross, the face asks for samples that part them. If the edges themselves cross,
// one segment makes a detour through an end of the other:
//
//          c                  c        Of the four ends, c sees the other segment under the widest
//     a ---+--- b   to      / | \      angle, which is at least a right one. So each detour lowers
//          d               a  d  b     the sum of the squared lengths, and they come to an end.

#include "meshing/outline/domain.hpp"

#include "meshing/outline/parting.hpp"
#include "meshing/outline/winding.hpp"
#include "support/fail.hpp"
#include "support/invariant.hpp"

#include <algorithm>
#include <bit>
#include <map>

namespace pqtess {
namespace {

using Index = Triangulation::Index;
using Obstacle = Triangulation::Obstacle;

/// A pole is taken to lie on the meridian of `beside`.
Vec2 finitePoint(const LatticePoint& point, const LatticePoint& beside) {
    if (point.w != 0)
        return {point.x, point.y};
    const double end = point.x + point.y > 0 ? latticeSize : 0;
    return point.x != 0 ? Vec2(end, beside.y) : Vec2(beside.x, end);
}

LatticeShape shapeOf(const Chart& chart) {
    const ChartAxis &u = chart.axis(0), &v = chart.axis(1);
    return {{u.closed, v.closed}, {u.poles, v.poles}};
}

/// For a scaffold to start from: a vertex that the face will have anyway.
Vec2 seedOf(const Chart& chart, const Outline& outline) {
    for (const OutlineSegment& segment : outline.segments)
        if (const OutlineVertex& vertex = outline.vertices[segment.from]; vertex.pole < 0)
            return vertex.uv;
    return {chart.axis(0).closed ? 0 : 0.5, chart.axis(1).closed ? 0 : 0.5};
}

Domain scaffoldFor(const Chart& chart, const Outline& outline) {
    const Vec2 seed = seedOf(chart, outline);
    Domain domain{{shapeOf(chart), latticePointOf(seed), outline.vertices.size()}};
    domain.vertices.reserve(domain.mesh.vertices() + outline.vertices.size());
    domain.vertices.resize(domain.mesh.vertices(), {seed});
    return domain;
}

Domain stripsBetween(const Chart& chart, const Rings& rings) {
    std::vector<std::vector<LatticePoint>> points;
    std::vector<DomainVertex> vertices;
    for (const std::vector<Vec2>& ring : rings) {
        std::ranges::transform(ring, points.emplace_back(ring.size()).begin(), latticePointOf);
        for (const Vec2& uv : ring)
            vertices.push_back({uv});
    }
    Domain domain{{points, chart.axis(1).closed}, std::move(vertices)};
    domain.vertices.resize(domain.mesh.vertices());
    return domain;
}

/// Calls visit(k, the one before) for ever denser selections, each in the order of the loops. That
/// keeps both the walks and the flips few (Amenta, Choi and Rote, 2003). They go by the golden
/// ratio, since even strides would pick only the tips of a gear.
template <class Visit>
void inBiasedOrder(Index count, const Visit& visit) {
    constexpr std::uint32_t golden = 0x9E3779B9;
    for (int sparsity = static_cast<int>(std::bit_width(count)); sparsity >= 0; --sparsity)
        for (Index k = 0, before = gpu::none; k < count; ++k)
            if (std::countl_zero(k * golden) >= sparsity)
                visit(k, std::exchange(before, k));
}

/// Adds vertices to a domain, and keeps it Delaunay.
class Inserter {
protected:
    Inserter(Domain& domain, const Metric& metric)
        : domain_(domain), mesh_(domain.mesh), metric_(metric) {}

    Triangulation::Location locate(const Vec2& uv, Index near) const {
        const Index start = mesh_.outgoing(near);
        return mesh_.locate(start, mesh_.nearestTurn(latticePointOf(uv), start), false);
    }

    Index cornerAt(const Triangulation::Location& where) const {
        for (const Index h : {where.edge, mesh_.next(where.edge), mesh_.previous(where.edge)})
            if (mesh_[h].at == where.at)
                return mesh_[h].origin;
        return gpu::none;
    }

    Index insert(const Triangulation::Location& where, const Vec2& uv) {
        PQTESS_ASSERT(!where.blocked);
        domain_.vertices.push_back({uv});
        const Index vertex = mesh_.insert(where, link_);
        domain_.settle(link_, metric_, flipped_);
        flipped_.clear();
        return vertex;
    }

    Domain& domain_;
    Triangulation& mesh_;
    const Metric& metric_;
    std::vector<Index> link_, flipped_;
};

class HoleCutter : Inserter {
public:
    HoleCutter(Domain& domain, const Metric& metric) : Inserter(domain, metric) {}

    void cut(std::span<const std::vector<DomainVertex>> loops) {
        std::vector<Index> sides; // With the hole on their left.
        for (const std::vector<DomainVertex>& loop : loops) {
            const std::vector<Index> placed = place(loop);
            for (size_t k = 0; k < loop.size(); ++k) {
                Obstacle obstacle;
                sides.push_back(mesh_.connect(placed[k], latticePointOf(loop[k].uv),
                                              latticePointOf(loop[(k + 1) % loop.size()].uv),
                                              obstacle, flipped_));
                if (sides.back() == gpu::none)
                    breakInvariant("nothing lies across the border of a core", __func__);
                mesh_.fix(sides.back(), coreLabel);
            }
        }
        domain_.inside.resize(mesh_.triangles(), 1);
        while (!sides.empty()) {
            const Index h = sides.back();
            sides.pop_back();
            if (std::exchange(domain_.inside[mesh_[h].triangle], 0) == 0)
                continue;
            for (const Index side : {mesh_.next(h), mesh_.previous(h)})
                if (!mesh_.isFixed(side))
                    sides.push_back(side ^ 1);
        }
    }

private:
    std::vector<Index> place(const std::vector<DomainVertex>& loop) {
        std::vector<Index> placed(loop.size(), gpu::none);
        inBiasedOrder(static_cast<Index>(loop.size()), [&](Index k, Index before) {
            if (placed[k] != gpu::none)
                return;
            const auto where =
                locate(loop[k].uv, before != gpu::none ? placed[before]
                                                       : static_cast<Index>(mesh_.vertices() - 1));
            const Index found = cornerAt(where);
            placed[k] = found != gpu::none ? found : insert(where, loop[k].uv);
            // Where cells touch diagonally, each passage knows two of the corner's sides.
            DomainVertex& vertex = domain_.vertices[placed[k]];
            const std::array known = vertex.cellCorner.next;
            vertex = loop[k];
            for (size_t along = 0; along < 2; ++along)
                vertex.cellCorner.next[along] =
                    std::min(vertex.cellCorner.next[along], known[along]);
        });
        return placed;
    }
};

class DomainBuilder : Inserter {
public:
    DomainBuilder(const FaceTask& task, const Metric& metric, Outline& outline, Domain& domain)
        : Inserter(domain, metric), task_(task), chart_(task.chart()), outline_(outline),
          placed_(outline.vertices.size(), gpu::none) {
        for (int pole = 0; pole < 4; ++pole)
            if (const Index vertex = mesh_.pole(pole / 2, pole % 2); vertex != gpu::none)
                domain_.vertices[vertex].uv = pole < 2 ? Vec2(pole, 0.5) : Vec2(0.5, pole - 2);
    }

    /// Returns false if it has appended splits.
    bool addOutline(std::vector<EdgeSplit>& splits) {
        const auto count = static_cast<Index>(outline_.segments.size());
        inBiasedOrder(count, [&](Index k, Index before) {
            place(outline_.segments[k].from,
                  before != gpu::none ? outline_.segments[before].from : gpu::none);
        });
        for (const OutlineSegment& segment : outline_.segments)
            place(segment.to, segment.from);
        edges_.resize(count, gpu::none);
        std::vector<Index> blocked;
        for (Index k = 0; k < count; ++k) {
            if (const std::optional<Obstacle> obstacle = connectSegment(k)) {
                requestParting(
                    task_, outline_, k,
                    obstacle->edge == gpu::none ? gpu::none : mesh_.labelOf(obstacle->edge),
                    obstacle->vertex == gpu::none ? gpu::none
                                                  : domain_.vertices[obstacle->vertex].outline,
                    splits);
                domain_.tangledAt = domain_.tangledAt.value_or(pointOf(outline_.segments[k].from));
                if (edges_[k] == gpu::none)
                    blocked.push_back(k);
            }
        }
        if (!splits.empty())
            return false;
        untangle(std::move(blocked));
        domain_.legalise(std::exchange(flipped_, {}),
                         [&](Index) { return std::optional(metric_); });
        return true;
    }

    void addCreases(const Creases& creases) {
        for (const double u : creases[0])
            for (const double v : creases[1])
                addOnCrease({u, v});
        for (const int along : {0, 1})
            for (const double crease : creases[static_cast<size_t>(along)])
                connectCrease(along, crease);
    }

    void finish() { markInside(task_, edges_, outline_, domain_); }

private:
    void place(Index index, Index neighbour) {
        if (placed_[index] != gpu::none)
            return;
        const OutlineVertex& vertex = outline_.vertices[index];
        Index found = gpu::none;
        if (vertex.pole >= 0) {
            found = mesh_.pole(vertex.pole / 2, vertex.pole % 2);
        } else {
            const auto where = locate(
                vertex.uv,
                neighbour != gpu::none && placed_[neighbour] != gpu::none ? placed_[neighbour] : 0);
            found = cornerAt(where);
            found = found != gpu::none ? found : insert(where, vertex.uv);
        }
        placed_[index] = found;
        if (Index& owner = domain_.vertices[found].outline; owner == gpu::none)
            owner = index;
        else
            domain_.tangledAt = vertex.point;
    }

    LatticePoint endAt(int pole, const Vec2& uv, const glm::ivec2& turns) const {
        const int sign = 2 * (pole % 2) - 1;
        return pole < 0   ? latticePointOf(uv).movedBy(turns * latticeSize)
               : pole < 2 ? LatticePoint{sign, 0, 0}
                          : LatticePoint{0, sign, 0};
    }

    const Vec3& pointOf(Index vertex) const { return outline_.vertices[vertex].point; }

    /// In the coordinates in which it is connected: from its start, unless that is a pole.
    std::array<LatticePoint, 2> endsOf(const OutlineSegment& segment) const {
        const OutlineVertex &from = outline_.vertices[segment.from],
                            &to = outline_.vertices[segment.to];
        return {endAt(from.pole, from.uv, {0, 0}),
                endAt(to.pole, to.uv, from.pole < 0 ? segment.turns : glm::ivec2(0))};
    }

    /// What is in its way, if anything. That may be an edge that runs where it would, or neither.
    std::optional<Obstacle> connectSegment(Index k) {
        const OutlineSegment& segment = outline_.segments[k];
        const auto [from, to] = endsOf(segment);
        if (from == to)
            return std::nullopt; // It goes nowhere, and so bounds nothing.
        Obstacle obstacle;
        const Index h =
            from.w != 0 ? mesh_.connect(placed_[segment.from], from, to, obstacle, flipped_)
            : to.w != 0 ? mesh_.connect(placed_[segment.to], to, from, obstacle, flipped_)
                        : gpu::none;
        if (h == gpu::none)
            return obstacle;
        edges_[k] = from.w != 0 ? h : h ^ 1;
        if (!mesh_.isFixed(h)) {
            mesh_.fix(h, k);
            return std::nullopt;
        }
        retracing_.emplace(h / 2, k);
        return Obstacle{h};
    }

    /// Gives a segment's place to two that meet in a vertex. All three lie at these points.
    void detour(Index k, Index via, const std::array<LatticePoint, 3>& at,
                std::vector<Index>& waiting) {
        domain_.tangledAt = pointOf(via);
        const std::array stops{outline_.segments[k].from, via, outline_.segments[k].to};
        const auto turnOf = [&](size_t stop) {
            return at[stop].w *
                   glm::ivec2(glm::round(Vec2(at[stop].x, at[stop].y) / double{latticeSize} -
                                         outline_.vertices[stops[stop]].uv));
        };
        for (size_t leg = 0; leg < 2; ++leg) {
            OutlineSegment piece = outline_.segments[k];
            std::tie(piece.from, piece.to, piece.turns, piece.isDetour) =
                std::tuple(stops[leg], stops[leg + 1], turnOf(leg + 1) - turnOf(leg), true);
            waiting.push_back(static_cast<Index>(outline_.segments.size()));
            outline_.segments.push_back(piece);
            edges_.push_back(gpu::none);
        }
        edges_[k] = gpu::none;
    }

    /// Frees an edge, and leads all its segments through a vertex.
    void detourEdge(const Obstacle& edge, Index via, const LatticePoint& at,
                    std::vector<Index>& waiting) {
        retracing_.emplace(edge.edge / 2, mesh_.labelOf(edge.edge));
        mesh_.fix(edge.edge, gpu::none);
        const auto [first, last] = retracing_.equal_range(edge.edge / 2);
        for (auto entry = first; entry != last; ++entry) {
            const size_t start = edges_[entry->second] == edge.edge ? 0 : 1;
            detour(entry->second, via, {edge.at[start], at, edge.at[1 - start]}, waiting);
        }
        retracing_.erase(first, last);
    }

    /// Of the angle under which a point sees a segment. A pole sees nothing.
    double cosineAt(const LatticePoint& point, const std::array<LatticePoint, 2>& ends) const {
        const Vec2 a = finitePoint(ends[0], ends[1]) - Vec2(point.x, point.y),
                   b = finitePoint(ends[1], ends[0]) - Vec2(point.x, point.y);
        return point.w == 0 ? HUGE_VAL
                            : metric_.dot(a, b) / (metric_.length(a) * metric_.length(b));
    }

    void untangle(std::vector<Index> waiting) {
        // Beyond this the loops are a scribble. And on a closed chart, detours need not end.
        const size_t mostSegments = 16 * outline_.segments.size() + 100'000;
        while (!waiting.empty()) {
            const Index k = waiting.back();
            waiting.pop_back();
            const std::optional<Obstacle> obstacle = connectSegment(k);
            if (!obstacle || edges_[k] != gpu::none)
                continue;
            const OutlineSegment segment = outline_.segments[k];
            const std::array ends = endsOf(segment);
            const bool isEdge = obstacle->edge != gpu::none;
            const std::array cosines{cosineAt(obstacle->at[0], ends),
                                     cosineAt(obstacle->at[1], ends),
                                     isEdge ? cosineAt(ends[0], obstacle->at) : HUGE_VAL,
                                     isEdge ? cosineAt(ends[1], obstacle->at) : HUGE_VAL};
            const auto widest =
                static_cast<Index>(std::ranges::min_element(cosines) - cosines.begin());
            const Index vertex =
                isEdge ? mesh_[obstacle->edge ^ (widest % 2)].origin : obstacle->vertex;
            if (vertex == gpu::none || domain_.vertices[vertex].outline == gpu::none ||
                outline_.segments.size() > mostSegments)
                fail(ErrorKind::Check,
                     "its loops cross or retrace each other beyond all sense near {}",
                     placeText(pointOf(segment.from)));
            if (widest < 2) {
                detour(k, domain_.vertices[vertex].outline,
                       {ends[0], obstacle->at[widest], ends[1]}, waiting);
            } else {
                detourEdge(*obstacle, widest == 2 ? segment.from : segment.to, ends[widest - 2],
                           waiting);
                waiting.push_back(k);
            }
        }
    }

    void addOnCrease(const Vec2& uv) {
        const auto where = locate(uv, static_cast<Index>(mesh_.vertices() - 1));
        const bool onEdge =
            orientation(mesh_[where.edge].at, mesh_[mesh_.next(where.edge)].at, where.at) == 0;
        if (cornerAt(where) == gpu::none && !(onEdge && domain_.isBoundary(where.edge)))
            insert(where, uv);
    }

    /// The vertices on a line, in their order along it.
    std::vector<std::pair<double, Index>> verticesOn(int along, double crease) const {
        std::vector<std::pair<double, Index>> line;
        for (Index k = mesh_.scaffoldVertices(); k < mesh_.vertices(); ++k) {
            const LatticePoint& at = mesh_[mesh_.outgoing(k)].at;
            if (at.w != 0 && (at[along] - latticePointOf(Vec2(crease)).x) % latticeSize == 0)
                line.emplace_back(chart_.axis(1 - along).inside(domain_.vertices[k].uv[1 - along]),
                                  k);
        }
        std::ranges::sort(line);
        return line;
    }

    /// Stretches outside the face are connected too, which does no harm.
    void connectCrease(int along, double crease) {
        const ChartAxis& across = chart_.axis(1 - along);
        const auto uvAt = [&](double t) { return along == 0 ? Vec2(crease, t) : Vec2(t, crease); };
        std::vector<std::pair<double, Index>> line = verticesOn(along, crease);
        if (line.empty() && (across.closed || across.poles[0] || across.poles[1])) {
            addOnCrease(uvAt(0.5));
            line = verticesOn(along, crease);
        }
        const auto connect = [&](size_t k, const LatticePoint& end) {
            Triangulation::Obstacle obstacle;
            const Index h = mesh_.connect(line[k].second, latticePointOf(uvAt(line[k].first)), end,
                                          obstacle, flipped_);
            if (h == gpu::none)
                fail(ErrorKind::Check, "a loop is tangled with a sharp knot of its surface near {}",
                     placeText(chart_.at(uvAt(line[k].first)).position));
            if (!mesh_.isFixed(h))
                mesh_.fix(h, creaseLabel);
        };
        for (size_t k = 0; k < line.size(); ++k) {
            const bool last = k + 1 == line.size();
            if (!last || across.closed)
                connect(k, endAt(-1, uvAt(line[last ? 0 : k + 1].first),
                                 glm::ivec2(along, 1 - along) * (last ? 1 : 0)));
            if (k == 0 && across.poles[0])
                connect(k, endAt(2 * (1 - along), {}, {}));
            if (last && across.poles[1])
                connect(k, endAt(2 * (1 - along) + 1, {}, {}));
        }
    }

    const FaceTask& task_;
    const Chart& chart_;
    Outline& outline_;
    std::vector<Index> placed_;             ///< For each vertex of the outline.
    std::vector<Index> edges_;              ///< For each of its segments that has one.
    std::multimap<Index, Index> retracing_; ///< By edge, its segments other than its label.
};

} // namespace

Bounds Domain::boxOf(const Outline& outline, const Chart& chart) const {
    if (mesh.scaffoldVertices() == 0 || outline.vertices.empty() || chart.axis(0).closed ||
        chart.axis(1).closed)
        return {Vec3(0), Vec3(1)};
    Bounds box = emptyBox;
    for (const OutlineVertex& vertex : outline.vertices)
        include(box, Vec3(vertex.uv, 0));
    return box;
}

std::array<Vec2, 2> Domain::endsOf(Index h) const {
    const LatticePoint &a = mesh[h].at, &b = mesh[mesh.next(h)].at;
    return {finitePoint(a, b) / double{latticeSize}, finitePoint(b, a) / double{latticeSize}};
}

bool Domain::flipIfBetter(Index h, const Metric& metric) {
    if (mesh.isFixed(h) || mesh[h ^ 1].triangle == gpu::none)
        return false;
    const LatticePoint a = mesh[h].at, b = mesh[mesh.next(h)].at, c = mesh[mesh.previous(h)].at,
                       d = mesh.apexBeyond(h);
    const bool better = a.w + b.w > 0 && c.w + d.w > 0 &&
                        breaksDelaunay(metric, finitePoint(a, b), finitePoint(b, a),
                                       finitePoint(c, d), finitePoint(d, c)) &&
                        mesh.canFlip(h);
    if (better)
        mesh.flip(h);
    return better;
}

void Domain::settle(std::vector<Index>& link, const Metric& metric, std::vector<Index>& flipped) {
    // On a closed chart a vertex can face itself, and flips need not end by themselves.
    for (size_t flips = 0; !link.empty();) {
        const Index h = link.back();
        link.pop_back();
        if (mesh.isFixed(h) || mesh[h ^ 1].triangle == gpu::none)
            continue;
        const std::array beyond{mesh.next(h ^ 1), mesh.previous(h ^ 1)};
        if (flips < mesh.edges() && flipIfBetter(h, metric)) {
            ++flips;
            flipped.push_back(h);
            link.push_back(beyond[0]);
            link.push_back(beyond[1]);
        }
    }
}

std::optional<Domain> triangulateOutline(const FaceTask& task, const Creases& creases,
                                         const Metric& metric, Outline& outline,
                                         std::vector<EdgeSplit>& splits) {
    Domain domain = scaffoldFor(task.chart(), outline);
    DomainBuilder builder(task, metric, outline, domain);
    if (!builder.addOutline(splits))
        return std::nullopt;
    builder.addCreases(creases);
    builder.finish();
    return domain;
}

void cutOut(std::span<const std::vector<DomainVertex>> loops, const Metric& metric,
            Domain& domain) {
    HoleCutter(domain, metric).cut(loops);
}

Domain triangulateRings(const FaceTask& task, const Creases& creases, const Metric& metric,
                        const Rings& rings) {
    Outline none;
    Domain domain = stripsBetween(task.chart(), rings);
    DomainBuilder builder(task, metric, none, domain);
    builder.addCreases(creases);
    builder.finish();
    return domain;
}

} // namespace pqtess
