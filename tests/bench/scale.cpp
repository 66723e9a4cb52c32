// Reading, writing, and how time grows with size.

#include "bench.hpp"
#include "support/files.hpp"

#include <fmt/format.h>

#include <charconv>

namespace pqtess::bench {
namespace {

double sumByFromChars(std::string_view text) {
    double sum = 0;
    double value = 0;
    for (const char* at = text.data(); at < text.data() + text.size(); sum += value)
        at = std::from_chars(at, text.data() + text.size(), value).ptr + 1;
    return sum;
}

/// In a new process each time: a warm allocator would keep the smaller file's memory mapped.
double secondsToLoad(const test::Sandbox& sandbox, const std::string& file) {
    const std::string result =
        sandbox.run("pqtess tessellate " + file + " --segments 1 --backend cpu --json").out;
    return std::stod(result.substr(result.find("\"read\":") + 7));
}

void reading(const test::Sandbox& sandbox) {
    for (const auto& [file, patches] : {std::pair{"small.bpt", 10'000}, {"large.bpt", 100'000}}) {
        const Model model = models::terrain(patches, 3);
        save(model, sandbox / file);
        require(load(sandbox / file) == model, "the reader");
    }
    const std::string text = test::readFile(sandbox / "large.bpt");
    std::vector<double> small;
    std::vector<double> large;
    std::vector<double> bare;
    for (int run = 0; run < 7; ++run) {
        small.push_back(secondsToLoad(sandbox, "small.bpt"));
        large.push_back(secondsToLoad(sandbox, "large.bpt"));
        bare.push_back(secondsOnce([&] { require(sumByFromChars(text) > 0, "from_chars"); }));
    }
    atMost(fmt::format("loading 100,000 patches, {:.3f} s / a from_chars loop", medianOf(large)),
           medianOf(large) / medianOf(bare), 3);
    atMost("that / loading 10,000", medianOf(large) / medianOf(small), 12);
}

void writing(const test::Sandbox& sandbox, const std::string& backend) {
    const test::fs::path teapot = test::corpus / "bpt/teapot.bpt";
    const bool hasTeapot = std::filesystem::exists(teapot);
    save(hasTeapot ? load(teapot) : models::terrain(32, 3), sandbox / "model.bpt");
    save(Tessellator({.backend = Backend::Cpu})
             .tessellate(load(sandbox / "model.bpt"), {.segments = Segments{512}}),
         sandbox / "saved.ply");
    std::vector<double> ours;
    std::vector<double> bare;
    for (int run = 0; run < 9; ++run) {
        ours.push_back(secondsOnce([&] {
            require(
                sandbox.run("pqtess tessellate model.bpt --segments 512 -o mesh.ply --backend " +
                            backend)
                        .status == 0,
                "the program");
        }));
        const std::uintmax_t bytes = std::filesystem::file_size(sandbox / "mesh.ply");
        require(sandbox.run("cmp mesh.ply saved.ply").status == 0, "the program");
        std::filesystem::remove(sandbox / "mesh.ply");
        bare.push_back(secondsToWrite(sandbox / "bytes", bytes));
        std::filesystem::remove(sandbox / "bytes");
    }

    atMost(fmt::format("{} to PLY on {}, {:.2f} s / a bare write",
                       hasTeapot ? "teapot" : "32 patches", backend, medianOf(ours)),
           medianOf(ours) / medianOf(bare), 2);
}

/// The sum of a sample of a mesh's vertices, which is cheap enough to take while it is timed.
struct Digest {
    static constexpr std::uint64_t stride = 1009;
    double sum = 0;

    void add(std::uint64_t first, std::span<const Vertex> vertices) {
        for (std::uint64_t k = (stride - first % stride) % stride; k < vertices.size(); k += stride)
            sum += glm::dot(Vec3(vertices[k].position + vertices[k].normal), Vec3(1, 2, 3));
    }
};

/// The job must pass validation, and each timed run must have had the digest of the reference.
void requireValid(Tessellator& tessellator, const Model& model, const MeshOptions& options,
                  std::span<const double> digests) {
    require(tessellator.validate(model, options).passed, "pqtess");
    Digest right;
    Tessellator({.backend = Backend::Reference})
        .stream(model, options, [&](const MeshInfo&, const MeshChunk& chunk) {
            right.add(chunk.firstVertex, chunk.vertices);
        });
    for (const double digest : digests)
        require(std::abs(digest / right.sum - 1) < 1e-6, "a timed run");
}

} // namespace

void files() {
    heading("Files");
    const test::Sandbox sandbox;
    reading(sandbox);
    writing(sandbox, "auto");
    writing(sandbox, "cpu");
}

void scaling() {
    heading("Ten times the work, with seams and planning, streamed");
    const Model few = models::terrain(32, 3);
    const Model many = models::terrain(10'000, 3);
    const Model most = models::terrain(100'000, 3);
    for (const Backend backend : {Backend::Cpu, Backend::Gpu}) {
        Tessellator tessellator({.backend = backend});
        const auto compare = [&](const char* what, const Model& small, const MeshOptions& before,
                                 const Model& large, const MeshOptions& after) {
            std::array<std::vector<double>, 2> timed;
            const auto time = [&](const Model& model, const MeshOptions& options) {
                Digest digest;
                const double seconds = secondsOnce([&] {
                    tessellator.stream(model, options,
                                       [&](const MeshInfo&, const MeshChunk& chunk) {
                                           digest.add(chunk.firstVertex, chunk.vertices);
                                       });
                });
                timed[&options == &after ? 1 : 0].push_back(digest.sum);
                return seconds;
            };
            // In turns, so that both see the same load on the machine.
            std::vector<double> shorter;
            std::vector<double> longer;
            for (double spent = 0; longer.size() < 3 || spent < 4; spent += longer.back()) {
                shorter.push_back(time(small, before));
                longer.push_back(time(large, after));
            }
            requireValid(tessellator, small, before, timed[0]);
            requireValid(tessellator, large, after, timed[1]);
            const double seconds = medianOf(longer);
            atMost(fmt::format("{}: {}, {:.2f} s", backend == Backend::Cpu ? "cpu" : "Vulkan", what,
                               seconds),
                   seconds / medianOf(shorter), 12);
        };
        compare("100,000 patches at 8 segments", many, {.segments = Segments{8}}, most,
                {.segments = Segments{8}});
        compare("21 million vertices", few, {.segments = Segments{255}}, few,
                {.segments = Segments{809}});
        if (backend == Backend::Cpu)
            compare("100,000 patches within 0.02", many, {.tolerance = 0.02}, most,
                    {.tolerance = 0.02});
    }
}

} // namespace pqtess::bench
