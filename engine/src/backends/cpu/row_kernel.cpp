// Highway compiles this file once for each instruction set, by including it again.

#include "backends/cpu/row_kernel.hpp"

#include "shaders/include/dispatch.h"
#include "support/dispatch.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "backends/cpu/row_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pqtess::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t mostLanes = 16;
using Floats = hn::CappedTag<float, mostLanes>;
using Vector = hn::Vec<Floats>;

/// The control points of the curve along u that one row lies on, and their derivatives in v.
struct Row {
    std::array<Vec4f, maxOrder> value;
    std::array<Vec4f, maxOrder> dv;
};

HWY_INLINE void reduceAlongV(const GridWork& work, const float* basis, Row& row) {
    const hn::CappedTag<float, 4> d;
    const Vec4f* point = work.net + gpu::netHeader;
    for (size_t i = 0; i < work.orderU; ++i, point += work.orderV) {
        for (size_t lane = 0; lane < 4; lane += hn::Lanes(d)) {
            auto value = hn::Zero(d);
            auto dv = hn::Zero(d);
            for (size_t j = 0; j < work.orderV; ++j) {
                const auto coordinates = hn::LoadU(d, &point[j].x + lane);
                value = hn::MulAdd(hn::Set(d, basis[2 * j]), coordinates, value);
                dv = hn::MulAdd(hn::Set(d, basis[2 * j + 1]), coordinates, dv);
            }
            hn::StoreU(value, d, &row.value[i].x + lane);
            hn::StoreU(dv, d, &row.dv[i].x + lane);
        }
    }
}

/// One coordinate of a group of vertices, with its derivatives.
HWY_INLINE void sumAlongU(const Row& row, int axis, const float* basis, size_t order, Vector& value,
                          Vector& du, Vector& dv) {
    const Floats d;
    value = du = dv = hn::Zero(d);
    for (size_t i = 0; i < order; ++i, basis += 2 * hn::Lanes(d)) {
        const Vector weight = hn::LoadU(d, basis);
        const Vector point = hn::Set(d, row.value[i][axis]);
        value = hn::MulAdd(weight, point, value);
        du = hn::MulAdd(hn::LoadU(d, basis + hn::Lanes(d)), point, du);
        dv = hn::MulAdd(weight, hn::Set(d, row.dv[i][axis]), dv);
    }
}

HWY_INLINE Vector squaredLength(Vector x, Vector y, Vector z) {
    return hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)));
}

HWY_INLINE void storeVertices(Vector x, Vector y, Vector z, Vector nx, Vector ny, Vector nz,
                              Vertex* out) {
#if HWY_TARGET == HWY_SCALAR
    *out = {{hn::GetLane(x), hn::GetLane(y), hn::GetLane(z)},
            {hn::GetLane(nx), hn::GetLane(ny), hn::GetLane(nz)}};
#else
    // A vertex is three pairs of floats, and there is an instruction sequence for three streams.
    const Floats d;
    const hn::Repartition<std::uint64_t, Floats> pairs;
    auto* words = reinterpret_cast<std::uint64_t*>(out);
    hn::StoreInterleaved3(hn::BitCast(pairs, hn::InterleaveLower(d, x, y)),
                          hn::BitCast(pairs, hn::InterleaveLower(d, z, nx)),
                          hn::BitCast(pairs, hn::InterleaveLower(d, ny, nz)), pairs, words);
    hn::StoreInterleaved3(hn::BitCast(pairs, hn::InterleaveUpper(d, x, y)),
                          hn::BitCast(pairs, hn::InterleaveUpper(d, z, nx)),
                          hn::BitCast(pairs, hn::InterleaveUpper(d, ny, nz)), pairs,
                          words + 3 * hn::Lanes(pairs));
#endif
}

/// Returns whether every normal was strong enough. The rules are those of geometry/normal.hpp.
template <bool Rational>
HWY_INLINE bool evaluateGroup(const GridWork& work, const Row& row, const float* basis,
                              size_t order, Vertex* out) {
    const Floats d;
    Vector x, y, z, ux, uy, uz, vx, vy, vz;
    sumAlongU(row, 0, basis, order, x, ux, vx);
    sumAlongU(row, 1, basis, order, y, uy, vy);
    sumAlongU(row, 2, basis, order, z, uz, vz);
    Vector scaleU = hn::Set(d, work.net[1].z);
    Vector scaleV = hn::Set(d, work.net[1].w);
    if constexpr (Rational) {
        Vector w, uw, vw;
        sumAlongU(row, 3, basis, order, w, uw, vw);
        const Vector inverse = hn::Div(hn::Set(d, 1.0F), w);
        x = hn::Mul(x, inverse), y = hn::Mul(y, inverse), z = hn::Mul(z, inverse);
        ux = hn::NegMulAdd(x, uw, ux), uy = hn::NegMulAdd(y, uw, uy), uz = hn::NegMulAdd(z, uw, uz);
        vx = hn::NegMulAdd(x, vw, vx), vy = hn::NegMulAdd(y, vw, vy), vz = hn::NegMulAdd(z, vw, vz);
        scaleU = hn::Mul(scaleU, inverse), scaleV = hn::Mul(scaleV, inverse);
    }
    ux = hn::Mul(ux, scaleU), uy = hn::Mul(uy, scaleU), uz = hn::Mul(uz, scaleU);
    vx = hn::Mul(vx, scaleV), vy = hn::Mul(vy, scaleV), vz = hn::Mul(vz, scaleV);
    const Vector nx = hn::NegMulAdd(uz, vy, hn::Mul(uy, vz));
    const Vector ny = hn::NegMulAdd(ux, vz, hn::Mul(uz, vx));
    const Vector nz = hn::NegMulAdd(uy, vx, hn::Mul(ux, vy));
    const Vector area = squaredLength(nx, ny, nz);
    const auto strong = hn::Gt(
        area, hn::MulAdd(hn::Add(squaredLength(ux, uy, uz), squaredLength(vx, vy, vz)),
                         hn::Set(d, gpu::weakestNormal * gpu::weakestNormal), hn::Set(d, 1e-30F)));
    const Vector factor = hn::IfThenElseZero(strong, hn::Div(hn::Set(d, 1.0F), hn::Sqrt(area)));
    storeVertices(hn::Add(x, hn::Set(d, work.net[0].x)), hn::Add(y, hn::Set(d, work.net[0].y)),
                  hn::Add(z, hn::Set(d, work.net[0].z)), hn::Mul(nx, factor), hn::Mul(ny, factor),
                  hn::Mul(nz, factor), out);
    return hn::AllTrue(d, strong);
}

/// `Order` is that along u, or 0 if it is only known at run time.
template <bool Rational, size_t Order>
void evaluateRows(const GridWork& work, std::vector<std::uint32_t>& weakRows) {
    const size_t lanes = hn::Lanes(Floats());
    const size_t order = Order > 0 ? Order : work.orderU;
    const bool hasGaps = work.rowStride != work.columns;
    Row row;
    std::array<Vertex, mostLanes> spare;
    for (std::uint32_t j = 0; j < work.rows; ++j) {
        reduceAlongV(work, work.basisV + 2 * work.orderV * j, row);
        Vertex* first = work.out + j * work.rowStride;
        const Vertex* end = first + (hasGaps ? 1 : work.rows - j) * work.columns;
        bool strong = true;
        for (size_t i = 0; i < work.columns; i += lanes) {
            // A group may spill into the next row, which then overwrites it, but not into a gap.
            Vertex* out = first + i;
            const bool fits = static_cast<size_t>(end - out) >= lanes;
            strong &= evaluateGroup<Rational>(work, row, work.basisU + 2 * order * i, order,
                                              fits ? out : spare.data());
            if (!fits)
                std::memcpy(out, spare.data(), static_cast<size_t>(end - out) * sizeof(Vertex));
        }
        if (!strong)
            weakRows.push_back(j);
    }
}

void gridKernel(const GridWork& work, std::vector<std::uint32_t>& weakRows) {
    if (work.orderU == 4)
        work.rational ? evaluateRows<true, 4>(work, weakRows)
                      : evaluateRows<false, 4>(work, weakRows);
    else
        work.rational ? evaluateRows<true, 0>(work, weakRows)
                      : evaluateRows<false, 0>(work, weakRows);
}

/// The indices of a row repeat every `lanes` cells, each larger by that much.
void cellKernel(const gpu::CellJob& job, Triangle* out) {
    const hn::CappedTag<std::uint32_t, mostLanes> d;
    const auto lanes = static_cast<std::uint32_t>(hn::Lanes(d));
    const std::uint32_t up = job.rowStride;
    const bool crossed = (job.flags & gpu::cellsCrossed) != 0;
    std::array<std::uint32_t, 6> cell{0, 1, crossed ? up : up + 1, crossed ? 1U : 0U, up + 1, up};
    if ((job.flags & gpu::windingReversed) != 0)
        cell = {cell[0], cell[2], cell[1], cell[3], cell[5], cell[4]};
    std::array<std::uint32_t, 6 * mostLanes> pattern;
    for (std::uint32_t k = 0; k < 6 * std::min(lanes, job.columns); ++k)
        pattern[k] = cell[k % 6] + k / 6;

    std::uint32_t* index = out->data();
    for (std::uint32_t j = 0; j < job.rows; ++j) {
        std::uint32_t first = job.firstVertex + j * up;
        std::uint32_t left = job.columns;
        for (; left >= lanes; left -= lanes, first += lanes)
            for (size_t k = 0; k < 6; ++k, index += lanes)
                hn::StoreU(hn::Add(hn::LoadU(d, &pattern[k * lanes]), hn::Set(d, first)), d, index);
        for (std::uint32_t k = 0; k < 6 * left; ++k)
            *index++ = pattern[k] + first;
    }
}

size_t lanesInUse() {
    return hn::Lanes(Floats());
}

const char* targetInUse() {
    return hwy::TargetName(HWY_TARGET);
}

} // namespace pqtess::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pqtess::cpu {

size_t laneCount() {
    return PQTESS_DISPATCH(lanesInUse)();
}

const char* instructionSet() {
    return PQTESS_DISPATCH(targetInUse)();
}

void evaluateGrid(const GridWork& work, std::vector<std::uint32_t>& weakRows) {
    PQTESS_DISPATCH(gridKernel)(work, weakRows);
}

void writeCells(const gpu::CellJob& job, Triangle* out) {
    PQTESS_DISPATCH(cellKernel)(job, out);
}

} // namespace pqtess::cpu
#endif
