#include "support/catch.hpp"
#include "support/shapes.hpp"

#include <numeric>

namespace pqtess::test {
namespace {

/// Calls check(degree, shape, t) over a seeded spread of all three.
template <class Check>
void forManyBases(const Check& check) {
    Random random(1);
    for (const int degree : {1, 2, 3, 7, 16, 30}) {
        for (const Shape shape : someShapes) {
            for (const double t : {0.0, 1.0, random.between(0, 1), random.between(0, 1)}) {
                CAPTURE(degree, shape.p, shape.q, t);
                check(degree, shape, t);
            }
        }
    }
}

TEST_CASE("Integers, factorials and binomials have their worked values") {
    CHECK(pqInteger(0, {3, 2}) == 0);
    CHECK(pqInteger(4, {3, 2}) == 65);
    CHECK(pqInteger(4, {2, 2}) == 32);
    CHECK(pqFactorial(4, {3, 2}) == 1 * 5 * 19 * 65);
    CHECK(std::abs(pqBinomial(4, 2, {3, 2}) - 247) < 1e-12);
    CHECK(std::abs(pqBinomial(10, 3, {1, 1}) - 120) < 1e-12);
    CHECK(pqBinomial(4, 5, {3, 2}) == 0);
    CHECK_THROWS_AS(pqFactorial(400, {3, 2}), Error);
    CHECK_THROWS_AS(pqInteger(-1, {}), Error);
}

TEST_CASE("The basis is the definition's, non-negative, and sums to one") {
    forManyBases([](int degree, Shape shape, double t) {
        const std::vector<double> values = basis(degree, t, shape);
        const std::vector<double> defined = definedBasis(degree, t, shape);
        const std::vector<double> scaled = basis(degree, t, {37 * shape.p, 37 * shape.q});
        for (std::size_t k = 0; k < values.size(); ++k) {
            CHECK(values[k] >= 0);
            CHECK(std::abs(values[k] - defined[k]) < 1e-13);
            CHECK(std::abs(values[k] - scaled[k]) < 1e-13);
        }
        CHECK(std::abs(std::accumulate(values.begin(), values.end(), 0.0) - 1) < 1e-13);
    });
}

TEST_CASE("The basis obeys both recurrences") {
    forManyBases([](int degree, Shape shape, double t) {
        const double r = shape.ratio();
        const std::vector<double> values = basis(degree, t, shape);
        std::vector<double> lower = basis(degree - 1, t, shape);
        lower.insert(lower.begin(), 0);
        lower.push_back(0);
        for (int k = 0; k <= degree; ++k) {
            const auto at = static_cast<std::size_t>(k);
            CHECK(std::abs(values[at] - std::pow(r, degree - k) * t * lower[at] -
                           (1 - std::pow(r, degree - k - 1) * t) * lower[at + 1]) < 1e-13);
            CHECK(std::abs(values[at] - t * lower[at] -
                           (std::pow(r, k) - std::pow(r, degree - 1) * t) * lower[at + 1]) < 1e-13);
        }
    });
}

TEST_CASE("The basis's derivative is the definition's slope") {
    forManyBases([](int degree, Shape shape, double t) {
        constexpr double step = 1e-6;
        const std::vector<double> slopes = basisDerivative(degree, t, shape);
        const std::vector<double> after = definedBasis(degree, t + step, shape);
        const std::vector<double> before = definedBasis(degree, t - step, shape);
        for (std::size_t k = 0; k < slopes.size(); ++k)
            CHECK(std::abs(slopes[k] - (after[k] - before[k]) / (2 * step)) < 1e-6);
    });
}

TEST_CASE("The Bernstein operator has the known moments") {
    forManyBases([](int degree, Shape shape, double t) {
        const double whole = pqInteger(degree, {1, shape.ratio()});
        CHECK(std::abs(bernsteinOperator([](double x) { return 2 + 3 * x; }, degree, t, shape) -
                       (2 + 3 * t)) < 1e-12);
        CHECK(std::abs(bernsteinOperator([](double x) { return x * x; }, degree, t, shape) -
                       (t * t + t * (1 - t) / whole)) < 1e-12);
    });
}

TEST_CASE("Bad shapes, degrees, parameters and nets are refused") {
    Random random(2);
    checkError(ErrorKind::Input, {"q = 0.9", "p = 0.5"}, [] { basis(3, 0.5, {0.5, 0.9}); });
    checkError(ErrorKind::Input, {"positive"}, [] { basis(3, 0.5, {1, 0}); });
    checkError(ErrorKind::Input, {"finite"}, [] { basis(3, 0.5, {std::nan(""), 1}); });
    checkError(ErrorKind::Input, {"outside [0, 1]"}, [] { basis(3, 1.01, {}); });
    checkError(ErrorKind::Limit, {"32", "31"}, [] { basis(32, 0.5, {}); });
    checkError(ErrorKind::Input, {"v = ", "outside"},
               [&] { evaluate(random.patch(1, 1, {}, {}), 0, -0.1); });
    checkError(ErrorKind::Input, {"needs 16"}, [&] { Patch(3, 3, random.points(15)); });
    checkError(ErrorKind::Input, {"point 1", "finite"}, [] {
        Curve({{0, 0, 0, 1}, {HUGE_VAL, 0, 0, 1}});
    });
    checkError(ErrorKind::Input, {"denominator"}, [] {
        Curve({{0, 0, 0, 1}, {1, 1, 0, -1}, {2, 0, 0, 1}});
    });
    CHECK_NOTHROW(Curve({{0, 0, 0, 1}, {1, 1, 0, -0.9}, {2, 0, 0, 1}}));
}

} // namespace
} // namespace pqtess::test
