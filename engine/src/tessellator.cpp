#include <pqtess/tessellator.hpp>

#include "io/write/mesh_formats.hpp"
#include "mesh/planned_mesh.hpp"
#include "support/stopwatch.hpp"
#include "validate/validator.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

namespace pqtess {
namespace {

int threadCount(int requested) {
    if (requested < 0)
        fail(ErrorKind::Input, "{} threads are too few", requested);
    const int cores = tbb::info::default_concurrency();
    return requested == 0 ? cores : std::min(requested, cores);
}

/// Null where there is no hardware GPU that works.
std::unique_ptr<Evaluator> hardwareEvaluator() {
    try {
        return makeVulkanEvaluator({}, true);
    } catch (const Error&) {
        return nullptr;
    }
}

} // namespace

struct Tessellator::State {
    explicit State(const TessellatorOptions& options)
        : arena(threadCount(options.threads)), backend(options.backend) {
        if (!options.device.empty() && (backend == Backend::Cpu || backend == Backend::Reference))
            fail(ErrorKind::Input, "only the gpu back end runs on a device, such as '{}'",
                 options.device);
        if (backend == Backend::Gpu || !options.device.empty())
            evaluator = makeVulkanEvaluator(options.device, false);
        else if (backend == Backend::Auto)
            evaluator = hardwareEvaluator();

        if (evaluator) {
            backend = Backend::Gpu;
        } else if (backend == Backend::Reference) {
            evaluator = makeReferenceEvaluator();
        } else {
            backend = Backend::Cpu;
            evaluator = makeCpuEvaluator();
        }
    }

    /// Plans a mesh and lets `consume` read it.
    template <class Consume>
    StreamReport deliver(const Model& model, const MeshOptions& options, const Consume& consume) {
        return arena.execute([&] {
            std::optional<PlannedMesh> mesh;
            const double planning = secondsOf([&] { mesh.emplace(model, options, *evaluator); });
            double finishing = 0;
            const double reading = secondsOf([&] { finishing = consume(*mesh); });
            const double writing = mesh->handlerSeconds() + finishing;
            return StreamReport{mesh->info(), planning, reading - writing, writing};
        });
    }

    tbb::task_arena arena;
    Backend backend;
    std::unique_ptr<Evaluator> evaluator;
};

Tessellator::Tessellator(const TessellatorOptions& options)
    : state_(std::make_unique<State>(options)) {}
Tessellator::Tessellator(Tessellator&&) noexcept = default;
Tessellator& Tessellator::operator=(Tessellator&&) noexcept = default;
Tessellator::~Tessellator() = default;

Backend Tessellator::backend() const {
    return state_->backend;
}

std::string Tessellator::device() const {
    return state_->arena.execute([&] { return state_->evaluator->device(); });
}

Mesh Tessellator::tessellate(const Model& model, const MeshOptions& options) {
    Mesh mesh;
    tessellate(model, options, mesh);
    return mesh;
}

void Tessellator::tessellate(const Model& model, const MeshOptions& options, Mesh& mesh) {
    state_->arena.execute([&] { PlannedMesh(model, options, *state_->evaluator).fill(mesh); });
}

StreamReport
Tessellator::stream(const Model& model, const MeshOptions& options,
                    const std::function<void(const MeshInfo&, const MeshChunk&)>& onChunk) {
    return state_->deliver(model, options, [&](PlannedMesh& mesh) {
        mesh.read({true, true, true, true}, 1,
                  [&](const MeshChunk& chunk, auto) { onChunk(mesh.info(), chunk); });
        return 0.0;
    });
}

StreamReport Tessellator::write(const Model& model, const MeshOptions& options,
                                const std::filesystem::path& path, const SaveOptions& format) {
    const SaveOptions resolved = resolveFormat(format, path);
    MeshOptions suited = options;
    suited.weld =
        options.weld && resolved.format != MeshFormat::Stl; // STL has no indices to share.
    return state_->deliver(model, suited, [&](PlannedMesh& mesh) {
        checkFormatHolds(mesh.info(), resolved);
        OutputFile file(path);
        writeMesh(mesh, resolved, file);
        return secondsOf([&] { file.commit(); });
    });
}

ValidationReport Tessellator::validate(const Model& model, const MeshOptions& options,
                                       const ValidationLimits& limits) {
    checkLimits(limits);
    return state_->arena.execute([&] {
        Progress progress(options.onProgress);
        const Plan plan = makePlan(model, options, progress);
        Validator validator(plan, progress);
        state_->evaluator->stream(plan, {.vertices = true, .triangles = true},
                                  std::bind_front(&Validator::compare, &validator));
        return validator.report(limits);
    });
}

Measurement Tessellator::measure(const Model& model, const MeshOptions& options,
                                 const MeasureOptions& how) {
    if (how.runs < 1)
        fail(ErrorKind::Input, "{} runs are too few to measure", how.runs);
    return state_->arena.execute([&] {
        Progress progress(options.onProgress);
        const Plan plan = makePlan(model, options, progress);
        Validator validator(plan, progress);
        Measurement measurement =
            state_->evaluator->measure(plan, how, std::bind_front(&Validator::compare, &validator));
        measurement.check = validator.report({});
        return measurement;
    });
}

} // namespace pqtess
