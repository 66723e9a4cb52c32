#pragma once

// Which specialisation of which shader does a job.

#include "plan/plan.hpp"
#include "shaders/include/dispatch.h"

namespace pqtess {

enum class Shader {
    Grid,
    WideGrid,
    PaperGrid,
    StoreOnly,
    Cells,
    Strip,
    Edge,
    Repair,
    Copy,
    Stencils,
    Rims,
    Nets,
    Survey,
    Place,
    Cull,
    Admit,
    Weigh,
    Claim,
    Divide,
    Layout,
    Fill,
    StandIns
};

struct Kernel {
    Shader shader;
    std::array<std::uint32_t, 4> constants{};
    std::uint32_t evenSamples = 0; ///< The fifth constant, of the kernels that read ticks.

    auto operator<=>(const Kernel&) const = default;
};

/// Whether it computes the vertices of grid jobs.
inline bool isGrid(Shader shader) {
    return shader == Shader::Grid || shader == Shader::WideGrid || shader == Shader::PaperGrid;
}

/// One kernel over one list of jobs.
struct Dispatch {
    Kernel kernel;
    std::uint32_t list;
    std::uint32_t lanes = 1;
};

/// Low degrees get a kernel each; the others share one in fours, which bounds the compiling.
inline std::uint32_t capacityFor(size_t degree) {
    return static_cast<std::uint32_t>(degree <= gpu::mostUnrolled ? degree : degree | 3);
}

/// A software driver spills for free, and reads shared memory seven times as slowly.
inline Kernel gridKernel(const SurfacePatch& patch, Algorithm algorithm, bool software) {
    if (algorithm == Algorithm::Convex && !software &&
        std::max(patch.net.m, patch.net.n) > gpu::mostUnrolled)
        return {Shader::WideGrid,
                {static_cast<std::uint32_t>(patch.net.m | 3),
                 static_cast<std::uint32_t>(patch.net.n | 3)}};
    return {algorithm == Algorithm::Convex ? Shader::Grid : Shader::PaperGrid,
            {capacityFor(patch.net.m), capacityFor(patch.net.n), patch.rational,
             static_cast<std::uint32_t>(algorithm)}};
}

/// One for the whole surface: two pipelines could round the sides of a seam differently.
inline Kernel edgeKernel(const Surface& surface, Algorithm algorithm) {
    size_t size = 2;
    bool rational = false;
    for (const auto* curves : {&surface.seams, &surface.curves}) {
        for (const SurfaceCurve& curve : *curves) {
            size = std::max(size, curve.points.size());
            rational = rational || hasWeights(curve.points);
        }
    }
    return {Shader::Edge,
            {static_cast<std::uint32_t>((size - 1) | 3), !surface.curves.empty(), rational,
             static_cast<std::uint32_t>(algorithm)}};
}

} // namespace pqtess
