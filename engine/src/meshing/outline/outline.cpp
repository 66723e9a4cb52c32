// The feet of a face's samples become polygons. Traces that share a corner share its vertex, a seam
// is left out, and a vertex that is all but on a pole or a crease is moved there. The polygons are
// only as good as their samples, so the face asks for another wherever a segment passes a pole or a
// crease, spans too much of a turn, or strays from its edge.

#include "meshing/outline/outline.hpp"

#include "geometry/bernstein.hpp"
#include "meshing/outline/requests.hpp"
#include "support/invariant.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of the budget: how far a vertex may be moved onto a pole or a crease. It counts as gap.
constexpr double snapShare = 1.0 / 64;

class Outliner {
public:
    Outliner(const FaceTask& task, const Creases& creases, const Feet& feet,
             std::vector<EdgeSplit>& splits)
        : task_(task), chart_(task.chart()), creases_(creases), feet_(feet), splits_(splits),
          precision_(task.budget.resolution / 64),
          fine_(std::min(task.budget.distance, task.fineLength())),
          outline_{{}, {}, feet.onSeam, feet.gap} {
        for (int pole = 0; pole < 4; ++pole)
            if (chart_.axis(pole / 2).poles[static_cast<size_t>(pole % 2)])
                poles_.emplace_back(
                    pole, chart_.at(pole < 2 ? Vec2(pole, 0.5) : Vec2(0.5, pole - 2)).position);
    }

    Outline make() {
        const std::vector<Trace>& traces = feet_.traces;
        outline_.vertices.reserve(feet_.stations.size() / 2);
        outline_.segments.reserve(feet_.stations.size() / 2);
        corners_.reserve(2 * traces.size());
        for (const Trace& trace : traces)
            for (const std::uint32_t corner : task_.complex.edges[trace.use.edge].corners)
                corners_.push_back({corner});
        std::ranges::sort(corners_, {}, &CornerVertex::corner);
        std::vector<std::uint32_t> starts;
        starts.reserve(traces.size());
        for (const Trace& trace : traces)
            starts.push_back(trace.isSeam ? gpu::none : vertexAt(trace, 0));
        for (size_t k = 0; k < traces.size(); ++k)
            if (const Trace& trace = traces[k]; !trace.isSeam)
                addSegments(trace, starts[k], endOf(trace, starts[trace.next]));
        for (const OutlineSegment& segment : outline_.segments)
            if (!chart_.affine() && !splitAtPole(segment) && !splitIfWinding(segment) &&
                !splitIfAstray(segment))
                for (const int along : {0, 1})
                    meetCreases(segment, along);
        outline_.gap = std::max(outline_.gap, snapped_);
        return std::move(outline_);
    }

private:
    /// There is room for one at each end of each trace.
    struct CornerVertex {
        std::uint32_t corner;
        std::uint32_t vertex = gpu::none;
    };

    const Vec2& uvOf(const Trace& trace, size_t k) const {
        return feet_.stations[trace.first + k].uv;
    }
    const Vec3& pointOf(const Trace& trace, size_t k) const {
        return stationOf(task_, trace, k).point;
    }

    /// One vertex serves all uses of a sample, unless the surface passes it twice.
    std::uint32_t vertexAt(const Trace& trace, size_t k) {
        OutlineVertex vertex{
            {chart_.axis(0).inside(uvOf(trace, k).x), chart_.axis(1).inside(uvOf(trace, k).y)},
            pointOf(trace, k),
            trace.use.edge,
            stationOf(task_, trace, k).place};
        for (const auto& [pole, point] : poles_) {
            const double spacing = glm::distance(vertex.point, pointOf(trace, k == 0 ? 1 : k - 1));
            const double distance = glm::distance(point, vertex.point);
            const double reach = std::min(snapShare * fine_ + 2 * outline_.gap, spacing / 4) +
                                 task_.budget.resolution + chart_.slack();
            if (distance <= reach && std::abs(vertex.uv[pole / 2] - pole % 2) < 0.25) {
                vertex.pole = pole;
                vertex.uv[pole / 2] = pole % 2;
                outline_.gap = std::max(outline_.gap, task_.isUntrimmed() ? 0 : distance);
            }
        }
        const auto index = static_cast<std::uint32_t>(outline_.vertices.size());
        if (k == 0 || k + 1 == trace.count) {
            const std::uint32_t corner =
                task_.complex.edges[vertex.edge].corners[vertex.place > 0 ? 1 : 0];
            auto known = std::ranges::lower_bound(corners_, corner, {}, &CornerVertex::corner);
            for (; known->vertex != gpu::none; ++known)
                if (isSamePlace(outline_.vertices[known->vertex], vertex))
                    return known->vertex;
            known->vertex = index;
        }
        outline_.vertices.push_back(vertex);
        return index;
    }

    bool isSamePlace(const OutlineVertex& a, const OutlineVertex& b) const {
        const Vec2 other = chart_.nearestTurn(b.uv, a.uv);
        if (a.pole >= 0 && b.pole >= 0)
            return a.pole == b.pole;
        if (a.pole >= 0 || b.pole >= 0 || largest(other - a.uv) < 1e-6)
            return true;
        const auto isNear = [&](double share) {
            return glm::distance(chart_.at(glm::mix(a.uv, other, share)).position, a.point) <=
                   2 * outline_.gap + fine_ / 4;
        };
        return largest(other - a.uv) < 0.5 && isNear(0.5) && isNear(0.3);
    }

    /// A corner with a wide gap may have several feet, but the loop must close.
    std::uint32_t endOf(const Trace& trace, std::uint32_t nextStart) {
        // One edge alone may instead run round a surface that is not quite closed.
        const bool alone = &feet_.traces[trace.next] == &trace;
        if (nextStart != gpu::none &&
            (!alone || largest(chart_.nearestTurn(uvOf(trace, 0), uvOf(trace, trace.count - 1)) -
                               uvOf(trace, trace.count - 1)) < 0.5))
            return nextStart;
        return vertexAt(trace, trace.count - 1);
    }

    void addSegments(const Trace& trace, std::uint32_t from, std::uint32_t last) {
        for (size_t k = 2; k < trace.count; k += 2) {
            const std::uint32_t to = k + 1 < trace.count ? vertexAt(trace, k) : last;
            const Vec2 first = chart_.nearestTurn(uvOf(trace, k - 1), uvOf(trace, k - 2));
            const Vec2 end = outline_.vertices[from].uv +
                             chart_.nearestTurn(uvOf(trace, k), first) - uvOf(trace, k - 2);
            const Vec2 own = outline_.vertices[to].uv;
            outline_.segments.push_back(
                {from, to, glm::ivec2(glm::round(chart_.nearestTurn(own, end) - own)),
                 trace.use.edge, trace.loop, stationOf(task_, trace, k - 2).place,
                 stationOf(task_, trace, k).place,
                 distanceToSegment(pointOf(trace, k - 1), pointOf(trace, k - 2),
                                   pointOf(trace, k))});
            from = to;
        }
    }

    /// An edge that runs through a pole needs a vertex there.
    bool splitAtPole(const OutlineSegment& segment) {
        const OutlineVertex &a = outline_.vertices[segment.from],
                            &b = outline_.vertices[segment.to];
        const Path& path = task_.complex.edges[segment.edge].path;
        const auto [low, high] = std::minmax(segment.start, segment.end);
        return std::ranges::any_of(poles_, [&](const auto& pole) {
            const double reach = snapShare * fine_ + 2 * outline_.gap;
            return a.pole < 0 && b.pole < 0 && !task_.isUntrimmed() &&
                   distanceToSegment(pole.second, a.point, b.point) <= 2 * segment.sag + reach &&
                   glm::distance(path.at(path.nearest(pole.second, pathParameterOf(low),
                                                      pathParameterOf(high))),
                                 pole.second) <= reach &&
                   requestSplitBeside(task_, segment, pole.second, splits_);
        });
    }

    bool splitIfWinding(const OutlineSegment& segment) {
        const auto [a, b] = outline_.endsOf(segment);
        const Vec2 closed(chart_.axis(0).closed, chart_.axis(1).closed);
        const bool joinsPoles =
            outline_.vertices[segment.from].pole >= 0 && outline_.vertices[segment.to].pole >= 0;
        return (joinsPoles || largest((b - a) * closed) > mostOfTurn) &&
               requestSplitInMiddle(task_, segment, splits_);
    }

    /// Some surfaces are wild outside their face.
    bool splitIfAstray(const OutlineSegment& segment) {
        constexpr double mostShare = 0.3; // Of the chord. Uneven parameters stay below it.
        const double chord = glm::distance(outline_.vertices[segment.from].point,
                                           outline_.vertices[segment.to].point);
        return strayOf(task_, outline_, segment) > 2 * (fine_ + outline_.gap) + mostShare * chord &&
               requestSplitInMiddle(task_, segment, splits_);
    }

    /// Where a segment crosses a crease, by regula falsi on its edge.
    EdgeTick crossingOf(const OutlineSegment& segment, int along, double crease) const {
        constexpr int rounds = 60;
        std::array<Vec2, 2> uvs = outline_.endsOf(segment);
        std::array<double, 2> ts{pathParameterOf(segment.start), pathParameterOf(segment.end)};
        double t = 0;
        for (int round = 0; round < rounds; ++round) {
            // Halving in between copes with an edge that nearly stalls, as at a kink.
            const double share =
                round % 2 == 1 ? 0.5 : (crease - uvs[0][along]) / (uvs[1][along] - uvs[0][along]);
            t = std::lerp(ts[0], ts[1], share);
            const Vec2 uv = chart_
                                .descend(task_.complex.edges[segment.edge].path.at(t),
                                         glm::mix(uvs[0], uvs[1], share), precision_)
                                .uv;
            if (std::abs(uv[along] - crease) < 1e-10)
                break;
            const size_t side = (uv[along] > crease) == (uvs[1][along] > crease) ? 1 : 0;
            uvs[side] = uv;
            ts[side] = t;
        }
        return placeOf(t);
    }

    /// Moves the ends that are near a crease onto it, and has the segment cut if it still crosses.
    void meetCreases(const OutlineSegment& segment, int along) {
        const ChartAxis& axis = chart_.axis(along);
        for (const double crease : creases_[static_cast<size_t>(along)]) {
            for (int turn = axis.closed ? -1 : 0; turn <= (axis.closed ? 1 : 0); ++turn) {
                const std::array ends = outline_.endsOf(segment);
                const Vec2 offsets = Vec2(ends[0][along], ends[1][along]) - (crease + turn);
                const size_t nearer = std::abs(offsets.x) <= std::abs(offsets.y) ? 0 : 1;
                OutlineVertex& vertex = outline_.vertices[nearer == 0 ? segment.from : segment.to];
                const double offset = offsets[static_cast<int>(nearer)];
                const bool crosses = offsets.x * offsets.y < 0;
                if (offset == 0 || vertex.pole >= 0 || (!crosses && std::abs(offset) > 1e-4))
                    continue;
                Vec2 moved = vertex.uv;
                moved[along] = crease + std::round(vertex.uv[along] - offset - crease);
                const double distance = glm::distance(chart_.at(moved).position, vertex.point);
                const bool near = distance <= snapShare * fine_ + outline_.gap;
                if (near || (crosses &&
                             !requestSplit(task_, segment,
                                           crossingOf(segment, along, crease + turn), splits_))) {
                    vertex.uv = moved;
                    snapped_ = std::max(snapped_, distance);
                }
            }
        }
    }

    const FaceTask& task_;
    const Chart& chart_;
    const Creases& creases_;
    const Feet& feet_;
    std::vector<EdgeSplit>& splits_;
    double precision_;
    double fine_;
    double snapped_ = 0;
    std::vector<std::pair<int, Vec3>> poles_;
    std::vector<CornerVertex> corners_; ///< Sorted.
    Outline outline_;
};

} // namespace

std::array<Vec2, 2> Outline::endsOf(const OutlineSegment& segment) const {
    std::array ends{vertices[segment.from].uv, vertices[segment.to].uv + Vec2(segment.turns)};
    for (size_t k = 0; k < 2; ++k)
        if (const int pole = vertices[k == 0 ? segment.from : segment.to].pole; pole >= 0)
            ends[k][1 - pole / 2] = ends[1 - k][1 - pole / 2];
    return ends;
}

void Outline::verify() const {
    std::vector<int> balance(vertices.size());
    for (const OutlineSegment& segment : segments) {
        PQTESS_ASSERT(segment.isDetour || segment.start != segment.end);
        ++balance[segment.from];
        --balance[segment.to];
    }
    // Only a seam, whose two uses may end in different vertices, can leave a loop open.
    PQTESS_ASSERT(onSeam || std::ranges::count(balance, 0) == std::ssize(balance));
}

Outline outlineOf(const FaceTask& task, const Creases& creases, const Feet& feet,
                  std::vector<EdgeSplit>& splits) {
    return Outliner(task, creases, feet, splits).make();
}

} // namespace pqtess
