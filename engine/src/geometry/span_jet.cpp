// The basis of the lowest degree that is needed comes from powers, in linear time, and is then
// raised or differenced. Degrees up to 3, which nearly all files use, and the biquintics of
// styling are compiled in, so that their loops unroll. Eigen supplies the vector instructions.

#include "geometry/span_jet.hpp"

#include <Eigen/Core>

namespace pqtess {
namespace {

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

/// [a][b] is the derivative of order a along u and b along v.
template <size_t Order, size_t M, size_t N>
auto derivativesOf(const Net& net, const Vec2& at, const Vec2& speed) {
    using Point = Eigen::Array4d;
    const size_t m = M == anyDegree ? net.m : M, n = N == anyDegree ? net.n : N;
    const SpanBasis<Order, M> alongU(m, at.x, speed.x);
    const SpanBasis<Order, N> alongV(n, at.y, speed.y);

    std::array<std::array<Point, Order + 1>, Order + 1> sums;
    for (auto& row : sums)
        row.fill(Point::Zero());
    for (size_t i = 0; i <= m; ++i) {
        const Vec4* points = &net.points[i * (n + 1)];
        std::array<Point, Order + 1> line;
        for (size_t b = 0; b <= Order; ++b)
            line[b] = alongV.rows[b][0] * Point::Map(&points[0].x);
        for (size_t j = 1; j <= n; ++j)
            for (size_t b = 0; b <= Order; ++b)
                line[b] += alongV.rows[b][j] * Point::Map(&points[j].x);
        for (size_t a = 0; a <= Order; ++a)
            for (size_t b = 0; a + b <= Order; ++b)
                sums[a][b] += alongU.rows[a][i] * line[b];
    }
    return sums;
}

Vec4 vectorOf(const Eigen::Array4d& point) {
    return {point[0], point[1], point[2], point[3]};
}

template <size_t M, size_t N>
[[gnu::flatten]] Jet firstJet(const Net& net, Vec2 at, Vec2 speed) {
    const auto d = derivativesOf<1, M, N>(net, at, speed);
    return {vectorOf(d[0][0]), vectorOf(d[1][0]), vectorOf(d[0][1])};
}

template <size_t M, size_t N>
[[gnu::flatten]] SecondJet secondJet(const Net& net, Vec2 at, Vec2 speed) {
    const auto d = derivativesOf<2, M, N>(net, at, speed);
    return {{vectorOf(d[0][0]), vectorOf(d[1][0]), vectorOf(d[0][1])},
            vectorOf(d[2][0]),
            vectorOf(d[1][1]),
            vectorOf(d[0][2])};
}

template <size_t M>
constexpr std::array<SpanEvaluator, 4> evaluatorsOfDegree{
    {{firstJet<M, anyDegree>, secondJet<M, anyDegree>},
     {firstJet<M, 1>, secondJet<M, 1>},
     {firstJet<M, 2>, secondJet<M, 2>},
     {firstJet<M, 3>, secondJet<M, 3>}}};

} // namespace

SpanEvaluator spanEvaluatorFor(const Net& net) {
    constexpr std::array table{evaluatorsOfDegree<anyDegree>, evaluatorsOfDegree<1>,
                               evaluatorsOfDegree<2>, evaluatorsOfDegree<3>};
    if (net.m == 5 && net.n == 5)
        return {firstJet<5, 5>, secondJet<5, 5>};
    return table[net.m <= 3 ? net.m : anyDegree][net.n <= 3 ? net.n : anyDegree];
}

} // namespace pqtess
