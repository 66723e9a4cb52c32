#include <pqtess/device.hpp>
#include <pqtess/tessellator.hpp>

#include "backends/automatic.hpp"
#include "io/write/mesh_formats.hpp"
#include "mesh/edge_lines.hpp"
#include "mesh/placed_mesh.hpp"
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

/// Null where there is no hardware GPU. One that is there but does not open throws.
std::unique_ptr<Evaluator> hardwareEvaluator() {
    try {
        if (findDevice().type == DeviceType::Software)
            return nullptr;
    } catch (const Error&) {
        return nullptr;
    }
    return makeVulkanEvaluator({});
}

/// Measures how long another source keeps its reader waiting, and lets the user cancel between
/// chunks.
class WatchedMesh final : public MeshSource {
public:
    WatchedMesh(MeshSource& source, PlannedMesh& planned) : source_(source), planned_(planned) {}

    const MeshInfo& info() const override { return source_.info(); }
    std::vector<Twin> twins() const override { return source_.twins(); }
    void read(Wanted wanted, double share, const Handler& onChunk) override {
        double handling = 0;
        waited += secondsOf([&] {
            source_.read(wanted, share,
                         [&](const MeshChunk& chunk, std::span<const std::uint32_t> stillNeeded) {
                             planned_.poll();
                             handling += secondsOf([&] { onChunk(chunk, stillNeeded); });
                         });
        });
        waited -= handling;
    }

    double waited = 0;

private:
    MeshSource& source_;
    PlannedMesh& planned_;
};

/// A planned mesh as the options ask for it. The lines of edges cannot be made a chunk at a time,
/// so with those it is held.
class AskedMesh {
public:
    AskedMesh(PlannedMesh& planned, const MeshOptions& options) : source_(&planned) {
        PartedMesh* bodies = &planned;
        if (options.edges) {
            planned.fill(whole_);
            addEdgeLines(whole_);
            source_ = bodies = &stored_.emplace(whole_);
        }
        if (!options.instanced && !planned.info().nodes.empty())
            source_ = &placed_.emplace(*bodies, planned.plan().placedOrigin);
    }

    MeshSource& source() const { return *source_; }

private:
    Mesh whole_;
    std::optional<StoredMesh> stored_;
    std::optional<PlacedMesh> placed_;
    MeshSource* source_;
};

} // namespace

struct Tessellator::State {
    explicit State(const TessellatorOptions& options)
        : arena(threadCount(options.threads)), backend(options.backend) {
        if (!options.device.empty() && (backend == Backend::Cpu || backend == Backend::Reference))
            fail(ErrorKind::Input, "only the gpu back end runs on a device, such as '{}'",
                 options.device);
        if (backend == Backend::Gpu || !options.device.empty()) {
            backend = Backend::Gpu;
            evaluator = makeVulkanEvaluator(options.device);
        } else if (backend == Backend::Auto) {
            evaluator = std::make_unique<AutomaticEvaluator>(hardwareEvaluator);
        } else {
            evaluator = backend == Backend::Cpu ? makeCpuEvaluator() : makeReferenceEvaluator();
        }
    }

    AutomaticEvaluator& automatic() const { return static_cast<AutomaticEvaluator&>(*evaluator); }

    /// Runs one job on this tessellator's threads.
    template <class Job>
    auto run(const MeshOptions& options, const Job& job) {
        if (backend == Backend::Auto)
            automatic().beginJob(options.onNote);
        return arena.execute(job);
    }

    /// Plans a mesh and lets `consume` read it.
    template <class Consume>
    StreamReport deliver(const Model& model, const MeshOptions& options, const Consume& consume) {
        return run(options, [&] {
            std::unique_ptr<PlannedMesh> planned;
            std::optional<AskedMesh> asked;
            const double planning = secondsOf(
                [&] { planned = std::make_unique<PlannedMesh>(model, options, *evaluator); });
            const double placing = secondsOf([&] { asked.emplace(*planned, options); });
            WatchedMesh mesh(asked->source(), *planned);
            const double consuming = secondsOf([&] { consume(mesh); });
            return StreamReport{mesh.info(), planning, placing + mesh.waited,
                                consuming - mesh.waited};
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
    if (state_->backend != Backend::Auto)
        return state_->backend;
    return state_->automatic().usedDevice() ? Backend::Gpu : Backend::Cpu;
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
    state_->run(options, [&] {
        PlannedMesh planned(model, options, *state_->evaluator);
        AskedMesh(planned, options).source().fill(mesh);
    });
}

StreamReport
Tessellator::stream(const Model& model, const MeshOptions& options,
                    const std::function<void(const MeshInfo&, const MeshChunk&)>& onChunk) {
    return state_->deliver(model, options, [&](MeshSource& mesh) {
        mesh.read({true, true, true, true}, 1,
                  [&](const MeshChunk& chunk, auto) { onChunk(mesh.info(), chunk); });
    });
}

StreamReport Tessellator::write(const Model& model, const MeshOptions& options,
                                const std::filesystem::path& path, const SaveOptions& format) {
    SaveOptions resolved = resolveFormat(format, path);
    resolved.onNote = format.onNote ? format.onNote : options.onNote;
    MeshOptions suited = options;
    suited.edges = options.edges && holdsLines(resolved.format);
    // STL has no indices to share, and 3MF must share them all.
    suited.weld = resolved.format == MeshFormat::ThreeMf ||
                  (options.weld && resolved.format != MeshFormat::Stl);
    suited.creaseDegrees = resolved.format == MeshFormat::ThreeMf ? 180 : options.creaseDegrees;
    suited.uv = options.uv || (resolved.format == MeshFormat::Glb && model.subdivision &&
                               model.subdivision->cage.hasPictures());
    suited.instanced = keepsNodes(resolved.format, model.nodes);
    return state_->deliver(model, suited,
                           [&](MeshSource& mesh) { writeMesh(mesh, resolved, path); });
}

ValidationReport Tessellator::validate(const Model& model, const MeshOptions& options,
                                       const ValidationLimits& limits) {
    checkLimits(limits);
    return state_->run(options, [&] {
        Progress progress(options.onProgress);
        const Plan plan = makePlan(model, options, progress);
        Validator validator(plan, progress);
        state_->evaluator->stream(plan, std::array{wholeMesh(plan)},
                                  {.vertices = true, .triangles = true},
                                  std::bind_front(&Validator::compare, &validator));
        return validator.report(limits);
    });
}

Measurement Tessellator::measure(const Model& model, const MeshOptions& options,
                                 const MeasureOptions& how) {
    if (how.runs < 1)
        fail(ErrorKind::Input, "{} runs are too few to measure", how.runs);
    return state_->run(options, [&] {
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
