#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/shapes.hpp"

#include <sstream>

namespace pqtess::test {
namespace {

using Polyline = std::vector<glm::dvec2>;

/// Those with at least this many points, in pixels.
std::vector<Polyline> polylinesOf(const std::string& svg, std::size_t fewest) {
    std::vector<Polyline> polylines;
    for (std::size_t at = 0; (at = svg.find("points=\"", at)) != std::string::npos;) {
        std::istringstream numbers(svg.substr(at += 8));
        Polyline polyline;
        char comma = 0;
        for (glm::dvec2 point; numbers >> point.x >> comma >> point.y;)
            polyline.push_back(point);
        if (polyline.size() >= fewest)
            polylines.push_back(polyline);
    }
    return polylines;
}

TEST_CASE("The basis plot draws the definition's functions") {
    const Shape shape{0.8, 0.5};
    const std::string svg = plotBasis(3, shape);
    CHECK(contains(svg, "p = 0.8, q = 0.5"));
    const std::vector<Polyline> drawn = polylinesOf(svg, 100);
    REQUIRE(drawn.size() == 4);
    // The first function runs from (0,1) to (1,0).
    const glm::dvec2 topLeft = drawn[0].front();
    const glm::dvec2 size = drawn[0].back() - topLeft;
    for (std::size_t k = 0; k < 4; ++k) {
        for (const glm::dvec2& pixel : drawn[k]) {
            const glm::dvec2 share = (pixel - topLeft) / size;
            REQUIRE(std::abs(1 - share.y - definedBasis(3, share.x, shape)[k]) < 1e-4);
        }
    }
}

TEST_CASE("The curve plot draws a family, its polygon and the construction, to one scale") {
    Curve curve({{0, 0, 0, 1}, {1, 2, 0, 1}, {3, 2, 0, 1}, {4, 0, 0, 1}});
    const std::vector<double> family{0.25, 1};
    const std::string svg = plotCurves({{}, {curve}}, {.family = family, .construction = 0.5});
    const std::vector<Polyline> drawn = polylinesOf(svg, 1);
    const double scale = (drawn.at(0).at(3).x - drawn[0][0].x) / 4;
    const auto miss = [&](const glm::dvec2& pixel, const Vec3& point) {
        return glm::distance(pixel, drawn[0][0] + scale * glm::dvec2(point.x, -point.y));
    };
    CHECK(miss(drawn[0][1], {1, 2, 0}) < 0.05);
    for (const std::size_t k : {1U, 0U}) {
        curve.setShape({1, family[k]});
        CHECK(miss(drawn.at(1 + k).at(drawn[1].size() / 2), definedPoint(curve, 0.5)) < 0.05);
    }
    CHECK(drawn.at(3).size() == 3);
    CHECK(drawn.at(4).size() == 2);
    CHECK(miss(drawn.at(5).at(0), definedPoint(curve, 0.5)) < 0.05);
    checkError(ErrorKind::Input, {"t = 2 is outside"}, [&] {
        plotCurves({{}, {curve}}, {.construction = 2});
    });
}

TEST_CASE("Titles and names stay text in a plot") {
    const std::string markup = "</text><script>&\x01\xFF]]>";
    const Model model{{}, {Curve({{0, 0, 0, 1}, {0, 0, 0, 1}}, {}, markup)}};
    const Sandbox box;
    for (const std::string& svg :
         {plotBasis(0, {}, markup), plotCurves(model, {.title = markup})}) {
        CHECK(!contains(svg, "<script"));
        CHECK(!contains(svg, "nan"));
        CHECK(contains(svg, "&lt;script&gt;&amp;"));
        writeFile(box / "a.svg", svg);
        if (Sandbox::hasShell)
            CHECK(box.run("rsvg-convert a.svg -o a.png").status == 0);
    }
}

} // namespace
} // namespace pqtess::test
