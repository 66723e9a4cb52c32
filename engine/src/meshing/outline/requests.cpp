#include "meshing/outline/requests.hpp"

#include "geometry/bernstein.hpp"

namespace pqtess {
EdgeTick placeBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point) {
    const auto [low, high] = std::minmax(segment.start, segment.end);
    return placeOf(task.complex.edges[segment.edge].path.nearest(point, pathParameterOf(low),
                                                                 pathParameterOf(high)));
}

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

} // namespace pqtess
