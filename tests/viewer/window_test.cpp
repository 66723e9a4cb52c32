#include "models/models.hpp"
#include "support/program.hpp"
#include "support/shapes.hpp"
#include "viewer/camera.hpp"
#include "viewer/desktop.hpp"

namespace pqtess::test {
namespace {

constexpr int panelWidth = 330;
const glm::ivec2 sliderQ1{60, 103};
const glm::ivec2 elevateButton{150, 221};
const glm::ivec2 openPath{220, 383};
const glm::ivec2 saveButton{60, 409};
const glm::ivec2 exportButton{60, 435};
const glm::ivec2 screenshotButton{60, 461};

/// Beside the panel, whose timings are never the same.
int changedPixels(const Picture& a, const Picture& b) {
    return a.count([&](int x, int y) { return a.at(x, y) != b.at(x, y); }, panelWidth);
}

template <class Action>
void checkChangesScene(const Desktop& desktop, const Action& action) {
    const Picture before = desktop.frame();
    action();
    CHECK(Desktop::eventually([&] { return changedPixels(before, desktop.frame()) > 1000; }));
}

Model saved(const Desktop& desktop, const std::string& name) {
    desktop.click(saveButton);
    REQUIRE(Desktop::eventually([&] { return fs::exists(desktop.box / name); }));
    return load(desktop.box / name);
}

TEST_CASE("The window orbits, pans, zooms, changes its shading and resizes") {
    const Desktop desktop("sail --size 600x560 --pixels 4");
    checkChangesScene(desktop, [&] { desktop.drag({450, 100}, {520, 140}); });
    checkChangesScene(desktop, [&] { desktop.drag({450, 100}, {470, 160}, 3); });
    checkChangesScene(desktop, [&] { desktop.act("click 4"); });
    checkChangesScene(desktop, [&] { desktop.act("key f"); });
    checkChangesScene(desktop, [&] { desktop.act("key 3"); });
    CHECK(desktop.frame().at(750, 650) == glm::ivec3(0));
    desktop.act("windowsize $window 1 1");
    desktop.act("windowsize $window 760 660");
    CHECK(Desktop::eventually([&] { return desktop.frame().at(750, 650) != glm::ivec3(0); }));
    CHECK(desktop.title() == "sail - pqtess\n");
    desktop.act("key ctrl+q");
    desktop.checkEnds();
}

TEST_CASE("A slider changes the shape, undo restores it, and quitting asks about edits") {
    const Desktop desktop("sail --size 600x560 --pixels 4");
    const Picture original = desktop.frame();
    checkChangesScene(desktop, [&] { desktop.drag({150, sliderQ1.y}, sliderQ1); });
    CHECK(desktop.title() == "sail* - pqtess\n");
    desktop.act("key ctrl+z");
    CHECK(Desktop::eventually([&] { return changedPixels(original, desktop.frame()) == 0; }));

    desktop.click(sliderQ1);
    desktop.click(elevateButton);
    checkChangesScene(desktop, [&] { desktop.act("key ctrl+q"); });
    desktop.click({430, 292}); // Cancel.
    const Patch patch = saved(desktop, "sail.json").patches.at(0);
    CHECK(patch.degreeU() == 4);
    CHECK(std::abs(patch.shapeU().q - 0.26) < 0.05);
    CHECK(patch.shapeV() == Shape{});
    desktop.act("key ctrl+q");
    desktop.checkEnds();
}

TEST_CASE("The net of a cage is the cage, whose vertices can be dragged and saved") {
    const Sandbox box;
    saveCage(house(0), box / "house.obj");
    const Model before = load(box / "house.obj", {.subdivide = true});
    viewer::Camera camera;
    camera.size = {760, 560};
    camera.inset = panelWidth;
    camera.aim(before, {}, true);
    const glm::ivec2 from(glm::round(camera.project(house(0).vertices[8])));

    const Desktop desktop("'" + (box / "house.obj").string() +
                          "' --subdivide --up z --net --size 760x560 --pixels 4");
    checkChangesScene(desktop, [&] { desktop.drag(from, from + glm::ivec2(40, 30)); });
    const std::string original = readFile(box / "house.obj");
    desktop.click(saveButton);
    REQUIRE(Desktop::eventually([&] { return fs::exists(box / "house-edited.obj"); }));
    CHECK(readFile(box / "house.obj") == original);
    Cage after = load(box / "house-edited.obj", {.subdivide = true}).subdivision->cage;
    CHECK(glm::distance(glm::dvec2(camera.project(after.vertices[8])),
                        glm::dvec2(from + glm::ivec2(40, 30))) < 1);
    after.vertices[8] = house(0).vertices[8];
    CHECK(after.vertices == house(0).vertices);
    desktop.act("key ctrl+q");
    desktop.checkEnds();
}

TEST_CASE("A dragged control point takes along those that coincide with it") {
    const Model before = models::make("torus");
    viewer::Camera camera;
    camera.size = {760, 560};
    camera.inset = panelWidth;
    camera.aim(before, {}, true);
    // Of the corners, which four patches share, the nearest.
    Vec3 corner(before.patches[0].point(0, 0));
    for (const Patch& patch : before.patches)
        if (const Vec3 other(patch.point(0, 0)); camera.project(other).z < camera.project(corner).z)
            corner = other;
    const glm::ivec2 from(glm::round(camera.project(corner)));

    const Desktop desktop("torus --net --size 760x560 --pixels 8");
    checkChangesScene(desktop, [&] { desktop.drag(from, from + glm::ivec2(10, 60)); });
    const Model after = saved(desktop, "torus.json");
    int moved = 0;
    for (std::size_t k = 0; k < before.patches.size(); ++k) {
        for (std::size_t i = 0; i < before.patches[k].points().size(); ++i) {
            const Vec4 point = after.patches.at(k).points()[i];
            if (point != before.patches[k].points()[i] && ++moved > 0)
                CHECK(glm::distance(glm::dvec2(camera.project(Vec3(point) / point.w)),
                                    glm::dvec2(from + glm::ivec2(10, 60))) < 1);
        }
    }
    CHECK(moved == 4);
    desktop.act("key ctrl+q");
    desktop.checkEnds();
}

TEST_CASE("A bad file shows its error and keeps the model, which can still be exported") {
    const Desktop desktop("sail --size 600x640 --segments 4");
    const Picture before = desktop.frame();
    const auto alarmPixels = [&] {
        const Picture now = desktop.frame();
        return now.count([&](int x, int y) {
            const glm::ivec3 c = now.at(x, y);
            return x < panelWidth && y > 500 && c.r > c.g + 60;
        });
    };
    CHECK(alarmPixels() == 0);
    writeFile(desktop.box / "bad", "1\n3 3\n0 0\n");
    desktop.click(openPath);
    desktop.act("type bad");
    desktop.act("keydown Return");
    desktop.act("keyup Return");
    CHECK(Desktop::eventually([&] { return alarmPixels() > 100; }));
    CHECK(changedPixels(before, desktop.frame()) == 0);

    desktop.click(exportButton);
    desktop.click(screenshotButton);
    desktop.act("key ctrl+q");
    desktop.checkEnds();
    resultOf(desktop.box, "tessellate sail --segments 4 --backend cpu -o expected.glb");
    CHECK(readFile(desktop.box / "sail.glb") == readFile(desktop.box / "expected.glb"));
    CHECK(readPng(desktop.box / "sail.png").height == 640);
}

TEST_CASE("The animated scene runs, also while the window has no size") {
    const Outcome outcome =
        Sandbox().run(onDisplay("env ") + withFault(GENERATE("none", "zero-size")) +
                      "pqtess view waves --animate --size 400x300 --frames 6 --json");
    CAPTURE(outcome.err, outcome.out);
    REQUIRE(outcome.status == 0);
    CHECK(nlohmann::json::parse(outcome.out)["triangles"] > 10'000);
}

TEST_CASE("The regatta goes on through swapchains that are out of date") {
    const Outcome outcome = Sandbox().run(onDisplay("env ") + withFault("out-of-date") +
                                          "pqtess view regatta --size 320x200 --frames 10 --json");
    CAPTURE(outcome.err, outcome.out);
    REQUIRE(outcome.status == 0);
    CHECK(contains(outcome.err, "renewed\nrenewed\nrenewed\n"));
    CHECK(nlohmann::json::parse(outcome.out)["triangles"] > 5'000);
}

TEST_CASE("A device that cannot show the window is passed over, or named") {
    const Sandbox box;
    const std::string view = "pqtess view sail --size 400x300 --frames 2";
    checkFails(box, onDisplay("env ") + withFault("no-copies") + view, 3,
               {"cannot copy", "--device"});
    // The loader takes one driver under two names for two.
    const std::string twoDevices =
        "cp /usr/share/vulkan/icd.d/lvp_icd.*.json a.json && cp a.json b.json && "
        "VK_ICD_FILENAMES=$PWD/a.json:$PWD/b.json " +
        onDisplay("env ") + withFault("first-cannot-present") + view;
    checkFails(box, twoDevices + " --device 0", 3, {"cannot draw on this display"});
    CHECK(box.run(twoDevices).status == 0);
}

TEST_CASE("With no display the error points to render") {
    checkFails(Sandbox(), "unset DISPLAY WAYLAND_DISPLAY; pqtess view", 3,
               {"no display", "pqtess render"});
}

#ifdef PQTESS_GLFW_LIBRARY
TEST_CASE("Without GLFW the program still tessellates, and a window says what is missing") {
    const Sandbox box;
    const std::string broken = "touch " PQTESS_GLFW_LIBRARY "; LD_LIBRARY_PATH=$PWD ";
    CHECK(box.run(broken + "pqtess tessellate vase -o vase.stl").status == 0);
    checkFails(box, broken + "pqtess view", 3, {PQTESS_GLFW_LIBRARY, "install GLFW"});
}
#endif

} // namespace
} // namespace pqtess::test
