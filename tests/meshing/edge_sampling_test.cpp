// The chords of one edge.

#include "meshing/edge_sampling.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

/// The parabola y = x^2 from 0 to 1, in two spans that meet at `knot`.
Path parabolaWithKnot(double knot) {
    const auto span = [](double from, double to) {
        return Polygon{
            {from, from * from, 0, 1}, {(from + to) / 2, from * to, 0, 1}, {to, to * to, 0, 1}};
    };
    return {{span(0, knot), span(knot, 1)}};
}

/// Their x, which is all that tells points of that parabola apart.
std::vector<double> abscissasOf(const Path& path, const std::vector<EdgeTick>& places) {
    std::vector<double> xs(places.size());
    std::ranges::transform(places, xs.begin(),
                           [&](EdgeTick place) { return path.at(pathParameterOf(place)).x; });
    return xs;
}

TEST_CASE("An edge that ends just past a knot has no crumb of a chord, and keeps its distance") {
    Random random(51);
    for (int round = 0; round < 300; ++round) {
        const Path path = parabolaWithKnot(1 - std::pow(10, random.between(-8, -4)));
        const double distance = std::pow(10, random.between(-3.5, -1.5));
        const std::vector<double> xs = abscissasOf(path, sampleEdge(path, {distance, 0, 1e-7}));
        CAPTURE(round, distance);
        double shortest = 1, highest = 0;
        for (size_t k = 1; k < xs.size(); ++k) {
            const double width = xs[k] - xs[k - 1];
            shortest = std::min(shortest, width);
            highest = std::max(highest, width * width / 4 / std::hypot(1, xs[k] + xs[k - 1]));
        }
        CHECK(xs.back() == 1);
        CHECK(shortest > std::sqrt(distance) / 100);
        CHECK(highest <= distance);
    }
}

TEST_CASE("Even samples stay apart in float32, however short a span is") {
    constexpr double resolution = 1e-7;
    CHECK(sampleEdgeEvenly(parabolaWithKnot(0.9), 10, resolution).size() == 11);
    for (const double knot : {1e-8, 1e-6, 1 - 1e-6, 1 - 1e-8}) {
        const Path path = parabolaWithKnot(knot);
        const std::vector<EdgeTick> places = sampleEdgeEvenly(path, 10, resolution);
        CHECK(places.size() >= 6);
        CHECK(places.back() == placeOf(2));
        for (size_t k = 1; k < places.size(); ++k)
            CHECK(glm::distance(path.at(pathParameterOf(places[k - 1])),
                                path.at(pathParameterOf(places[k]))) >= 4 * resolution);
    }
}

} // namespace
} // namespace pqtess::test
