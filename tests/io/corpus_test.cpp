// Public files, against what an independent reader found in them.

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"

#include <map>
#include <sstream>

namespace pqtess::test {
namespace {

struct Expected {
    std::string file;
    std::size_t patches = 0;
    std::size_t curves = 0;
    double area = 0;
    double length = 0;
    Bounds bounds;
};

std::vector<Expected> expectations() {
    std::istringstream table(readFile(corpus / "expected.tsv"));
    table.ignore(1000, '\n');
    std::vector<Expected> rows;
    for (Expected row; table >> row.file >> row.patches >> row.curves >> row.area >> row.length;) {
        for (Vec3* corner : {&row.bounds.min, &row.bounds.max})
            table >> corner->x >> corner->y >> corner->z;
        rows.push_back(row);
    }
    REQUIRE(!rows.empty());
    return rows;
}

bool isClosed(const std::string& file) {
    return std::ranges::any_of(std::array{"heart", "sphere", "/tor", "cubeg2"},
                               [&](const char* part) { return contains(file, part); });
}

TEST_CASE("Public files have the counts, area, length and bounds that are listed for them") {
    if (!fs::exists(corpus))
        SKIP_TEST("the public models are absent");
    Tessellator tessellator({.backend = Backend::Cpu});
    for (const Expected& expected : expectations()) {
        CAPTURE(expected.file);
        const Model model = load(corpus / expected.file);
        CHECK(model.patches.size() == expected.patches);
        CHECK(model.curves.size() == expected.curves);
        const double size = expected.bounds.diagonal();
        const Mesh mesh = tessellator.tessellate(model, {.tolerance = 5e-5 * size});
        const Solid solid(facetsOf(mesh));
        CHECK(std::abs(solid.area - expected.area) <= 1e-3 * expected.area);
        CHECK(std::abs(lengthOf(mesh) - expected.length) <= 1e-3 * expected.length);
        CHECK(glm::distance(boundsOf(mesh).min, expected.bounds.min) < 1e-3 * size);
        CHECK(glm::distance(boundsOf(mesh).max, expected.bounds.max) < 1e-3 * size);
        CHECK(solid.nullTriangles == 0);
        if (isClosed(expected.file))
            CHECK(solid.openEdges == 0);
    }
}

TEST_CASE("Public files validate, and closed ones stay closed, at q < p too", "[gpu]") {
    if (!fs::exists(corpus))
        SKIP_TEST("the public models are absent");
    Tessellator tessellator({.backend = Backend::Gpu});
    for (const Expected& expected : expectations()) {
        Model model = load(corpus / expected.file);
        for (const Shape shape : {Shape{1, 1}, Shape{0.8, 0.5}}) {
            CAPTURE(expected.file, shape.q);
            model.setShape(shape);
            CHECK(tessellator.validate(model).passed);
            if (isClosed(expected.file))
                CHECK(Solid(facetsOf(tessellator.tessellate(model))).openEdges == 0);
        }
    }
}

TEST_CASE("Public files that cannot be read are refused by their cause") {
    if (!fs::exists(corpus))
        SKIP_TEST("the public models are absent");
    const std::map<std::string, std::string> causes{{".igs", "IGES"},
                                                    {".obj", "trimmed"},
                                                    {".bez", "more numbers"},
                                                    {".stp", "STEP"},
                                                    {".rib", "RIB"}};
    for (const fs::path& file : filesIn(corpus / "refuse"))
        checkError(ErrorKind::Input,
                   {file.filename().string(), causes.at(file.extension().string())},
                   [&] { load(file); });
}

} // namespace
} // namespace pqtess::test
