// Each sample of an edge, and the middle of each chord, is inverted with the one before as its
// guess. The middles tell which way round a closed surface a chord goes. Since a closed chart
// wraps around, an edge that its face uses twice in one place is only a seam, and is left out.

#include "meshing/triangulated/outline.hpp"

#include "geometry/bernstein.hpp"
#include "meshing/edge_sampling.hpp"
#include "support/fail.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// Of the budget: how far a vertex may be moved onto a pole or a crease. It counts as gap.
constexpr double snapShare = 1.0 / 64;

/// The samples of a use with the middles between them, in the direction of the loop.
struct Trace {
    std::uint32_t edge;
    std::vector<EdgeTick> places;
    std::vector<Vec3> points;
    std::vector<Vec2> uvs{}; ///< Continuous, so not always on the first turn.
    bool isSeam = false;
    size_t next = 0; ///< The trace that follows it in its loop.
};

double largest(const Vec2& v) {
    return std::max(std::abs(v.x), std::abs(v.y));
}

/// One that is small beside both the surface and the model, whatever the tolerance.
double fineLengthOf(const FaceTask& task) {
    return std::min(1e-3 * task.chart().box().diagonal(), task.widestGap / 8);
}

class Tracer {
public:
    Tracer(const FaceTask& task, const Creases& creases, std::vector<EdgeSplit>& splits)
        : task_(task), chart_(task.chart()), creases_(creases), splits_(splits),
          precision_(task.budget.resolution / 64),
          fine_(std::min(task.budget.distance, fineLengthOf(task))) {
        for (int pole = 0; pole < 4; ++pole)
            if (chart_.axis(pole / 2).poles[static_cast<size_t>(pole % 2)])
                poles_.emplace_back(
                    pole, chart_.at(pole < 2 ? Vec2(pole, 0.5) : Vec2(0.5, pole - 2)).position);
    }

    Outline trace() {
        size_t uses = 0, segments = 0;
        for (const std::vector<Use>& loop : task_.face.loops) {
            uses += loop.size();
            for (const Use& use : loop)
                segments += task_.samples[use.edge].places.size() - 1;
        }
        traces_.reserve(uses);
        outline_.vertices.reserve(segments);
        outline_.segments.reserve(segments);
        for (const std::vector<Use>& loop : task_.face.loops)
            traceLoop(loop);
        std::vector<std::uint32_t> starts;
        starts.reserve(traces_.size());
        for (const Trace& trace : traces_)
            starts.push_back(trace.isSeam ? gpu::none : vertexAt(trace, 0));
        for (size_t k = 0; k < traces_.size(); ++k)
            if (const Trace& trace = traces_[k]; !trace.isSeam)
                addSegments(trace, starts[k], endOf(trace, starts[trace.next]));
        for (const OutlineSegment& segment : outline_.segments)
            if (!splitAtPole(segment) && !splitIfWinding(segment) && !splitIfAstray(segment))
                for (const int along : {0, 1})
                    meetCreases(segment, along);
        outline_.gap = std::max(outline_.gap, snapped_);
        return std::move(outline_);
    }

private:
    bool isUsedTwice(const Use& use) const {
        const std::vector<Use>& uses = task_.complex.edges[use.edge].uses;
        return uses.size() == 2 && uses[0].face == uses[1].face;
    }

    /// A seam of a surface that is not quite closed has two feet, and takes the one that follows.
    void traceLoop(const std::vector<Use>& loop) {
        const auto start = static_cast<size_t>(
            std::ranges::find_if(loop, [&](const Use& use) { return !isUsedTwice(use); }) -
            loop.begin());
        std::optional<Vec2> guess;
        for (size_t k = 0; k < loop.size(); ++k) {
            const Use& use = loop[(start + k) % loop.size()];
            Trace trace = samplesOf(use);
            if (use.side == Use::noSide)
                invert(trace, guess);
            else
                followSide(use, trace);
            guess = trace.uvs.back();
            if (isUsedTwice(use))
                markIfSeam(trace);
            trace.next = k + 1 < loop.size() ? traces_.size() + 1 : traces_.size() - k;
            traces_.push_back(std::move(trace));
        }
    }

    Trace samplesOf(const Use& use) const {
        const EdgeSamples& samples = task_.samples[use.edge];
        const size_t count = 2 * samples.places.size() - 1;
        Trace trace{use.edge, std::vector(count, samples.places[0]),
                    std::vector(count, samples.points[0])};
        for (size_t k = 1; k < samples.places.size(); ++k) {
            const EdgeTick middle = (samples.places[k - 1] + samples.places[k]) / 2;
            trace.places[2 * k - 1] = middle;
            trace.points[2 * k - 1] =
                task_.complex.edges[use.edge].path.at(pathParameterOf(middle));
            trace.places[2 * k] = samples.places[k];
            trace.points[2 * k] = samples.points[k];
        }
        if (use.reversed) {
            std::ranges::reverse(trace.places);
            std::ranges::reverse(trace.points);
        }
        trace.uvs.resize(trace.points.size());
        return trace;
    }

    void noteGap(double distance, const Vec3& point) {
        if (!(distance <= task_.widestGap))
            fail(ErrorKind::Check, "a loop leaves its surface: at {} it is {:.3g} away",
                 placeText(point), distance);
        outline_.gap = std::max(outline_.gap, distance);
    }

    /// It starts inside the edge, since an end may be a pole, and searches hardest there.
    void invert(Trace& trace, const std::optional<Vec2>& guess) {
        const auto find = [&](size_t k, const std::optional<Vec2>& start, double good) {
            const Foot foot = chart_.invert(trace.points[k], start, precision_, good);
            noteGap(foot.distance, trace.points[k]);
            searchedGap_ = std::max(searchedGap_, foot.distance > good ? foot.distance : 0);
            trace.uvs[k] = foot.uv;
        };
        find(1, guess, std::max(fine_ / 64, 1.5 * searchedGap_));
        find(0, trace.uvs[1], std::max(fine_ / 4, 2 * searchedGap_));
        for (size_t k = 2; k < trace.uvs.size(); ++k) {
            // Going on as before gives the better guess, except where a pole has made u jump.
            const Vec2 step = trace.uvs[k - 1] - trace.uvs[k - 2];
            find(k, trace.uvs[k - 1] + (largest(step) < 0.1 ? step : Vec2(0)),
                 std::max(fine_ / 4, 2 * searchedGap_));
        }
    }

    void followSide(const Use& use, Trace& trace) {
        const int along = use.side < 2 ? 0 : 1;

        const Path side = use.isWholeSide ? Path{} : chart_.isoPath(along, use.side % 2);
        for (size_t k = 0; k < trace.uvs.size(); ++k) {
            double t = pathParameterOf(trace.places[k]);
            if (use.isWholeSide) {
                t = use.isAgainstSide() ? 1 - t : t;
            } else {
                t = side.nearest(trace.points[k]);
                noteGap(glm::distance(side.at(t), trace.points[k]), trace.points[k]);
            }
            trace.uvs[k][along] = t;
            trace.uvs[k][1 - along] = use.side % 2;
        }
    }

    void markIfSeam(Trace& trace) {
        const auto first = std::ranges::find(traces_, trace.edge, &Trace::edge);
        if (first == traces_.end())
            return;
        const Vec2 middle = trace.uvs[trace.uvs.size() / 2],
                   other = first->uvs[trace.uvs.size() / 2];
        trace.isSeam = first->isSeam = largest(chart_.nearestTurn(other, middle) - middle) < 1e-3;
        if (trace.isSeam)
            outline_.onSeam = middle;
    }

    /// One vertex serves all uses of a sample, unless the surface passes it twice.
    std::uint32_t vertexAt(const Trace& trace, size_t k) {
        OutlineVertex vertex{
            {chart_.axis(0).inside(trace.uvs[k].x), chart_.axis(1).inside(trace.uvs[k].y)},
            trace.points[k],
            trace.edge,
            trace.places[k]};
        const double spacing = glm::distance(vertex.point, trace.points[k == 0 ? 1 : k - 1]);
        for (const auto& [pole, point] : poles_) {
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
        if (k == 0 || k + 1 == trace.uvs.size()) {
            const SampleKey key = keyOf(task_.complex, vertex.edge, vertex.place);
            for (auto [known, end] = corners_.equal_range(key); known != end; ++known)
                if (isSamePlace(outline_.vertices[known->second], vertex))
                    return known->second;
            corners_.emplace(key, index);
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
        const bool alone = &traces_[trace.next] == &trace;
        if (nextStart != gpu::none &&
            (!alone || largest(chart_.nearestTurn(trace.uvs.front(), trace.uvs.back()) -
                               trace.uvs.back()) < 0.5))
            return nextStart;
        return vertexAt(trace, trace.uvs.size() - 1);
    }

    void addSegments(const Trace& trace, std::uint32_t from, std::uint32_t last) {
        for (size_t k = 2; k < trace.uvs.size(); k += 2) {
            const std::uint32_t to = k + 1 < trace.uvs.size() ? vertexAt(trace, k) : last;
            const Vec2 first = chart_.nearestTurn(trace.uvs[k - 1], trace.uvs[k - 2]);
            const Vec2 end = outline_.vertices[from].uv + chart_.nearestTurn(trace.uvs[k], first) -
                             trace.uvs[k - 2];
            const Vec2 own = outline_.vertices[to].uv;
            outline_.segments.push_back(
                {from, to, glm::ivec2(glm::round(chart_.nearestTurn(own, end) - own)), trace.edge,
                 trace.places[k - 2], trace.places[k],
                 distanceToSegment(trace.points[k - 1], trace.points[k - 2], trace.points[k])});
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

    bool splitIfAstray(const OutlineSegment& segment) {
        return isAstray(task_, outline_, segment, fine_) &&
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
    std::vector<EdgeSplit>& splits_;
    double precision_;
    double fine_;
    double snapped_ = 0;
    /// The widest that a full search has confirmed. Trusting all gaps would let a foot that is
    /// stuck at a fold excuse ever farther ones.
    double searchedGap_ = 0;
    std::vector<std::pair<int, Vec3>> poles_;
    std::vector<Trace> traces_;
    std::multimap<SampleKey, std::uint32_t> corners_;
    Outline outline_;
};

EdgeTick placeBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point) {
    const auto [low, high] = std::minmax(segment.start, segment.end);
    return placeOf(task.complex.edges[segment.edge].path.nearest(point, pathParameterOf(low),
                                                                 pathParameterOf(high)));
}

} // namespace

std::array<Vec2, 2> Outline::endsOf(const OutlineSegment& segment) const {
    std::array ends{vertices[segment.from].uv, vertices[segment.to].uv + Vec2(segment.turns)};
    for (size_t k = 0; k < 2; ++k)
        if (const int pole = vertices[k == 0 ? segment.from : segment.to].pole; pole >= 0)
            ends[k][1 - pole / 2] = ends[1 - k][1 - pole / 2];
    return ends;
}

Outline traceOutline(const FaceTask& task, const Creases& creases, std::vector<EdgeSplit>& splits) {
    return Tracer(task, creases, splits).trace();
}

double strayOf(const FaceTask& task, const Outline& outline, const OutlineSegment& segment) {
    if (task.chart().affine() || task.isUntrimmed())
        return 0;
    const auto [from, to] = outline.endsOf(segment);
    return distanceToSegment(task.chart().at((from + to) * 0.5).position,
                             outline.vertices[segment.from].point,
                             outline.vertices[segment.to].point);
}

bool isAstray(const FaceTask& task, const Outline& outline, const OutlineSegment& segment,
              double slack) {
    constexpr double mostShare = 0.3; // Of the chord. Uneven parameters stay below it.
    const double chord =
        glm::distance(outline.vertices[segment.from].point, outline.vertices[segment.to].point);
    return strayOf(task, outline, segment) >
           2 * (std::min(slack, fineLengthOf(task)) + outline.gap) + mostShare * chord;
}

bool requestSplit(const FaceTask& task, const OutlineSegment& segment, EdgeTick place,
                  std::vector<EdgeSplit>& splits) {
    const auto [low, high] = std::minmax(segment.start, segment.end);
    if (!task.maySplit || segment.slack > 0 || place <= low || place >= high)
        return false;
    const Path& path = task.complex.edges[segment.edge].path;
    const Vec3 point = path.at(pathParameterOf(place));
    for (const EdgeTick end : {low, high})
        if (glm::distance(path.at(pathParameterOf(end)), point) <
            leastSpacing * task.budget.resolution)
            return false;
    splits.push_back({segment.edge, place});
    return true;
}

bool requestSplitInMiddle(const FaceTask& task, const OutlineSegment& segment,
                          std::vector<EdgeSplit>& splits) {
    return requestSplit(task, segment, (segment.start + segment.end) / 2, splits);
}

bool requestSplitBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point,
                        std::vector<EdgeSplit>& splits) {
    return requestSplit(task, segment, placeBeside(task, segment, point), splits);
}

bool requestSplitIfHugged(const FaceTask& task, const Outline& outline,
                          const OutlineSegment& segment, const Vec3& point,
                          std::vector<EdgeSplit>& splits) {
    const EdgeTick place = placeBeside(task, segment, point);
    const Vec3 foot = task.complex.edges[segment.edge].path.at(pathParameterOf(place));
    const double sag = distanceToSegment(foot, outline.vertices[segment.from].point,
                                         outline.vertices[segment.to].point);
    return glm::distance(foot, point) < sag && requestSplit(task, segment, place, splits);
}

std::string placeText(const Vec3& point) {
    return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z);
}

} // namespace pqtess
