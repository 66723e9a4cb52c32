// Chords of two edges cross where the edges are nearer to each other than to their chords, as where
// a fillet runs out. Samples abreast of each other cure that, or else shorter chords. On a sheared
// surface, segments that are nearly straight in space can be far from straight in the parameters,
// so those count as curved too. Once both are as good as their edges, it is the edges that cross.
// Samples can then only keep the detour small.

#include "meshing/outline/parting.hpp"

#include "geometry/bernstein.hpp"
#include "meshing/outline/requests.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of a chord: a sample that is nearer to an end would change little.
constexpr double endMargin = 0.02;

class Parting {
public:
    Parting(const FaceTask& task, const Outline& outline, std::vector<EdgeSplit>& splits)
        : task_(task), outline_(outline), splits_(splits),
          noise_(outline.gap / 2 + task.budget.resolution) {}

    void addSegment(const OutlineSegment& segment) {
        segments_.push_back(&segment);
        addVertex(segment.from);
        addVertex(segment.to);
    }
    void addVertex(std::uint32_t vertex) { points_.push_back(outline_.vertices[vertex].point); }

    void request() {
        if (runTogether())
            return;
        const size_t before = splits_.size();
        for (const OutlineSegment* segment : segments_)
            if (isCurved(*segment))
                requestAbreast(*segment, 2 * segment->sag + noise_);
        if (splits_.size() > before)
            return;
        for (const OutlineSegment* segment : segments_)
            if (isCurved(*segment))
                requestSplitInMiddle(task_, *segment, splits_);
        if (splits_.size() == before && segments_.size() == 2)
            shortenDetour();
    }

private:
    bool isCurved(const OutlineSegment& segment) const {
        return segment.sag > noise_ || strayOf(task_, outline_, segment) > noise_ + outline_.gap;
    }

    /// Of each of the points that is so near.
    void requestAbreast(const OutlineSegment& segment, double reach) {
        const Vec3 &from = outline_.vertices[segment.from].point,
                   &to = outline_.vertices[segment.to].point;
        for (const Vec3& point : points_)
            if (const double share =
                    glm::dot(point - from, to - from) / glm::dot(to - from, to - from);
                share > endMargin && share < 1 - endMargin &&
                distanceToSegment(point, from, to) < reach)
                requestSplitBeside(task_, segment, point, splits_);
    }

    /// No samples can part an edge from a vertex that is on it, or from an edge that runs along it.
    bool runTogether() const {
        const auto edgeAt = [&](size_t k, EdgeTick place) {
            return task_.complex.edges[segments_[k]->edge].path.at(pathParameterOf(place));
        };
        const auto isOn = [&](size_t k, const Vec3& point) {
            return glm::distance(point, edgeAt(k, placeBeside(task_, *segments_[k], point))) <=
                   task_.budget.resolution;
        };
        const auto middleOf = [&](size_t k) {
            return edgeAt(k, (segments_[k]->start + segments_[k]->end) / 2);
        };
        return segments_.size() == 2 ? isOn(0, middleOf(1)) || isOn(1, middleOf(0))
                                     : points_.size() > 2 && isOn(0, points_[2]);
    }

    void shortenDetour() {
        const Vec3 &a = points_[0], &b = points_[1], &c = points_[2], &d = points_[3];
        const double width = std::min({distanceToSegment(a, c, d), distanceToSegment(b, c, d),
                                       distanceToSegment(c, a, b), distanceToSegment(d, a, b)});
        const double unseen =
            std::min(task_.budget.distance, task_.widestSliver()) + 2 * outline_.gap;
        const Vec3 across = glm::cross(d - c, glm::cross(b - a, d - c));
        const Vec3 crossing =
            a + (b - a) * glm::dot(c - a, across) / (glm::dot(b - a, across) + 1e-300);
        const bool isFirstLonger = glm::distance(a, b) > glm::distance(c, d);
        if (width > unseen)
            for (const OutlineSegment* segment : segments_)
                requestSplitBeside(task_, *segment, crossing, splits_);
        else if (endMargin * std::max(glm::distance(a, b), glm::distance(c, d)) >
                 std::min(glm::distance(a, b), glm::distance(c, d)))
            requestAbreast(*segments_[isFirstLonger ? 0 : 1], unseen);
    }

    const FaceTask& task_;
    const Outline& outline_;
    std::vector<EdgeSplit>& splits_;
    double noise_; ///< Segments that sag less are as good as their edges.
    std::vector<const OutlineSegment*> segments_;
    std::vector<Vec3> points_; ///< Their ends, and then the vertex.
};

} // namespace

void requestParting(const FaceTask& task, const Outline& outline, std::uint32_t segment,
                    std::uint32_t other, std::uint32_t vertex, std::vector<EdgeSplit>& splits) {
    Parting parting(task, outline, splits);
    parting.addSegment(outline.segments[segment]);
    if (other != gpu::none)
        parting.addSegment(outline.segments[other]);
    if (vertex != gpu::none)
        parting.addVertex(vertex);
    parting.request();
}

} // namespace pqtess
