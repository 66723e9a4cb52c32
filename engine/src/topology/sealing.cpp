#include "topology/sealing.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/chart.hpp"
#include "geometry/conversion.hpp"
#include "support/parallel.hpp"
#include "topology/corners.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The classical curve that a side really follows, in the direction of its seam.
Polygon actualCurve(const SurfacePatch& patch, unsigned side, bool reversed) {
    Polygon curve = toClassical(sideOf(patch.net, side), side < 2 ? patch.ratioU : patch.ratioV);
    if (reversed)
        std::reverse(curve.begin(), curve.end());
    const double scale = (curve.front().w + curve.back().w) / 2;
    for (size_t k = 0; scale != 1 && k < curve.size(); ++k)
        curve[k] /= scale;
    return curve;
}

struct Agreement {
    Polygon mean;
    double gap = 0;
};

/// The homogeneous mean lies between the curves at every parameter, whatever their weights.
Agreement agree(const Surface& surface, std::span<const PatchSide> edges) {
    std::vector<Polygon> curves;
    size_t size = 0;
    for (const PatchSide& edge : edges) {
        curves.push_back(actualCurve(surface.patches[edge.patch], edge.side, edge.reversed));
        size = std::max(size, curves.back().size());
    }
    Agreement agreement;
    for (const Polygon& curve : curves)
        agreement.gap = std::max(agreement.gap, sampledGap(curves[0], curve));
    if (std::all_of(curves.begin(), curves.end(),
                    [&](const Polygon& c) { return c == curves[0]; })) {
        agreement.mean = std::move(curves[0]);
        return agreement;
    }
    agreement.mean.assign(size, Vec4(0));
    for (Polygon& curve : curves) {
        curve = elevated(std::move(curve), size - 1);
        for (size_t k = 0; k < size; ++k)
            agreement.mean[k] += curve[k];
    }
    for (Vec4& point : agreement.mean)
        point /= static_cast<double>(curves.size());
    return agreement;
}

bool proportionalWeights(const Polygon& a, const Polygon& b) {
    const double scale = a[0].w / b[0].w;
    return std::equal(a.begin(), a.end(), b.begin(), [&](const Vec4& x, const Vec4& y) {
        return std::abs(x.w - scale * y.w) <= 1e-12 * std::abs(a[0].w);
    });
}

/// Makes `curve` a side of a classical net. The weights inside keep their proportions, so the move
/// fades from the side inwards.
void moveSide(Net& net, unsigned side, Polygon curve) {
    const Direction along = directionOf(side);
    const size_t degree = std::max(net.degree(along), curve.size() - 1);
    const Polygon old = sideOf(net, side);
    const Polygon raised = elevated(curve, degree);
    if (!proportionalWeights(elevated(old, degree), raised) &&
        old.size() + curve.size() - 2 <= maxDegree) {
        Net product{along == Direction::U ? net.m + curve.size() - 1 : net.m,
                    along == Direction::V ? net.n + curve.size() - 1 : net.n,
                    {}};
        product.points.resize((product.m + 1) * (product.n + 1));
        for (size_t line = 0; line <= net.degree(other(along)); ++line)
            product.setLine(along, line, timesWeights(net.line(along, line), curve));
        product.setLine(along, lineOf(product, side), timesWeights(curve, old));
        net = std::move(product);
        return;
    }
    if (degree > net.degree(along))
        net = elevated(net, along, degree);
    curve = raised;
    const double scale = (old.front().w + old.back().w) / (curve.front().w + curve.back().w);
    for (Vec4& point : curve)
        point *= scale;
    net.setLine(along, lineOf(net, side), curve);
}

double gapBound(const Polygon& a, const Polygon& b) {
    if (a == b)
        return 0;
    if (hasWeights(a) || hasWeights(b)) {
        Net x = netOf(timesWeights(a, b));
        Net y = netOf(timesWeights(b, a));
        normalizeWeights(x);
        normalizeWeights(y);
        return distanceBound(x, y);
    }
    const size_t degree = std::max(a.size(), b.size()) - 1;
    return distanceBound(netOf(elevated(a, degree)), netOf(elevated(b, degree)));
}

void makeClassical(SurfacePatch& patch) {
    patch.net = toClassical(std::move(patch.net), patch.ratioU, patch.ratioV);
    patch.ratioU = patch.ratioV = 1;
}

/// Returns the move. Edges that share only a part of their length have no mean of their own degree,
/// but at p = q they agree.
double holdSide(SurfacePatch& patch, const Patch& original, unsigned side, double noise) {
    Net net = netOf(original);
    normalizeWeights(net);
    const Polygon curve = sideOf(net, side);
    const double move = sampledGap(actualCurve(patch, side, false), curve);
    if (move == 0 || (move <= noise && (side < 2 ? patch.ratioU : patch.ratioV) == 1))
        return 0;
    makeClassical(patch);
    moveSide(patch.net, side, curve);
    normalizeWeights(patch.net);
    return move;
}

/// Moves the sides that are off their seams by more than noise. Returns the largest move.
double sealPatch(SurfacePatch& patch, const Surface& surface, const std::vector<double>& gaps,
                 double noise, SeamMode mode) {
    double largestMove = 0;
    const auto offset = [&](unsigned side, const auto& measure) {
        const SideLink& link = patch.sides[side];
        return measure(actualCurve(patch, side, link.reversed), surface.seams[link.seam].points);
    };
    for (unsigned side = 0; side < 4 && mode != SeamMode::Exact; ++side) {
        const SideLink& link = patch.sides[side];
        if (link.seam == gpu::none)
            continue;
        const double move = offset(side, sampledGap);
        if (move <= noise && gaps[link.seam] <= noise)
            continue;
        largestMove = std::max(largestMove, move);
        makeClassical(patch);
        Polygon curve = surface.seams[link.seam].points;
        if (link.reversed)
            std::reverse(curve.begin(), curve.end());
        if (link.pole) {
            curve = sideOf(patch.net, side);
            for (Vec4& point : curve)
                point = Vec4(surface.seams[link.seam].start, 1) * point.w;
        }
        moveSide(patch.net, side, std::move(curve));
        normalizeWeights(patch.net);
    }
    for (unsigned side = 0; side < 4; ++side)
        if (patch.sides[side].seam != gpu::none)
            patch.slack = std::max(patch.slack, offset(side, gapBound));
    patch.rational = hasWeights(patch.net.points);
    return largestMove;
}

void copyNets(const Model& model, const Topology& topology, Surface& surface) {
    surface.patches.resize(model.patches.size());
    parallelFor(model.patches.size(), [&](size_t k) {
        SurfacePatch& patch = surface.patches[k];
        patch.net = netOf(model.patches[k]);
        normalizeWeights(patch.net);
        patch.ratioU = model.patches[k].shapeU().ratio();
        patch.ratioV = model.patches[k].shapeV().ratio();
        patch.degenerate = topology.degenerate[k];
    });
    for (const Curve& curve : model.curves) {
        Net net = netOf(curve);
        normalizeWeights(net);
        surface.curves.push_back({net.points, curve.shape().ratio(), project(net.points.front()),
                                  project(net.points.back())});
    }
}

void count(std::span<const PatchSide> edges, double gap, double noise, SeamReport& report) {
    ++(edges.size() == 1 ? report.collapsed : report.shared);
    if (edges.size() > 2)
        ++report.nonManifold;
    if (edges.size() == 2 && senseOf(edges[0]) == senseOf(edges[1]))
        ++report.inconsistent;
    if (gap > noise) {
        ++report.torn;
        report.largestGap = std::max(report.largestGap, gap);
    }
}

} // namespace

Surface seal(const Model& model, const Topology& topology, SeamMode mode,
             std::span<const PatchSide> held) {
    Surface surface;
    copyNets(model, topology, surface);
    surface.seams.resize(topology.groups());
    std::vector<double> gaps(topology.groups());
    parallelFor(topology.groups(), [&](size_t seam) {
        const auto edges = topology.group(seam);
        const bool pole = edges.size() == 1;
        Agreement agreement =
            pole ? Agreement{Polygon(2, Vec4(0, 0, 0, 1))} : agree(surface, edges);
        gaps[seam] = agreement.gap;
        if (mode == SeamMode::Exact && agreement.gap > topology.noise)
            return;
        surface.seams[seam].points = std::move(agreement.mean);
        for (const PatchSide& edge : edges)
            surface.patches[edge.patch].sides[edge.side] = {static_cast<std::uint32_t>(seam),
                                                            edge.reversed, pole};
    });
    joinCorners(surface, topology);

    std::vector<double> moves(surface.patches.size());
    for (const auto& [patch, side, reversed] : held) {
        const double move =
            holdSide(surface.patches[patch], model.patches[patch], side, topology.noise);
        moves[patch] = std::max(moves[patch], move);
        surface.report.torn += move > topology.noise ? 1 : 0;
        surface.report.largestGap = std::max(surface.report.largestGap, move);
    }
    parallelFor(moves.size(), [&](size_t k) {
        SurfacePatch& patch = surface.patches[k];
        moves[k] = std::max(moves[k], sealPatch(patch, surface, gaps, topology.noise, mode));
        patch.folded = moves[k] > topology.noise && isFolded(patch, model.patches[k]);
    });
    surface.report.open = topology.openSides.size();
    for (size_t seam = 0; seam < gaps.size(); ++seam)
        count(topology.group(seam), gaps[seam], topology.noise, surface.report);
    for (const double move : moves)
        surface.report.largestMove = std::max(surface.report.largestMove, move);
    return surface;
}

bool isFolded(const SurfacePatch& patch, const Patch& original) {
    constexpr int steps = 6;
    Net net = toClassical(netOf(original), original.shapeU().ratio(), original.shapeV().ratio());
    const Chart before(std::move(net), {});
    const Chart after(classicalNet(patch, Vec3(0)), {});
    for (int i = 0; i < steps; ++i) {
        for (int j = 0; j < steps; ++j) {
            const Vec2 uv = (Vec2(i, j) + 0.5) / double{steps};
            if (glm::dot(normalOrZero(before.at(uv)), normalOrZero(after.at(uv))) < 0)
                return true;
        }
    }
    return false;
}

Net classicalNet(const SurfacePatch& patch, const Vec3& origin) {
    Net net = patch.net;
    for (Vec4& point : net.points)
        point = relativeTo(point, origin);
    return toClassical(std::move(net), patch.ratioU, patch.ratioV);
}

Net classicalNet(const SurfaceCurve& curve) {
    Polygon points = curve.points;
    for (Vec4& point : points)
        point = relativeTo(point, curve.start);
    return netOf(toClassical(std::move(points), curve.ratio));
}

std::uint32_t fewestSegments(const Surface& surface, std::span<const PatchSide> seam) {
    std::uint32_t fewest = 1;
    for (const PatchSide& edge : seam)
        fewest = std::max(fewest, surface.patches[edge.patch].fewestSegments[edge.side / 2]);
    return fewest;
}

double radiusOf(const Net& net) {
    double farthest = 0;
    double longest = 0;
    bool convex = true;
    for (const Vec4& point : net.points) {
        const double length = glm::length(Vec3(point));
        convex = convex && point.w > 0;
        longest = std::max(longest, length);
        farthest = convex ? std::max(farthest, length / point.w) : 0;
    }
    // A tiny weight throws its point far out, though it hardly pulls the surface.
    constexpr double suspectRatio = 4;
    if (convex && farthest <= suspectRatio * longest)
        return farthest;
    return std::min(convex ? farthest : HUGE_VAL, longest / lowestWeight(net));
}

Vec3 middleOf(const Net& net) {
    return (project(net.at(0, 0)) + project(net.at(net.m, 0)) + project(net.at(0, net.n)) +
            project(net.at(net.m, net.n))) /
           4.0;
}

} // namespace pqtess
