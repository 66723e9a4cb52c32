// The bounds themselves are above the true distance, and the planner keeps to them.

#include "certify/triangle_certifier.hpp"
#include "meshing/grid/certifier.hpp"
#include "meshing/grid/layout_check.hpp"
#include "plan/plan.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

double bruteDistance(const SplineSurface& surface, const std::array<Uv, 3>& uvs) {
    constexpr int steps = 8;
    const glm::dmat3 flat(definedPoint(surface, uvs[0]), definedPoint(surface, uvs[1]),
                          definedPoint(surface, uvs[2]));
    double largest = 0;
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; i + j <= steps; ++j) {
            const Vec3 l = Vec3(i, j, steps - i - j) / double{steps};
            largest = std::max(largest, distanceFrom(surface, flat * l,
                                                     l.x * uvs[0] + l.y * uvs[1] + l.z * uvs[2]));
        }
    }
    return largest;
}

TriangleBound boundOf(const SurfacePatch& patch, const std::array<Uv, 3>& uvs) {
    const Sampler sampler(patch);
    const BlockBounds blocks(sampler.net(), 4, 4);
    std::array<EdgeFit, 3> fits{};
    for (std::size_t k = 0; k < 3; ++k) {
        const Uv &a = uvs[k], &b = uvs[(k + 1) % 3];
        fits[k] = fitEdge({a.x, a.y, sampler.at(a.x, a.y).position, {}},
                          {b.x, b.y, sampler.at(b.x, b.y).position, {}},
                          sampler.at((a.x + b.x) / 2, (a.y + b.y) / 2), blocks);
    }
    return boundTriangle(fits[0], fits[1], fits[2], blocks.over(0, 1, 0, 1));
}

SurfacePatch plannedPatch(const Patch& patch) {
    SurfacePatch planned;
    planned.net = netOf(patch);
    planned.rational = patch.rational();
    return planned;
}

std::array<Uv, 3> randomTriangle(Random& random, double size) {
    const Uv corner{random.between(0, 1 - size), random.between(0, 1 - size)};
    std::array<Uv, 3> uvs{};
    for (Uv& uv : uvs)
        uv = corner + Uv{random.between(0, size), random.between(0, size)};
    return uvs;
}

/// Heights over a grid that is disturbed, so that it runs at uneven speeds but does not fold.
SplineSurface hills(Random& random, int degree, const std::vector<double>& knots, bool rational) {
    const double count = static_cast<double>(knots.size()) - degree - 1;
    return splineFrom(degree, knots, knots, [&](int i, int j) {
        const Vec3 point = Vec3{i + random.between(-0.25, 0.25), j + random.between(-0.25, 0.25),
                                random.between(-0.6, 0.6)} /
                           count;
        return Vec4(point, 1) * (rational ? random.between(0.6, 1.6) : 1);
    });
}

TEST_CASE("A grid triangle's bound is above its distance from the surface") {
    Random random(21);
    for (int round = 0; round < 300; ++round) {
        const int degree = 2 + round % 3;
        const SplineSurface surface = hills(random, degree, evenKnots(degree, 1), round % 2 == 1);
        const std::array uvs = randomTriangle(random, random.between(0.03, 0.6));
        CAPTURE(round);
        CHECK(boundOf(plannedPatch({degree, degree, surface.points}), uvs).total() >=
              bruteDistance(surface, uvs));
    }
}

TEST_CASE("The bound holds where the remainder alone carries it") {
    // The middle of every edge lies on this S.
    const Patch s = patchFrom(3, 1, [](int i, int j) {
        return Vec3(i, j, i == 1 ? 0.3 : i == 2 ? -0.3 : 0);
    });
    const std::array uvs{Uv(0, 0), Uv(1, 0), Uv(0, 1)};
    const TriangleBound bound = boundOf(plannedPatch(s), uvs);
    const double distance = bruteDistance(splineOf(s), uvs);
    CHECK(bound.quadratic < distance / 10);
    CHECK(bound.total() >= distance);
}

TEST_CASE("The bound holds where sliding is all that the residuals miss") {
    // Of total degree 2, so that there is no remainder.
    Random random(22);
    int needed = 0;
    for (int round = 0; round < 300; ++round) {
        const Vec3 uu{random.between(0, 2), 0, random.between(-0.1, 0.1)},
            vv{0, random.between(0, 2), random.between(-0.1, 0.1)};
        const Vec3 uv{random.between(0, 0.3), random.between(0, 0.3), random.between(-0.1, 0.1)};
        const Patch patch = patchFrom(2, 2, [&](int i, int j) {
            return Vec3(i, j, 0) / 2.0 + (i == 2 ? uu : Vec3(0)) + (j == 2 ? vv : Vec3(0)) +
                   uv * (i * j / 4.0);
        });
        const std::array uvs = randomTriangle(random, 0.3);
        const TriangleBound bound = boundOf(plannedPatch(patch), uvs);
        const double distance = bruteDistance(splineOf(patch), uvs);
        CAPTURE(round);
        CHECK(bound.total() >= distance);
        needed += bound.quadratic * 1.001 < distance ? 1 : 0;
    }
    CHECK(needed > 0);
}

TEST_CASE("A triangle across knots passes no limit below its distance, and one well above it") {
    Random random(23);
    int passed = 0;
    constexpr int rounds = 200;
    for (int round = 0; round < rounds; ++round) {
        const int degree = 2 + round % 2;
        std::vector<double> knots = evenKnots(degree, 2 + random.below(5));
        if (round % 3 == 0 && degree == 3) // The second derivative then jumps.
            knots.insert(knots.begin() + 4, knots[4]);
        const SplineSurface surface = hills(random, degree, knots, round % 4 > 1);
        const Chart chart(surface);
        ChartBounds bounds(chart);
        const std::array uvs = randomTriangle(random, random.between(0.05, 0.5));
        std::array<Site, 3> sites;
        std::ranges::transform(uvs, sites.begin(), [&](const Uv& uv) {
            return Site{uv, chart.at(uv).position};
        });
        const double distance = bruteDistance(surface, uvs);
        CAPTURE(round, distance);
        CHECK_FALSE(TriangleCertifier(chart, bounds, 0.99 * distance).certify(sites).passes);
        const Verdict verdict = TriangleCertifier(chart, bounds, 1.5 * distance).certify(sites);
        CHECK((!verdict.passes || verdict.distance >= distance));
        passed += verdict.passes ? 1 : 0;
    }
    CHECK(passed > 0.8 * rounds);
}

/// The largest distance from a surface to its quadratic interpolant on a triangle.
double interpolationError(const SplineSurface& surface, const std::array<Uv, 3>& uvs) {
    constexpr int steps = 12;
    std::array<Vec3, 3> corners{}, middles{};
    for (std::size_t k = 0; k < 3; ++k) {
        corners[k] = definedPoint(surface, uvs[k]);
        middles[k] = definedPoint(surface, (uvs[(k + 1) % 3] + uvs[(k + 2) % 3]) / 2.0);
    }
    double largest = 0;
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; i + j <= steps; ++j) {
            const std::array l{double(i) / steps, double(j) / steps, double(steps - i - j) / steps};
            Vec3 error = definedPoint(surface, l[0] * uvs[0] + l[1] * uvs[1] + l[2] * uvs[2]);
            for (std::size_t k = 0; k < 3; ++k)
                error -= l[k] * (2 * l[k] - 1) * corners[k] +
                         4 * l[(k + 1) % 3] * l[(k + 2) % 3] * middles[k];
            largest = std::max(largest, glm::length(error));
        }
    }
    return largest;
}

TEST_CASE("The bounds over a box of a chart hold in all of it, across knots and on any turn") {
    Random random(44);
    for (int round = 0; round < 12; ++round) {
        const bool isClosed = round % 3 == 2;
        const SplineCurve profile = polyline({{1, 0}, {random.between(1, 3), 1}, {0.5, 2}});
        const Chart chart(isClosed ? revolved(profile)
                                   : hills(random, 5, evenKnots(5, 1 + round % 4), round % 2 == 1));
        REQUIRE(chart.axis(0).closed == isClosed);
        ChartBounds bounds(chart);
        for (int box = 0; box < 100; ++box) {
            const Vec2 size(random.between(0, 0.1), random.between(0, 0.1));
            const Vec2 low(isClosed ? random.between(-1, 2) : random.between(0, 0.9),
                           random.between(0, 0.9));
            const DerivativeBounds m = bounds.over({low, low + size}, 0).inSpans;
            for (int k = 0; k < 9; ++k) {
                const SecondOrder at = chart.secondOrderAt(low + size * Vec2(k % 3, k / 3) / 2.0);
                const Vec3 lengths(glm::length(at.uu), glm::length(at.uv), glm::length(at.vv));
                REQUIRE(glm::all(glm::lessThanEqual(lengths, Vec3(m.uu, m.uv, m.vv) + 1e-9)));
            }
        }
    }
}

TEST_CASE("The remainder is above the error of quadratic interpolation, and at times near it") {
    const auto [degree, repeats] =
        GENERATE(table<int, int>({{3, 1}, {3, 2}, {3, 3}, {2, 1}, {1, 1}}));
    Random random(25);
    double tightest = 0;
    for (int round = 0; round < 1500; ++round) {
        std::vector<double> knots = evenKnots(degree, 2);
        knots.insert(knots.begin() + degree + 1, static_cast<std::size_t>(repeats - 1), 0.5);
        SplineSurface surface = hills(random, degree, knots, round % 4 == 0);
        const std::size_t count = knots.size() - static_cast<std::size_t>(degree) - 1;
        for (std::size_t k = 0; round % 4 == 1 && k < surface.points.size(); ++k) // An extrusion.
            surface.points[k] = surface.points[k - k % count];
        const Chart chart(surface);
        const std::array uvs = randomTriangle(random, random.between(0.05, 0.8));
        const ParameterBox box{glm::min(glm::min(uvs[0], uvs[1]), uvs[2]),
                               glm::max(glm::max(uvs[0], uvs[1]), uvs[2])};
        const double bound = TriangleExtents(uvs).restOf(ChartBounds(chart).over(box, 0), {});
        const double error = interpolationError(surface, uvs);
        CAPTURE(degree, repeats, round);
        CHECK(error <= bound + 1e-14);
        tightest = std::max(tightest, error / (bound + 1e-14));
    }
    CHECK(tightest > (repeats < degree ? 0.5 : 0.15));
}

TEST_CASE("The jumps at a knot are above those of the derivatives on its two sides") {
    Random random(26);
    Vec3 tightest(0);
    for (int round = 0; round < 60; ++round) {
        const int degree = 2 + round % 3, along = round % 2;
        std::vector<double> knots = evenKnots(degree, 2);
        knots.insert(knots.begin() + degree + 1, static_cast<std::size_t>(degree - 1), 0.5);
        const Chart chart(hills(random, degree, knots, round % 4 > 1));
        const KnotJump bound = measureKnots(chart, along).beforeNets[along == 0 ? 2 : 1];
        for (int step = 0; step < 20; ++step) {
            const auto sideAt = [&](double t) {
                const SecondOrder side =
                    chart.secondOrderAt(along == 0 ? Uv(t, step / 40.0) : Uv(step / 40.0, t));
                return along == 0 ? glm::dmat3(side.frame.du, side.uu, side.uv)
                                  : glm::dmat3(side.frame.dv, side.vv, side.uv);
            };
            const glm::dmat3 jump = sideAt(0.5 + 1e-12) - sideAt(0.5 - 1e-12);
            tightest = glm::max(tightest, Vec3(glm::length(jump[0]) / bound.slope,
                                               glm::length(jump[1]) / bound.bend,
                                               glm::length(jump[2]) / bound.twist));
        }
    }
    for (int k = 0; k < 3; ++k)
        CHECK(tightest[k] == Approx(1));
}

TEST_CASE("An even layout passes no goal below its distance, and one well above it") {
    // One side is a parabola that sags by 1.2.
    const Patch wedge = patchFrom(
        2, 1, [](int i, int j) { return Vec3(10 * i, 10 * j, i == 1 && j == 0 ? 2.4 : 0); });
    Progress progress({});
    const Plan plan = makePlan({{wedge}, {}}, {.segments = Segments{1}}, progress);
    const DerivativeBounds bounds = derivativeBounds(netOf(wedge));
    const auto passes = [&](double distance) {
        return layoutPasses(plan.layouts[0], plan.ticks, plan.surface.patches[0], {distance},
                            &bounds);
    };
    CHECK_FALSE(passes(1.19));
    CHECK(passes(3));
}

TEST_CASE("The blocks of a screening hold each doubtful cell once, and no other") {
    Random random(46);
    using Cells = std::vector<std::array<std::uint32_t, 2>>;
    for (const int percent : {10, 50, 97, 100}) {
        Screening screening;
        Cells added, covered;
        for (std::uint32_t k = 0; k < 40 * 9; ++k) {
            if (random.below(100) < percent) {
                screening.addDoubtful(k % 9, k / 9);
                added.push_back({k / 9, k % 9});
            }
        }
        for (const CellBlock& block : screening.blocks())
            for (std::uint32_t k = 0; k < block.rows * block.columns; ++k)
                covered.push_back(
                    {block.row + k / block.columns, block.column + k % block.columns});
        std::ranges::sort(covered);
        CHECK(covered == added);
        CHECK((percent < 100 || screening.blocks().size() == 1));
    }
}

TEST_CASE("Every triangle of a finished grid passes the certificate") {
    Random random(24);
    int grids = 0;
    for (int round = 0; round < 40; ++round) {
        const int degree = 3 + round % 3;
        const Patch patch(degree, degree,
                          hills(random, degree, evenKnots(degree, 1), round % 2 == 1).points);
        Progress progress({});
        const double tolerance = random.between(2e-5, 2e-4);
        const Plan plan = makePlan({{patch}, {}}, {.tolerance = tolerance}, progress);
        const gpu::Layout& layout = plan.layouts[0];
        if (layout.u.segments == 0)
            continue;
        ++grids;
        const auto ticksOf = [&](const gpu::Samples& run) {
            return std::span(plan.ticks).subspan(run.ticks, run.segments + 1);
        };
        double worst = 0;
        GridCertifier(plan.surface.patches[0], {tolerance})
            .cells(ticksOf(layout.u), ticksOf(layout.v), (layout.flags & gpu::cellsCrossed) != 0,
                   [&](const CertifiedCell& cell) {
                       worst = std::max({worst, cell.triangles[0].bound.total(),
                                         cell.triangles[1].bound.total()});
                   });
        CAPTURE(round);
        CHECK(worst <= tolerance);
    }
    CHECK(grids >= 10);
}

TEST_CASE("The constants of the other remainders, and of sliding, are just above their maxima") {
    constexpr int steps = 240;
    std::array<double, 5> largest{};
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; i + j <= steps; ++j) {
            const Vec3 l = Vec3(i, j, steps - i - j) / double{steps};
            const auto along = [](double x, double y) { return 2 * x * y * std::abs(x - y); };
            std::array<double, 5> here{0, 0, along(l.x, l.y), 4 * l.x * l.y * l.z,
                                       along(l.x, l.y) + along(l.y, l.z) + along(l.z, l.x)};
            for (int node = 0; node < 6; ++node) {
                const int k = node % 3;
                Vec3 at(node < 3 ? 0 : 0.5);
                at[k] = node < 3 ? 1 : 0;
                const double lagrange = node < 3 ? std::abs(l[k] * (2 * l[k] - 1))
                                                 : 4 * l[(k + 1) % 3] * l[(k + 2) % 3];
                const double reach = glm::dot(glm::abs(at - l), Vec3(0.5));
                here[0] += lagrange * reach;
                here[1] += lagrange * reach * reach / 2;
            }
            std::ranges::transform(largest, here, largest.begin(),
                                   [](double a, double b) { return std::max(a, b); });
        }
    }
    const std::array claimed{linearRemainder, quadraticRemainder, alongEdge, offEdge, alongEdges};
    for (std::size_t k = 0; k < claimed.size(); ++k) {
        CHECK(largest[k] <= claimed[k]);
        CHECK(largest[k] > 0.98 * claimed[k]);
    }
}

} // namespace
} // namespace pqtess::test
