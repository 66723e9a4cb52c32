#pragma once

// (p,q)-calculus and the basis. Degrees are 0 to 31 and t is in [0,1]; anything else throws.

#include <pqtess/model.hpp>

#include <functional>
#include <vector>

namespace pqtess {

/// [n] = p^(n-1) + p^(n-2) q + ... + q^(n-1), for n >= 0. Like the next two it depends on p
/// itself, and throws if the result leaves the range of a double.
double pqInteger(int n, Shape shape);
/// [n]! = [1][2]...[n].
double pqFactorial(int n, Shape shape);
/// [n]! / ([k]! [n-k]!), and 0 unless 0 <= k <= n.
double pqBinomial(int n, int k, Shape shape);

/// B(k, degree; t) for k = 0..degree.
std::vector<double> basis(int degree, double t, Shape shape);
/// The derivatives of basis() with respect to t.
std::vector<double> basisDerivative(int degree, double t, Shape shape);
/// The (p,q)-Bernstein polynomial of f, of degree 1 or more, at t.
double bernsteinOperator(const std::function<double(double)>& f, int degree, double t, Shape shape);

} // namespace pqtess
