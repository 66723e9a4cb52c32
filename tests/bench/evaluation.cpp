#include "bench.hpp"
#include "peers.hpp"

#include <fmt/format.h>
#include <glm/geometric.hpp>
#include <tbb/parallel_for.h>

namespace pqtess::bench {
namespace {

constexpr int segments = 255;

double rateOf(const Measurement& measurement) {
    require(measurement.check.passed, "pqtess");
    return static_cast<double>(measurement.check.vertices) / measurement.seconds / 1e6;
}

bool agree(std::span<const Vertex> vertices, std::span<const Vertex> expected) {
    return std::ranges::equal(vertices, expected, [](const Vertex& a, const Vertex& b) {
        return glm::distance(a.position, b.position) < 1e-4F &&
               glm::distance(a.normal, b.normal) < 1e-3F;
    });
}

double rateOf(const Peer& peer, const Model& model, const Mesh& expected) {
    constexpr std::size_t side = segments + 1;
    constexpr std::size_t rowsAtOnce = 32; // Keeps SISL's arrays in the cache.
    std::vector<RowFiller> fillers;
    fillers.reserve(model.patches.size());
    for (const Patch& patch : model.patches)
        fillers.push_back(peer.prepare(patch, segments));
    std::vector<Vertex> vertices(expected.vertices.size());
    const double seconds = secondsOf(5, [&] {
        tbb::parallel_for(std::size_t{0}, fillers.size(), [&](std::size_t patch) {
            for (std::size_t row = 0; row < side; row += rowsAtOnce)
                fillers[patch](row, row + rowsAtOnce, &vertices[(patch * side + row) * side]);
        });
    });
    require(agree(vertices, expected.vertices), peer.name);
    return static_cast<double>(vertices.size()) / seconds / 1e6;
}

/// Lifts the patches by different amounts, so that there are no seams.
Model apart(Model model) {
    for (std::size_t k = 0; k < model.patches.size(); ++k) {
        std::vector<Vec4> points(model.patches[k].points().begin(),
                                 model.patches[k].points().end());
        for (Vec4& point : points)
            point.z += static_cast<double>(k % 101) / 10;
        model.patches[k] = {3, 3, std::move(points)};
    }
    require(inspectSeams(model).shared == 0, "the model");
    return model;
}

/// What the way into the caller's arrays adds to the device's own work.
void filling(Tessellator& gpu, Tessellator& cpu) {
    heading("32 bicubic patches with their triangles, into a Mesh that is reused");
    const Model model = models::terrain(32, 3);
    const MeshOptions even{.segments = Segments{segments}};
    Mesh mesh;
    Mesh expected;
    std::vector<double> added;
    for (int run = 0; run < 15; ++run) {
        const double filled = secondsOnce([&] { gpu.tessellate(model, even, mesh); });
        const double streamed =
            secondsOnce([&] { gpu.stream(model, even, [](const MeshInfo&, const MeshChunk&) {}); });
        added.push_back((filled - streamed) /
                        secondsOnce([&] { cpu.tessellate(model, even, expected); }));
    }
    require(mesh.triangles == expected.triangles && agree(mesh.vertices, expected.vertices),
            "pqtess");
    atMost("Vulkan: (filling it - dropping the chunks) / cpu's whole run", medianOf(added), 0.25);
}

} // namespace

std::vector<Bar> evaluation() {
    Tessellator gpu({.backend = Backend::Gpu});
    Tessellator cpu({.backend = Backend::Cpu});
    const MeshOptions even{.segments = Segments{segments}};
    std::vector<Bar> firstBars;
    double firstRate = 0;
    for (const auto& [title, degree, rational] :
         {std::tuple{"bicubic", 3, false}, {"degree 7", 7, false}, {"rational bicubic", 3, true}}) {
        heading(fmt::format("32 joined {} patches at {} segments, in millions of vertices a second",
                            title, segments));
        const bool first = firstBars.empty();
        const Model model = models::terrain(32, degree, rational);
        const Mesh expected = cpu.tessellate(model, even);
        std::vector<Bar> bars;
        double fastestPeer = 0;
        for (const Peer& peer : peers()) {
            if (first || !peer.onlyPlainBicubic) {
                bars.push_back({peer.name, rateOf(peer, model, expected), false});
                fastestPeer = std::max(fastestPeer, bars.back().rate);
            }
        }
        const Measurement onGpu = gpu.measure(model, even);
        const Measurement onCpu = cpu.measure(model, even);
        bars.push_back({"pqtess, Vulkan", rateOf(onGpu), true});
        bars.push_back({"pqtess, cpu", rateOf(onCpu), true});
        for (const Bar& bar : bars)
            fmt::print("  {:58} {:7.1f}\n", bar.name, bar.rate);
        atLeast("Vulkan / the fastest peer", rateOf(onGpu) / fastestPeer, first ? 3.5 : 2.5);
        if (first) {
            atLeast("cpu / memset", onCpu.storeOnlySeconds / onCpu.seconds, 0.5);
            firstBars = bars;
            firstRate = rateOf(onGpu);
        }
    }
    heading("100,000 bicubic patches at 8 segments on Vulkan, over its rate on 32");
    const Model joined = models::terrain(100'000, 3);
    for (const auto& [title, model] : {std::pair{"separate", apart(joined)}, {"joined", joined}}) {
        const Measurement m = gpu.measure(model, {.segments = Segments{8}}, {.runs = 5});
        atLeast(fmt::format("{}, {:.1f} million vertices a second", title, rateOf(m)),
                rateOf(m) / firstRate, 0.5);
        fmt::print("    batching takes {:.0f} of {:.0f} ms\n", 1e3 * m.batchSeconds,
                   1e3 * m.seconds);
    }
    filling(gpu, cpu);
    return firstBars;
}

std::string chartOf(const std::vector<Bar>& bars) {
    double fastest = 0;
    for (const Bar& bar : bars)
        fastest = std::max(fastest, bar.rate);
    const bool software = findDevice().type == DeviceType::Software;
    std::string svg = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{0}" font-family="Helvetica, Arial, sans-serif" font-size="14">
<rect width="720" height="{0}" fill="white"/>
<text x="16" y="26" font-size="16">Bicubic positions and normals, in millions of vertices a second</text>
)",
        54 + 30 * bars.size());
    for (std::size_t k = 0; k < bars.size(); ++k) {
        const double length = 400 * bars[k].rate / fastest;
        svg += fmt::format(
            R"(<text x="240" y="{0}" text-anchor="end">{1}{2}</text><rect x="250" y="{3}" width="{4:.1f}" height="20" fill="{5}"/>)"
            R"(<text x="{6:.1f}" y="{0}">{7:.0f}</text>)"
            "\n",
            61 + 30 * k, bars[k].name,
            software && bars[k].name.ends_with("Vulkan") ? " (software driver)" : "", 46 + 30 * k,
            length, bars[k].ours ? "#d55e00" : "#8a94a0", 257 + length, bars[k].rate);
    }
    return svg + "</svg>\n";
}

} // namespace pqtess::bench
