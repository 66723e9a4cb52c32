// Times a fine mesh from its model to the host's memory, with planning and proof, on each back end
// and for more and more threads. That shows where the host holds a device back.

#include "cli/common.hpp"
#include "cli/timing.hpp"
#include "models/models.hpp"

#include <tbb/info.h>

namespace pqtess::cli {

bool timeFineMeshes(const Arguments& arguments, double seconds, const RowHandler& onRow) {
    constexpr double finest = 2e-6,
                     probed = 1e-4; // About the least that float32 allows; and a quick one.
    const Model model = models::make("vase");
    std::vector<int> threads;
    for (int count = 1; count < tbb::info::default_concurrency(); count *= 2)
        threads.push_back(count);
    threads.push_back(tbb::info::default_concurrency());
    const auto tessellatorFor = [&](Backend backend, int count) {
        return Tessellator(
            {backend, backend == Backend::Gpu ? arguments.tessellator.device : "", count});
    };

    // Triangles and time grow as one over the tolerance. No run is slower than these two.
    Mesh mesh;
    double probe = 0;
    for (const Backend backend : {Backend::Gpu, Backend::Cpu}) {
        Tessellator tessellator = tessellatorFor(backend, 1);
        probe += medianSeconds([&] { tessellator.tessellate(model, {.tolerance = probed}, mesh); });
    }
    const double runs = static_cast<double>(threads.size()) * (timedRuns + 2);
    const MeshOptions options{.tolerance =
                                  std::clamp(probed * probe * runs / seconds, finest, probed)};

    onRow({}, fmt::format("The vase within {:.2g}, from the model to the host's memory. The first "
                          "run opens the device.\n"
                          "back end  threads  triangles   first ms    warm ms  M triangles/s\n",
                          *options.tolerance));
    bool passed = true;
    for (const Backend backend : {Backend::Gpu, Backend::Cpu}) {
        for (const int count : threads) {
            std::optional<Tessellator> tessellator;
            const auto run = [&] { tessellator->tessellate(model, options, mesh); };
            const double first = secondsOf([&] {
                tessellator = tessellatorFor(backend, count);
                run();
            });
            const double warm = medianSeconds(run);
            // The mesh does not depend on the threads, so one comparison serves all.
            const bool isChecked = count == threads.back();
            const bool isRight = !isChecked || tessellator->validate(model, options).passed;
            passed = passed && isRight;
            onRow({{"backend", nameOf(backend)},
                   {"threads", count},
                   {"tolerance", *options.tolerance},
                   {"triangles", mesh.triangles.size()},
                   {"first_ms", 1e3 * first},
                   {"ms", 1e3 * warm},
                   {"passed", isChecked ? Json(isRight) : Json()}},
                  fmt::format("{:8} {:8} {:10} {:10.1f} {:10.1f} {:14.1f}{}\n", nameOf(backend),
                              count, mesh.triangles.size(), 1e3 * first, 1e3 * warm,
                              static_cast<double>(mesh.triangles.size()) / warm / 1e6,
                              !isChecked ? ""
                              : isRight  ? "  validated"
                                         : "  FAILED validation"));
        }
    }
    return passed;
}

} // namespace pqtess::cli
