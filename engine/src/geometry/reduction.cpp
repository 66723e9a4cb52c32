// Degree reduction: least squares on the control points, with the end points held.

#include <pqtess/geometry.hpp>

#include "geometry/bernstein.hpp"
#include "geometry/checks.hpp"
#include "geometry/conversion.hpp"
#include "support/fail.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

/// Minimises |A x - b| by Givens rotations. The normal equations would square a condition number
/// that is already large at high degree.
Polygon leastSquares(Matrix a, Polygon b, size_t unknowns) {
    for (size_t column = 0; column < unknowns; ++column) {
        for (size_t row = column + 1; row < a.size(); ++row) {
            if (a[row][column] == 0)
                continue;
            const double length = std::hypot(a[column][column], a[row][column]);
            const double cosine = a[column][column] / length;
            const double sine = a[row][column] / length;
            const auto rotate = [&](auto& upper, auto& lower) {
                const auto rotated = cosine * upper + sine * lower;
                lower = cosine * lower - sine * upper;
                upper = rotated;
            };
            for (size_t k = column; k < unknowns; ++k)
                rotate(a[column][k], a[row][k]);
            rotate(b[column], b[row]);
        }
    }
    b.resize(unknowns);
    for (size_t row = unknowns; row-- > 0;) {
        for (size_t k = row + 1; k < unknowns; ++k)
            b[row] -= a[row][k] * b[k];
        b[row] /= a[row][row];
    }
    return b;
}

Net reduced(const Net& net, Direction along, int steps, Shape shape) {
    if (steps < 0)
        fail(ErrorKind::Input, "cannot reduce by {} steps", steps);
    const int degree = static_cast<int>(net.degree(along)) - steps;
    checkDegree(degree);
    const Matrix elevation = elevationMatrix(degree, steps, shape);
    return mapLines(net, along, [&](const Polygon& line) {
        Matrix inner;
        Polygon rest;
        for (size_t row = 1; row + 1 < line.size(); ++row) {
            const std::vector<double>& weights = elevation[row];
            inner.emplace_back(weights.begin() + 1, weights.end() - 1);
            rest.push_back(line[row] - weights.front() * line.front() -
                           weights.back() * line.back());
        }
        Polygon result = leastSquares(inner, rest, static_cast<size_t>(degree) - 1);
        result.insert(result.begin(), line.front());
        result.push_back(line.back());
        return result;
    });
}

/// The bound of distanceBound(), tightened by taking it over pieces.
double largestMove(const Net& before, const Net& after) {
    constexpr int pieces = 16;
    double largest = 0;
    for (int i = 0; i < pieces; ++i) {
        for (int j = 0; j < (before.n > 0 ? pieces : 1); ++j) {
            const auto piece = [&](const Net& net) {
                constexpr double width = 1.0 / pieces;
                Net part = restricted(restricted(net, Direction::U, i * width, (i + 1) * width),
                                      Direction::V, j * width, (j + 1) * width);
                normalizeWeights(part);
                return part;
            };
            largest = std::max(largest, distanceBound(piece(before), piece(after)));
        }
    }
    return largest;
}

} // namespace

Reduced<Curve> reduce(const Curve& curve, int steps) {
    Curve lower(reduced(netOf(curve), Direction::U, steps, curve.shape()).points, curve.shape(),
                curve.name());
    const double error =
        largestMove(netOf(toClassical(curve)), netOf(toClassical(elevate(lower, steps))));
    return {std::move(lower), error};
}

Reduced<Patch> reduce(const Patch& patch, int stepsU, int stepsV) {
    Net net = reduced(reduced(netOf(patch), Direction::U, stepsU, patch.shapeU()), Direction::V,
                      stepsV, patch.shapeV());
    Patch lower(patch.degreeU() - stepsU, patch.degreeV() - stepsV, std::move(net.points),
                patch.shapeU(), patch.shapeV(), patch.name());
    const double error =
        largestMove(netOf(toClassical(patch)), netOf(toClassical(elevate(lower, stepsU, stepsV))));
    return {std::move(lower), error};
}

} // namespace pqtess
