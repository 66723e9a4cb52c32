// A curve of degree n is summed with the basis of degree n - 1 from each of its first two points,
// and one step of de Casteljau's recurrence then gives its value and its slope. For the second
// derivative there are three sums and two steps. A net is reduced so along v, and then along u.
// Degrees up to 3, which nearly all files use, and the biquintics of styling are compiled in, so
// that their loops unroll. The lanes of a vector hold x, y, z and w.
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

/// Evaluates curves of one degree at one parameter, with derivatives up to `Order`.
template <size_t Order, size_t Degree>
class CurveJets {
public:
    CurveJets(size_t degree, double t, double speed)
        : degree_(Degree == anyDegree ? degree : Degree), t_(t), speed_(speed) {
        const size_t lowest = degree_ - steps;
        double rising = 1, falling = 1;
        for (size_t k = 0; k <= lowest; ++k, rising *= t)
            basis_[k] = pascalTriangle[lowest][k] * rising;
        for (size_t k = lowest + 1; k-- > 0; falling *= 1 - t)
            basis_[k] *= falling;
    }

    size_t order() const { return degree_ + 1; }

    /// Sets the value, and as many derivatives as there are further places.
    template <class... Derivatives>
    void evaluate(const Vec4* points, Vec4& value, Derivatives&... derivatives) const {
        const std::array<Vec4*, sizeof...(derivatives) + 1> out{&value, &derivatives...};
        const double rate = static_cast<double>(degree_) * speed_;
        for (size_t lane = 0; lane < 4; lane += hn::Lanes(d)) {
            Vector a = term(points, 0, lane), b = term(points + 1, 0, lane),
                   c = term(points + steps, 0, lane);
            for (size_t k = 1; k + steps <= degree_; ++k) {
                a = hn::Add(a, term(points, k, lane));
                b = hn::Add(b, term(points + 1, k, lane));
                c = hn::Add(c, term(points + steps, k, lane));
            }
            if constexpr (sizeof...(derivatives) > 1) {
                const Vector bend = hn::Sub(hn::Sub(c, b), hn::Sub(b, a));
                hn::StoreU(times(rate * (rate - speed_), bend), d, &out[2]->x + lane);
            }
            if constexpr (steps == 2) {
                a = mix(a, b);
                b = mix(b, c);
            }
            if constexpr (sizeof...(derivatives) > 0)
                hn::StoreU(times(rate, hn::Sub(b, a)), d, &out[1]->x + lane);
            hn::StoreU(mix(a, b), d, &value.x + lane);
        }
    }

private:
    static constexpr size_t steps = Degree == 1 ? 1 : Order;
    static constexpr hn::CappedTag<double, 4> d{};
    using Vector = hn::Vec<hn::CappedTag<double, 4>>;

    static Vector times(double factor, Vector v) { return hn::Mul(hn::Set(d, factor), v); }
    Vector mix(Vector from, Vector to) const { return hn::Add(times(1 - t_, from), times(t_, to)); }
    Vector term(const Vec4* points, size_t k, size_t lane) const {
        return times(basis_[k], hn::LoadU(d, &points[k].x + lane));
    }

    size_t degree_;
    double t_, speed_;
    std::array<double, Degree == anyDegree ? maxOrder : Degree> basis_;
};

/// A point of each line of a net.
template <size_t Degree>
using Column = std::array<Vec4, Degree == anyDegree ? maxOrder : Degree + 1>;

template <size_t M, size_t N>
[[gnu::flatten]] TangentFrame firstJet(const Net& net, bool rational, Vec2 at, Vec2 speed) {
    const CurveJets<1, M> alongU(net.m, at.x, speed.x);
    const CurveJets<1, N> alongV(net.n, at.y, speed.y);
    Column<M> values, slopes;
    for (size_t i = 0; i < alongU.order(); ++i)
        alongV.evaluate(&net.points[i * alongV.order()], values[i], slopes[i]);
    Vec4 value, du, dv;
    alongU.evaluate(values.data(), value, du);
    alongU.evaluate(slopes.data(), dv);
    return frameOf({value, du, dv}, rational);
}

template <size_t M, size_t N>
[[gnu::flatten]] SecondOrder secondJet(const Net& net, Vec2 at, Vec2 speed) {
    const CurveJets<2, M> alongU(net.m, at.x, speed.x);
    const CurveJets<2, N> alongV(net.n, at.y, speed.y);
    Column<M> values, slopes, bends;
    for (size_t i = 0; i < alongU.order(); ++i)
        alongV.evaluate(&net.points[i * alongV.order()], values[i], slopes[i], bends[i]);
    Vec4 value, du, dv, uu, uv, vv;
    alongU.evaluate(values.data(), value, du, uu);
    alongU.evaluate(slopes.data(), dv, uv);
    alongU.evaluate(bends.data(), vv);
    const TangentFrame f = project(Jet{value, du, dv});
    const auto second = [&, inverse = 1 / value.w](const Vec4& top, const Vec3& lower) {
        return (Vec3(top) - f.position * top.w - lower) * inverse;
    };
    return {f, second(uu, 2 * du.w * f.du), second(uv, du.w * f.dv + dv.w * f.du),
            second(vv, 2 * dv.w * f.dv)};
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
