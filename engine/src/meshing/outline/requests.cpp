#include "meshing/outline/requests.hpp"

#include "geometry/bernstein.hpp"

namespace pqtess {
namespace {

EdgeTick placeBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point) {
    const auto [low, high] = std::minmax(segment.start, segment.end);
    return placeOf(task.complex.edges[segment.edge].path.nearest(point, pathParameterOf(low),
                                                                 pathParameterOf(high)));
}

} // namespace

double strayOf(const FaceTask& task, const Outline& outline, const OutlineSegment& segment) {
    if (task.chart().affine() || task.isUntrimmed())
        return 0;
    const auto [from, to] = outline.endsOf(segment);
    return distanceToSegment(task.chart().at((from + to) * 0.5).position,
                             outline.vertices[segment.from].point,
                             outline.vertices[segment.to].point);
}

bool requestSplit(const FaceTask& task, const OutlineSegment& segment, EdgeTick place,
                  std::vector<EdgeSplit>& splits) {
    const auto [low, high] = std::minmax(segment.start, segment.end);
    if (!task.maySplit || segment.isDetour || place <= low || place >= high)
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

void requestParting(const FaceTask& task, const Outline& outline,
                    std::span<const OutlineSegment* const> segments, std::uint32_t vertex,
                    std::vector<EdgeSplit>& splits) {
    constexpr double margin = 0.02; // Of a chord: a sample nearer to an end would change little.
    const double noise = outline.gap / 2 + task.budget.resolution;
    const auto pointOf = [&](std::uint32_t k) { return outline.vertices[k].point; };
    // In space or in the parameters: either way, halves of it would follow the edge better.
    const auto isCurved = [&](const OutlineSegment* segment) {
        return segment->sag > noise || strayOf(task, outline, *segment) > noise + outline.gap;
    };
    std::vector<Vec3> points(vertex == gpu::none ? 0 : 1,
                             pointOf(vertex == gpu::none ? 0 : vertex));
    for (const OutlineSegment* segment : segments)
        points.insert(points.end(), {pointOf(segment->from), pointOf(segment->to)});

    const size_t before = splits.size();
    for (const OutlineSegment* segment : segments) {
        const Vec3 from = pointOf(segment->from), to = pointOf(segment->to);
        for (const Vec3& point : isCurved(segment) ? points : std::vector<Vec3>())
            if (const double share =
                    glm::dot(point - from, to - from) / glm::dot(to - from, to - from);
                share > margin && share < 1 - margin &&
                distanceToSegment(point, from, to) < 2 * segment->sag + noise)
                requestSplitBeside(task, *segment, point, splits);
    }
    if (splits.size() > before)
        return;
    // No samples can part two edges that run along each other.
    const auto edgeAt = [&](const OutlineSegment* segment, EdgeTick place) {
        return task.complex.edges[segment->edge].path.at(pathParameterOf(place));
    };
    const auto follows = [&](const OutlineSegment* one, const OutlineSegment* other) {
        const Vec3 middle = edgeAt(one, (one->start + one->end) / 2);
        return glm::distance(middle, edgeAt(other, placeBeside(task, *other, middle))) <=
               task.budget.resolution;
    };
    if (segments.size() > 1 &&
        (follows(segments[0], segments[1]) || follows(segments[1], segments[0])))
        return;
    for (const OutlineSegment* segment : segments)
        if (isCurved(segment))
            requestSplitInMiddle(task, *segment, splits);
    if (splits.size() > before || segments.size() < 2)
        return;

    // The edges themselves cross. With samples there, the detour is too short to see.
    const Vec3 &a = points[0], &b = points[1], &c = points[2], &d = points[3];
    if (std::min({distanceToSegment(a, c, d), distanceToSegment(b, c, d),
                  distanceToSegment(c, a, b), distanceToSegment(d, a, b)}) > leastSpacing * noise) {
        const Vec3 across = glm::cross(d - c, glm::cross(b - a, d - c));
        const Vec3 crossing =
            a + (b - a) * glm::dot(c - a, across) / (glm::dot(b - a, across) + 1e-300);
        for (const OutlineSegment* segment : segments)
            requestSplitBeside(task, *segment, crossing, splits);
    }
}

} // namespace pqtess
