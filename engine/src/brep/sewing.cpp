#include "brep/sewing.hpp"

#include "geometry/point_tree.hpp"
#include "support/parallel.hpp"
#include "brep/matching.hpp"

#include <atomic>
#include <numeric>

namespace pqtess {
namespace {

constexpr double toleranceStep = 8; // A partner is preferred to one that is this much farther.

class Sewer {
public:
    explicit Sewer(std::span<const LooseEdge> edges) : edges_(edges) {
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
        tree.within(path.box(), tolerance_, [&](const PointTree::Entry& end) {
            const double gap = gapBetween(stretch, loose_[end.id / 2]);
            if (gap < 0)
                return;
            touched_ = true;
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
        touched_ = false;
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
        for (const double share : {0.11, 0.31, 0.5, 0.69, 0.89}) {
            const Vec3 point = pathOf(a).at(shareOf(a, share));
            const double t = pathOf(b).nearest(point, b.piece.from, b.piece.to);
            const bool inOrder = against ? t <= last : t >= last;
            stray = std::max(stray, inOrder ? glm::distance(pathOf(b).at(t), point) : HUGE_VAL);
            last = t;
        }
        return stray;
    }

    void pairUp(std::vector<Stretch>& fragments) {
        if (!touched_)
            return;
        struct Match {
            double stray;
            std::uint32_t first, second;
            bool against;
        };
        const PointTree tree = treeOfEnds(fragments);
        std::vector<std::vector<Match>> found(fragments.size());
        parallelFor(fragments.size(), [&](size_t k) {
            const Stretch& a = fragments[k];
            tree.within({a.ends[0], a.ends[0]}, tolerance_, [&](const PointTree::Entry& end) {
                const Stretch& b = fragments[end.id / 2];
                const bool against = end.id % 2 == 1;
                const double gap = gapBetween(a, b);
                if (&b < &a || glm::distance(a.ends[0], end.point) > gap ||
                    glm::distance(a.ends[1], b.ends[against ? 0 : 1]) > gap)
                    return;
                if (const double stray = std::max(strayOf(a, b, against), strayOf(b, a, against));
                    stray <= gap)
                    found[k].push_back({stray, static_cast<std::uint32_t>(k), end.id / 2, against});
            });
        });
        std::vector<Match> matches;
        for (const std::vector<Match>& some : found)
            matches.insert(matches.end(), some.begin(), some.end());
        std::ranges::stable_sort(matches, {}, &Match::stray);
        for (const Match& match : matches) {
            SewnPiece& a = fragments[match.first].piece;
            SewnPiece& b = fragments[match.second].piece;
            if (a.partner || b.partner)
                continue;
            a.against = b.against = match.against;
            b.partner = static_cast<std::uint32_t>(sewn_.size());
            a.partner = *b.partner + 1;
            sewn_.insert(sewn_.end(), {a, b});
        }
    }

    std::span<const LooseEdge> edges_;
    std::vector<Stretch> loose_;
    std::vector<SewnPiece> sewn_;
    double tolerance_ = 0;
    std::atomic<bool> touched_ = false; ///< Whether any end lay near another edge.
};

} // namespace

std::vector<SewnPiece> sew(std::span<const LooseEdge> edges, double resolution) {
    double widest = 0;
    for (const LooseEdge& edge : edges)
        widest = std::max(widest, edge.widestGap);
    // Most models have nothing to sew, which one try at the widest gap shows.
    Sewer trial(edges);
    trial.sewAt(widest);
    std::vector<SewnPiece> pieces = trial.pieces();
    if (std::ranges::none_of(pieces,
                             [](const SewnPiece& piece) { return piece.partner.has_value(); }))
        return pieces;
    Sewer sewer(edges);
    for (double tolerance = std::max(resolution, 1e-9 * widest); tolerance < widest;
         tolerance *= toleranceStep)
        sewer.sewAt(tolerance);
    sewer.sewAt(widest);
    return sewer.pieces();
}

} // namespace pqtess
