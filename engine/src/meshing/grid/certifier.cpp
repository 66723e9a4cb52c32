#include "meshing/grid/certifier.hpp"

#include "geometry/chart.hpp"

namespace pqtess {

std::array<double, 2> GridCertifier::hessianCounts(const Net& net, const ErrorBudget& budget) {
    const auto [u, v] = segmentsByHessian(derivativeBounds(net));
    return {u / std::sqrt(budget.distance), v / std::sqrt(budget.distance)};
}

size_t GridCertifier::blocksFor(double segments) {
    constexpr double segmentsPerBlock = 3;
    constexpr double mostBlocks =
        7; // A direction. Twelve would save 1% of the triangles, in 6% more time.
    return static_cast<size_t>(std::clamp(segments / segmentsPerBlock, 1.0, mostBlocks));
}

GridNode GridCertifier::nodeOf(const TangentFrame& frame, double u, double v) const {
    return {u, v, frame.position,
            budget_.angle > 0 ? sampler_.normalAt(frame, u, v) : normalOrZero(frame)};
}

GridNode GridCertifier::nodeAt(Tick u, Tick v) const {
    return nodeOf(sampler_.at(parameterOf(u), parameterOf(v)), parameterOf(u), parameterOf(v));
}

EdgeFit GridCertifier::fit(const GridNode& a, const GridNode& b, const TangentFrame& middle) const {
    EdgeFit edge = fitEdge(a, b, middle, blocks_);
    if (budget_.angle > 0) {
        const Vec3 normal = sampler_.normalAt(middle, (a.u + b.u) / 2, (a.v + b.v) / 2);
        const double turn = angleBetween(a.normal, normal) + angleBetween(normal, b.normal);
        edge.share = budget_.turnShare(
            turn, b.position - a.position, b.normal - a.normal, middle, [&](const Vec2& step) {
                const Vec2 uv = glm::clamp(Vec2(a.u + b.u, a.v + b.v) / 2.0 + step, 0.0, 1.0);
                return normalOrZero(sampler_.at(uv.x, uv.y));
            });
        edge.isSharp = turn > budget_.angle;
    }
    if (budget_.longestEdge < HUGE_VAL)
        edge.share =
            std::max(edge.share, glm::distance(a.position, b.position) / budget_.longestEdge);
    return edge;
}

EdgeFit GridCertifier::fit(const GridNode& a, const GridNode& b) const {
    return fit(a, b, sampler_.at((a.u + b.u) / 2, (a.v + b.v) / 2));
}

CertifiedTriangle GridCertifier::triangleOf(const std::array<GridNode, 3>& nodes,
                                            const EdgeFit& base, const EdgeFit& first,
                                            const EdgeFit& second) const {
    const auto [fromU, toU] = std::minmax({nodes[0].u, nodes[1].u, nodes[2].u});
    const auto [fromV, toV] = std::minmax({nodes[0].v, nodes[1].v, nodes[2].v});
    const DerivativeBounds bounds = boundsAround(
        blocks_, {fromU, toU, fromV, toV}, std::max({base.shiftU, first.shiftU, second.shiftU}),
        std::max({base.shiftV, first.shiftV, second.shiftV}));
    const bool firstIsSteeper = first.spanU + first.spanV < second.spanU + second.spanV;
    return {&base, firstIsSteeper ? &first : &second, firstIsSteeper ? &second : &first,
            boundTriangle(base, first, second, bounds),
            shapes_.passes(nodes[0], nodes[1], nodes[2])};
}

TangentFrame GridCertifier::frameAt(const Sampler::Row& row, size_t halfColumn) const {
    const size_t order = net().m + 1;
    const double* values = &weights_[2 * order * halfColumn];
    return sampler_.at(row, values, values + order);
}

void GridCertifier::fillLine(double v, Line& line) const {
    Sampler::Row row;
    sampler_.rowAt(v, row);
    line.nodes.resize(halfColumns_.size() / 2 + 1);
    line.edges.resize(halfColumns_.size() / 2);
    for (size_t i = 0; i < line.nodes.size(); ++i)
        line.nodes[i] = nodeOf(frameAt(row, 2 * i), halfColumns_[2 * i], v);
    for (size_t i = 0; i < line.edges.size(); ++i)
        line.edges[i] = fit(line.nodes[i], line.nodes[i + 1], frameAt(row, 2 * i + 1));
}

void GridCertifier::startGrid(std::span<const Tick> u, double v) {
    halfColumns_.clear();
    weights_.clear();
    for (size_t k = 0; k + 1 < 2 * u.size(); ++k) {
        halfColumns_.push_back((parameterOf(u[k / 2]) + parameterOf(u[(k + 1) / 2])) / 2);
        sampler_.appendWeights(halfColumns_.back(), weights_);
    }
    uprights_.resize(u.size());
    diagonals_.resize(u.size() - 1);
    centres_.resize(u.size() - 1);
    fillLine(v, above_);
}

void GridCertifier::advanceGrid(double v, bool crossed) {
    std::swap(below_, above_);
    fillLine(v, above_);
    Sampler::Row row;
    sampler_.rowAt((below_.nodes[0].v + v) / 2, row);
    for (size_t i = 0; i < uprights_.size(); ++i)
        uprights_[i] = fit(below_.nodes[i], above_.nodes[i], frameAt(row, 2 * i));
    for (size_t i = 0; i < diagonals_.size(); ++i) {
        centres_[i] = frameAt(row, 2 * i + 1);
        diagonals_[i] =
            fit(below_.nodes[crossed ? i + 1 : i], above_.nodes[crossed ? i : i + 1], centres_[i]);
    }
}

CertifiedCell GridCertifier::cellAt(size_t column, size_t row, bool crossed) const {
    const EdgeFit& bottom = below_.edges[column];
    const EdgeFit& top = above_.edges[column];
    const EdgeFit& atBottom = uprights_[crossed ? column : column + 1];
    const EdgeFit& atTop = uprights_[crossed ? column + 1 : column];
    const EdgeFit& diagonal = diagonals_[column];
    const GridNode& from = below_.nodes[column];
    const GridNode& to = above_.nodes[column + 1];
    const DerivativeBounds bounds = boundsAround(
        blocks_, {from.u, to.u, from.v, to.v},
        std::max({bottom.shiftU, top.shiftU, atBottom.shiftU, atTop.shiftU, diagonal.shiftU}),
        std::max({bottom.shiftV, top.shiftV, atBottom.shiftV, atTop.shiftV, diagonal.shiftV}));
    return {
        column,
        row,
        centres_[column],
        {{{&bottom, &atBottom, &diagonal, boundTriangle(bottom, atBottom, diagonal, bounds),
           shapes_.passes(from, below_.nodes[column + 1], crossed ? above_.nodes[column] : to)},
          {&top, &atTop, &diagonal, boundTriangle(top, atTop, diagonal, bounds),
           shapes_.passes(above_.nodes[column], to, crossed ? below_.nodes[column + 1] : from)}}}};
}

} // namespace pqtess
