// Two surfaces that meet at a point have one tangent plane there if a tangent of one is a
// combination of two tangents of the other. With the coefficients that it has at p = q, this is a
// linear equation, for rational nets too. It is written at more points of a seam than a polynomial
// of its degree has roots, so it holds in between.

#include "brep/smooth/relations.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/conversion.hpp"
#include "geometry/point_tree.hpp"
#include "geometry/recurrence.hpp"
#include "support/parallel.hpp"

#include <glm/trigonometric.hpp>

#include <map>
#include <numbers>

namespace pqtess {
namespace {

/// With less, the equations leave so little freedom that patches fold.
constexpr size_t addedDegrees = 2;
/// Samples beyond the degree, for seams whose coefficients vary along them.
constexpr size_t extraSamples = 5;

/// A point or a tangent of a net: its value at p = q, and how the control points make it.
struct Probe {
    Vec3 value{0};
    std::vector<Term> terms;
};

/// The point at `uv` if `direction` is zero, and else the derivative along that.
Probe probe(const SmoothedNet& owner, const Vec2& uv, const Vec2& direction = Vec2(0)) {
    const Net& net = owner.net;
    Basis u, v;
    basisAt({net.m, 1, Algorithm::Convex}, uv.x, u);
    basisAt({net.n, 1, Algorithm::Convex}, uv.y, v);
    const auto valueOf = [&](size_t i, size_t j) { return u.value[i] * v.value[j]; };
    const auto slopeOf = [&](size_t i, size_t j) {
        return direction.x * u.slope[i] * v.value[j] + direction.y * u.value[i] * v.slope[j];
    };
    double weight = 0, weightSlope = 0;
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            weight += valueOf(i, j) * net.at(i, j).w;
            weightSlope += slopeOf(i, j) * net.at(i, j).w;
        }
    }
    Probe result;
    result.terms.reserve(2 * (std::max(net.m, net.n) + 1));
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            const double factor = direction == Vec2(0)
                                      ? valueOf(i, j)
                                      : slopeOf(i, j) - valueOf(i, j) * weightSlope / weight;
            if (factor == 0)
                continue;
            result.terms.push_back(
                {owner.first + static_cast<std::uint32_t>(i * (net.n + 1) + j), factor / weight});
            result.value += Vec3(net.at(i, j)) * (factor / weight);
        }
    }
    return result;
}

Relation relate(std::initializer_list<std::pair<const Probe*, double>> sum, bool ofTangents) {
    std::vector<Term> terms;
    for (const auto& [part, scale] : sum)
        for (const Term& term : part->terms)
            terms.push_back({term.unknown, scale * term.factor});
    std::ranges::sort(terms, {}, &Term::unknown);
    Relation row{{}, ofTangents};
    for (const Term& term : terms) {
        if (!row.terms.empty() && row.terms.back().unknown == term.unknown)
            row.terms.back().factor += term.factor;
        else
            row.terms.push_back(term);
    }
    double squares = 1e-20; // A probe related to itself leaves nothing.
    for (const Term& term : row.terms)
        squares += term.factor * term.factor;
    for (Term& term : row.terms)
        term.factor /= std::sqrt(squares);
    row.terms.shrink_to_fit();
    return row;
}

/// A tangent as the nearest combination of two others.
struct PlaneFit {
    Vec2 shares;
    bool isSmooth;
};

/// Nothing where the two span no plane, or the tangent vanishes.
std::optional<PlaneFit> fitInPlane(const Vec3& tangent, const Vec3& a, const Vec3& b) {
    const Vec3 normal = normalOrZero({{}, a, b});
    if (normal == Vec3(0) || glm::length(tangent) < 1e-9 * glm::length(b))
        return std::nullopt;
    const double area = glm::dot(glm::cross(a, b), normal);
    const Vec2 shares =
        Vec2(glm::dot(glm::cross(tangent, b), normal), glm::dot(glm::cross(a, tangent), normal)) /
        area;
    return PlaneFit{shares, angleBetween(tangent, shares.x * a + shares.y * b) <
                                glm::radians(smoothJoinDegrees)};
}

/// Chebyshev's nodes in (0,1), between which an error cannot grow much.
double nodeOf(size_t k, size_t count) {
    return 0.5 - 0.5 * std::cos(std::numbers::pi * (static_cast<double>(k) + 0.5) /
                                static_cast<double>(count));
}

/// A patch at a place on one of its sides.
struct SideProbes {
    Probe point, along, inward;

    SideProbes(const SmoothedNet& net, unsigned side, double t) {
        const auto turned = [&](double a, double b) { return side < 2 ? Vec2(a, b) : Vec2(b, a); };
        const Vec2 uv = turned(t, side % 2);
        point = probe(net, uv);
        along = probe(net, uv, turned(1, 0));
        inward = probe(net, uv, turned(0, side % 2 == 0 ? 1 : -1));
    }
};

/// What one seam, pole or joint adds.
struct Join {
    std::vector<Relation> rows;
    bool isSmooth = false;
};

/// The two corners of a side, in its own direction, as Relations::stars numbers them.
std::array<std::uint32_t, 2> cornersOfSide(std::uint32_t patch, unsigned side) {
    const std::uint32_t first = 4 * patch + (side < 2 ? side : 2 * (side % 2));
    return {first, first + (side < 2 ? 2 : 1)};
}

std::vector<SideProbes> probesAlong(const SmoothedNet& net, const Edge& edge, const Use& use,
                                    size_t count) {
    const bool against = use.isAgainstSide();
    const Path side = use.isWholeSide ? Path{} : Path{{sideOf(net.net, use.side)}};
    std::vector<SideProbes> probes;
    for (size_t k = 0; k < count; ++k) {
        const double t = nodeOf(k, count);
        probes.emplace_back(net, use.side,
                            !use.isWholeSide ? side.nearest(edge.path.at(t * edge.path.end()))
                            : against        ? 1 - t
                                             : t);
    }
    return probes;
}

/// None unless side `b` goes on smoothly from side `a` all along.
std::vector<Relation> tangentRelations(std::span<const SideProbes> a,
                                       std::span<const SideProbes> b) {
    std::vector<Relation> rows;
    for (size_t k = 0; k < a.size(); ++k) {
        const auto fit = fitInPlane(b[k].inward.value, a[k].along.value, a[k].inward.value);
        if (!fit)
            continue;
        if (!fit->isSmooth || fit->shares.y >= 0)
            return {};
        rows.push_back(relate(
            {{&b[k].inward, 1}, {&a[k].along, -fit->shares.x}, {&a[k].inward, -fit->shares.y}},
            true));
    }
    return rows;
}

Join joinSeam(std::span<const SmoothedNet> nets, const Complex& complex, const Edge& edge) {
    std::vector<Use> uses;
    std::ranges::copy_if(edge.uses, std::back_inserter(uses),
                         [&](const Use& use) { return complex.faces[use.face].source.isPatch; });
    Join join;
    if (edge.uses.size() < 2)
        return join;
    size_t count = 0;
    for (const Use& use : uses)
        count = std::max(count, nets[use.face].net.degree(directionOf(use.side)) + extraSamples);
    std::vector<std::vector<SideProbes>> sides;
    sides.reserve(uses.size());
    for (const Use& use : uses)
        sides.push_back(probesAlong(nets[use.face], edge, use, count));
    if (uses.size() < edge.uses.size()) {
        // A trimmed face has no (p,q), so the patches beside it stay as they are along it.
        for (const std::vector<SideProbes>& side : sides)
            for (const SideProbes& at : side)
                join.rows.insert(join.rows.end(), {relate({{&at.point, 1}}, false),
                                                   relate({{&at.inward, 1}}, true)});
        return join;
    }
    for (size_t b = 1; b < sides.size(); ++b) {
        for (size_t k = 0; k < count; ++k)
            join.rows.push_back(relate({{&sides[b][k].point, 1}, {&sides[0][k].point, -1}}, false));
        for (size_t a = 0; a < b; ++a) {
            std::vector<Relation> rows = tangentRelations(sides[a], sides[b]);
            join.isSmooth = join.isSmooth || !rows.empty();
            std::ranges::move(rows, std::back_inserter(join.rows));
        }
    }
    return join;
}

/// The sides stay one point. If their tangents lie in a plane, as they do not at the tip of a cone,
/// they stay in one.
Join joinPole(std::span<const SmoothedNet> nets, std::span<const Use> sides) {
    std::vector<SideProbes> probes;
    for (const Use& side : sides) {
        const size_t count = nets[side.face].net.degree(directionOf(side.side)) + extraSamples;
        for (size_t k = 0; k < count; ++k)
            probes.emplace_back(nets[side.face], side.side, nodeOf(k, count));
    }
    const Probe& first = probes[0].inward;
    const Probe& second = std::ranges::max_element(probes, {}, [&](const SideProbes& at) {
                              return glm::length(glm::cross(first.value, at.inward.value));
                          })->inward;
    Join join{{}, true};
    std::vector<Relation> tangents;
    for (const SideProbes& at : probes) {
        join.rows.push_back(relate({{&at.point, 1}, {&probes[0].point, -1}}, false));
        const auto fit = fitInPlane(at.inward.value, first.value, second.value);
        join.isSmooth = join.isSmooth && fit && fit->isSmooth;
        if (join.isSmooth && &at.inward != &first && &at.inward != &second)
            tangents.push_back(relate(
                {{&at.inward, 1}, {&first, -fit->shares.x}, {&second, -fit->shares.y}}, true));
    }
    if (join.isSmooth)
        std::ranges::move(tangents, std::back_inserter(join.rows));
    return join;
}

class RelationFinder {
public:
    RelationFinder(const Model& plain, const Complex& complex)
        : complex_(complex), patches_(static_cast<std::uint32_t>(plain.patches.size())) {
        for (const Patch& patch : plain.patches)
            addNet(netOf(patch));
        for (const Curve& curve : plain.curves)
            addNet(netOf(curve));
    }

    Relations find() {
        // A patch by itself is the paper's surface, even if it meets itself.
        if (complex_.faces.size() > 1) {
            relateSeams();
            relatePoles();
            findStars();
        }
        relateCurves();
        for (const Relation& row : found_.rows)
            for (const Term& term : row.terms)
                found_.nets[owners_[term.unknown]].related = true;
        return std::move(found_);
    }

private:
    void addNet(Net net) {
        normalizeWeights(net);
        const bool cramped = std::max(net.m, net.n) + addedDegrees > maxDegree;
        const std::array isStraight{net.m == 1, net.n == 1};
        for (const Direction along : {Direction::U, Direction::V})
            if (net.degree(along) > 0)
                net = elevated(net, along,
                               std::min<size_t>(net.degree(along) + addedDegrees, maxDegree));
        const auto first = static_cast<std::uint32_t>(owners_.size());
        owners_.resize(first + net.points.size(), static_cast<std::uint32_t>(found_.nets.size()));
        found_.nets.push_back({std::move(net), first, false, cramped, isStraight});
    }

    void add(Join join) {
        found_.smoothJoins += join.isSmooth ? 1 : 0;
        std::ranges::move(join.rows, std::back_inserter(found_.rows));
    }

    void relateSeams() {
        std::vector<Join> joins(complex_.edges.size());
        parallelFor(joins.size(), [&](size_t k) {
            joins[k] = joinSeam(found_.nets, complex_, complex_.edges[k]);
        });
        for (Join& join : joins)
            add(std::move(join));
    }

    void relatePoles() {
        std::map<std::uint32_t, std::vector<Use>> poles;
        for (std::uint32_t k = 0; k < patches_; ++k)
            for (std::uint8_t side = 0; side < 4 && complex_.faces[k].net; ++side)
                if (const SideLink& link = complex_.faces[k].net->sides[side]; link.pole)
                    poles[complex_.edges[link.seam].corners[0]].push_back(
                        {link.seam, false, side, true, k});
        for (const auto& [corner, sides] : poles) {
            add(joinPole(found_.nets, sides));
            for (const Use& side : sides)
                std::ranges::copy(cornersOfSide(side.face, side.side),
                                  std::back_inserter(stars_[corner]));
        }
    }

    /// A vertex gets the corners at it, and both corners of each side that is sewn there.
    void findStars() {
        std::map<std::pair<std::uint32_t, unsigned>, std::vector<std::uint32_t>> sewnSides;
        for (const Edge& edge : complex_.edges) {
            for (const Use& use : edge.uses) {
                for (size_t end = 0; end < 2 && use.face < patches_; ++end) {
                    stars_[edge.corners[end]].push_back(
                        cornersOfSide(use.face, use.side)[use.isAgainstSide() ? 1 - end : end]);
                    if (!use.isWholeSide)
                        sewnSides[{use.face, use.side}].push_back(edge.corners[end]);
                }
            }
        }
        for (const auto& [side, vertices] : sewnSides) {
            std::vector<std::uint32_t>& star = found_.stars.emplace_back();
            for (const std::uint32_t vertex : vertices)
                std::ranges::copy(stars_[vertex], std::back_inserter(star));
        }
        for (auto& [vertex, star] : stars_)
            found_.stars.push_back(std::move(star));
    }

    /// The ends of a curve do not move with q, and those of one that is smoothed are held.
    void relateCurves() {
        const auto endOf = [&](std::uint32_t corner, double slope) {
            const bool last = corner % 4 != 0;
            return probe(found_.nets[corner / 4], {last ? 1 : 0, 0}, {last ? -slope : slope, 0});
        };
        std::vector<PointTree::Entry> ends;
        for (std::uint32_t corner = 4 * patches_; corner < 4 * found_.nets.size(); corner += 2)
            ends.push_back({endOf(corner, 0).value, corner});
        const PointTree tree(ends);
        std::vector<bool> held(found_.nets.size());
        for (const PointTree::Entry& end : ends) {
            std::vector<std::uint32_t> star{end.id};
            tree.within(
                {end.point, end.point}, complex_.tolerances.reach,
                [&](const PointTree::Entry& other) {
                    const Probe a = endOf(end.id, 1), b = endOf(other.id, 1);
                    // Each end follows one other, which is enough to chain any number of them.
                    if (other.id <= end.id || star.size() > 1 || ends.size() == 2 ||
                        glm::dot(a.value, b.value) >= 0 ||
                        angleBetween(a.value, -b.value) >= glm::radians(smoothJoinDegrees))
                        return;
                    add({{relate({{&a, glm::length(b.value)}, {&b, glm::length(a.value)}}, true)},
                         true});
                    star.push_back(other.id);
                    held[end.id / 4] = held[other.id / 4] = true;
                });
            found_.stars.push_back(std::move(star));
        }
        for (const PointTree::Entry& end : ends)
            if (const Probe point = endOf(end.id, 0); held[end.id / 4])
                add({{relate({{&point, 1}}, false)}});
    }

    const Complex& complex_;
    std::uint32_t patches_;
    Relations found_;
    std::vector<std::uint32_t> owners_;                         ///< For each unknown, its net.
    std::map<std::uint32_t, std::vector<std::uint32_t>> stars_; ///< By the complex's corners.
};

} // namespace

Relations relationsOf(const Model& plain, const Complex& complex) {
    return RelationFinder(plain, complex).find();
}

} // namespace pqtess
