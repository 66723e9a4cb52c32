#include "models/models.hpp"
#include "support/picture.hpp"
#include "support/program.hpp"
#include "viewer/scene.hpp"

namespace pqtess::test {
namespace {

class Studio {
public:
    Studio(const Model& model, SeamMode seams) : scene_(context_, canvas_, optionsFor(seams)) {
        canvas_.resize({240, 200});
        scene_.setModel(model);
    }

    Picture shoot(const viewer::Orbit& orbit, const viewer::Look& look) {
        viewer::Camera camera;
        camera.size = {240, 200};
        camera.aim(scene_.model(), orbit, false);
        scene_.drawNow(camera, look);
        canvas_.savePicture(box_ / "a.png");
        return readPng(box_ / "a.png");
    }

private:
    static viewer::Options optionsFor(SeamMode seams) {
        viewer::Options options;
        options.seams.mode = seams;
        return options;
    }

    Sandbox box_;
    viewer::Context context_{""};
    viewer::Canvas canvas_{context_};
    viewer::Scene scene_;
};

/// Even one magenta sample in a pixel leaves green the weakest by far, which nothing else does.
int backFacePixels(const Picture& picture) {
    return picture.count([&](int x, int y) {
        const glm::ivec3 c = picture.at(x, y);
        return std::min(c.r, c.b) - c.g > 12;
    });
}

TEST_CASE("No back face of a closed model shows at q < p, from any camera", "[gpu]") {
    Model model = models::make("ball");
    model.setShape({0.8, 0.5}, {1, 0.7});
    Studio sealed(model, SeamMode::Seal);
    for (int k = 0; k < 24; ++k) {
        const viewer::Look look{.pixels = k % 2 == 0 ? 0.5 : 4, .backFaces = true};
        CAPTURE(k);
        CHECK(backFacePixels(sealed.shoot({137.5 * k, 7.5 * k - 86}, look)) == 0);
    }
    CHECK(backFacePixels(Studio(model, SeamMode::Exact).shoot({}, {.backFaces = true})) > 50);
}

TEST_CASE("At half a pixel the outline is within a pixel of a very fine mesh's", "[gpu]") {
    Studio studio(models::make(GENERATE("torus", "sail")), SeamMode::Seal);
    const viewer::Look fine{.shading = viewer::Shading::Normals, .segments = 128};
    const Picture wanted = studio.shoot({}, fine);
    // The backdrop is dark, and the colour of a normal never is.
    const auto covered = [](const Picture& picture, int x, int y) {
        return glm::length(Vec3(picture.at(std::clamp(x, 0, 239), std::clamp(y, 0, 199)))) > 110;
    };
    const auto strays = [&](double pixels) {
        const Picture drawn = studio.shoot({}, {.shading = fine.shading, .pixels = pixels});
        return drawn.count([&](int x, int y) {
            return std::ranges::none_of(
                std::array<glm::ivec2, 5>{{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}},
                [&](glm::ivec2 step) {
                    return covered(wanted, x + step.x, y + step.y) == covered(drawn, x, y);
                });
        });
    };
    CHECK(strays(0.5) == 0);
    CHECK(strays(60) > 0);
}

TEST_CASE("A pixel tells its part, which can be hidden or cut away", "[gpu]") {
    const Model model = load(sourceDir / "tests/io/cad/cases/instance-colours.stp");
    const viewer::Context context("");
    viewer::Canvas canvas(context);
    canvas.resize({240, 200});
    viewer::Scene scene(context, canvas, {});
    scene.setModel(model);
    viewer::Camera camera;
    camera.size = {240, 200};
    camera.fit(model);
    const Sandbox box;
    const glm::dvec2 pixel(
        camera.project({35, 5, 10})); // On top of the third of three cubes along x.
    const auto isGreen = [&](const viewer::Look& look) {
        scene.drawNow(camera, look);
        canvas.savePicture(box / "a.png");
        const auto colour =
            readPng(box / "a.png").at(static_cast<int>(pixel.x), static_cast<int>(pixel.y));
        return colour.g > colour.r + 30 && colour.g > colour.b + 20;
    };
    CHECK(isGreen({}));
    const std::optional<VertexSource> picked = scene.pick(camera, {}, pixel);
    REQUIRE((picked && picked->node));
    CHECK(model.nodes[*picked->node].transform[3].x == 30);
    CHECK(!isGreen({.sectionAxis = 0}));
    // Through the middle of that cube, a cap has stripes where the whole shows a plain side.
    const auto contrastOf = [&](const viewer::Look& look) {
        scene.drawNow(camera, look);
        canvas.savePicture(box / "a.png");
        const auto picture = readPng(box / "a.png");
        const glm::ivec2 middle(camera.project({35, 5, 5}));
        std::vector<int> greens;
        for (int x = middle.x - 4; x <= middle.x + 4; ++x)
            greens.push_back(picture.at(x, middle.y).g);
        return std::ranges::max(greens) - std::ranges::min(greens);
    };
    CHECK(contrastOf({}) < 8);
    CHECK(contrastOf({.sectionAxis = 1}) > 20);
    scene.setMarks({{*picked->node}, {}});
    CHECK(!isGreen({}));
    CHECK(scene.pick(camera, {}, pixel) != picked);
}

TEST_CASE("The unit sphere is shaded for a curvature of 1 on the legend's scale", "[gpu]") {
    const Sandbox box;
    const std::string shading = GENERATE("mean", "gaussian");
    resultOf(box, "render ball --size 200x200 -o a.png --shading " + shading);
    // Green falls from 0.92 at 0 to 0.13 at the scale's end, which is 16 over the diagonal.
    const double share = (0.92 - readPng(box / "a.png").at(100, 100).g / 255.0) / (0.92 - 0.13);
    CHECK(std::abs(share * 16 / std::sqrt(12.0) - 1) < 0.1);
}

TEST_CASE("render draws each shading, the net and curves with no display", "[gpu]") {
    const Sandbox box;
    setVariable("DISPLAY", "");
    std::vector<Picture> pictures;
    for (const std::string arguments :
         {"sail", "sail --shading wireframe", "sail --shading normals", "sail --shading patches",
          "sail --shading zebra", "sail --shading error", "sail --net", "sail --up y", "knot",
          "sail --shading gaussian", "sail --shading mean", "flange", "regatta", "regatta --time 3",
          "regatta --shading wireframe"}) {
        const auto result = resultOf(box, "render --size 160x120 -o a.png " + arguments);
        const Picture picture = readPng(box / "a.png");
        CAPTURE(arguments);
        CHECK(picture.width == 160);
        CHECK(picture.count(
                  [&](int x, int y) { return glm::length(Vec3(picture.at(x, y))) > 130; }) > 200);
        CHECK(std::ranges::count(pictures, picture) == 0);
        CHECK(result.value("position_error", 0.0) < 2e-6);
        pictures.push_back(picture);
    }
}

} // namespace
} // namespace pqtess::test
