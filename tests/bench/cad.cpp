// Real STEP and IGES files, against Open CASCADE's reading and meshing.
#include "bench.hpp"
#include "support/cad_peer.hpp"
#include "support/measures.hpp"
#include "support/solids.hpp"

#include <pqtess/pqtess.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace pqtess::bench {
namespace {

constexpr std::size_t sampledTriangles = 150; // Open CASCADE takes milliseconds for each.

struct CadTotals {
    std::array<double, 2> ours{}, theirs{}; ///< Seconds, for STEP and for IGES.
    std::vector<double> stepRatios;
    double logRatio = 0;
    int wrongMeasures = 0, open = 0, withNulls = 0, tooFar = 0, flawed = 0;
};

bool measuresAgree(const test::CadFile& file, const Mesh& mesh, const test::Solid& solid) {
    const double reach = file.tolerance + mesh.info.gap;
    const Bounds box = test::boundsOf(mesh);
    const Vec3 apart = glm::max(glm::abs(box.min - file.box.min), glm::abs(box.max - file.box.max));
    return std::abs(solid.area / file.area - 1) <= 0.005 &&
           (!file.closed || std::abs(solid.volume - file.volume) <= file.area * reach) &&
           std::max({apart.x, apart.y, apart.z}) <= reach;
}

void compareOn(const test::CadFile& file, CadTotals& totals) {
    const test::Sandbox box;
    const std::string command = fmt::format("pqtess tessellate '{}' --tolerance {} -o mesh.stl",
                                            file.path.string(), file.tolerance);
    const double shell = secondsOf(3, [&] { box.run("true"); });
    const double ours =
        secondsOf(3, [&] { require(box.run(command).status <= 1, file.path.string()); }) -
        shell; // 1 is a flaw.
    TopoDS_Shape shape;
    std::size_t triangles = 0;
    const double theirs = secondsOnce([&] {
        triangles = test::meshWithOcct(
            shape = test::readWithOcct(file.path, 1e-4 * file.box.diagonal()), file.tolerance);
    });

    require(triangles > 0, "BRepMesh");
    Model model = load(file.path);
    model.curves.clear(); // The expected box is that of the faces.
    const Mesh mesh =
        Tessellator({.backend = Backend::Cpu}).tessellate(model, {.tolerance = file.tolerance});
    const test::Solid solid(test::facetsOfBinaryStl(test::readFile(box / "mesh.stl")));
    const double used =
        test::distanceToShape(mesh, shape, sampledTriangles) / (file.tolerance + mesh.info.gap);
    const double ratio =
        static_cast<double>(mesh.triangles.size()) / static_cast<double>(triangles);
    const bool wrong = !file.doubtful && !measuresAgree(file, mesh, solid),
               open = file.closed && solid.openEdges > 0;
    fmt::print("  {:34} {:6.0f} {:6.0f} {:6.2f} {:6.2f}{}{}{}\n", file.path.filename().string(),
               1e3 * ours, 1e3 * theirs, ratio, used, wrong ? "  measures differ" : "",
               open ? "  open" : "", solid.nullTriangles > 0 ? "  null triangles" : "");
    std::fflush(stdout);
    const std::size_t format = file.path.extension() == ".igs" ? 1 : 0;
    totals.ours[format] += ours;
    totals.theirs[format] += theirs;
    if (format == 0)
        totals.stepRatios.push_back(theirs / ours);
    totals.flawed +=
        std::ranges::count(mesh.info.diagnostics, Severity::Flaw, &Diagnostic::severity) > 0 ? 1
                                                                                             : 0;
    totals.logRatio += std::log(ratio);
    totals.wrongMeasures += wrong ? 1 : 0;
    totals.open += open ? 1 : 0;
    totals.withNulls += solid.nullTriangles > 0 ? 1 : 0;
    totals.tooFar += used > 1 ? 1 : 0;
}

/// A STEP file of drilled blocks, and what it costs to turn into STL.
class Blocks {
public:
    Blocks(int count, bool instances) : shape_(test::drilledBlocks(count, instances)) {
        test::writeWithOcct(shape_, box_ / "blocks.stp", true);
    }

    double seconds() const {
        const std::string command = "command time -f %M -o peak pqtess tessellate blocks.stp "
                                    "--tolerance 0.01 -o mesh.stl";
        return secondsOnce([&] { require(box_.run(command).status == 0, "the program"); });
    }

    /// Of the last run, whose mesh is checked too.
    double kibibytes() const {
        const test::Solid solid(test::facetsOfBinaryStl(test::readFile(box_ / "mesh.stl")));
        require(solid.watertight() && std::abs(solid.volume / test::volumeOf(shape_) - 1) < 0.005,
                "the program");
        return std::stod(test::readFile(box_ / "peak"));
    }

private:
    test::Sandbox box_;
    TopoDS_Shape shape_;
};

} // namespace

void cadScaling() {
    heading("2,000 drilled blocks against 200, from STEP to STL");
    for (const bool instances : {false, true}) {
        const Blocks few(200, instances), many(2000, instances);
        // In turns, so that a slow spell of the machine falls on both.
        std::array<std::pair<double, double>, 9> rounds;
        for (auto& [ratio, seconds] : rounds) {
            const double before = few.seconds();
            seconds = many.seconds();
            ratio = 2 * seconds / (before + few.seconds());
        }
        std::ranges::sort(rounds);
        const auto [ratio, seconds] = rounds[rounds.size() / 2];
        const double kibibytes = many.kibibytes();
        const char* kind = instances ? "instances of one" : "all different";
        atMost(fmt::format("{}: time, {:.2f} s", kind, seconds), ratio, 12);
        atMost(fmt::format("{}: memory, {:.0f} MiB", kind, kibibytes / 1024),
               kibibytes / few.kibibytes(), 12);
    }
}

void cadOptions() {
    heading("The CAD files with an angle of 20 degrees, and at a tenth of their tolerance");
    Tessellator cpu({.backend = Backend::Cpu});
    double slowest = 0;
    int refused = 0;
    for (const test::CadFile& file : test::cadFiles()) {
        const Model model = load(file.path);
        const auto secondsWith = [&](const MeshOptions& options) {
            return secondsOnce([&] {
                try {
                    cpu.tessellate(model, options);
                } catch (const Error&) {
                    ++refused;
                }
            });
        };
        const double plain = secondsWith({.tolerance = file.tolerance});
        slowest = std::max(slowest, secondsWith({.tolerance = file.tolerance, .angleDegrees = 20}) /
                                        (5 * plain + 1));
        secondsWith({.tolerance = file.tolerance / 10});
    }
    atMost("runs that are refused", refused, 0);
    atMost("the worst time with the angle / (5 x that without + 1 s)", slowest, 1);
}

void cad() {
    heading("STEP and IGES to STL, against Open CASCADE's reading and meshing");
    const std::vector<test::CadFile> files = test::cadFiles();
    if (files.empty()) {
        fmt::print("  skipped: the files are not in {}\n",
                   (test::corpus.parent_path() / "cad").string());
        return;
    }
    fmt::print("  {:34} our ms, theirs, ratio of triangles, distance / (tolerance + gap)\n", "");
    CadTotals totals;
    for (const test::CadFile& file : files)
        compareOn(file, totals);
    atMost("files whose area, volume or box differ", totals.wrongMeasures, 0);
    atMost("files with a solid left open", totals.open, 0);
    atMost("files with null triangles", totals.withNulls, 0);
    atMost("files over the tolerance, by Open CASCADE's projection", totals.tooFar, 0);
    atMost("files with a flaw", totals.flawed, 2);
    atMost("triangles, geometric mean",
           std::exp(totals.logRatio / static_cast<double>(files.size())), 0.75);
    for (const std::size_t format : {0U, 1U})
        atLeast(fmt::format("{}: their {:.2f} s / our {:.2f} s", format == 0 ? "STEP" : "IGES",
                            totals.theirs[format], totals.ours[format]),
                totals.theirs[format] / totals.ours[format], format == 0 ? 15 : 10);
    atLeast("STEP: the median file", medianOf(totals.stepRatios), 15);
}

} // namespace pqtess::bench
