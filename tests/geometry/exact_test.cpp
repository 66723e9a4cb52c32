// exact.json holds values worked out from the definition in rational arithmetic.

#include "support/catch.hpp"
#include "support/files.hpp"

#include <nlohmann/json.hpp>

namespace pqtess::test {
namespace {

using nlohmann::json;

json exactValues() {
    return json::parse(readFile(sourceDir / "tests/geometry/exact.json"));
}

Vec3 vectorOf(const json& value) {
    return {value[0].get<double>(), value[1].get<double>(),
            value.size() > 2 ? value[2].get<double>() : 0};
}

std::vector<Vec4> polygonOf(const json& list) {
    std::vector<Vec4> points;
    for (const json& point : list)
        points.emplace_back(vectorOf(point), 1);
    return points;
}

void checkPolygon(const Curve& curve, const json& expected, double limit) {
    REQUIRE(curve.points().size() == expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k)
        CHECK(glm::distance(curve.points()[k], polygonOf(expected)[k]) <= limit);
}

TEST_CASE("Curves have the exact values") {
    const json cases = exactValues()["curves"];
    REQUIRE(cases.size() == 25);
    for (const json& entry : cases) {
        const Curve curve(polygonOf(entry["points"]), {entry["p"], entry["q"]});
        const double limit = 1e-12 * Model{{}, {curve}}.bounds().diagonal();
        CAPTURE(curve.degree(), curve.shape().ratio());
        const CurvePoint point = evaluate(curve, entry["t"]);
        CHECK(glm::distance(point.position, vectorOf(entry["position"])) <= limit);
        CHECK(glm::distance(point.derivative, vectorOf(entry["derivative"])) <= limit);
        const std::vector<double> values = basis(curve.degree(), entry["t"], curve.shape());
        for (std::size_t k = 0; k < values.size(); ++k)
            CHECK(std::abs(values[k] - entry["basis"][k].get<double>()) <= 1e-14);
        if (curve.degree() < maxDegree)
            checkPolygon(elevate(curve), entry["elevated"], limit);
        checkPolygon(toClassical(curve), entry["classical"], limit);
    }
}

TEST_CASE("Patches have the exact values") {
    const json cases = exactValues()["patches"];
    REQUIRE(cases.size() == 7);
    for (const json& entry : cases) {
        std::vector<Vec4> points;
        for (const json& row : entry["points"])
            for (const Vec4& point : polygonOf(row))
                points.push_back(point);
        const Patch patch(static_cast<int>(entry["points"].size()) - 1,
                          static_cast<int>(entry["points"][0].size()) - 1, points,
                          {entry["p1"], entry["q1"]}, {entry["p2"], entry["q2"]});
        const double limit = 1e-12 * Model{{patch}, {}}.bounds().diagonal();
        const SurfacePoint point = evaluate(patch, entry["u"], entry["v"]);
        CHECK(glm::distance(point.position, vectorOf(entry["position"])) <= limit);
        CHECK(glm::distance(point.du, vectorOf(entry["du"])) <= limit);
        CHECK(glm::distance(point.dv, vectorOf(entry["dv"])) <= limit);
        CHECK(glm::distance(point.normal, glm::normalize(glm::cross(vectorOf(entry["du"]),
                                                                    vectorOf(entry["dv"])))) <=
              1e-10);
    }
}

} // namespace
} // namespace pqtess::test
