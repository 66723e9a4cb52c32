// The basis of the lowest degree that is needed comes from powers, in linear time, and is then
// raised or differenced. Degrees up to 3, which nearly all files use, and the biquintics of
// styling are compiled in, so that their loops unroll. The lanes of a vector hold x, y, z and w.
//
// Highway compiles this file once for each instruction set, by including it again.

#include "geometry/span_jet.hpp"

// A point fills AVX2's vectors, and the sets between that and the baseline would add nothing.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_BASELINE_TARGETS))
#include "support/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "geometry/span_jet.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pqtess::jets::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t anyDegree = 0;

constexpr auto pascalTriangle = [] {
    std::array<PerPoint, maxOrder> rows{};
    for (size_t n = 0; n < maxOrder; ++n)
        for (size_t k = 0; k <= n; ++k)
            rows[n][k] = k == 0 ? 1 : rows[n - 1][k - 1] + rows[n - 1][k];
    return rows;
}();

/// The Bernstein basis, and its derivatives up to `Order`.
template <size_t Order, size_t Degree>
struct SpanBasis {
    std::array<std::array<double, Degree == anyDegree ? maxOrder : Degree + 1>, Order + 1> rows;

    SpanBasis(size_t degree, double t, double speed) {
        const size_t steps = std::min(Order, degree), lowest = degree - steps;
        double rising = 1, falling = 1;
        for (size_t k = 0; k <= lowest; ++k, rising *= t)
            rows[0][k] = pascalTriangle[lowest][k] * rising;
        for (size_t k = lowest + 1; k-- > 0; falling *= 1 - t)
            rows[0][k] *= falling;
        for (size_t d = steps + 1; d <= Order; ++d)
            std::fill_n(rows[d].begin(), degree + 1, 0.0);
        for (size_t step = 1; step <= steps; ++step) {
            const size_t level = lowest + step;
            const double factor = static_cast<double>(level) * speed;
            for (size_t d = step; d > 0; --d)
                raise(rows[d - 1], level, factor, -factor, rows[d]);
            raise(rows[0], level, t, 1 - t, rows[0]);
        }
    }

    /// Mixes each value with the one before it, which gives one more. It may work in place.
    template <class Row>
    static void raise(const Row& from, size_t count, double ofBefore, double ofOwn, Row& to) {
        double before = 0;
        for (size_t k = 0; k < count; ++k)
            to[k] = ofOwn * from[k] + std::exchange(before, ofBefore * from[k]);
        to[count] = before;
    }
};

/// Homogeneous. The second derivatives are set only for an order of 2.
struct Sums {
    Jet first;
    Vec4 uu, uv, vv;
};

template <size_t Order, size_t M, size_t N>
Sums derivativesOf(const Net& net, const Vec2& at, const Vec2& speed) {
    const size_t m = M == anyDegree ? net.m : M, n = N == anyDegree ? net.n : N;
    const SpanBasis<Order, M> alongU(m, at.x, speed.x);
    const SpanBasis<Order, N> alongV(n, at.y, speed.y);
    const hn::CappedTag<double, 4> d;
    using Vector = hn::Vec<decltype(d)>;
    const auto add = [&](Vector& sum, double factor, Vector term) {
        sum = hn::Add(sum, hn::Mul(hn::Set(d, factor), term));
    };

    Sums sums;
    for (size_t lane = 0; lane < 4; lane += hn::Lanes(d)) {
        Vector value = hn::Zero(d), du = value, dv = value, uu = value, uv = value, vv = value;
        for (size_t i = 0; i <= m; ++i) {
            const Vec4* points = &net.points[i * (n + 1)];
            const Vector first = hn::LoadU(d, &points[0].x + lane);
            Vector line = hn::Mul(hn::Set(d, alongV.rows[0][0]), first),
                   slope = hn::Mul(hn::Set(d, alongV.rows[1][0]), first),
                   bend = hn::Mul(hn::Set(d, alongV.rows[Order][0]), first);
            for (size_t j = 1; j <= n; ++j) {
                const Vector point = hn::LoadU(d, &points[j].x + lane);
                add(line, alongV.rows[0][j], point);
                add(slope, alongV.rows[1][j], point);
                add(bend, alongV.rows[Order][j], point);
            }
            add(value, alongU.rows[0][i], line);
            add(du, alongU.rows[1][i], line);
            add(dv, alongU.rows[0][i], slope);
            add(uu, alongU.rows[Order][i], line);
            add(uv, alongU.rows[1][i], slope);
            add(vv, alongU.rows[0][i], bend);
        }
        hn::StoreU(value, d, &sums.first.value.x + lane);
        hn::StoreU(du, d, &sums.first.du.x + lane);
        hn::StoreU(dv, d, &sums.first.dv.x + lane);
        if constexpr (Order == 2) {
            hn::StoreU(uu, d, &sums.uu.x + lane);
            hn::StoreU(uv, d, &sums.uv.x + lane);
            hn::StoreU(vv, d, &sums.vv.x + lane);
        }
    }
    return sums;
}

template <size_t M, size_t N>
[[gnu::flatten]] TangentFrame firstJet(const Net& net, bool rational, Vec2 at, Vec2 speed) {
    return frameOf(derivativesOf<1, M, N>(net, at, speed).first, rational);
}

template <size_t M, size_t N>
[[gnu::flatten]] SecondOrder secondJet(const Net& net, Vec2 at, Vec2 speed) {
    const Sums sums = derivativesOf<2, M, N>(net, at, speed);
    const auto& [value, du, dv] = sums.first;
    const TangentFrame f = project(sums.first);
    const auto second = [&, inverse = 1 / value.w](const Vec4& top, const Vec3& lower) {
        return (Vec3(top) - f.position * top.w - lower) * inverse;
    };
    return {f, second(sums.uu, 2 * du.w * f.du), second(sums.uv, du.w * f.dv + dv.w * f.du),
            second(sums.vv, 2 * dv.w * f.dv)};
}

template <size_t M>
constexpr std::array<SpanEvaluator, 4> evaluatorsOfDegree{
    {{firstJet<M, anyDegree>, secondJet<M, anyDegree>},
     {firstJet<M, 1>, secondJet<M, 1>},
     {firstJet<M, 2>, secondJet<M, 2>},
     {firstJet<M, 3>, secondJet<M, 3>}}};

SpanEvaluator evaluatorFor(const Net& net) {
    constexpr std::array table{evaluatorsOfDegree<anyDegree>, evaluatorsOfDegree<1>,
                               evaluatorsOfDegree<2>, evaluatorsOfDegree<3>};
    if (net.m == 5 && net.n == 5)
        return {firstJet<5, 5>, secondJet<5, 5>};
    return table[net.m <= 3 ? net.m : anyDegree][net.n <= 3 ? net.n : anyDegree];
}

} // namespace pqtess::jets::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pqtess {

SpanEvaluator spanEvaluatorFor(const Net& net) {
    using namespace jets;
    return PQTESS_DISPATCH(evaluatorFor)(net);
}

} // namespace pqtess
#endif
