// Compiles the kernels one by one, to see what a driver makes of them.

#include "realtime/frame.hpp"
#include "support/stopwatch.hpp"

#include <fmt/format.h>

namespace pqtess {
namespace {

using NamedKernel = std::pair<std::string, Kernel>;

std::vector<NamedKernel> offlineKernels(bool software) {
    std::vector<NamedKernel> all;
    for (const auto& [degree, rational] :
         {std::pair{3U, false}, {3U, true}, {7U, false}, {15U, false}, {31U, false}}) {
        SurfacePatch patch;
        patch.net = {degree, degree, {}};
        patch.rational = rational;
        const Kernel grid = gridKernel(patch, Algorithm::Convex, software);
        all.emplace_back(fmt::format("{}, degree {}{}", nameOf(grid.shader), degree,
                                     rational ? ", rational" : ""),
                         grid);
    }
    Surface cubic;
    cubic.seams.push_back({Polygon(4, Vec4(1))});
    for (const Kernel& kernel :
         {edgeKernel(cubic, Algorithm::Convex), Kernel{Shader::Repair}, Kernel{Shader::Cells},
          Kernel{Shader::Strip}, Kernel{Shader::Copy}})
        all.emplace_back(nameOf(kernel.shader), kernel);
    return all;
}

/// A shader that has several is numbered.
std::vector<NamedKernel> realtimeKernels() {
    std::vector<Kernel> kernels = sceneKernels({}, true, true);
    std::ranges::copy(frameKernels({}, true), std::back_inserter(kernels));
    std::vector<NamedKernel> all;
    std::map<Shader, int> seen;
    for (const Kernel& kernel : kernels) {
        const int number = ++seen[kernel.shader];
        const bool isAlone = std::ranges::count(kernels, kernel.shader, &Kernel::shader) == 1;
        all.emplace_back(isAlone ? nameOf(kernel.shader)
                                 : fmt::format("{} {}", nameOf(kernel.shader), number),
                         kernel);
    }
    return all;
}

/// Under the names that Mesa's RADV and NVK, AMD's and NVIDIA's drivers give it.
std::optional<std::uint32_t> registersAmong(const Figures& statistics) {
    for (const auto& [name, value] : statistics)
        if (name == "VGPRs" || name == "Number of GPRs" || name == "numUsedVgprs" ||
            name == "Register Count")
            return static_cast<std::uint32_t>(value);
    return std::nullopt;
}

} // namespace

void compileKernels(std::string_view request,
                    const std::function<void(const KernelDetails&)>& onKernel) {
    onDevice([&] {
        const Gpu gpu(request, true);
        Pipelines pipelines(gpu, VK_NULL_HANDLE);
        for (const auto& path : {offlineKernels(gpu.isSoftware()), realtimeKernels()}) {
            for (const NamedKernel& kernel : path) {
                const double seconds = secondsOf([&] { pipelines.get(kernel.second); });
                const Figures statistics = pipelines.statisticsOf(kernel.second);
                onKernel({kernel.first, seconds, registersAmong(statistics), statistics});
            }
        }
    });
}

} // namespace pqtess
