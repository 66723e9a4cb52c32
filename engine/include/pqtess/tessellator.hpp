#pragma once

#include <pqtess/error.hpp>
#include <pqtess/geometry.hpp>
#include <pqtess/io.hpp>
#include <pqtess/mesh.hpp>
#include <pqtess/options.hpp>
#include <pqtess/seams.hpp>
#include <pqtess/validation.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace pqtess {

enum class Backend {
    Auto, ///< Cpu, or a hardware GPU for a job that repays opening it; Gpu if a device is named.
    Gpu,  ///< Any Vulkan device. Never falls back.
    Cpu,  ///< SIMD on all cores.
    Reference ///< Plain double precision.
};

struct TessellatorOptions {
    Backend backend = Backend::Auto;
    std::string device{}; ///< As for findDevice().
    int threads = 0;      ///< For all work on the host; 0 means every core.
};

/// What a streamed mesh held, and where the time went. Computing overlaps writing, so
/// evaluateSeconds is only the time that the calling thread waited for it.
struct StreamReport {
    MeshInfo info;
    double planSeconds = 0;
    double evaluateSeconds = 0;
    double writeSeconds = 0;
};

/// Turns models into meshes. It keeps its device, threads and compiled kernels between calls, and
/// nothing that affects a result. Use each one from one thread at a time; separate ones may run
/// at once and share a Model. Callbacks run on the calling thread, and may throw.
class Tessellator {
public:
    explicit Tessellator(const TessellatorOptions& options = {});
    Tessellator(Tessellator&&) noexcept;
    Tessellator& operator=(Tessellator&&) noexcept;
    ~Tessellator();

    /// Never Auto: under that, the one that did the latest job.
    Backend backend() const;
    /// The device and its driver, or the instruction set and thread count.
    std::string device() const;

    Mesh tessellate(const Model& model, const MeshOptions& options = {});
    /// The same, reusing the memory of `mesh`. After an exception its content is unspecified.
    void tessellate(const Model& model, const MeshOptions& options, Mesh& mesh);

    /// Hands the mesh over piece by piece, in memory that does not grow with its density.
    StreamReport stream(const Model& model, const MeshOptions& options,
                        const std::function<void(const MeshInfo&, const MeshChunk&)>& onChunk);
    /// Streams the mesh to a file, as save() would write it. Only glb keeps an assembly instanced.
    StreamReport write(const Model& model, const MeshOptions& options,
                       const std::filesystem::path& path, const SaveOptions& format = {});

    /// Compares every vertex and index, before any welding, with the reference.
    ValidationReport validate(const Model& model, const MeshOptions& options = {},
                              const ValidationLimits& limits = {});
    /// Times the back end alone on this mesh, and validates the output that it timed.
    Measurement measure(const Model& model, const MeshOptions& options,
                        const MeasureOptions& how = {});

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace pqtess
