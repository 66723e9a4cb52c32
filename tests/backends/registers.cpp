// Compiles the kernels with Mesa's RADV for the AMD GPU that RADV_FORCE_FAMILY names, which needs
// no such GPU, and prints their registers. Fails if any spills, or if a low degree takes too many.

#include "realtime/frame.hpp"

#include <fmt/ranges.h>

#include <iostream>
#include <set>

namespace pqtess {
namespace {

/// With these, even the GPUs that have 256 registers a lane keep two waves in flight.
constexpr std::uint64_t mostRegistersAtLowDegree = 128;

class Survey {
public:
    explicit Survey(const Gpu& gpu) : pipelines_(gpu, VK_NULL_HANDLE) {}

    void check(const std::string& name, Kernel kernel, bool isLowDegree) {
        // Only the offline kernels read ticks.
        for (kernel.evenSamples = 0;
             kernel.evenSamples < (kernel.shader < Shader::Stencils ? 2U : 1U);
             ++kernel.evenSamples) {
            std::map<std::string, std::uint64_t> figures;
            for (const auto& [figure, value] : pipelines_.statisticsOf(kernel))
                figures[figure] = static_cast<std::uint64_t>(value);
            const std::uint64_t registers = figures.at("VGPRs");
            const std::uint64_t spilled = figures.at("Spilled VGPRs") + figures.at("Spilled SGPRs");
            const bool good = spilled == 0 && figures.at("Scratch size") == 0 &&
                              (!isLowDegree || registers <= mostRegistersAtLowDegree);
            fmt::print("{:28} {:6} {:3} registers, {} spilled, {} bytes of scratch{}\n", name,
                       kernel.evenSamples != 0 ? "even" : "uneven", registers, spilled,
                       figures.at("Scratch size"), good ? "" : "  FAILED");
            passed = passed && good;
        }
    }

    bool passed = true;

private:
    Pipelines pipelines_;
};

bool surveyKernels(const Gpu& gpu) {
    Survey survey(gpu);
    constexpr std::array<std::array<size_t, 2>, 19> degrees{{{1, 1},
                                                             {2, 2},
                                                             {2, 3},
                                                             {3, 2},
                                                             {3, 3},
                                                             {4, 4},
                                                             {5, 5},
                                                             {6, 6},
                                                             {7, 7},
                                                             {7, 1},
                                                             {1, 7},
                                                             {8, 8},
                                                             {15, 15},
                                                             {16, 16},
                                                             {23, 23},
                                                             {27, 27},
                                                             {31, 31},
                                                             {31, 1},
                                                             {1, 31}}};
    for (const bool rational : {false, true}) {
        const char* kind = rational ? ", rational" : "";
        for (const auto& [m, n] : degrees) {
            SurfacePatch patch;
            patch.net = {m, n, {}};
            patch.rational = rational;
            survey.check(fmt::format("grid {} x {}{}", m, n, kind),
                         gridKernel(patch, Algorithm::Convex, false), std::max(m, n) <= 7);
        }
        for (size_t degree = 3; degree <= maxDegree; degree += 4) {
            Surface surface;
            surface.curves.push_back({Polygon(degree + 1, Vec4(rational ? 2 : 1))});
            survey.check(fmt::format("edge {}{}", degree, kind),
                         edgeKernel(surface, Algorithm::Convex), degree <= 7);
        }
    }
    for (const auto& [name, shader] : {std::pair{"cells", Shader::Cells},
                                       {"strip", Shader::Strip},
                                       {"repair", Shader::Repair},
                                       {"copy", Shader::Copy}})
        survey.check(name, {shader}, true);
    std::set<Kernel> low, all;
    for (const bool parameters : {false, true})
        for (const bool general : {false, true})
            for (const auto& kernels : {sceneKernels({.parameters = parameters}, general, true),
                                        frameKernels({.parameters = parameters}, general)})
                (general ? all : low).insert(kernels.begin(), kernels.end());
    for (const Kernel& kernel : all)
        survey.check(fmt::format("{} {}", nameOf(kernel.shader), fmt::join(kernel.constants, " ")),
                     kernel, low.contains(kernel));
    return survey.passed;
}

} // namespace
} // namespace pqtess

int main() try {
    using namespace pqtess;
    const Gpu gpu("", true);
    std::cout << gpu.info().name << '\n';
    return surveyKernels(gpu) ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
