// The outline's vertices are inserted, its segments forced in as edges, and then the creases. Loops
// that conflict are handed to the untangler, and the whole is tried again. A point is inside if the
// way to it from outside the chart crosses the loops an odd number of times.

#include "meshing/triangulated/domain.hpp"

#include "meshing/triangulated/untangle.hpp"
#include "support/fail.hpp"
#include "support/invariant.hpp"

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

using Index = Triangulation::Index;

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

class DomainBuilder {
public:
    DomainBuilder(const FaceTask& task, const Metric& metric, const Outline& outline, Domain start)
        : task_(task), chart_(task.chart()), metric_(metric), outline_(outline),
          domain_(std::move(start)), mesh_(domain_.mesh),
          placed_(outline.vertices.size(), gpu::none) {
        for (int pole = 0; pole < 4; ++pole)
            if (const Index vertex = mesh_.pole(pole / 2, pole % 2); vertex != gpu::none)
                domain_.vertices[vertex].uv = pole < 2 ? Vec2(pole, 0.5) : Vec2(0.5, pole - 2);
    }

    std::vector<Conflict> addOutline() {
        // Ever finer strides keep both the walks and the flips few.
        const size_t count = outline_.segments.size();
        for (size_t stride = std::bit_ceil(count); stride > 0; stride /= 2)
            for (size_t k = 0; k < count; k += stride)
                place(outline_.segments[k].from,
                      k >= stride ? outline_.segments[k - stride].from : gpu::none);
        for (const OutlineSegment& segment : outline_.segments)
            place(segment.to, segment.from);
        if (!conflicts_.empty())
            return conflicts_;
        edges_.resize(count);
        for (Index k = 0; k < count; ++k)
            connectSegment(k);
        return conflicts_;
    }

    void addCreases(const Creases& creases) {
        for (const double u : creases[0])
            for (const double v : creases[1])
                addOnCrease({u, v});
        for (const int along : {0, 1})
            for (const double crease : creases[static_cast<size_t>(along)])
                connectCrease(along, crease);
    }

    Domain finish() {
        markInside();
        return std::move(domain_);
    }

private:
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
            conflicts_.push_back({.vertices = {index, owner}});
    }

    LatticePoint endAt(int pole, const Vec2& uv, const glm::ivec2& turns) const {
        const int sign = 2 * (pole % 2) - 1;
        return pole < 0   ? latticePointOf(uv).movedBy(turns * latticeSize)
               : pole < 2 ? LatticePoint{sign, 0, 0}
                          : LatticePoint{0, sign, 0};
    }

    void connectSegment(Index k) {
        const OutlineSegment& segment = outline_.segments[k];
        const bool backwards = outline_.vertices[segment.from].pole >= 0;
        const Index from = backwards ? segment.to : segment.from;
        const OutlineVertex& start = outline_.vertices[from];
        const OutlineVertex& end = outline_.vertices[backwards ? segment.from : segment.to];
        Triangulation::Obstacle obstacle;
        const bool possible =
            start.pole < 0 && (segment.from != segment.to || segment.turns != glm::ivec2(0));
        const Index h =
            possible ? mesh_.connect(placed_[from], latticePointOf(start.uv),
                                     endAt(end.pole, end.uv, segment.turns), obstacle, flipped_)
                     : gpu::none;
        if (h != gpu::none && !mesh_.isFixed(h)) {
            mesh_.fix(h, k);
            edges_[k] = backwards ? h ^ 1 : h;
            return;
        }
        const Index other = h != gpu::none ? h : obstacle.edge;
        conflicts_.push_back(
            {{k, other == gpu::none ? gpu::none : mesh_.labelOf(other)},
             {obstacle.vertex == gpu::none ? gpu::none : domain_.vertices[obstacle.vertex].outline,
              gpu::none}});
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

    /// A surface without a border has no outside to start from. A seam of the face decides,
    /// or else the loops' direction.
    void markInside() {
        constexpr char unknown = 2;
        std::vector<char>& inside = domain_.inside;
        inside.assign(mesh_.triangles(), unknown);
        std::vector<Index> stack{mesh_[mesh_.outgoing(0)].triangle};
        inside[stack[0]] = 0;
        bool consistent = true;
        while (!stack.empty()) {
            const Index triangle = stack.back();
            stack.pop_back();
            Index h = mesh_.firstEdge(triangle);
            for (int k = 0; k < 3; ++k, h = mesh_.next(h)) {
                const Index beyond = mesh_[h ^ 1].triangle;
                const auto side =
                    static_cast<char>(inside[triangle] ^ (domain_.isBoundary(h) ? 1 : 0));
                if (beyond != gpu::none && inside[beyond] == unknown) {
                    inside[beyond] = side;
                    stack.push_back(beyond);
                }
                consistent = consistent && side == (beyond == gpu::none ? 0 : inside[beyond]);
            }
        }
        if (!consistent)
            fail(ErrorKind::Check,
                 "its loops enclose nothing: the one through {} goes round the surface without a "
                 "partner",
                 placeText(outline_.vertices[outline_.segments[0].from].point));
        double left = 0;
        for (size_t k = 0; k < edges_.size(); ++k) {
            const OutlineSegment& segment = outline_.segments[k];
            const double length = glm::distance(outline_.vertices[segment.from].point,
                                                outline_.vertices[segment.to].point);
            left += inside[mesh_[edges_[k]].triangle] != 0 ? length : -length;
        }
        const bool bordered = mesh_.scaffoldVertices() > 0;
        domain_.onLeft = bordered && left != 0 ? left > 0 : task_.face.onLeft;
        if (!bordered && outline_.onSeam && left != 0)
            domain_.onLeft =
                (left > 0) == (inside[mesh_[locate(*outline_.onSeam, 0).edge].triangle] != 0);
        if (!bordered && (edges_.empty() || (left > 0) != domain_.onLeft))
            for (char& side : inside)
                side ^= 1;
    }

    const FaceTask& task_;
    const Chart& chart_;
    const Metric& metric_;
    const Outline& outline_;
    Domain domain_;
    Triangulation& mesh_;
    std::vector<Index> placed_; ///< For each vertex of the outline.
    std::vector<Index> edges_;  ///< For each of its segments.
    std::vector<Index> link_, flipped_;
    std::vector<Conflict> conflicts_;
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
    // Each round starts anew. A loop that runs over itself many times would take one for each ear.
    constexpr size_t spareConflicts = 100'000;
    size_t conflictsLeft = outline.segments.size() + spareConflicts;
    for (std::vector<std::array<std::uint32_t, 3>> ears;;) {
        DomainBuilder builder(task, metric, outline, scaffoldFor(task.chart(), outline));
        const std::vector<Conflict> conflicts = builder.addOutline();
        if (conflicts.empty()) {
            builder.addCreases(creases);
            Domain domain = builder.finish();
            domain.ears = std::move(ears);
            // Loops that have all become ears enclose nothing, even on a closed surface.
            if (outline.segments.empty() && !outline.vertices.empty())
                std::ranges::fill(domain.inside, 0);
            return domain;
        }
        if (conflictsLeft < conflicts.size())
            fail(ErrorKind::Check, "its loops cross or retrace each other in {} places, as near {}",
                 conflicts.size(), placeText(outline.vertices[outline.segments[0].from].point));
        conflictsLeft -= conflicts.size();
        untangle(task, conflicts, outline, ears, splits);
        if (!splits.empty())
            return std::nullopt;
    }
}

Domain triangulateRings(const FaceTask& task, const Creases& creases, const Metric& metric,
                        const Rings& rings) {
    const Outline none;
    DomainBuilder builder(task, metric, none, stripsBetween(task.chart(), rings));
    builder.addCreases(creases);
    return builder.finish();
}

} // namespace pqtess
