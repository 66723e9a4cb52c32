#include "geometry/conversion.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The lower triangular matrix, with convex rows, that takes a (p,q) polygon to its classical one.
class ClassicalMatrix {
public:
    /// Writes each factor 1 - r^s t of the basis as (1 - t) + (1 - r^s) t and multiplies out.
    ClassicalMatrix(size_t degree, double ratio) : degree_(degree) {
        PerPoint product{1}; // The coefficients of the factors so far, by power of t.
        double ratioBinomial = 1;
        double power = 1;
        for (size_t factors = 0; factors <= degree; ++factors) {
            const size_t k = degree - factors;
            for (size_t j = k; j <= degree; ++j)
                rows_[j][k] = ratioBinomial * product[j - k] / binomial(degree, j);
            for (size_t j = std::min(factors + 1, degree); j >= 1; --j)
                product[j] += (1 - power) * product[j - 1];
            ratioBinomial *= ratioInteger(k, ratio) / ratioInteger(factors + 1, ratio);
            power *= ratio;
        }
    }

    /// In place, on points that lie `stride` apart. Summing differences keeps constants exact.
    void apply(Vec4* points, size_t stride) const {
        for (size_t j = degree_; j-- > 1;) {
            Vec4 shift(0);
            for (size_t k = 0; k < j; ++k)
                shift += rows_[j][k] * (points[k * stride] - points[j * stride]);
            points[j * stride] += shift;
        }
    }

private:
    size_t degree_;
    std::array<PerPoint, maxOrder> rows_;
};

} // namespace

double ratioInteger(size_t n, double ratio) {
    double sum = 0;
    for (size_t k = 0; k < n; ++k)
        sum = sum * ratio + 1;
    return sum;
}

Polygon elevated(Polygon polygon, size_t degree, double ratio) {
    for (size_t n = polygon.size() - 1; n < degree; ++n) {
        const double whole = ratioInteger(n + 1, ratio);
        polygon.push_back(polygon.back());
        for (size_t k = n; k >= 1; --k) {
            const double share = ratioInteger(n + 1 - k, ratio) / whole;
            polygon[k] = polygon[k - 1] + share * (polygon[k] - polygon[k - 1]);
        }
    }
    return polygon;
}

Net elevated(const Net& net, Direction along, size_t degree, double ratio) {
    return mapLines(net, along,
                    [&](Polygon line) { return elevated(std::move(line), degree, ratio); });
}

Polygon toClassical(Polygon polygon, double ratio) {
    if (ratio != 1)
        ClassicalMatrix(polygon.size() - 1, ratio).apply(polygon.data(), 1);
    return polygon;
}

Net toClassical(Net net, double ratioU, double ratioV) {
    if (ratioU != 1) {
        const ClassicalMatrix matrix(net.m, ratioU);
        for (size_t j = 0; j <= net.n; ++j)
            matrix.apply(&net.at(0, j), net.n + 1);
    }
    if (ratioV != 1) {
        const ClassicalMatrix matrix(net.n, ratioV);
        for (size_t i = 0; i <= net.m; ++i)
            matrix.apply(&net.at(i, 0), 1);
    }
    return net;
}

} // namespace pqtess
