#include "certify/allowance.hpp"
#include "models/models.hpp"
#include "support/backends.hpp"
#include "support/dispatch.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <hwy/highway.h>

#include <future>

namespace pqtess::test {
namespace {

void checkValid(Tessellator& tessellator, const Model& model, const MeshOptions& options) {
    const ValidationReport report = tessellator.validate(model, options);
    CAPTURE(report.positionError, report.normalErrorDegrees, report.wrongTriangles,
            report.worstNormal.index);
    CHECK(report.passed);
    CHECK(report.undefinedNormals <= report.vertices / 8);
}

/// Against the definition, so that a fault that the plan shares with the reference would show.
void checkAgainstDefinition(Tessellator& tessellator, const Model& model, MeshOptions options) {
    options.uv = true;
    const Mesh mesh = tessellator.tessellate(numbered(model), options);
    std::size_t vertex = 0;
    for (const MeshPart& part : mesh.info.parts) {
        const std::size_t item = std::stoul(part.name);
        const Net net = part.lines > 0 ? netOf(model.curves[item]) : netOf(model.patches[item]);
        double worst = 0;
        for (const std::size_t end = vertex + part.vertices; vertex < end; ++vertex) {
            const Vec2f at = mesh.uvs[vertex];
            const Vec3 exact = part.lines > 0 ? definedPoint(model.curves[item], at.x)
                                              : definedPoint(model.patches[item], at.x, at.y);
            worst = std::max(worst, glm::distance(Vec3(mesh.vertices[vertex].position), exact));
        }
        CAPTURE(net.m, net.n);
        CHECK(worst <=
              roundingAllowance(net, Vec3(0)) * (options.algorithm == Algorithm::Convex ? 0.5 : 4));
    }
    checkValid(tessellator, model, options);
}

Model mixedModel(std::initializer_list<std::pair<int, int>> degrees,
                 std::span<const Shape> shapes) {
    Random random(15);
    Model model;
    for (const auto& [m, n] : degrees) {
        const bool rational = model.curves.size() % 3 == 1;
        for (const Shape shape : shapes)
            model.patches.push_back(
                random.patch(m, n, shape, shapes[model.curves.size() % shapes.size()], rational));
        model.curves.push_back(random.curve(m, shapes.back(), rational));
    }
    return model;
}

BACKEND_TEST_NAMED(lowDegrees, "Low degrees give the definition's vertices", "[small][assisted]") {
    checkAgainstDefinition(tessellator, mixedModel({{1, 1}, {2, 3}, {3, 3}, {5, 1}}, someShapes),
                           {.segments = Segments{35, 6}});
}

BACKEND_TEST_NAMED(highDegrees, "High degrees give the definition's vertices, also when dense",
                   "[assisted]") {
    checkAgainstDefinition(tessellator,
                           mixedModel({{7, 7}, {8, 13}, {31, 2}, {2, 31}, {31, 31}}, someShapes),
                           {.segments = Segments{9, 14}});
    checkValid(tessellator, mixedModel({{31, 31}}, std::array{Shape{0.8, 0.7}}),
               {.segments = Segments{151, 131}});
}

SMALL_BACKEND_TEST(paperAlgorithms, "The paper's two algorithms work where they are stable") {
    for (const Algorithm algorithm : {Algorithm::First, Algorithm::Second})
        checkAgainstDefinition(tessellator,
                               mixedModel({{3, 3}, {2, 4}}, std::array{Shape{}, Shape{0.8, 0.7}}),
                               {.segments = Segments{33, 5}, .algorithm = algorithm});
}

TEST_CASE("The second algorithm overflows at degree 31, and nothing is made of it", "[gpu]") {
    Tessellator tessellator({.backend = Backend::Gpu});
    Model model = mixedModel({{31, 31}}, std::array{Shape{1, 0.25}});
    const MeshOptions options{.segments = Segments{3}, .algorithm = Algorithm::Second};
    const ValidationReport report = tessellator.validate(model, options);
    CHECK_FALSE(report.passed);
    CHECK(report.notFinite > 0);
    checkError(ErrorKind::Check, {"not finite", "overflows"},
               [&] { tessellator.tessellate(model, options); });
    model.setShape({});
    checkValid(tessellator, model, options);
}

BACKEND_TEST(largeMeshes, "One huge patch and very many small ones meet no limit") {
    const Model sail = models::make("sail");
    const ValidationReport huge = tessellator.validate(sail, {.segments = Segments{2400}});
    CHECK(huge.passed);
    CHECK(huge.vertices == 2401UL * 2401);
    CHECK(huge.triangles == 2UL * 2400 * 2400);
    checkValid(tessellator, sail, {.segments = Segments{65536, 2}});
    const ValidationReport many =
        tessellator.validate(models::terrain(70'000, 3), {.segments = Segments{3}});
    CHECK(many.passed);
    CHECK(many.vertices == 70'000UL * 16);
}

BACKEND_TEST(heavyWeights, "A line of weights of a million keeps its accuracy") {
    Model model = load(sourceDir / "tests/meshing/cases/weight-million.json");
    model.setShape({1, 0.9999});
    const ValidationReport report = tessellator.validate(model, {.segments = Segments{20'000, 2}});
    CHECK(report.passed);
    CHECK(report.positionError < 4e-7);
}

BACKEND_TEST_NAMED(filling, "A mesh that the device fills in place is the one that it streams",
                   "[assisted]") {
    const Model model = models::make("ball");
    const MeshOptions options{.segments = Segments{403, 397}};
    Mesh streamed;
    tessellator.stream(model, options, [&](const MeshInfo& info, const MeshChunk& chunk) {
        streamed.info = info;
        streamed.vertices.insert(streamed.vertices.end(), chunk.vertices.begin(),
                                 chunk.vertices.end());
        streamed.triangles.insert(streamed.triangles.end(), chunk.triangles.begin(),
                                  chunk.triangles.end());
    });
    CHECK(sameBytes(tessellator.tessellate(model, options), streamed));
}

BACKEND_TEST_NAMED(builtinModels, "Every built-in model validates", "[assisted]") {
    for (const models::Builtin& builtin : models::all()) {
        CAPTURE(builtin.name);
        Model model = builtin.make(1);
        model.setShape({0.8, 0.7});
        checkValid(tessellator, model,
                   {.tolerance = model.bounds().diagonal() / 1000, .flip = true});
    }
}

SMALL_BACKEND_TEST(reuse, "A reused tessellator gives what a fresh one does") {
    Model model = models::make("ball");
    Mesh reused;
    for (const auto& [q, tolerance] :
         {std::pair{1.0, 0.01}, {0.6, 0.01}, {0.6, 0.003}, {1.0, 0.1}}) {
        model.setShape({1, q});
        const MeshOptions options{.tolerance = tolerance, .uv = true};
        CHECK_THROWS_AS(tessellator.stream(model, options,
                                           [](const MeshInfo&, const MeshChunk&) {
                                               throw std::logic_error("mine");
                                           }),
                        std::logic_error);
        tessellator.tessellate(model, options, reused);
        CHECK(sameBytes(
            reused, Tessellator({.backend = tessellator.backend()}).tessellate(model, options)));
    }
}

BACKEND_TEST(threads, "Separate tessellators run at once on one model, with the same bytes on any "
                      "number of threads") {
    const Model model = models::make("vase");
    const auto run = [&](int threads) {
        return Tessellator({.backend = tessellator.backend(), .threads = threads})
            .tessellate(model, {.weld = true});
    };
    std::array results{std::async(std::launch::async, run, 1),
                       std::async(std::launch::async, run, 2),
                       std::async(std::launch::async, run, 7)};
    const Mesh alone = tessellator.tessellate(model, {.weld = true});
    for (std::future<Mesh>& result : results)
        CHECK(sameBytes(result.get(), alone));
}

TEST_CASE("Every instruction set that this processor has validates") {
    // Highway's own detection is the reference for ours.
    CHECK((usableTargets() & ~hwy::SupportedTargets()) == 0);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        if (HWY_ARCH_X86 && target < HWY_AVX3)
            continue; // Later versions of Highway add refinements of AVX-512, which gain us
                      // nothing.
        limitTargets(target);
        Tessellator tessellator({.backend = Backend::Cpu});
        CHECK(contains(tessellator.device(), hwy::TargetName(target)));
        checkValid(tessellator, models::make("ball"), {.segments = Segments{37, 5}});
        checkValid(tessellator, models::make("sail"), {.segments = Segments{37, 5}, .flip = true});
    }
    limitTargets(-1);
}

TEST_CASE("The reference back end gives the definition's vertices") {
    Tessellator tessellator({.backend = Backend::Reference});
    for (const Algorithm algorithm : {Algorithm::Convex, Algorithm::First, Algorithm::Second})
        checkAgainstDefinition(tessellator,
                               mixedModel({{3, 3}, {2, 6}}, std::array{Shape{0.8, 0.5}}),
                               {.segments = Segments{7}, .algorithm = algorithm});
}

} // namespace
} // namespace pqtess::test
