// The pieces of the proof, each against brute force.

#include "meshing/grid/certifier.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

template <class Function>
double largestOverTriangle(const Function& f) {
    constexpr int steps = 600;
    double largest = 0;
    for (int i = 0; i <= steps; ++i)
        for (int j = 0; i + j <= steps; ++j)
            largest = std::max(largest, f(Vec3(i, j, steps - i - j) / double{steps}));
    return largest;
}

TEST_CASE("The certificate's constants are the maxima that they claim to be") {
    const double remainder = largestOverTriangle([](const Vec3& l) {
        double sum = 0;
        for (int k = 0; k < 3; ++k) {
            Vec3 corner(0);
            Vec3 middle(0.5);
            corner[k] = 1;
            middle[k] = 0;
            const auto cubedDistance = [&](const Vec3& node) {
                return std::pow(glm::dot(glm::abs(node - l), Vec3(0.5)), 3);
            };
            sum += std::abs(l[k] * (2 * l[k] - 1)) * cubedDistance(corner) +
                   4 * l[(k + 1) % 3] * l[(k + 2) % 3] * cubedDistance(middle);
        }
        return sum / 6;
    });
    CHECK(remainder <= cubicRemainder);
    CHECK(remainder > 0.999 * cubicRemainder);

    Random random(13);
    for (int round = 0; round < 12; ++round) {
        const Vec3 e = glm::abs(Vec3(random.points(1)[0]));
        const double peak = largestOverTriangle(
            [&](const Vec3& l) { return 4 * glm::dot(e, Vec3(l.x * l.y, l.y * l.z, l.z * l.x)); });
        CHECK(quadraticPeak(e.x, e.y, e.z) >= peak - 1e-12);
        CHECK(quadraticPeak(e.x, e.y, e.z) <= peak + 1e-4);
    }
}

TEST_CASE("Derivative bounds are above the derivatives") {
    Random random(14);
    constexpr double h = 1e-3;
    for (int round = 0; round < 30; ++round) {
        const int m = 1 + random.below(5);
        const Patch patch = random.patch(m, 1 + random.below(5), {}, {}, round % 2 == 1);
        const BlockBounds blocks(netOf(patch), 3, 5);
        for (int sample = 0; sample < 20; ++sample) {
            const double u = random.between(0.01, 0.99);
            const double v = random.between(0.01, 0.99);
            // A difference quotient is a mean of the derivative over its stencil.
            const auto difference = [&](int a, int b) {
                const std::array<std::array<double, 4>, 4> stencils{
                    {{1}, {-1, 1}, {1, -2, 1}, {-1, 3, -3, 1}}};
                Vec3 sum(0);
                for (std::size_t i = 0; i < 4; ++i)
                    for (std::size_t j = 0; j < 4; ++j)
                        sum += stencils.at(static_cast<std::size_t>(a))[i] *
                               stencils.at(static_cast<std::size_t>(b))[j] *
                               definedPoint(patch, u + static_cast<double>(i) * h,
                                            v + static_cast<double>(j) * h);
                return glm::length(sum) / std::pow(h, a + b) - 1e-5;
            };
            const DerivativeBounds bound = blocks.over(u, u + 3 * h, v, v + 3 * h);
            for (const auto& [a, b, limit] : {std::tuple{2, 0, bound.uu},
                                              {1, 1, bound.uv},
                                              {0, 2, bound.vv},
                                              {3, 0, bound.uuu},
                                              {2, 1, bound.uuv},
                                              {1, 2, bound.uvv},
                                              {0, 3, bound.vvv}})
                CHECK(difference(a, b) <= limit);
        }
    }
}

} // namespace
} // namespace pqtess::test
