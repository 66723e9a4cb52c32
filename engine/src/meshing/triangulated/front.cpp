// Frontal Delaunay refinement (Rebay, 1993). The front is where accepted triangles, or the outline,
// meet those that are still open. If the triangle ahead fails, a vertex is put where it makes the
// largest triangle on that edge that passes, and Delaunay flips make room for it. Short edges go
// first, so one lattice of equilateral triangles grows through the face.
//
// A triangle stays only if the inspector has passed it as it is, so no rule here affects the proof.

#include "meshing/triangulated/front.hpp"

#include "geometry/bernstein.hpp"
#include "support/invariant.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

/// A new vertex that fails is drawn back to this share of its height, so many times.
constexpr double retreat = 0.85;
constexpr int mostRetreats = 4;
/// Of its height: how near a new vertex may come to another, or to a fixed edge.
constexpr double leastRoom = 0.4;
constexpr size_t stepsBetweenPolls = 1024;

/// With fewer vertices or triangles than this, a face is not worth sharing among threads.
constexpr size_t fewestToShare = 4096;

template <class Work>
void forEachIndex(size_t count, bool mayShare, const Work& work) {
    if (mayShare && count >= fewestToShare)
        return parallelFor(count, [&](size_t k) { work(static_cast<Front::Index>(k)); });
    for (Front::Index k = 0; k < count; ++k)
        work(k);
}

Vec2 uvOf(const LatticePoint& point) {
    return Vec2(point.x, point.y) / double{latticeSize};
}

} // namespace

Front::Front(const FaceTask& task, const Outline& outline, Domain& domain, Inspector& inspector)
    : task_(task), chart_(task.chart()), outline_(outline), domain_(domain), mesh_(domain.mesh),
      inspector_(inspector) {
    adoptVertices();
}

/// Samples those that the domain has gained.
void Front::adoptVertices() {
    const Index first = std::max(static_cast<Index>(samples_.size()), mesh_.scaffoldVertices());
    samples_.resize(mesh_.vertices());
    states_.resize(mesh_.triangles());
    forEachIndex(samples_.size() - first, true, [&](Index k) {
        const Vec2& uv = domain_.vertices[first + k].uv;
        const Index own = domain_.vertices[first + k].outline;
        SurfaceSample& sample = samples_[first + k];
        sample = own != gpu::none ? inspector_.sampleOnOutline(outline_.vertices[own])
                                  : inspector_.sampleAt(uv);
        sample.cellCorner = domain_.vertices[first + k].cellCorner;
        if (const LatticePoint& at = mesh_[mesh_.outgoing(first + k)].at; at.w == 0) {
            sample.poleAxis = at.x != 0 ? 0 : 1;
            sample.normal = Vec3(0);
        }
    });
    flipToMetric({});
}

bool Front::isInside(Index h) const {
    return mesh_[h].triangle != gpu::none && domain_.inside[mesh_[h].triangle] != 0;
}

bool Front::touchesOutline(Index h) const {
    return domain_.vertices[mesh_[h].origin].outline != gpu::none ||
           domain_.vertices[mesh_[h ^ 1].origin].outline != gpu::none;
}

bool Front::isFront(Index h) const {
    const State beyond = mesh_.isFixed(h) ? State::Accepted : states_[mesh_[h ^ 1].triangle];
    return beyond != State::Open && beyond != State::Tried;
}

Corner Front::cornerAt(Index vertex, const LatticePoint& at) const {
    const SurfaceSample& sample = samples_[vertex];
    return {&sample, at.w == 0 ? sample.uv : chart_.nearestTurn(sample.uv, uvOf(at))};
}

Corners Front::cornersOf(Index h) const {
    const auto &a = mesh_[h], &b = mesh_[a.next], &c = mesh_[b.next];
    Corners corners{cornerAt(a.origin, a.at), cornerAt(b.origin, b.at), cornerAt(c.origin, c.at)};
    if (a.at.w * b.at.w * c.at.w == 0)
        corners = withPoleAligned(corners);
    return corners;
}

Metric Front::metricOf(const Corners& corners, size_t edge) const {
    const SurfaceSample &a = *corners[edge].sample, &b = *corners[(edge + 1) % 3].sample;
    return a.poleAxis >= 0 ? b.metric : b.poleAxis >= 0 ? a.metric : (a.metric + b.metric) * 0.5;
}

/// Unless a metric is given, an edge gets the mean shape of those at the four corners around it.
void Front::flipToMetric(const std::optional<Metric>& given) {
    std::vector<Index> edges(mesh_.edges());
    for (Index k = 0; k < edges.size(); ++k)
        edges[k] = 2 * k;
    domain_.legalise(std::move(edges), [&](Index h) -> std::optional<Metric> {
        if (mesh_.isFixed(h) || !isInside(h))
            return std::nullopt;
        if (given)
            return given;
        Metric sum{0, 0, 0};
        for (const Index side :
             {mesh_.next(h), mesh_.previous(h), mesh_.next(h ^ 1), mesh_.previous(h ^ 1)})
            if (const SurfaceSample& sample = samples_[mesh_[side].origin]; sample.poleAxis < 0)
                sum = sum + sample.metric * (1 / sample.metric.density());
        return sum;
    });
}

void Front::checkOutline(std::vector<EdgeSplit>& splits) {
    splits_ = &splits;
    for (Index h = 0; h < 2 * mesh_.edges() && !chart_.affine(); ++h) {
        if (!domain_.isBoundary(h) || !isInside(h))
            continue;
        const Corners corners = cornersOf(h);
        Corner a = corners[0], b = corners[1];
        for (Corner* end : {&a, &b})
            if (const int axis = end->sample->poleAxis; axis >= 0)
                end->uv[1 - axis] = (end == &a ? b : a).uv[1 - axis];
        if (!inspector_.admitsChord(a, b, (a.uv + b.uv + corners[2].uv) / 3.0))
            requestSplitInMiddle(task_, outline_.segments[mesh_.labelOf(h)], splits);
        else if (a.sample->poleAxis < 0 && b.sample->poleAxis < 0)
            splitIfBesideBend(outline_.segments[mesh_.labelOf(h)], a, b);
    }
}

/// A surface may be straight along an edge and bend beside it. One chord then serves the edge, but
/// the triangles on it would be needles. So it gets the samples that the next row of vertices
/// needs.
void Front::splitIfBesideBend(const OutlineSegment& segment, const Corner& a, const Corner& b) {
    constexpr double straightShare = 0.25; // Of the budget. A chord that sags more is short enough.
    constexpr double fewestPieces = 3, pieceLength = 2.5, mostPieces = 4096; // In the metric.
    if (task_.grid || task_.face.mayBeRound || a.sample->inset != Vec2(0) ||
        b.sample->inset != Vec2(0) || segment.sag > straightShare * task_.budget.distance)
        return;
    const Vec2 step = b.uv - a.uv;
    double length = HUGE_VAL;
    for (const double share : {0.3, 0.7}) {
        const Vec2 uv = a.uv + share * step;
        const Metric metric = inspector_.sampleAt(chart_.clamped(uv)).metric;
        const Vec2 row = uv + metric.turned(step) / metric.length(step);
        if (chart_.clamped(row) != row)
            return;
        length = std::min(length, inspector_.sampleAt(row).metric.length(step));
    }
    const double pieces = std::min(std::floor(length / pieceLength), mostPieces);
    for (int k = 1; k < pieces && pieces >= fewestPieces; ++k)
        requestSplit(task_, segment,
                     placeOf(std::lerp(pathParameterOf(segment.start), pathParameterOf(segment.end),
                                       k / pieces)),
                     *splits_);
}

/// A crease is an edge of the mesh as one of the outline is, and its chords must leave the
/// triangles on them room to pass. Else those would be split ever nearer to it.
void Front::sampleCreases() {
    for (Index h = 0; h < 2 * mesh_.edges(); h += 2) {
        while (mesh_.labelOf(h) == creaseLabel && isInside(h)) {
            const auto [a, b, apex] = cornersOf(h);
            if (a.sample->poleAxis >= 0 || b.sample->poleAxis >= 0 ||
                inspector_.admitsChord(a, b, (a.uv + b.uv + apex.uv) / 3.0) || !splitEdge(h))
                break;
        }
    }
    queue_ = {};
}

void Front::start(Progress& progress) {
    if (task_.grid)
        insertGrid(evenLines(*task_.grid));
    else if (task_.attempt == Attempt::FromGrid && !hasCore_)
        insertGrid(linesFor(chart_, task_.budget));
    if (!task_.grid)
        sampleCreases();
    if (task_.forbidden.empty() &&
        (outline_.segments.empty() || inspector_.isOnRuled() || hasCore_))
        acceptPassing(progress);
    for (Index h = 0; h < 2 * mesh_.edges(); ++h)
        if (isInside(h) && states_[mesh_[h].triangle] == State::Open && isFront(h))
            push(h);
}

bool Front::advance(std::vector<EdgeSplit>& splits, Progress& progress) {
    splits_ = &splits;
    start(progress);
    const auto isOpen = [&](Index h) {
        const State state = states_[mesh_[h].triangle];
        return isInside(h) && (state == State::Open || state == State::Tried);
    };
    size_t steps = 0;
    for (Index unswept = 0;;) {
        while (!queue_.empty() && !givenUp_) {
            const auto h = static_cast<Index>(queue_.top());
            queue_.pop();
            if (!isOpen(h) || !isFront(h))
                continue;
            // After a cut the face will start again, so all that counts is which others it needs.
            if (splits.empty() || touchesOutline(h))
                visit(h, true);
            if (++steps % stepsBetweenPolls == 0)
                progress.poll();
        }
        if (!splits.empty())
            return !givenUp_;
        // A face without an outline has no front, until splitting has made a first triangle.
        while (unswept < mesh_.triangles() && !isOpen(mesh_.firstEdge(unswept)))
            ++unswept;
        if (unswept == mesh_.triangles() || givenUp_)
            return !givenUp_;
        visit(mesh_.firstEdge(unswept), false);
        unswept = 0;
    }
}

/// Most triangles of a grid pass, as do those between the edges of a plane, a cylinder or a cone.
/// Taking them in the order of the queue would gain nothing.
void Front::acceptPassing(Progress& progress) {
    forEachIndex(mesh_.triangles(), inspector_.isShareable(), [&](Index triangle) {
        const Index h = mesh_.firstEdge(triangle);
        if (isInside(h) && inspector_.inspect(cornersOf(h)).flaw == Flaw::None)
            states_[triangle] = State::Accepted;
        if (triangle % stepsBetweenPolls == 0)
            progress.poll();
    });
}

void Front::insertGrid(const GridLines& lines) {
    const auto& [us, vs] = lines;
    const auto metricFor = [](double width, double height) {
        return Metric{1 / (width * width), 0, 1 / (height * height)};
    };
    const auto spacing = [](const std::vector<double>& line, size_t k) {
        return std::min(line[k + 1] - line[k],
                        k > 0 ? line[k] - line[k - 1] : 1 - line[line.size() - 2]);
    };
    // Any one metric along the axes makes the cells Delaunay.
    const Metric even =
        metricFor(1 / static_cast<double>(us.size()), 1 / static_cast<double>(vs.size()));
    const size_t firstSample = samples_.size();
    flipToMetric(even);
    // Most lines of a fine grid may miss a small face.
    const Bounds box = domain_.boxOf(outline_, chart_);
    Index near = mesh_.outgoing(0);
    std::vector<Metric> ownMetrics;
    for (size_t j = chart_.axis(1).closed ? 0 : 1; j + 1 < vs.size(); ++j) {
        for (size_t k = 0; k + 1 < us.size(); ++k) {
            const size_t i = j % 2 == 0 ? k : us.size() - 2 - k;
            if ((i == 0 && !chart_.axis(0).closed) || distanceTo(box, {us[i], vs[j], 0}) > 0)
                continue;
            const Vec2 uv = chart_.onTicks({us[i], vs[j]});
            const auto where =
                mesh_.locate(near, mesh_.nearestTurn(latticePointOf(uv), near), false);
            near = where.edge;
            if (isInside(near) && !isCrowded(where, metricFor(spacing(us, i), spacing(vs, j)),
                                             leastRoom, gpu::none)) {
                SurfaceSample sample = inspector_.sampleAt(uv);
                ownMetrics.push_back(std::exchange(sample.metric, even));
                insert(where, sample);
            }
        }
    }
    flipToMetric(even);
    queue_ = {};
    for (size_t k = firstSample; k < samples_.size() && !task_.grid; ++k)
        samples_[k].metric = ownMetrics[k - firstSample];
}

void Front::push(Index h) {
    const auto &a = mesh_[h], &b = mesh_[a.next];
    double squared = 0;
    if (a.at.w * b.at.w != 0) {
        const Vec2 step = uvOf({b.at.x - a.at.x, b.at.y - a.at.y});
        squared = (samples_[a.origin].metric + samples_[b.origin].metric).dot(step, step) / 2;
    } else {
        const Corners corners = cornersOf(h);
        const Vec2 step = corners[1].uv - corners[0].uv;
        squared = metricOf(corners, 0).dot(step, step);
    }
    queue_.push(Entry{std::bit_cast<std::uint32_t>(std::abs(static_cast<float>(squared)))} << 32 |
                h);
}

void Front::reopen(Index h) {
    states_[mesh_[h].triangle] = State::Open;
    for (size_t k = 0; k < 3; ++k)
        if (isFront(edgeOf(h, k)))
            push(edgeOf(h, k));
}

void Front::close(Index h, State state) {
    states_[mesh_[h].triangle] = state;
    for (size_t k = 0; k < 3; ++k)
        if (const Index side = edgeOf(h, k); !mesh_.isFixed(side) && !isFront(side))
            push(side ^ 1);
}

bool Front::isForbidden(Index from, Index to) const {
    const Index a = domain_.vertices[from].outline, b = domain_.vertices[to].outline;
    if (task_.forbidden.empty() || a == gpu::none || b == gpu::none)
        return false;
    const auto key = [&](Index k) {
        return keyOf(task_.complex, outline_.vertices[k].edge, outline_.vertices[k].place);
    };
    return std::ranges::binary_search(task_.forbidden,
                                      Chord{std::min(key(a), key(b)), std::max(key(a), key(b))});
}

bool Front::isForbiddenChord(Index h) const {
    return !domain_.isBoundary(h) && isForbidden(mesh_[h].origin, mesh_[h ^ 1].origin);
}

bool Front::hasForbiddenChord(Index h) const {
    return !task_.forbidden.empty() && (isForbiddenChord(h) || isForbiddenChord(edgeOf(h, 1)) ||
                                        isForbiddenChord(edgeOf(h, 2)));
}

void Front::visit(Index h, bool onFront) {
    if (hasForbiddenChord(h)) {
        for (size_t k = 0; k < 3; ++k)
            if (const Index side = edgeOf(h, k);
                isForbiddenChord(side) && (rescueByFlip(side, Flaw::Far) || splitEdge(side)))
                return;
    }
    const Finding finding = inspector_.inspect(cornersOf(h));
    if (finding.flaw == Flaw::None)
        return close(h, State::Accepted);
    const bool malformed = finding.flaw == Flaw::Backward || finding.flaw == Flaw::Null;
    for (size_t k = 0; k < (malformed ? 3 : 1); ++k)
        if (rescueByFlip(edgeOf(h, (finding.edge + k) % 3), finding.flaw))
            return;
    if (malformed)
        return mendShape(h, finding);
    // The new vertex may leave this triangle standing, which is then split.
    const Index triangle = mesh_[h].triangle;
    if (!onFront || std::exchange(states_[triangle], State::Tried) == State::Tried ||
        !advanceFrom(h))
        split(h, finding);
    if (states_[triangle] == State::Tried)
        push(h);
}

bool Front::advanceFrom(Index h) {
    const Corners corners = cornersOf(h);
    const Metric metric = metricOf(corners, 0);
    const Vec2 middle = (corners[0].uv + corners[1].uv) * 0.5, base = corners[1].uv - middle,
               apex = corners[2].uv - middle;
    const double half = metric.length(base);
    const Vec2 up = metric.turned(base) / half;
    // Sides of the square root of 3, on a circle of radius 1, and no nearer to the apex than to
    // them.
    const double circumcentre = (metric.dot(apex, apex) - half * half) / (2 * metric.dot(apex, up));

    double height = std::min({std::sqrt(3 - std::min(half * half, 2.0)),
                              1 + std::sqrt(std::max(1 - half * half, 0.0)), circumcentre,
                              mostOfTurn / std::max(std::abs(up.x), std::abs(up.y))});
    for (int tries = 0; tries <= mostRetreats && height > 0.3 * std::min(half, 1.0);
         ++tries, height *= retreat) {
        const Vec2 uv = middle + up * height;
        if (chart_.clamped(uv) != uv)
            return false;
        const Vec2 exact = chart_.onTicks(uv);
        const auto where = mesh_.locate(h, latticePointOf(exact), true);
        if (where.blocked || isCrowded(where, metric, leastRoom * std::min(height, 1.0), h))
            return false;
        const SurfaceSample sample = inspector_.sampleAt(exact);
        if (inspector_.inspect(withPoleAligned({corners[0], corners[1], {&sample, exact}})).flaw !=
            Flaw::None)
            continue;
        const Index from = mesh_[h].origin, to = mesh_[h ^ 1].origin;
        insert(where, sample);
        if (mesh_[h].origin == from && mesh_[h ^ 1].origin == to &&
            mesh_[mesh_.previous(h)].origin + 1 == samples_.size())
            close(h, State::Accepted);
        return true;
    }
    return false;
}

void Front::split(Index h, const Finding& finding) {
    const Corners corners = cornersOf(h);
    const Index blamed = edgeOf(h, finding.edge);
    const Vec2 middle = (corners[finding.edge].uv + corners[(finding.edge + 1) % 3].uv) * 0.5;
    const Vec2 base = corners[finding.edge].uv - middle,
               apex = corners[(finding.edge + 2) % 3].uv - middle;
    // A surface that is straight along its edge but not beside it would get ever thinner needles
    // there, which tilt as they sag. Samples on the edge let the triangles be short instead.
    constexpr double needleHeight = 16, needleLength = 16; // In budgets, and in that height.
    for (size_t k = 0; k < 3; ++k) {
        const Vec3 &a = corners[k].sample->position, &b = corners[(k + 1) % 3].sample->position;
        const double height = distanceToSegment(corners[(k + 2) % 3].sample->position, a, b);
        if (domain_.isBoundary(edgeOf(h, k)) && height < needleHeight * task_.budget.distance &&
            glm::distance(a, b) > needleLength * std::max(height, task_.budget.distance) &&
            requestSplitInMiddle(task_, outline_.segments[mesh_.labelOf(edgeOf(h, k))], *splits_))
            return close(h, State::Flawed);
    }
    bool hasRoom = true;
    if (domain_.isWall(blamed)) {
        // A chord that was admitted has passing triangles, if they are flat enough. Flatter ones
        // than this would only trade a triangle that is too far for many that are slivers.
        constexpr double flattest = 0.2, sliver = 1e-3;
        const Metric metric = metricOf(corners, finding.edge);
        const double height =
            std::abs(cross(base, apex)) * metric.density() / metric.dot(base, base);
        if (height < flattest && domain_.isBoundary(blamed) &&
            requestSplitInMiddle(task_, outline_.segments[mesh_.labelOf(blamed)], *splits_))
            return close(h, State::Flawed);
        hasRoom = height > sliver;
    }
    if (domain_.isWall(blamed) ? hasRoom && insertAt(h, middle + apex * 0.4) : splitEdge(blamed))
        return;
    // It is a few ticks wide, or its blamed edge is a chord that cannot be split. It stays.
    givenUp_ = !task_.isPinched();
    close(h, finding.flaw == Flaw::Far ? State::Unproven : State::Flawed);
}

bool Front::splitEdge(Index h) {
    const Corners corners = cornersOf(h);
    Vec2 from = corners[0].uv, to = corners[1].uv;
    for (size_t end = 0; end < 2; ++end)
        if (const int axis = corners[end].sample->poleAxis; axis >= 0)
            (end == 0 ? from : to)[1 - axis] = (end == 0 ? to : from)[1 - axis];
    // An edge for three segments is not halved.
    const double segments =
        std::clamp(std::ceil(metricOf(corners, 0).length(to - from) / 1.9), 2.0, 4.0);
    const Vec2 uv = from + (to - from) * (segments == 3 ? 1.0 / 3 : 0.5);
    return insertAt(h, uv);
}

bool Front::isCrowded(const Triangulation::Location& where, const Metric& metric, double room,
                      Index base) const {
    const Vec2 point = uvOf(where.at);
    for (size_t k = 0; k < 3; ++k) {
        const Index side = edgeOf(where.edge, k);
        const LatticePoint &from = mesh_[side].at, &to = mesh_[mesh_.next(side)].at;
        if (from.w != 0 && metric.length(uvOf(from) - point) < room)
            return true;
        if (!mesh_.isFixed(side) || side == base)
            continue;
        const Vec2 along =
            from.w * to.w != 0 ? uvOf(to) - uvOf(from) : uvOf(from.w == 0 ? from : to);
        const double height = std::abs(cross(along, point - uvOf(from.w != 0 ? from : to))) *
                              metric.density() / metric.length(along);
        if (height < room && (height > 0 || domain_.isWall(side)))
            return true;
    }
    return false;
}

bool Front::insertAt(Index h, const Vec2& uv) {
    const Vec2 exact = chart_.onTicks(uv);
    const auto where = mesh_.locate(h, latticePointOf(exact), true);
    const bool onEdge =
        orientation(mesh_[where.edge].at, mesh_[mesh_.next(where.edge)].at, where.at) == 0;
    const auto isCorner = [&](size_t k) { return mesh_[edgeOf(where.edge, k)].at == where.at; };
    if (where.blocked || (onEdge && domain_.isWall(where.edge)) || isCorner(0) || isCorner(1) ||
        isCorner(2))
        return false;
    insert(where, inspector_.sampleAt(exact));
    return true;
}

void Front::insert(const Triangulation::Location& where, const SurfaceSample& sample) {
    if (mesh_.triangles() > maxFaceTriangles)
        fail(ErrorKind::Limit, "it needs more triangles than the limit of {} for one face",
             maxFaceTriangles);
    samples_.push_back(sample);
    domain_.vertices.push_back({sample.uv});
    const Index vertex = mesh_.insert(where, link_);
    domain_.inside.resize(mesh_.triangles(), 1);
    states_.resize(mesh_.triangles());
    domain_.settle(link_, sample.metric, flipped_);
    const Index first = mesh_.outgoing(vertex);
    Index spoke = first;
    do {
        flipped_.push_back(spoke);
        spoke = mesh_.previous(spoke) ^ 1;
    } while (spoke != first);
    for (const Index h : flipped_)
        states_[mesh_[h].triangle] = states_[mesh_[h ^ 1].triangle] = State::Open;
    do {
        reopen(spoke);
        spoke = mesh_.previous(spoke) ^ 1;
    } while (spoke != first);
    flipped_.clear();
}

} // namespace pqtess
