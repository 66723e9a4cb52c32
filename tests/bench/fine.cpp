// Fine meshes of trimmed faces: the time for a triangle, the memory, and each format.

#include "bench.hpp"
#include "plan/plan.hpp"
#include "support/cad_peer.hpp"
#include "support/splines.hpp"

#include <fmt/format.h>

namespace pqtess::bench {
namespace {

struct Run {
    double triangles, seconds, mebibytes;
    bool hasFlaw;
};

/// On `cpu`, to a pipe. Nothing if the tolerance is finer than float32 can honour.
std::optional<Run> runOf(const test::Sandbox& box, const test::fs::path& file, double tolerance) {
    const test::Outcome outcome =
        box.run(fmt::format("set -o pipefail; command time -q -f %M -o peak pqtess tessellate '{}' "
                            "--backend cpu --tolerance {} --json -o - | wc -c",
                            file.string(), tolerance));
    if (outcome.err.find("finer than float32") != std::string::npos)
        return std::nullopt;
    require(outcome.status <= 1, outcome.err);
    const auto numberAt = [&](const std::string& key) {
        return std::stod(outcome.err.substr(outcome.err.find('"' + key + "\":") + key.size() + 3));
    };
    return Run{numberAt("triangles"), numberAt("plan") + numberAt("evaluate"),
               std::stod(test::readFile(box / "peak")) / 1024, outcome.status == 1};
}

double shareOfKernels(const test::CadFile& file, double tolerance) {
    Progress progress({});
    const Plan plan = makePlan(load(file.path), {.tolerance = tolerance}, progress);
    double listed = 0;
    for (const TriangleList& list : plan.lists)
        listed += static_cast<double>(list.triangles.size());
    return 1 - listed / static_cast<double>(plan.info.triangles);
}

void realFiles(const test::Sandbox& box) {
    heading("The CAD files at a hundredth of their tolerance, to a pipe");
    const test::fs::path teapot = test::corpus / "bpt/teapot.bpt";
    if (test::cadFiles().empty() || !exists(teapot))
        return fmt::print("  The files are absent.\n");
    std::vector<double> ofTeapot;
    double triangles = 0, seconds = 0, ofKernels = 0, most = 0, growth = 0;
    Run slowest{};
    int flawed = 0, flawedByDefault = 0, large = 0;
    for (const test::CadFile& file : test::cadFiles()) {
        flawedByDefault += runOf(box, file.path, file.tolerance).value().hasFlaw ? 1 : 0;
        const std::optional<Run> run = runOf(box, file.path, file.tolerance / 100);
        if (!run)
            continue;
        const Run patches = runOf(box, teapot, 1e-5).value();
        ofTeapot.push_back(patches.seconds / patches.triangles);
        triangles += run->triangles;
        seconds += run->seconds;
        ofKernels += run->triangles * shareOfKernels(file, file.tolerance / 100);
        slowest = run->seconds > slowest.seconds ? *run : slowest;
        most = std::max(most, run->mebibytes);
        growth = std::max(growth, run->mebibytes /
                                      runOf(box, file.path, file.tolerance / 10).value().mebibytes);
        large += run->mebibytes >= 64 ? 1 : 0;
        flawed += run->hasFlaw ? 1 : 0;
    }
    const double unit = medianOf(ofTeapot);
    atMost(fmt::format("{} files, {:.1f} million triangles: {:.0f} ns each / the teapot's",
                       ofTeapot.size(), triangles / 1e6, 1e9 * seconds / triangles),
           seconds / triangles / unit, 10);
    atMost("the same without the slowest file",
           (seconds - slowest.seconds) / (triangles - slowest.triangles) / unit, 10);
    atLeast("the share of the triangles that kernels work out", ofKernels / triangles, 0.85);
    atMost(fmt::format("the most MiB; {} files reach 64", large), most, 64);
    atMost("the most memory / that at ten times the tolerance", growth, 4);
    atMost("files with a flaw", flawed, flawedByDefault);
}

void formats(const test::Sandbox& box) {
    heading("A torus of 3 million triangles, from its face to a file");
    Model ring = test::faceOf(test::revolved(test::circleAt({1, 0}, 0.4)));
    ring.faces[0].kind = SurfaceKind::Torus;
    const MeshOptions options{.tolerance = 4e-6};
    Tessellator cpu({.backend = Backend::Cpu});
    require(cpu.validate(ring, options).passed, "the torus");
    for (const std::string format : {"ply", "stl", "glb", "obj", "3mf"}) {
        const test::fs::path path = box / ("ring." + format);
        std::vector<double> ours, bare;
        for (int run = 0; run < 5; ++run) {
            ours.push_back(secondsOnce([&] { cpu.write(ring, options, path); }));
            const std::uintmax_t bytes = file_size(path);
            remove(path);
            bare.push_back(secondsToWrite(path, bytes));
            remove(path);
        }
        fmt::print("  {}: {:.3f} s, {:.1f} times a bare write of as many bytes\n", format,
                   medianOf(ours), medianOf(ours) / medianOf(bare));
    }
}

void oneFace(const test::Sandbox& box) {
    heading("One trimmed face, to a pipe");
    test::Random random(5);
    save(test::faceOf(test::splineFrom(3, test::evenKnots(3, 20), test::evenKnots(3, 20),
                                       [&](int i, int j) {
                                           return Vec4(i - 11, j - 11, random.between(-4, 4), 1);
                                       }),
                      {test::circleAt({0.5, 0.5}, 0.48)}),
         box / "hills.json");
    const Run run = runOf(box, box / "hills.json", 1.19e-5).value();
    require(run.triangles >= 2e7,
            fmt::format("a face of {:.0f} triangles, not 20 million", run.triangles));
    atMost(
        fmt::format("{:.0f} million triangles in {:.1f} s: MiB", run.triangles / 1e6, run.seconds),
        run.mebibytes, 500);
}

} // namespace

void fineMeshes() {
    const test::Sandbox box;
    realFiles(box);
    oneFace(box);
    formats(box);
}

} // namespace pqtess::bench
