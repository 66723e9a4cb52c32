// The certificate for a row of cells at once. The formulas are those of certificate.hpp; here their
// operands lie in one array for each number, so that the compiler turns each loop over the columns
// into SIMD. Derivatives are bounded over the neighbouring cells too, so that they need not be
// looked up for each shift. That can only make a cell doubtful, and the certifier then judges it
// alone.
//
// Highway compiles this file once for each instruction set, by including it again.

#include "meshing/grid/screen.hpp"

#include "certify/certificate.hpp"
#include "support/dispatch.hpp"

#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "meshing/grid/screen.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pqtess::screen::HWY_NAMESPACE {

/// Loops run in whole vectors of this many, over columns that repeat the last.
constexpr size_t wholeVector = 4;
/// Of the budget and of each test of shape: more than SIMD can round differently.
constexpr double margin = 1 - 1e-9;

using Numbers = std::array<double, mostScreenedColumns + 2 * wholeVector>;

struct Vectors {
    Numbers x, y, z;

    Vec3 at(size_t i) const { return {x[i], y[i], z[i]}; }
    void set(size_t i, const Vec3& value) {
        x[i] = value.x;
        y[i] = value.y;
        z[i] = value.z;
    }
};

struct Frames {
    Vectors position, du, dv;

    TangentFrame at(size_t i) const { return {position.at(i), du.at(i), dv.at(i)}; }
};

struct Fits {
    Numbers error, shiftU, shiftV;

    EdgeFit at(size_t i, double spanU, double spanV) const {
        return {Vec3(0), error[i], spanU, spanV, shiftU[i], shiftV[i]};
    }
    void set(size_t i, const EdgeFit& fit) {
        error[i] = fit.error;
        shiftU[i] = fit.shiftU;
        shiftV[i] = fit.shiftV;
    }
};

struct ColumnBounds {
    Numbers uu, uv, vv, uuu, uuv, uvv, vvv;
    std::pair<size_t, size_t> blockRows{1, 0}; ///< That they were gathered for.

    DerivativeBounds at(size_t i) const {
        return {uu[i], uv[i], vv[i], uuu[i], uuv[i], uvv[i], vvv[i]};
    }
};

/// Parameters along u, and the basis at each.
struct Columns {
    Numbers u;
    std::array<Numbers, maxOrder> values, slopes;
};

/// The vertices of one row, and the edges between them.
struct Line {
    double v;
    Vectors position, normal;
    Fits edges;

    GridNode node(const Columns& columns, size_t i) const {
        return {columns.u[i], v, position.at(i), normal.at(i)};
    }
};

struct Band {
    size_t count; ///< Of the loops over cells.
    Columns nodes, middles;
    std::array<Line, 2> lines;
    Frames frames;
    ColumnBounds atNodes, atMiddles, around;
    Fits uprights, diagonals;
    Numbers loads; ///< Negative for a doubtful cell.
};

void setColumns(const ScreenTask& task, Band& band) {
    const auto at = [&](size_t i) { return parameterOf(task.u[std::min(i, task.u.size() - 1)]); };
    const size_t order = task.sampler.net().m + 1;
    std::vector<double> weights;
    for (size_t i = 0; i < band.count + wholeVector; ++i) {
        for (const auto& [columns, u] :
             {std::pair{&band.nodes, at(i)}, {&band.middles, (at(i) + at(i + 1)) / 2}}) {
            weights.clear();
            task.sampler.appendWeights(columns->u[i] = u, weights);
            for (size_t k = 0; k < order; ++k) {
                columns->values[k][i] = weights[k];
                columns->slopes[k][i] = weights[order + k];
            }
        }
    }
}

/// For each column, the bounds from `reach` cells before it to as many after, between two v.
void gather(const ScreenTask& task, const Band& band, const Columns& columns, double reach,
            double fromV, double toV, ColumnBounds& bounds) {
    const std::pair rows{task.blocks.rowOf(fromV), task.blocks.rowOf(toV)};
    if (std::exchange(bounds.blockRows, rows) == rows)
        return;
    for (size_t i = 0; i < band.count + wholeVector; ++i) {
        const double room = 2 * reach * (band.middles.u[i] - band.nodes.u[i]);
        const DerivativeBounds m =
            task.blocks.over(columns.u[i] - room, columns.u[i] + room, fromV, toV);
        std::tie(bounds.uu[i], bounds.uv[i], bounds.vv[i]) = std::tie(m.uu, m.uv, m.vv);
        std::tie(bounds.uuu[i], bounds.uuv[i], bounds.uvv[i], bounds.vvv[i]) =
            std::tie(m.uuu, m.uuv, m.uvv, m.vvv);
    }
}

/// `Order` is 0 for any.
template <size_t Order>
HWY_FLATTEN void evaluateRowOfOrder(const Sampler& sampler, const Sampler::Row& HWY_RESTRICT row,
                                    const Columns& HWY_RESTRICT columns, size_t count,
                                    Frames& HWY_RESTRICT frames) {
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::CappedTag<double, wholeVector> d;
    const size_t order = Order > 0 ? Order : sampler.net().m + 1;
    const auto sumAll = [&](int axis, Numbers& values, Numbers& dus, Numbers& dvs) HWY_ATTR {
        for (size_t i = 0; i < count; i += hn::Lanes(d)) {
            auto value = hn::Zero(d), du = hn::Zero(d), dv = hn::Zero(d);
            for (size_t k = 0; k < order; ++k) {
                const auto basis = hn::LoadU(d, &columns.values[k][i]);
                const auto point = hn::Set(d, row.value[k][axis]);
                value = hn::MulAdd(basis, point, value);
                du = hn::MulAdd(hn::LoadU(d, &columns.slopes[k][i]), point, du);
                dv = hn::MulAdd(basis, hn::Set(d, row.dv[k][axis]), dv);
            }
            hn::StoreU(value, d, &values[i]);
            hn::StoreU(du, d, &dus[i]);
            hn::StoreU(dv, d, &dvs[i]);
        }
    };
    sumAll(0, frames.position.x, frames.du.x, frames.dv.x);
    sumAll(1, frames.position.y, frames.du.y, frames.dv.y);
    sumAll(2, frames.position.z, frames.du.z, frames.dv.z);
    if (!sampler.isRational())
        return;
    Numbers w, wu, wv;
    sumAll(3, w, wu, wv);
    for (size_t i = 0; i < count; ++i) {
        const TangentFrame frame = project(
            Jet{{frames.position.at(i), w[i]}, {frames.du.at(i), wu[i]}, {frames.dv.at(i), wv[i]}});
        frames.position.set(i, frame.position);
        frames.du.set(i, frame.du);
        frames.dv.set(i, frame.dv);
    }
}

/// The points of a cubic row stay in registers.
void evaluateRow(const Sampler& sampler, const Sampler::Row& row, const Columns& columns,
                 size_t count, Frames& frames) {
    (sampler.net().m == 3 ? evaluateRowOfOrder<4> : evaluateRowOfOrder<0>)(sampler, row, columns,
                                                                           count, frames);
}

HWY_FLATTEN void setNodes(const Frames& HWY_RESTRICT frames, size_t count,
                          Line& HWY_RESTRICT line) {
    for (size_t i = 0; i < count; ++i) {
        const Vec3 normal = glm::cross(frames.du.at(i), frames.dv.at(i));
        line.position.set(i, frames.position.at(i));
        line.normal.set(i, normal * (1 / (glm::length(normal) + 1e-300)));
    }
}

/// The edges from column i + first of one line to column i + second of another.
HWY_FLATTEN void fitEdges(const Band& HWY_RESTRICT band, const Line& HWY_RESTRICT from,
                          size_t first, const Line& HWY_RESTRICT to, size_t second, size_t count,
                          Fits& HWY_RESTRICT fits) {
    const ColumnBounds& bounds = first == second ? band.atNodes : band.atMiddles;
    for (size_t i = 0; i < count; ++i)
        fits.set(i, fitEdge(from.node(band.nodes, i + first), to.node(band.nodes, i + second),
                            band.frames.at(i), bounds.at(i)));
}

/// Positive if a triangle, counter-clockwise in its parameters, is as ShapeCheck asks.
inline double shapeMargin(const GridNode& a, const GridNode& b, const GridNode& c,
                          double resolution) {
    const Vec3 ab = b.position - a.position, ac = c.position - a.position,
               area = glm::cross(ab, ac);
    const double squared = glm::dot(area, area);
    const double facing =
        -largestOf(-glm::dot(area, a.normal), -glm::dot(area, b.normal), -glm::dot(area, c.normal));
    const double faces = margin * facing * std::abs(facing) - leastFacing * leastFacing * squared;
    const double hasArea = margin * squared - resolution * resolution *
                                                  largestOf(glm::dot(ab, ab), glm::dot(ac, ac), 0);
    return faces < hasArea ? faces : hasArea;
}

/// `Crossed` is 1 if the diagonals start on the right, and else 0.
template <size_t Crossed>
HWY_FLATTEN void judgeCells(const Band& HWY_RESTRICT band, const Line& HWY_RESTRICT below,
                            const Line& HWY_RESTRICT above, const ErrorBudget& budget,
                            Numbers& HWY_RESTRICT loads) {
    const double height = above.v - below.v, distance = budget.distance,
                 resolution = budget.resolution;
    for (size_t i = 0, count = band.count; i < count; ++i) {
        const double width = band.nodes.u[i + 1] - band.nodes.u[i];
        const EdgeFit bottom = below.edges.at(i, width, 0), top = above.edges.at(i, width, 0),
                      diagonal = band.diagonals.at(i, width, height);
        const EdgeFit atBottom = band.uprights.at(i + 1 - Crossed, 0, height),
                      atTop = band.uprights.at(i + Crossed, 0, height);
        const TriangleBound lower = boundTriangle(bottom, atBottom, diagonal, band.around.at(i));
        const TriangleBound upper = boundTriangle(top, atTop, diagonal, band.around.at(i));
        // Shifts move a point by up to 4/3 of them, and the bounds reach half a cell.
        const double shiftU = largestOf(largestOf(bottom.shiftU, top.shiftU, diagonal.shiftU),
                                        atBottom.shiftU, atTop.shiftU);
        const double shiftV = largestOf(largestOf(bottom.shiftV, top.shiftV, diagonal.shiftV),
                                        atBottom.shiftV, atTop.shiftV);
        const double lowerShape =
            shapeMargin(below.node(band.nodes, i), below.node(band.nodes, i + 1),
                        above.node(band.nodes, i + 1 - Crossed), resolution);
        const double upperShape =
            shapeMargin(above.node(band.nodes, i + 1), above.node(band.nodes, i),
                        below.node(band.nodes, i + Crossed), resolution);
        const std::array passes{lower.total() < margin * distance,
                                upper.total() < margin * distance,
                                3 * shiftU < width,
                                3 * shiftV < height,
                                0 < lowerShape,
                                0 < upperShape};
        loads[i] = std::ranges::count(passes, false) == 0
                       ? (lower.quadratic + upper.quadratic) / distance
                       : -1;
    }
}

void fillLine(const ScreenTask& task, double v, Band& band, Line& line) {
    Sampler::Row row;
    task.sampler.rowAt(line.v = v, row);
    evaluateRow(task.sampler, row, band.nodes, band.count + wholeVector, band.frames);
    setNodes(band.frames, band.count + wholeVector, line);
    evaluateRow(task.sampler, row, band.middles, band.count, band.frames);
    gather(task, band, band.middles, 0, v, v, band.atMiddles);
    Fits edges;
    fitEdges(band, line, 0, line, 1, band.count, edges);
    line.edges = edges;
}

void screenRow(const ScreenTask& task, const Line& below, const Line& above, Band& band) {
    const double middle = (below.v + above.v) / 2, height = above.v - below.v;
    Sampler::Row row;
    task.sampler.rowAt(middle, row);
    gather(task, band, band.nodes, 0, middle, middle, band.atNodes);
    gather(task, band, band.middles, 0, middle, middle, band.atMiddles);
    gather(task, band, band.middles, 1, middle - height, middle + height, band.around);
    evaluateRow(task.sampler, row, band.nodes, band.count + wholeVector, band.frames);
    fitEdges(band, below, 0, above, 0, band.count + wholeVector, band.uprights);
    evaluateRow(task.sampler, row, band.middles, band.count, band.frames);
    fitEdges(band, below, task.crossed ? 1 : 0, above, task.crossed ? 0 : 1, band.count,
             band.diagonals);
    (task.crossed ? judgeCells<1> : judgeCells<0>)(band, below, above, task.budget, band.loads);
}

Screening screenBand(const ScreenTask& task) {
    const auto columns = static_cast<std::uint32_t>(task.u.size() - 1);
    const std::unique_ptr<Band> band(new Band); // Not zeroed: all is written before it is read.
    band->count = gpu::divideUp(columns, wholeVector) * wholeVector;
    setColumns(task, *band);
    fillLine(task, parameterOf(task.v[0]), *band, band->lines[0]);
    Screening screening;
    for (std::uint32_t row = 0; row + 1 < task.v.size(); ++row) {
        fillLine(task, parameterOf(task.v[row + 1]), *band, band->lines[1 - row % 2]);
        screenRow(task, band->lines[row % 2], band->lines[1 - row % 2], *band);
        for (std::uint32_t column = 0; column < columns; ++column) {
            if (band->loads[column] >= 0)
                screening.load += band->loads[column];
            else
                screening.addDoubtful(column, row);
        }
    }
    return screening;
}

} // namespace pqtess::screen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pqtess {

std::vector<CellBlock> Screening::blocks() const {
    std::vector<CellBlock> joined;
    std::array<size_t, mostScreenedColumns> lastFrom{}; // One past the index, for each column.
    for (const CellBlock& run : doubtful) {
        size_t& last = lastFrom[run.column];
        if (CellBlock* below = last > 0 ? &joined[last - 1] : nullptr;
            below && below->columns == run.columns && below->row + below->rows == run.row) {
            ++below->rows;
        } else {
            joined.push_back(run);
            last = joined.size();
        }
    }
    return joined;
}

Screening screenCells(const ScreenTask& task) {
    using namespace screen;
    return PQTESS_DISPATCH(screenBand)(task);
}

} // namespace pqtess
#endif
