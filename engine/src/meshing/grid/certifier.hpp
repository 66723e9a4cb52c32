#pragma once

// Walks the triangles of a patch and applies the certificate to each.

#include "certify/error_budget.hpp"
#include "certify/shape_check.hpp"
#include "meshing/grid/screen.hpp"
#include "shaders/include/jobs.h"

#include <span>

namespace pqtess {

/// A triangle with one edge, the base, along a line of constant parameter.
struct CertifiedTriangle {
    const EdgeFit* base;
    const EdgeFit* upright; ///< The steeper of the other two.
    const EdgeFit* slant;
    TriangleBound bound;
    bool wellFormed; ///< Whether it has an area, and faces the way of the surface at its corners.
};

/// One cell of a grid. Its triangles have their bases along u.
struct CertifiedCell {
    size_t column;
    size_t row;
    TangentFrame centre;
    std::array<CertifiedTriangle, 2> triangles;
};

class GridCertifier {
public:
    GridCertifier(const SurfacePatch& patch, const ErrorBudget& budget)
        : sampler_(patch), budget_(budget), hessianSegments_(hessianCounts(sampler_.net(), budget)),
          blocks_(sampler_.net(), blocksFor(hessianSegments_[0]), blocksFor(hessianSegments_[1])),
          shapes_(patch, budget) {}

    const Net& net() const { return sampler_.net(); }
    const ErrorBudget& budget() const { return budget_; }
    /// The segments that the second-derivative bound would ask for.
    const std::array<double, 2>& hessianSegments() const { return hessianSegments_; }

    /// Calls visit(const CertifiedCell&) for each cell between the given parameters.
    template <class Visit>
    void cells(std::span<const Tick> u, std::span<const Tick> v, bool crossed, const Visit& visit) {
        startGrid(u, parameterOf(v[0]));
        for (size_t row = 0; row + 1 < v.size(); ++row) {
            advanceGrid(parameterOf(v[row + 1]), crossed);
            for (size_t column = 0; column + 1 < u.size(); ++column)
                visit(cellAt(column, row, crossed));
        }
    }

    /// The same for the cells that may fail, which in a wide grid are few. Returns the sum of the
    /// other triangles' shares of the budget.
    template <class Visit>
    double doubtfulCells(std::span<const Tick> u, std::span<const Tick> v, bool crossed,
                         const Visit& visit) {
        constexpr size_t fewestScreened = 12; // Fewer cells do not repay setting the screen up.
        const size_t columns = u.size() - 1,
                     bands = (columns + mostScreenedColumns - 1) / mostScreenedColumns;
        if (budget_.limitsEdges() || columns * (v.size() - 1) < fewestScreened) {
            cells(u, v, crossed, visit);
            return 0;
        }
        double load = 0;
        for (size_t band = 0; band < bands; ++band) {
            const size_t first = band * columns / bands,
                         width = (band + 1) * columns / bands - first;
            const Screening screening =
                screenCells({sampler_, blocks_, budget_, u.subspan(first, width + 1), v, crossed});
            load += screening.load;
            for (const CellBlock& block : screening.blocks()) {
                cells(u.subspan(first + block.column, block.columns + 1),
                      v.subspan(block.row, block.rows + 1), crossed, [&](CertifiedCell cell) {
                          cell.column += first + block.column;
                          cell.row += block.row;
                          visit(cell);
                      });
            }
        }
        return load;
    }

    /// Calls visit(const CertifiedTriangle&, Tick from, Tick to) for each triangle between a side
    /// and the line at `across`, with the range that it covers along the side.
    template <class Visit>
    void strip(unsigned side, std::span<const Tick> outer, std::span<const Tick> inner, Tick across,
               const Visit& visit) const {
        const auto node = [&](Tick along, Tick at) {
            return side < 2 ? nodeAt(along, at) : nodeAt(at, along);
        };
        const Tick border = (side & 1U) * gpu::wholeTicks;
        GridNode a = node(outer[0], border);
        GridNode b = node(inner[0], across);
        EdgeFit rung = fit(a, b);
        const auto runOf = [](std::span<const Tick> ticks) {
            return gpu::Run{0, static_cast<std::uint32_t>(ticks.size() - 1), 0, 0, 0, 0};
        };
        const auto middleOf = [](std::span<const Tick> ticks, size_t k) {
            return ticks[k] + ticks[std::min(k + 1, ticks.size() - 1)];
        };
        gpu::StripJob job{runOf(outer), runOf(inner), 0, 0, 0, 0, 0};
        for (std::uint32_t &i = job.outerAt, &j = job.innerAt;
             i + j + 2 < outer.size() + inner.size();) {
            const Tick from = std::min(outer[i], inner[j]);
            const bool onOuter =
                gpu::stripStep(job, middleOf(outer, i), middleOf(inner, j)).takesOuter;
            const GridNode next = onOuter ? node(outer[++i], border) : node(inner[++j], across);
            const EdgeFit base = fit(onOuter ? a : b, next);
            const EdgeFit nextRung = fit(onOuter ? b : a, next);
            visit(triangleOf({a, b, next}, base, rung, nextRung), from,
                  std::max(outer[i], inner[j]));
            (onOuter ? a : b) = next;
            rung = nextRung;
        }
    }

private:
    /// The vertices of one row, and the edges between them.
    struct Line {
        std::vector<GridNode> nodes;
        std::vector<EdgeFit> edges;
    };

    static std::array<double, 2> hessianCounts(const Net& net, const ErrorBudget& budget);
    static size_t blocksFor(double segments);

    GridNode nodeOf(const TangentFrame& frame, double u, double v) const;
    GridNode nodeAt(Tick u, Tick v) const;

    EdgeFit fit(const GridNode& a, const GridNode& b, const TangentFrame& middle) const;
    EdgeFit fit(const GridNode& a, const GridNode& b) const;
    CertifiedTriangle triangleOf(const std::array<GridNode, 3>& nodes, const EdgeFit& base,
                                 const EdgeFit& first, const EdgeFit& second) const;

    TangentFrame frameAt(const Sampler::Row& row, size_t halfColumn) const;
    void fillLine(double v, Line& line) const;
    void startGrid(std::span<const Tick> u, double v);
    void advanceGrid(double v, bool crossed);
    CertifiedCell cellAt(size_t column, size_t row, bool crossed) const;

    Sampler sampler_;
    ErrorBudget budget_;
    std::array<double, 2> hessianSegments_;
    BlockBounds blocks_;
    ShapeCheck shapes_;

    std::vector<double> halfColumns_; ///< The parameters of the vertices and the middles between.
    std::vector<double> weights_;     ///< The basis at each of those.
    Line below_;
    Line above_;
    std::vector<EdgeFit> uprights_;
    std::vector<EdgeFit> diagonals_;
    std::vector<TangentFrame> centres_;
};

} // namespace pqtess
