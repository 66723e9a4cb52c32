#include "brep/sewing.hpp"

#include "brep/matching.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/point_tree.hpp"
#include "support/parallel.hpp"

#include <numeric>

namespace pqtess {
namespace {

constexpr double toleranceStep = 8; // A partner is preferred to one that is this much farther.

/// Whether a segment passes within `margin` of a box along every axis, by clipping it to slabs.
bool passesNear(const Vec3& from, const Vec3& to, const Bounds& box, double margin) {
    double enter = 0, leave = 1;
    for (int axis = 0; axis < 3; ++axis) {
        const double step = to[axis] - from[axis], low = box.min[axis] - margin - from[axis],
                     high = box.max[axis] + margin - from[axis];
        if (step == 0 && (low > 0 || high < 0))
            return false;
        enter = step == 0 ? enter : std::max(enter, (step > 0 ? low : high) / step);
        leave = step == 0 ? leave : std::min(leave, (step > 0 ? high : low) / step);
    }
    return enter <= leave;
}

class Sewer {
public:
    Sewer(std::span<const LooseEdge> edges, double resolution, const SewingVeto& veto)
        : edges_(edges), resolution_(resolution), veto_(veto) {
        for (std::uint32_t k = 0; k < edges.size(); ++k)
            loose_.push_back(stretchOf({k, 0, edges[k].path.end()}));
    }

    void sewAt(double tolerance) {
        tolerance_ = tolerance;
        std::vector<Stretch> fragments = cutAtEnds();
        pairUp(fragments);
        loose_.clear();
        for (const Stretch& fragment : fragments) {
            if (fragment.piece.partner)
                continue;
            // A cut that found no partner on either side is undone.
            const SewnPiece* last = loose_.empty() ? nullptr : &loose_.back().piece;
            if (last && last->edge == fragment.piece.edge && last->to == fragment.piece.from)
                loose_.back() = stretchOf({last->edge, last->from, fragment.piece.to});
            else
                loose_.push_back(fragment);
        }
    }

    std::vector<SewnPiece> pieces() {
        for (const Stretch& stretch : loose_)
            sewn_.push_back(stretch.piece);
        std::vector<std::uint32_t> order(sewn_.size()), rank(sewn_.size());
        std::iota(order.begin(), order.end(), 0U);
        std::ranges::sort(order, {},
                          [&](std::uint32_t k) { return std::pair(sewn_[k].edge, sewn_[k].from); });
        for (std::uint32_t k = 0; k < order.size(); ++k)
            rank[order[k]] = k;
        std::vector<SewnPiece> sorted;
        for (const std::uint32_t k : order)
            if (SewnPiece& piece = sorted.emplace_back(sewn_[k]); piece.partner)
                piece.partner = rank[*piece.partner];
        return sorted;
    }

private:
    struct Stretch {
        SewnPiece piece;
        std::array<Vec3, 2> ends;
        double widestGap;
    };

    const Path& pathOf(const Stretch& stretch) const { return edges_[stretch.piece.edge].path; }
    double shareOf(const Stretch& stretch, double share) const {
        return std::lerp(stretch.piece.from, stretch.piece.to, share);
    }

    Stretch stretchOf(const SewnPiece& piece) const {
        const Path& path = edges_[piece.edge].path;
        const Vec3 start = path.at(piece.from), middle = path.at((piece.from + piece.to) / 2),
                   end = path.at(piece.to);
        const double length = glm::distance(start, middle) + glm::distance(middle, end);
        return {piece, {start, end}, std::min(edges_[piece.edge].widestGap, featureShare * length)};
    }

    /// The gap that may be closed between two stretches; negative if they may not be joined.
    double gapBetween(const Stretch& a, const Stretch& b) const {
        const LooseEdge& first = edges_[a.piece.edge];
        const LooseEdge& second = edges_[b.piece.edge];
        const bool allowed = &a != &b && first.group == second.group &&
                             (first.owner != second.owner || first.ownerIsClosed);
        return allowed ? std::min({tolerance_, a.widestGap, b.widestGap}) : -1;
    }

    static PointTree treeOfEnds(const std::vector<Stretch>& stretches) {
        std::vector<PointTree::Entry> ends;
        for (std::uint32_t k = 0; k < 2 * stretches.size(); ++k)
            ends.push_back({stretches[k / 2].ends[k % 2], k});
        return PointTree(std::move(ends));
    }

    std::vector<double> cutsOf(const Stretch& stretch, const PointTree& tree) {
        const Path& path = pathOf(stretch);
        std::vector<double> cuts;
        std::vector<Vec3> places(stretch.ends.begin(), stretch.ends.end());
        // A long slanted edge has a box full of other edges' ends, and the hub of a fan has many at
        // one point. So the search follows its chord, and leaves out what is at its own ends.
        const double reach = std::min(tolerance_, stretch.widestGap);
        const Bounds around = path.box();
        double bulge = 0;
        for (const Polygon& span : path.spans)
            for (const Vec4& point : span)
                bulge = point.w > 0 ? std::max(bulge, distanceToSegment(project(point),
                                                                        path.front(), path.back()))
                                    : HUGE_VAL;
        const auto meets = [&](const Bounds& box) {
            const auto isAtEnd = [&](const Vec3& end) {
                return glm::length(glm::max(box.max - end, end - box.min)) <= reach;
            };
            return glm::all(glm::lessThanEqual(glm::max(box.min, around.min - reach),
                                               glm::min(box.max, around.max + reach))) &&
                   passesNear(path.front(), path.back(), box, bulge + reach) &&
                   std::ranges::none_of(stretch.ends, isAtEnd);
        };
        tree.where(meets, [&](const PointTree::Entry& end) {
            const double gap = gapBetween(stretch, loose_[end.id / 2]);
            if (gap < 0)
                return;

            const auto isTaken = [&](const Vec3& point) {
                return std::ranges::any_of(
                    places, [&](const Vec3& p) { return glm::distance(p, point) <= gap; });
            };
            if (isTaken(end.point))
                return;
            const double t = path.nearest(end.point, stretch.piece.from, stretch.piece.to);
            if (const Vec3 foot = path.at(t);
                glm::distance(foot, end.point) <= gap && !isTaken(foot)) {
                cuts.push_back(t);
                places.push_back(foot);
            }
        });
        std::ranges::sort(cuts);
        return cuts;
    }

    std::vector<Stretch> cutAtEnds() {
        const PointTree tree = treeOfEnds(loose_);
        std::vector<std::vector<double>> cuts(loose_.size());

        parallelFor(loose_.size(), [&](size_t k) { cuts[k] = cutsOf(loose_[k], tree); });
        std::vector<Stretch> fragments;
        for (size_t k = 0; k < loose_.size(); ++k) {
            SewnPiece rest = loose_[k].piece;
            for (const double cut : cuts[k])
                fragments.push_back(stretchOf({rest.edge, std::exchange(rest.from, cut), cut}));
            fragments.push_back(cuts[k].empty() ? loose_[k] : stretchOf(rest));
        }
        return fragments;
    }

    /// The largest distance from samples of `a` to `b`; infinite if they come in the wrong order.
    double strayOf(const Stretch& a, const Stretch& b, bool against) const {
        double stray = 0;
        double last = against ? HUGE_VAL : -HUGE_VAL;
        // A few for each span, so that no bulge of a long spline goes unseen.
        const int samples = std::clamp(static_cast<int>(3 * (a.piece.to - a.piece.from)), 5, 48);
        for (int k = 0; k < samples; ++k) {
            const Vec3 point = pathOf(a).at(shareOf(a, (k + 0.5) / samples));
            const double t = pathOf(b).nearest(point, b.piece.from, b.piece.to);
            const bool inOrder = against ? t <= last : t >= last;
            stray = std::max(stray, inOrder ? glm::distance(pathOf(b).at(t), point) : HUGE_VAL);
            last = t;
        }
        return stray;
    }

    void pairUp(std::vector<Stretch>& fragments) {

        struct Match {
            double stray;
            std::uint32_t first, second;
            bool against;
            double atEnds;
        };
        // Partners have the same point midway between their ends, whichever way they run.
        std::vector<PointTree::Entry> middles;
        for (std::uint32_t k = 0; k < fragments.size(); ++k)
            middles.push_back({(fragments[k].ends[0] + fragments[k].ends[1]) * 0.5, k});
        const PointTree tree(middles);
        std::vector<std::vector<Match>> found(fragments.size());
        parallelFor(fragments.size(), [&](size_t k) {
            const Stretch& a = fragments[k];
            const Bounds middle{middles[k].point, middles[k].point};
            tree.within(
                middle, std::min(tolerance_, a.widestGap), [&](const PointTree::Entry& other) {
                    const Stretch& b = fragments[other.id];
                    const double gap = gapBetween(a, b);
                    for (const bool against : {false, true}) {
                        const double atEnds =
                            std::max(glm::distance(a.ends[0], b.ends[against ? 1 : 0]),
                                     glm::distance(a.ends[1], b.ends[against ? 0 : 1]));
                        if (other.id < k || atEnds > gap)
                            continue;
                        const double stray =
                            std::max({strayOf(a, b, against), strayOf(b, a, against), atEnds});
                        if (stray <= gap && !(veto_ && veto_(a.piece, b.piece, stray)))
                            found[k].push_back(
                                {stray, static_cast<std::uint32_t>(k), other.id, against, atEnds});
                    }
                });
        });
        std::vector<Match> matches;
        for (const std::vector<Match>& some : found)
            matches.insert(matches.end(), some.begin(), some.end());
        // Where bodies touch, four edges coincide. Rounding must not decide between them: files
        // list a body's faces together, so in that order each body finds its own.
        std::ranges::sort(matches, {}, [&](const Match& match) {
            return std::tuple(std::max(match.stray, resolution_), match.first, match.second,
                              match.against);
        });
        for (const Match& match : matches) {
            SewnPiece& a = fragments[match.first].piece;
            SewnPiece& b = fragments[match.second].piece;
            if (a.partner || b.partner)
                continue;
            a.against = b.against = match.against;
            a.gap = b.gap = match.stray;
            a.gapAtEnds = b.gapAtEnds = match.atEnds;
            b.partner = static_cast<std::uint32_t>(sewn_.size());
            a.partner = *b.partner + 1;
            sewn_.insert(sewn_.end(), {a, b});
        }
    }

    std::span<const LooseEdge> edges_;
    double resolution_;
    const SewingVeto& veto_;
    std::vector<Stretch> loose_;
    std::vector<SewnPiece> sewn_;
    double tolerance_ = 0;
};

} // namespace

std::vector<SewnPiece> sew(std::span<const LooseEdge> edges, double resolution,
                           const SewingVeto& veto) {
    double widest = 0;
    for (const LooseEdge& edge : edges)
        widest = std::max(widest, edge.widestGap);
    Sewer sewer(edges, resolution, veto);
    for (double tolerance = std::max(resolution, 1e-9 * widest); tolerance < widest;
         tolerance *= toleranceStep)
        sewer.sewAt(tolerance);
    sewer.sewAt(widest);
    return sewer.pieces();
}

} // namespace pqtess
