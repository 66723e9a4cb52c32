#pragma once

// A chart at fixed columns, row after row. The basis is found once for a column, and a span is
// reduced to a curve once for a row, so that a point costs only that curve's sum.

#include "geometry/chart.hpp"

#include <span>

namespace pqtess {

class ChartColumns {
public:
    ChartColumns(const Chart& chart, std::span<const double> us);

private:
    friend class ChartRow;

    const Chart& chart_;
    size_t order_;
    std::vector<size_t> spans_;
    std::vector<Vec2> bases_; ///< For each column and each basis function, its value and slope.
};

class ChartRow {
public:
    explicit ChartRow(const ChartColumns& columns) : columns_(&columns) {}

    void moveTo(double v);
    /// It is quickest from left to right.
    TangentFrame at(size_t column) {
        if (columns_->spans_[column] != span_)
            reduce(columns_->spans_[column]);
        const Vec2* basis = &columns_->bases_[column * columns_->order_];
        Jet jet{Vec4(0), Vec4(0), Vec4(0)};
        for (size_t k = 0; k < columns_->order_; ++k) {
            jet.value += basis[k].x * points_[k];
            jet.du += basis[k].y * points_[k];
            jet.dv += basis[k].x * slopes_[k];
        }
        return frameOf(jet, columns_->chart_.rational());
    }

private:
    void reduce(size_t span);

    const ChartColumns* columns_;
    size_t row_ = 0, span_ = SIZE_MAX; ///< The spans along v and along u.
    std::vector<Vec2> basis_;
    std::array<Vec4, maxOrder> points_{}, slopes_{};
};

} // namespace pqtess
