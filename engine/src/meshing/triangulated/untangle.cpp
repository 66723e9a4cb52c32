// Chords of two edges cross where the edges are nearer to each other than to their chords, as where
// a fillet runs out. Samples abreast of each other cure that. If the edges themselves cross, by no
// more than the file's gaps, a vertex b is taken out of a-b-c instead. The triangle abc stays in
// the mesh as an ear, so that the face still meets its neighbour at b.
//
// On a sheared surface, segments that are nearly straight in space can be far from straight in the
// parameters. So these are cut too, and no ear may leave such a segment behind.

#include "meshing/triangulated/untangle.hpp"

#include "geometry/bernstein.hpp"
#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {
namespace {

using Index = std::uint32_t;

double widthOf(const Vec3& a, const Vec3& b, const Vec3& c) {
    return std::min(
        {distanceToSegment(b, a, c), distanceToSegment(a, b, c), distanceToSegment(c, a, b)});
}

class Untangler {
public:
    Untangler(const FaceTask& task, Outline& outline)
        : task_(task), outline_(outline), noise_(outline.gap / 2 + task.budget.resolution),
          highestEar_(task.widestGap / 8 + 2 * outline.gap), arriving_(outline.vertices.size()),
          leaving_(outline.vertices.size()), touched_(outline.segments.size()) {
        for (Index k = 0; k < outline.segments.size(); ++k) {
            leaving_[outline.segments[k].from].push_back(k);
            arriving_[outline.segments[k].to].push_back(k);
        }
    }

    void requestSplits(const Conflict& conflict, std::vector<EdgeSplit>& splits) const {
        const size_t before = splits.size();
        for (const Index k : conflict.segments)
            for (const Index vertex : verticesOf(conflict))
                if (isCurved(k) && liesAlong(outline_.segments[k], pointOf(vertex)))
                    requestSplitBeside(task_, outline_.segments[k], pointOf(vertex), splits);
        if (splits.size() > before)
            return;
        for (const Index k : conflict.segments)
            if (isCurved(k))
                requestSplitInMiddle(task_, outline_.segments[k], splits);
    }

    /// Returns false if no ear is low enough.
    bool takeEar(const Conflict& conflict, std::vector<std::array<Index, 3>>& ears) {
        const auto [first, second] = conflict.segments;
        if (first != gpu::none && (touched_[first] || (second != gpu::none && touched_[second])))
            return true;
        if (first != gpu::none && goesNowhere(first)) {
            drop(first);
            return true;
        }
        std::tuple<double, Index, Index> best{highestEar_, gpu::none, gpu::none};
        for (const Index vertex : verticesOf(conflict)) {
            for (const Index in : arriving_[vertex]) {
                for (const Index out : leaving_[vertex]) {
                    if (touched_[in] || touched_[out])
                        return true;
                    best = std::min(
                        best, {heightOf(in, out, conflict.vertices[1] != gpu::none), in, out});
                }
            }
        }
        const auto [height, in, out] = best;
        if (in == gpu::none)
            return false;
        OutlineSegment &kept = outline_.segments[in], &dropped = outline_.segments[out];
        ears.push_back({kept.from, kept.to, dropped.to});
        kept.to = dropped.to;
        kept.turns += dropped.turns;
        kept.slack = height + task_.budget.resolution;
        drop(out);
        touched_[in] = true;
        outline_.overlap = std::max(outline_.overlap, height);
        return true;
    }

    /// A face may be thinner all along than its edges can be placed on its surface. Then it is all
    /// ears, taken like a zip fastener. Returns false, and does nothing, if any would be too high.
    bool zipUp(std::vector<std::array<Index, 3>>& ears) {
        std::vector<Index> loop;
        for (Index k = 0; loop.size() < outline_.segments.size();
             k = leaving_[outline_.segments[k].to][0]) {
            const OutlineSegment& segment = outline_.segments[k];
            if (leaving_[segment.to].size() != 1 || (k == 0 && !loop.empty()))
                return false;
            loop.push_back(segment.from);
        }
        std::vector<std::array<Index, 3>> taken;
        double highest = 0;
        while (loop.size() > 2 && highest <= highestEar_) {
            const auto earAt = [&](size_t k) {
                return std::array{loop[(k + loop.size() - 1) % loop.size()], loop[k],
                                  loop[(k + 1) % loop.size()]};
            };
            std::pair<double, size_t> sharpest{HUGE_VAL, 0};
            for (size_t k = 0; k < loop.size(); ++k) {
                const auto [a, b, c] = earAt(k);
                const double way =
                    glm::distance(pointOf(a), pointOf(b)) + glm::distance(pointOf(b), pointOf(c));
                sharpest = std::min(sharpest, {glm::distance(pointOf(a), pointOf(c)) / way, k});
            }
            const auto [a, b, c] = taken.emplace_back(earAt(sharpest.second));
            highest = std::max(highest, widthOf(pointOf(a), pointOf(b), pointOf(c)));
            loop.erase(loop.begin() + static_cast<std::ptrdiff_t>(sharpest.second));
        }
        if (highest > highestEar_)
            return false;
        ears.insert(ears.end(), taken.begin(), taken.end());
        outline_.segments.clear();
        outline_.overlap = std::max(outline_.overlap, highest);
        return true;
    }

    [[noreturn]] void refuse(const Conflict& conflict) const {
        const std::vector<Index> vertices = verticesOf(conflict);
        Vec3 place = pointOf(vertices[0]);
        if (conflict.segments[1] != gpu::none) {
            // Where the lines of the two segments come nearest.
            const Vec3 along = pointOf(vertices[1]) - place,
                       other = pointOf(vertices[3]) - pointOf(vertices[2]);
            const Vec3 across = glm::cross(other, glm::cross(along, other));
            place += along * std::clamp(glm::dot(pointOf(vertices[2]) - place, across) /
                                            (glm::dot(along, across) + 1e-300),
                                        0.0, 1.0);
        }
        fail(ErrorKind::Check, "a loop crosses itself or another near {}", placeText(place));
    }

private:
    const Vec3& pointOf(Index vertex) const { return outline_.vertices[vertex].point; }

    /// In space or in the parameters: either way, halves of it would follow the edge better.
    bool isCurved(Index k) const {
        return k != gpu::none &&
               (outline_.segments[k].sag > noise_ ||
                strayOf(task_, outline_, outline_.segments[k]) > noise_ + outline_.gap);
    }

    std::vector<Index> verticesOf(const Conflict& conflict) const {
        std::vector<Index> vertices;
        for (const Index k : conflict.segments) {
            if (k != gpu::none) {
                vertices.push_back(outline_.segments[k].from);
                vertices.push_back(outline_.segments[k].to);
            }
        }
        std::ranges::copy_if(conflict.vertices, std::back_inserter(vertices),
                             [](Index k) { return k != gpu::none; });
        return vertices;
    }

    bool liesAlong(const OutlineSegment& segment, const Vec3& point) const {
        constexpr double margin = 0.02;
        const Vec3 chord = pointOf(segment.to) - pointOf(segment.from);
        const double share =
            glm::dot(point - pointOf(segment.from), chord) / glm::dot(chord, chord);
        return share > margin && share < 1 - margin &&
               distanceToSegment(point, pointOf(segment.from), pointOf(segment.to)) <
                   2 * segment.sag + noise_;
    }

    /// A spike counts by its width, not its length: its ear covers what is taken out.
    /// A pole must stay in the outline, unless another vertex is there too.
    double heightOf(Index in, Index out, bool hasTwin) const {
        const OutlineSegment &first = outline_.segments[in], &second = outline_.segments[out];
        const auto poleOf = [&](Index vertex) { return outline_.vertices[vertex].pole; };
        const Vec3 &a = pointOf(first.from), &b = pointOf(first.to), &c = pointOf(second.to);
        const int pole = poleOf(first.to);
        if (in == out ||
            (pole >= 0 && !hasTwin && poleOf(first.from) != pole && poleOf(second.to) != pole))
            return HUGE_VAL;
        OutlineSegment shortcut = first;
        shortcut.to = second.to;
        shortcut.turns += second.turns;
        if (isAstray(task_, outline_, shortcut, highestEar_))
            return HUGE_VAL;
        return std::max(first.slack, second.slack) + widthOf(a, b, c);
    }

    /// A segment that goes nowhere, as the last ear of a loop leaves one, bounds nothing.
    bool goesNowhere(Index k) const {
        const OutlineSegment& segment = outline_.segments[k];
        return segment.from == segment.to &&
               (segment.turns == glm::ivec2(0) || outline_.vertices[segment.from].pole >= 0);
    }

    void drop(Index k) {
        touched_[k] = true;
        outline_.segments[k].edge = gpu::none;
    }

    const FaceTask& task_;
    Outline& outline_;
    double noise_;      ///< Segments that sag less are as good as their edges.
    double highestEar_; ///< It does not depend on the tolerance, so neither does a refusal.
    std::vector<std::vector<Index>> arriving_, leaving_;
    std::vector<bool> touched_;
};

} // namespace

void untangle(const FaceTask& task, std::span<const Conflict> conflicts, Outline& outline,
              std::vector<std::array<Index, 3>>& ears, std::vector<EdgeSplit>& splits) {
    Untangler untangler(task, outline);
    for (const Conflict& conflict : conflicts)
        untangler.requestSplits(conflict, splits);
    if (!splits.empty())
        return;
    const Conflict* stuck = nullptr;
    for (const Conflict& conflict : conflicts)
        stuck = untangler.takeEar(conflict, ears) ? stuck : &conflict;
    const auto isDropped = [](const OutlineSegment& segment) { return segment.edge == gpu::none; };
    if (stuck && std::ranges::none_of(outline.segments, isDropped) && !untangler.zipUp(ears))
        untangler.refuse(*stuck);
    std::erase_if(outline.segments, isDropped);
}

} // namespace pqtess
