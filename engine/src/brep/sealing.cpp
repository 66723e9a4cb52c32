#include "brep/sealing.hpp"

#include "brep/corners.hpp"
#include "brep/matching.hpp"
#include "brep/untrimmed.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/chart.hpp"
#include "geometry/conversion.hpp"
#include "support/invariant.hpp"
#include "support/parallel.hpp"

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

/// Whether that curve has these very points. Nearly all do, and this finds out without a copy.
bool followsExactly(const SurfacePatch& patch, unsigned side, bool reversed, const Polygon& curve) {
    const Net& net = patch.net;
    const size_t last = net.degree(directionOf(side)), line = lineOf(net, side);
    if (curve.size() != last + 1 || (side < 2 ? patch.ratioU : patch.ratioV) != 1 ||
        curve.front().w + curve.back().w != 2)
        return false;
    for (size_t k = 0; k <= last; ++k)
        if (curve[reversed ? last - k : k] != (side < 2 ? net.at(k, line) : net.at(line, k)))
            return false;
    return true;
}

struct Agreement {
    Polygon mean;
    double gap = 0;
};

/// The homogeneous mean lies between the curves at every parameter, whatever their weights.
Agreement agree(const Complex& complex, std::span<const Use> sides) {
    Polygon first =
        actualCurve(*complex.faces[sides[0].face].net, sides[0].side, sides[0].isAgainstSide());
    if (std::ranges::all_of(sides.subspan(1), [&](const Use& use) {
            return followsExactly(*complex.faces[use.face].net, use.side, use.isAgainstSide(),
                                  first);
        }))
        return {std::move(first)};
    std::vector<Polygon> curves;
    size_t size = 0;
    for (const Use& use : sides) {
        curves.push_back(actualCurve(*complex.faces[use.face].net, use.side, use.isAgainstSide()));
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
    const auto patchOf = [&](const Use& use) -> const SurfacePatch& {
        return *complex.faces[use.face].net;
    };
    const bool isHeld =
        std::ranges::any_of(sides, [&](const Use& use) { return patchOf(use).isHeld; });
    double total = 0;
    for (size_t side = 0; side < sides.size(); ++side) {
        const SurfacePatch& patch = patchOf(sides[side]);
        const double weight = patch.isHeld == isHeld ? stiffnessOf(patch.net, sides[side].side) : 0;
        const Polygon curve = elevated(std::move(curves[side]), size - 1);
        for (size_t k = 0; k < size; ++k)
            agreement.mean[k] += weight * curve[k];
        total += weight;
    }
    for (Vec4& point : agreement.mean)
        point /= total;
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
double sealPatch(SurfacePatch& patch, const Complex& complex, const std::vector<double>& gaps,
                 SeamMode mode) {
    const double noise = complex.tolerances.noise;
    double largestMove = 0;
    const auto offset = [&](unsigned side, const auto& measure) {
        const SideLink& link = patch.sides[side];
        const Polygon& seam = complex.edges[link.seam].path.spans[0];
        return followsExactly(patch, side, link.reversed, seam)
                   ? 0
                   : measure(actualCurve(patch, side, link.reversed), seam);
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
        Polygon curve = complex.edges[link.seam].path.spans[0];
        if (link.reversed)
            std::reverse(curve.begin(), curve.end());
        if (link.pole) {
            curve = sideOf(patch.net, side);
            for (Vec4& point : curve)
                point = Vec4(complex.corners[complex.edges[link.seam].corners[0]], 1) * point.w;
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

void copyNets(const Model& model, Complex& complex) {
    parallelFor(model.patches.size(), [&](size_t k) {
        if (std::optional<SurfacePatch>& patch = complex.faces[k].net) {
            patch->net = netOf(model.patches[k]);
            normalizeWeights(patch->net);
            patch->ratioU = patch->isHeld ? 1 : model.patches[k].shapeU().ratio();
            patch->ratioV = patch->isHeld ? 1 : model.patches[k].shapeV().ratio();
        }
    });
    for (const Curve& curve : model.curves) {
        Net net = netOf(curve);
        normalizeWeights(net);
        complex.curves.push_back({net.points, curve.shape().ratio(), project(net.points.front()),
                                  project(net.points.back())});
    }
}

/// Gives each seam its mean curve. Returns the gap of each edge.
std::vector<double> averageSeams(Complex& complex) {
    std::vector<double> gaps(complex.edges.size());
    parallelFor(gaps.size(), [&](size_t k) {
        Edge& edge = complex.edges[k];
        if (!edge.isSeam() && !edge.isPole)
            return;
        Agreement agreement =
            edge.isPole ? Agreement{Polygon(2, Vec4(0, 0, 0, 1))} : agree(complex, edge.uses);
        edge.path.spans.push_back(std::move(agreement.mean));
        gaps[k] = agreement.gap;
    });
    SeamReport& report = complex.sealing.report;
    for (size_t k = 0; k < gaps.size(); ++k) {
        report.collapsed += complex.edges[k].isPole ? 1U : 0U;
        if (gaps[k] > complex.tolerances.noise)
            complex.sealing.tears.push_back(complex.edges[k].uses);
    }
    report.torn = complex.sealing.tears.size();
    return gaps;
}

/// Gives each side of a torn seam an edge of its own.
void openTears(Complex& complex) {
    for (const std::vector<Use>& tear : complex.sealing.tears) {
        for (const Use& side : tear) {
            *std::ranges::find(complex.faces[side.face].loops[0], side.side,
                               &Use::side) = {static_cast<std::uint32_t>(complex.edges.size()),
                                              runsBackwards(side.side), side.side, true};
            complex.edges.emplace_back();
        }
    }
    complex.listUses();
    findCorners(complex, contactsOf(complex));
}

/// Ends each seam exactly at its corners, and has its sides take their positions from it.
void linkSeams(Complex& complex) {
    parallelFor(complex.edges.size(), [&](size_t k) {
        Edge& edge = complex.edges[k];
        if (!edge.isSeam() && !edge.isPole)
            return;
        Polygon& curve = edge.path.spans[0];
        curve.front() = Vec4(complex.corners[edge.corners[0]], 1) * curve.front().w;
        curve.back() = Vec4(complex.corners[edge.corners[1]], 1) * curve.back().w;
        for (const Use& use : edge.uses)
            complex.faces[use.face].net->sides[use.side] = {static_cast<std::uint32_t>(k),
                                                            use.isAgainstSide(), edge.isPole};
    });
}

/// Moves the sides of each patch onto their edges, and the edges of open sides along with them.
void moveSides(const Model& model, const std::vector<double>& gaps, SeamMode mode,
               Complex& complex) {
    const double noise = complex.tolerances.noise;
    std::vector<std::array<double, 4>> held(model.patches.size());
    std::vector<double> moves(model.patches.size());
    parallelFor(moves.size(), [&](size_t k) {
        ComplexFace& face = complex.faces[k];
        if (!face.net)
            return;
        for (unsigned side = 0; side < 4; ++side)
            if (!std::ranges::find(face.loops[0], side, &Use::side)->isWholeSide)
                held[k][side] = holdSide(*face.net, model.patches[k], side, noise);
        moves[k] = std::max(std::ranges::max(held[k]), sealPatch(*face.net, complex, gaps, mode));
        face.net->folded =
            moves[k] > noise && !face.net->isHeld && isFolded(*face.net, model.patches[k]);
        for (const Use& use : face.loops[0])
            if (Edge& edge = complex.edges[use.edge]; edge.path.spans.empty())
                edge.path.spans.push_back(actualCurve(*face.net, use.side, false));
    });
    for (const std::array<double, 4>& ofSides : held)
        for (const double move : ofSides)
            complex.sealing.report.torn += move > noise ? 1 : 0;
}

/// Where several sewn edges meet, their corner may lie farther from each than its partner does.
void measureCornerMoves(Complex& complex) {
    for (const Edge& edge : complex.edges) {
        for (const Use& use : edge.uses) {
            if (ComplexFace& face = complex.faces[use.face]; face.sewnGap > 0)
                face.sewnGap =
                    std::max({face.sewnGap,
                              glm::distance(edge.path.front(), complex.corners[edge.corners[0]]),
                              glm::distance(edge.path.back(), complex.corners[edge.corners[1]])});
        }
    }
}

/// Takes poles out of the loops, and pinholes: an edge that was too short to be sewn becomes a
/// closed one once its neighbours are, and dropping it shuts the hole.
void dropPointEdges(Complex& complex) {
    const auto isPoint = [&](const Use& use) {
        const Edge& edge = complex.edges[use.edge];
        return edge.isPole ||
               (edge.uses.size() == 1 && !use.isWholeSide && edge.corners[0] == edge.corners[1] &&
                edge.path.box().diagonal() <= complex.tolerancesOf(edge).sewing);
    };
    size_t dropped = 0;
    for (ComplexFace& face : complex.faces) {
        for (std::vector<Use>& loop : face.loops)
            dropped += loop.size() > 1 ? std::erase_if(loop, isPoint) : 0;
        std::erase_if(face.loops, [](const std::vector<Use>& loop) { return loop.empty(); });
    }
    if (dropped > 0)
        complex.listUses();
}

void closeSeams(Complex& complex, const Model& model, SeamMode mode) {
    copyNets(model, complex);
    const std::vector<double> gaps = averageSeams(complex);
    if (mode == SeamMode::Exact && !complex.sealing.tears.empty())
        openTears(complex);
    placeCorners(complex);
    linkSeams(complex);
    moveSides(model, gaps, mode, complex);
}

/// Between two thin patches neither can take the move. But at p = q they agree, so a patch that
/// folds is held there, and its neighbours take all of the move. Each round holds more, and so this
/// ends.
Complex closeWithoutFolds(Complex joined, const Model& model) {
    while (true) {
        Complex closed = joined;
        closeSeams(closed, model, SeamMode::Seal);
        bool holdsMore = false;
        for (size_t k = 0; k < model.patches.size(); ++k)
            if (closed.faces[k].net && closed.faces[k].net->folded &&
                !std::exchange(joined.faces[k].net->isHeld, true))
                holdsMore = true;
        if (!holdsMore)
            return closed;
    }
}

} // namespace

bool isShaped(const Model& model) {
    return std::ranges::any_of(model.patches,
                               [](const Patch& patch) {
                                   return patch.shapeU().ratio() != 1 ||
                                          patch.shapeV().ratio() != 1;
                               }) ||
           std::ranges::any_of(model.curves,
                               [](const Curve& curve) { return curve.shape().ratio() != 1; });
}

Complex seal(Complex complex, const Model& model, SeamMode mode) {
    if (mode == SeamMode::Seal && isShaped(model))
        complex = closeWithoutFolds(std::move(complex), model);
    else
        closeSeams(complex, model, mode);
    measureCornerMoves(complex);
    dropPointEdges(complex);
    findUntrimmedFaces(complex);
    findFewestSegments(complex);
    if (assertionsAreOn())
        complex.verify();
    return complex;
}

Model sealedModel(const Complex& complex, Model model) {
    for (size_t k = 0; k < model.patches.size(); ++k) {
        Patch& patch = model.patches[k];
        const std::optional<SurfacePatch>& sealed = complex.faces[k].net;
        Net net = sealed ? classicalNet(*sealed, Vec3(0)) : netOf(toClassical(patch));
        Patch made(static_cast<int>(net.m), static_cast<int>(net.n), std::move(net.points), {}, {},
                   patch.name());
        made.setLook(patch.look());
        patch = std::move(made);
    }
    for (size_t k = 0; k < model.curves.size(); ++k) {
        Curve& curve = model.curves[k];
        const SurfaceCurve& moved = complex.curves[k];
        curve = complex.sealing.isSmoothed
                    ? Curve(toClassical(moved.points, moved.ratio), {}, curve.name())
                    : toClassical(curve);
    }
    return model;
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

} // namespace pqtess
