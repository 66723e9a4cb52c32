#include <pqtess/calculus.hpp>

#include "geometry/checks.hpp"
#include "geometry/conversion.hpp"
#include "geometry/recurrence.hpp"
#include "support/fail.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace pqtess {
namespace {

void checkCount(int n, Shape shape) {
    checkShape(shape);
    if (n < 0)
        fail(ErrorKind::Input, "n = {} must not be negative", n);
}

double inRange(double value) {
    if (!std::isnormal(value))
        fail(ErrorKind::Limit, "the result is beyond the range of a double");
    return value;
}

std::vector<double> basisPart(int degree, double t, Shape shape, PerPoint Basis::*part) {
    checkDegree(degree, 0);
    checkParameter("t", t);
    checkShape(shape);
    Basis result;
    basisAt({static_cast<size_t>(degree), shape.ratio(), Algorithm::Convex}, t, result);
    return {(result.*part).begin(), (result.*part).begin() + degree + 1};
}

} // namespace

double pqInteger(int n, Shape shape) {
    checkCount(n, shape);
    // By [2k] = [k] (p^k + q^k) and [k+1] = p [k] + q^k, which keep whole numbers exact.
    double value = 0;
    for (auto bit = std::bit_width(static_cast<unsigned>(n)); bit-- > 0;) {
        const int k = n >> bit >> 1;
        value *= std::pow(shape.p, k) + std::pow(shape.q, k);
        if ((n >> bit & 1) != 0)
            value = shape.p * value + std::pow(shape.q, 2 * k);
    }
    return n == 0 ? 0 : inRange(value);
}

double pqFactorial(int n, Shape shape) {
    checkCount(n, shape);
    double product = 1;
    for (int k = n; k >= 2; --k)
        product = inRange(product * pqInteger(k, shape));
    return product;
}

double pqBinomial(int n, int k, Shape shape) {
    checkCount(n, shape);
    if (k < 0 || k > n)
        return 0;
    double product = 1;
    for (int i = 1; i <= std::min(k, n - k); ++i)
        product = inRange(product * pqInteger(n + 1 - i, shape) / pqInteger(i, shape));
    return product;
}

std::vector<double> basis(int degree, double t, Shape shape) {
    return basisPart(degree, t, shape, &Basis::value);
}

std::vector<double> basisDerivative(int degree, double t, Shape shape) {
    return basisPart(degree, t, shape, &Basis::slope);
}

double bernsteinOperator(const std::function<double(double)>& f, int degree, double t,
                         Shape shape) {
    checkDegree(degree);
    const std::vector<double> weights = basis(degree, t, shape);
    const double whole = ratioInteger(weights.size() - 1, shape.ratio());
    double sum = 0;
    for (size_t k = 0; k < weights.size(); ++k)
        sum += weights[k] * f(ratioInteger(k, shape.ratio()) / whole);
    return sum;
}

} // namespace pqtess
