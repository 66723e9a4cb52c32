// Meshes, and the tessellator that pqtess/_meshing.py drives.

#include "binding.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <chrono>

namespace pqtess::python {
namespace {

template <class T, int width>
using Rows = nb::ndarray<nb::numpy, T, nb::shape<-1, width>>;

/// A piece of a streamed mesh. It has its own memory, since Python may keep it.
struct OwnedChunk : Mesh {
    std::uint64_t firstVertex = 0;
};

/// A view of `width` numbers in each item, from `offset` on, that keeps `owner` alive.
template <class T, int width, class Item>
Rows<T, width> viewOf(std::vector<Item>& items, std::size_t offset, nb::handle owner) {
    static T nothing{};
    return {items.empty() ? &nothing : reinterpret_cast<T*>(items.data()) + offset,
            {items.size(), width},
            owner,
            {static_cast<std::int64_t>(sizeof(Item) / sizeof(T)), 1}};
}

template <class Holder>
void addArrays(nb::class_<Holder>& type) {
    type.def_prop_ro(
            "positions", [](Holder& m) { return viewOf<float, 3>(m.vertices, 0, nb::find(m)); },
            nb::rv_policy::reference,
            "Of the vertices, relative to `origin`. Like the other arrays, a view and no copy.")
        .def_prop_ro(
            "normals", [](Holder& m) { return viewOf<float, 3>(m.vertices, 3, nb::find(m)); },
            nb::rv_policy::reference, "Unit on surfaces, and zero on curves.")
        .def_prop_ro(
            "uvs", [](Holder& m) { return viewOf<float, 2>(m.uvs, 0, nb::find(m)); },
            nb::rv_policy::reference, "The parameters of the vertices; empty without uv=True.")
        .def_prop_ro(
            "colours", [](Holder& m) { return viewOf<float, 3>(m.colours, 0, nb::find(m)); },
            nb::rv_policy::reference, "Of the vertices, in sRGB; empty unless a cage has them.")
        .def_prop_ro(
            "triangles",
            [](Holder& m) { return viewOf<std::uint32_t, 3>(m.triangles, 0, nb::find(m)); },
            nb::rv_policy::reference, "Indices of vertices, counter-clockwise from outside.")
        .def_prop_ro(
            "lines", [](Holder& m) { return viewOf<std::uint32_t, 2>(m.lines, 0, nb::find(m)); },
            nb::rv_policy::reference, "Indices of vertices, for the segments of curves.")
        .def_prop_ro(
            "origin",
            [](const Holder& m) {
                return arrayOf({m.info.origin.x, m.info.origin.y, m.info.origin.z}, {3});
            },
            nb::rv_policy::move,
            "Add it to the positions. It is zero unless the model lies so far out that float32 "
            "would lose its detail.");
}

template <class T>
T choiceOf(const char* option, const std::string& given,
           std::initializer_list<std::string_view> names) {
    const auto* const found = std::ranges::find(names, given);
    if (found == names.end())
        throw Error(ErrorKind::Input, fmt::format("{} must be one of '{}', not '{}'", option,
                                                  fmt::join(names, "', '"), given));
    return static_cast<T>(found - names.begin());
}

/// Runs job(options) without the GIL, and looks for Ctrl-C now and then.
template <class Job>
void runJob(MeshOptions options, const Job& job) {
    // Taking the GIL may mean waiting 5 ms for another thread.
    constexpr std::chrono::milliseconds signalPeriod(100);
    options.onProgress = [=, last = std::chrono::steady_clock::now()](double,
                                                                      std::uint64_t) mutable {
        if (const auto now = std::chrono::steady_clock::now(); now - last > signalPeriod) {
            last = now;
            checkSignals();
        }
        return true;
    };
    runReleased([&](const NoteHandler& onNote) {
        options.onNote = onNote;
        job(options);
    });
}

void saveMesh(const Mesh& mesh, const std::filesystem::path& path, bool ascii) {
    runReleased(
        [&](const NoteHandler& onNote) { save(mesh, path, {.ascii = ascii, .onNote = onNote}); });
}

void bindResults(nb::module_& module) {
    nb::class_<Mesh> mesh(module, "Mesh", "Triangles and lines, as NumPy arrays.");
    addArrays(mesh);
    mesh.def_prop_ro(
            "tolerance", [](const Mesh& m) { return m.info.tolerance; },
            "The proven distance from the model; 0 for an even grid.")
        .def_prop_ro(
            "gap", [](const Mesh& m) { return m.info.gap; },
            "How far the model's edges are from its faces. It adds to the tolerance.")
        .def_prop_ro(
            "open_edges", [](const Mesh& m) { return m.info.openEdges; },
            "The edges of the model that have only one side.")
        .def_prop_ro(
            "failed_faces", [](const Mesh& m) { return m.info.failedFaces; },
            "Those left out under keep_going.")
        .def_prop_ro(
            "diagnostics", [](const Mesh& m) { return m.info.diagnostics; },
            "Every guarantee holds unless the severity of one of these is 'flaw'.")
        .def(
            "face_of",
            [](const Mesh& m, std::uint64_t triangle) {
                const FaceRun& run = m.info.faceOf(triangle);
                return std::pair<std::string, std::uint32_t>(run.isPatch ? "patch" : "face",
                                                             run.index);
            },
            "triangle"_a,
            "Where a triangle comes from: 'patch' or 'face', and its index in the model.")
        .def("save", saveMesh, "path"_a, nb::kw_only(), "ascii"_a = false,
             "Writes .glb, .ply, .obj, .stl or .3mf.")
        .def("__repr__", [](const Mesh& m) {
            return fmt::format("<Mesh of {} vertices, {} triangles and {} lines>",
                               m.vertices.size(), m.triangles.size(), m.lines.size());
        });

    nb::class_<OwnedChunk> chunk(
        module, "Chunk",
        "The next piece of a mesh. Its indices count from the start of the whole.");
    addArrays(chunk);
    chunk.def_ro("first_vertex", &OwnedChunk::firstVertex, "The index of its first vertex.");

    using Report = ValidationReport;
    nb::class_<Report>(module, "Validation",
                       "How a back end compares with the reference. It is true if it has passed.")
        .def_ro("passed", &Report::passed, "Whether all is within the limits.")
        .def_ro("vertices", &Report::vertices, "The number compared.")
        .def_ro("position_error", &Report::positionError,
                "The largest, as a share of the diagonal.")
        .def_ro("normal_error", &Report::normalErrorDegrees, "The largest, in degrees.")
        .def_ro("wrong_triangles", &Report::wrongTriangles, "The number that differ.")
        .def_ro("cracked_vertices", &Report::crackedVertices,
                "Those whose bits differ across a seam.")
        .def_ro("backward_triangles", &Report::backwardTriangles,
                "Those that face against their normals.")
        .def("__bool__", [](const Report& r) { return r.passed; })
        .def("__repr__", [](const Report& r) {
            return fmt::format("<Validation {}: positions within {:.2g}, normals {:.2g} degrees>",
                               r.passed ? "passed" : "failed", r.positionError,
                               r.normalErrorDegrees);
        });
}

MeshOptions optionsFrom(std::optional<double> tolerance, std::optional<double> angle,
                        std::optional<std::pair<int, int>> segments, const std::string& seams,
                        double seamTolerance, bool weld, double crease, bool uv, bool flip,
                        bool orient, bool keepGoing, std::optional<double> maxEdge,
                        std::optional<std::uint64_t> maxTriangles,
                        std::optional<double> sewTolerance, bool strict, bool faceIds, bool edges) {
    return {.tolerance = tolerance,
            .angleDegrees = angle,
            .segments = segments ? std::optional(Segments{segments->first, segments->second})
                                 : std::nullopt,
            .seams = {choiceOf<SeamMode>("seams", seams, {"seal", "exact", "smooth"}),
                      seamTolerance, sewTolerance},
            .weld = weld,
            .creaseDegrees = crease,
            .uv = uv,
            .flip = flip,
            .orient = orient,
            .keepGoing = keepGoing,
            .maxEdge = maxEdge,
            .maxTriangles = maxTriangles,
            .strict = strict,
            .faceIds = faceIds,
            .edges = edges};
}

void streamTo(Tessellator& self, const Model& model, const MeshOptions& options,
              const std::function<void(OwnedChunk)>& onChunk) {
    const auto copy = [](auto items) { return std::vector(items.begin(), items.end()); };
    runJob(options, [&](const MeshOptions& watched) {
        self.stream(model, watched, [&](const MeshInfo& info, const MeshChunk& chunk) {
            OwnedChunk owned{{{},
                              copy(chunk.vertices),
                              copy(chunk.uvs),
                              copy(chunk.triangles),
                              copy(chunk.lines),
                              copy(chunk.colours)},
                             chunk.firstVertex};
            owned.info.origin = info.origin;
            onChunk(std::move(owned));
        });
    });
}

} // namespace

void bindMeshing(nb::module_& module) {
    bindResults(module);
    const MeshOptions usual;
    const nb::class_<MeshOptions> opaque(module, "MeshOptions", "See pqtess.Options.");
    module.def("options", optionsFrom, "tolerance"_a = nb::none(), "angle"_a = nb::none(),
               "segments"_a = nb::none(), "seams"_a = "seal",
               "seam_tolerance"_a = usual.seams.tolerance, "weld"_a = false,
               "crease"_a = usual.creaseDegrees, "uv"_a = false, "flip"_a = false,
               "orient"_a = false, "keep_going"_a = false, "max_edge"_a = nb::none(),
               "max_triangles"_a = nb::none(), "sew_tolerance"_a = nb::none(), "strict"_a = false,
               "face_ids"_a = false, "edges"_a = false, "See pqtess.Options.");
    module.def(
        "devices",
        [] {
            std::vector<std::string> names;
            try {
                for (const DeviceInfo& device : listDevices())
                    names.push_back(device.name);
            } catch (const Error&) {
                names.clear();
            }
            return names;
        },
        "The names of the Vulkan devices that can run pqtess; empty if there is no driver.");
    nb::class_<Tessellator>(module, "Tessellator",
                            "Keeps a device and threads, for one job at a time.")
        .def(
            "__init__",
            [](Tessellator* self, const std::string& backend, const std::string& device,
               int threads) {
                new (self) Tessellator(
                    {choiceOf<Backend>("backend", backend, {"auto", "gpu", "cpu", "reference"}),
                     device, threads});
            },
            nb::call_guard<nb::gil_scoped_release>())
        .def("tessellate",
             [](Tessellator& self, const Model& model, const MeshOptions& options) {
                 Mesh mesh;
                 runJob(options,
                        [&](const MeshOptions& watched) { self.tessellate(model, watched, mesh); });
                 return mesh;
             })
        .def("stream", streamTo)
        .def("write",
             [](Tessellator& self, const Model& model, const MeshOptions& options,
                const std::filesystem::path& path, bool ascii) {
                 runJob(options, [&](const MeshOptions& watched) {
                     self.write(model, watched, path, {.ascii = ascii});
                 });
             })
        .def("validate", [](Tessellator& self, const Model& model, const MeshOptions& options) {
            ValidationReport report;
            runJob(options,
                   [&](const MeshOptions& watched) { report = self.validate(model, watched); });
            return report;
        });
}

} // namespace pqtess::python
