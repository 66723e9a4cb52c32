#include "geometry/chart_row.hpp"

#include "geometry/recurrence.hpp"

namespace pqtess {
namespace {

/// Appends the basis at a parameter, with slopes by the chart's own, and returns its span.
size_t appendBasis(const ChartAxis& axis, size_t degree, double t, std::vector<Vec2>& bases) {
    t = axis.inside(t);
    const size_t span = axis.spanOf(t);
    Basis basis;
    basisAt({degree, 1, Algorithm::Convex}, (t - axis.breaks[span]) / axis.width(span), basis);
    for (size_t k = 0; k <= degree; ++k)
        bases.emplace_back(basis.value[k], basis.slope[k] / axis.width(span));
    return span;
}

} // namespace

ChartColumns::ChartColumns(const Chart& chart, std::span<const double> us)
    : chart_(chart), order_(chart.nets()[0].m + 1) {
    bases_.reserve(us.size() * order_);
    for (const double u : us)
        spans_.push_back(appendBasis(chart.axis(0), order_ - 1, u, bases_));
}

void ChartRow::moveTo(double v) {
    const Chart& chart = columns_->chart_;
    basis_.clear();
    row_ = appendBasis(chart.axis(1), chart.nets()[0].n, v, basis_);
    span_ = SIZE_MAX;
}

void ChartRow::reduce(size_t span) {
    const Net& net = columns_->chart_.net(span_ = span, row_);
    for (size_t i = 0; i <= net.m; ++i) {
        Vec4 point(0), slope(0);
        for (size_t j = 0; j <= net.n; ++j) {
            point += basis_[j].x * net.at(i, j);
            slope += basis_[j].y * net.at(i, j);
        }
        points_[i] = point;
        slopes_[i] = slope;
    }
}

} // namespace pqtess
