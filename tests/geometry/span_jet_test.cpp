#include "geometry/span_jet.hpp"
#include "support/catch.hpp"
#include "support/dispatch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

/// Those that are compiled in, and others, up to the highest.
constexpr std::array spanDegrees{1, 2, 3, 4, 5, 11, maxDegree};

TEST_CASE("A span's point and derivatives are those of de Casteljau's recurrence") {
    Random random(41);
    constexpr double step = 1e-6;
    const Vec2 speed(3, 0.5);
    for (const int m : spanDegrees) {
        for (const int n : spanDegrees) {
            const Patch patch = random.patch(m, n, {}, {}, random.below(2) == 1);
            const Net net = netOf(patch);
            const Vec2 at(random.between(0.01, 0.99), random.between(0.01, 0.99));
            const auto beside = [&](double u, double v) {
                return evaluate(patch, at.x + u * step, at.y + v * step);
            };
            const SpanEvaluator evaluator = spanEvaluatorFor(net);
            const SecondOrder second = evaluator.second(net, at, speed);
            CAPTURE(m, n);
            for (const TangentFrame& frame :
                 {evaluator.first(net, patch.rational(), at, speed), second.frame}) {
                CHECK(glm::distance(frame.position, beside(0, 0).position) < 1e-12);
                CHECK(glm::distance(frame.du, speed.x * beside(0, 0).du) < 1e-10);
                CHECK(glm::distance(frame.dv, speed.y * beside(0, 0).dv) < 1e-10);
            }
            const auto slope = [](const Vec3& before, const Vec3& after, double factor) {
                return (after - before) * (factor / (2 * step));
            };
            CHECK(glm::distance(second.uu, slope(beside(-1, 0).du, beside(1, 0).du,
                                                 speed.x * speed.x)) < 1e-4);
            CHECK(glm::distance(second.uv, slope(beside(0, -1).du, beside(0, 1).du,
                                                 speed.x * speed.y)) < 1e-4);
            CHECK(glm::distance(second.vv, slope(beside(0, -1).dv, beside(0, 1).dv,
                                                 speed.y * speed.y)) < 1e-4);
        }
    }
}

TEST_CASE("A span is evaluated to the same bits with and without vector instructions") {
    Random random(42);
    for (const int m : spanDegrees) {
        for (const int n : spanDegrees) {
            const Net net = netOf(random.patch(m, n, {}, {}, true));
            const Vec2 at(random.between(0, 1), random.between(0, 1)), speed(3, 0.7);
            const auto valuesOn = [&](std::int64_t targets) {
                limitTargets(targets);
                const SpanEvaluator evaluator = spanEvaluatorFor(net);
                const auto [position, du, dv] = evaluator.first(net, true, at, speed);
                const SecondOrder second = evaluator.second(net, at, speed);
                return std::array{position, du, dv, second.uu, second.uv, second.vv};
            };
            const std::array plain = valuesOn(HWY_STATIC_TARGET);
            CHECK(plain == valuesOn(-1));
        }
    }
}

} // namespace
} // namespace pqtess::test
