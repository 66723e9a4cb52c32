#include <pqtess/c.h>
#include <pqtess/pqtess.hpp>
#include <pqtess/vulkan.hpp>

#include "support/fail.hpp"

#include <glm/gtc/type_ptr.hpp>

#include <algorithm>
#include <bit>
#include <cstring>

// NOLINTBEGIN(readability-identifier-naming): these are the names of the C header.
struct pqtess_model {
    pqtess::Model model;
};
struct pqtess_mesh {
    pqtess::Mesh mesh;
};
struct pqtess_realtime {
    pqtess::RealtimeTessellator tessellator;
};

namespace pqtess::c {
namespace {

/// Not a string, so that reporting a lack of memory needs none.
thread_local std::array<char, 2048> lastError{};

pqtess_status failure(pqtess_status status, std::string_view message) noexcept {
    lastError[message.copy(lastError.data(), lastError.size() - 1)] = 0;
    return status;
}

template <class Work>
pqtess_status guarded(const Work& work) noexcept {
    try {
        work();
        return PQTESS_OK;
    } catch (const Error& error) {
        const ErrorKind kind = error.kind();
        return failure(kind == ErrorKind::Input    ? PQTESS_ERROR_INPUT
                       : kind == ErrorKind::Limit  ? PQTESS_ERROR_LIMIT
                       : kind == ErrorKind::Check  ? PQTESS_ERROR_CHECK
                       : kind == ErrorKind::Device ? PQTESS_ERROR_DEVICE
                       : kind == ErrorKind::Io     ? PQTESS_ERROR_IO
                                                   : PQTESS_ERROR_OTHER,
                       error.what());
    } catch (const std::bad_alloc&) {
        return failure(PQTESS_ERROR_LIMIT, "there is not enough memory");
    } catch (const std::exception& error) {
        return failure(PQTESS_ERROR_OTHER, error.what());
    } catch (...) {
        return failure(PQTESS_ERROR_OTHER, "an unknown error");
    }
}

template <class T>
T& given(T* pointer, const char* name) {
    if (pointer == nullptr)
        fail(ErrorKind::Input, "{} must not be null", name);
    return *pointer;
}

/// A struct from a later header is larger, and its further fields are left alone. One from an
/// earlier header has at least `least` bytes, and only those may be touched.
template <class T>
T& sized(T* pointer, const char* name, size_t least = sizeof(T)) {
    if (given(pointer, name).size < least)
        fail(ErrorKind::Input, "the size of {} must be set to {}, not {}", name, sizeof(T),
             pointer->size);
    return *pointer;
}

void setColour(std::span<float, 4> to, const std::optional<Colour>& colour, float alpha) {
    const Colour own = colour.value_or(Colour(-1));
    std::ranges::copy(std::array{own.r, own.g, own.b, alpha}, to.begin());
}

template <class T>
T optionsFrom(const T* pointer, std::uint32_t knownFlags) {
    const T options = pointer ? sized(pointer, "options") : T{};
    if ((options.flags & ~knownFlags) != 0)
        fail(ErrorKind::Input, "the flags {:#x} are not known", options.flags & ~knownFlags);
    return options;
}

std::optional<double> unlessZero(double value) {
    return value == 0 ? std::nullopt : std::optional(value);
}

std::filesystem::path pathFrom(const char* utf8) {
    const std::string_view text = &given(utf8, "path");
    return std::u8string(text.begin(), text.end());
}

std::int64_t indexFrom(const std::optional<size_t>& index) {
    return index ? static_cast<std::int64_t>(*index) : -1;
}

std::vector<Mat4> matricesOf(const double* numbers, size_t count, const char* name) {
    std::vector<Mat4> all(count);
    for (size_t k = 0; k < count; ++k)
        all[k] = glm::make_mat4(&given(numbers, name) + 16 * k);
    return all;
}

} // namespace
} // namespace pqtess::c

namespace pq = pqtess;
using pq::c::given, pq::c::guarded, pq::c::matricesOf, pq::c::sized, pq::c::unlessZero;

const char* pqtess_version() {
    return PQTESS_VERSION;
}
const char* pqtess_last_error() {
    return pq::c::lastError.data();
}

pqtess_status pqtess_model_load(const char* path, const pqtess_load_options* options,
                                pqtess_model** model) {
    return guarded([&] {
        const auto chosen = pq::c::optionsFrom(
            options, PQTESS_LOAD_KEEP_GOING | PQTESS_LOAD_HIDDEN | PQTESS_LOAD_SUBDIVIDE);
        pqtess_model*& result = given(model, "model");
        result = new pqtess_model{pq::load(
            pq::c::pathFrom(path), {.keepGoing = (chosen.flags & PQTESS_LOAD_KEEP_GOING) != 0,
                                    .showHidden = (chosen.flags & PQTESS_LOAD_HIDDEN) != 0,
                                    .subdivide = (chosen.flags & PQTESS_LOAD_SUBDIVIDE) != 0,
                                    .cageTolerance = unlessZero(chosen.cage_tolerance)})};
    });
}

pqtess_status pqtess_model_create(pqtess_model** model) {
    return guarded([&] {
        pqtess_model*& result = given(model, "model");
        result = new pqtess_model{};
    });
}

pqtess_status pqtess_model_add_patch(pqtess_model* model, int degree_u, int degree_v,
                                     const double* points) {
    return guarded([&] {
        if (std::min(degree_u, degree_v) < 1 || std::max(degree_u, degree_v) > pq::maxDegree)
            pq::fail(pq::ErrorKind::Input, "the degrees {} and {} must be from 1 to {}", degree_u,
                     degree_v, pq::maxDegree);
        std::vector<pq::Vec4> net(static_cast<size_t>(degree_u + 1) *
                                  static_cast<size_t>(degree_v + 1));
        for (size_t k = 0; k < net.size(); ++k)
            net[k] = glm::make_vec4(&given(points, "points") + 4 * k);
        given(model, "model").model.patches.emplace_back(degree_u, degree_v, std::move(net));
    });
}

pqtess_status pqtess_model_set_shape(pqtess_model* model, double p, double q) {
    return guarded([&] { given(model, "model").model.setShape({p, q}); });
}

pqtess_status pqtess_model_count_nodes(const pqtess_model* model, size_t* count) {
    return guarded([&] { given(count, "count") = given(model, "model").model.nodes.size(); });
}

pqtess_status pqtess_model_get_node(const pqtess_model* model, size_t index, pqtess_node* node) {
    return guarded([&] {
        const std::vector<pq::Node>& nodes = given(model, "model").model.nodes;
        pqtess_node& result = sized(node, "node");
        if (index >= nodes.size())
            pq::fail(pq::ErrorKind::Input, "node {} is not below the {} that there are", index,
                     nodes.size());
        const pq::Node& own = nodes[index];
        result.name = own.name.c_str();
        result.parent = own.parent ? static_cast<int64_t>(*own.parent) : -1;
        std::copy_n(glm::value_ptr(own.transform), 16, result.transform);
        pq::c::setColour(result.colour, own.colour, own.colour ? own.alpha : -1);
    });
}

pqtess_status pqtess_model_get_face(const pqtess_model* model, size_t index, pqtess_face* face) {
    return guarded([&] {
        const std::vector<pq::Face>& faces = given(model, "model").model.faces;
        pqtess_face& result = sized(face, "face");
        if (index >= faces.size())
            pq::fail(pq::ErrorKind::Input, "face {} is not below the {} that there are", index,
                     faces.size());
        result = {result.size, faces[index].name.c_str(), pq::c::indexFrom(faces[index].body), {}};
        pq::c::setColour(result.colour, faces[index].colour, faces[index].alpha);
    });
}

pqtess_status pqtess_model_save(const pqtess_model* model, const char* path) {
    return guarded([&] { pq::save(given(model, "model").model, pq::c::pathFrom(path)); });
}

void pqtess_model_destroy(pqtess_model* model) {
    delete model;
}

pqtess_status pqtess_tessellate(const pqtess_model* model, const pqtess_mesh_options* options,
                                pqtess_mesh** mesh) {
    return guarded([&] {
        const auto chosen =
            pq::c::optionsFrom(options, PQTESS_MESH_WELD | PQTESS_MESH_UV | PQTESS_MESH_KEEP_GOING |
                                            PQTESS_MESH_STRICT);
        pqtess_mesh*& result = given(mesh, "mesh");
        const pq::MeshOptions wanted{.tolerance = unlessZero(chosen.tolerance),
                                     .angleDegrees = unlessZero(chosen.angle_degrees),
                                     .segments = chosen.segments == 0
                                                     ? std::nullopt
                                                     : std::optional(pq::Segments{chosen.segments}),
                                     .weld = (chosen.flags & PQTESS_MESH_WELD) != 0,
                                     .uv = (chosen.flags & PQTESS_MESH_UV) != 0,
                                     .keepGoing = (chosen.flags & PQTESS_MESH_KEEP_GOING) != 0,
                                     .maxEdge = unlessZero(chosen.max_edge),
                                     .strict = (chosen.flags & PQTESS_MESH_STRICT) != 0};
        result = new pqtess_mesh{pq::Tessellator().tessellate(given(model, "model").model, wanted)};
    });
}

pqtess_status pqtess_mesh_get_arrays(const pqtess_mesh* mesh, pqtess_mesh_arrays* arrays) {
    return guarded([&] {
        const pq::Mesh& m = given(mesh, "mesh").mesh;
        pqtess_mesh_arrays& result = sized(arrays, "arrays");
        result = {result.size,
                  reinterpret_cast<const float*>(m.vertices.data()),
                  m.uvs.empty() ? nullptr : &m.uvs[0].x,
                  reinterpret_cast<const uint32_t*>(m.triangles.data()),
                  reinterpret_cast<const uint32_t*>(m.lines.data()),
                  m.vertices.size(),
                  m.triangles.size(),
                  m.lines.size(),
                  m.info.diagnostics.size(),
                  {m.info.origin.x, m.info.origin.y, m.info.origin.z},
                  m.info.tolerance,
                  m.info.gap};
    });
}

pqtess_status pqtess_mesh_get_diagnostic(const pqtess_mesh* mesh, size_t index,
                                         pqtess_diagnostic* diagnostic) {
    return guarded([&] {
        const std::vector<pq::Diagnostic>& all = given(mesh, "mesh").mesh.info.diagnostics;
        if (index >= all.size())
            pq::fail(pq::ErrorKind::Input, "diagnostic {} is not below the {} that there are",
                     index, all.size());
        const pq::Diagnostic& d = all[index];
        pqtess_diagnostic& result = sized(diagnostic, "diagnostic");
        result = {result.size,
                  d.code.c_str(),
                  d.message.c_str(),
                  d.severity == pq::Severity::Flaw ? 1 : 0,
                  pq::c::indexFrom(d.body),
                  pq::c::indexFrom(d.face),
                  d.count};
    });
}

pqtess_status pqtess_mesh_save(const pqtess_mesh* mesh, const char* path) {
    return guarded([&] { pq::save(given(mesh, "mesh").mesh, pq::c::pathFrom(path)); });
}

void pqtess_mesh_destroy(pqtess_mesh* mesh) {
    delete mesh;
}

pqtess_status pqtess_realtime_create(const pqtess_realtime_options* options,
                                     pqtess_realtime** realtime) {
    return guarded([&] {
        pqtess_realtime_options chosen{};
        std::memcpy(&chosen, &sized(options, "options", offsetof(pqtess_realtime_options, flags)),
                    std::min(given(options, "options").size, sizeof(chosen)));
        if (chosen.flags >= 2 * std::uint64_t{PQTESS_REALTIME_FULL_DRAW_INDEX})
            pq::fail(pq::ErrorKind::Input, "the flags {:#x} are not all known", chosen.flags);
        pqtess_realtime*& result = given(realtime, "realtime");
        const pq::RealtimeOptions usual;
        result = new pqtess_realtime{pq::RealtimeTessellator(
            {static_cast<VkInstance>(chosen.instance),
             static_cast<VkPhysicalDevice>(chosen.physical_device),
             static_cast<VkDevice>(chosen.device),
             reinterpret_cast<PFN_vkGetInstanceProcAddr>(chosen.get_instance_proc_addr)},
            {.framesInFlight =
                 chosen.frames_in_flight > 0 ? chosen.frames_in_flight : usual.framesInFlight,
             .budgetBytes = chosen.budget_bytes > 0 ? chosen.budget_bytes : usual.budgetBytes,
             .parameters = (chosen.flags & PQTESS_REALTIME_PARAMETERS) != 0,
             .keepGoing = (chosen.flags & PQTESS_REALTIME_KEEP_GOING) != 0,
             .edges = (chosen.flags & PQTESS_REALTIME_EDGES) != 0,
             .exactParameters = false,
             .usage = static_cast<VkBufferUsageFlags>(chosen.usage),
             .fullDrawIndexUint32 = (chosen.flags & PQTESS_REALTIME_FULL_DRAW_INDEX) != 0})};
    });
}

pqtess_status pqtess_realtime_set_model(pqtess_realtime* realtime, const pqtess_model* model) {
    return guarded(
        [&] { given(realtime, "realtime").tessellator.setModel(given(model, "model").model); });
}

pqtess_status pqtess_realtime_add_model(pqtess_realtime* realtime, const pqtess_model* model,
                                        uint32_t* number) {
    return guarded([&] {
        uint32_t& result = given(number, "number");
        result = given(realtime, "realtime").tessellator.addModel(given(model, "model").model);
    });
}

pqtess_status pqtess_realtime_remove_model(pqtess_realtime* realtime, uint32_t model) {
    return guarded([&] { given(realtime, "realtime").tessellator.removeModel(model); });
}

pqtess_status pqtess_realtime_set_instances(pqtess_realtime* realtime, const double* transforms,
                                            size_t count) {
    return pqtess_realtime_set_instances_of(realtime, 0, transforms, count);
}

pqtess_status pqtess_realtime_set_instances_of(pqtess_realtime* realtime, uint32_t model,
                                               const double* transforms, size_t count) {
    return guarded([&] {
        given(realtime, "realtime")
            .tessellator.setInstancesOf(model, matricesOf(transforms, count, "transforms"));
    });
}

pqtess_status pqtess_realtime_move_nodes(pqtess_realtime* realtime, uint32_t model,
                                         const double* moves, size_t count) {
    return guarded([&] {
        given(realtime, "realtime").tessellator.moveNodes(model, matricesOf(moves, count, "moves"));
    });
}

pqtess_status pqtess_realtime_set_instances_from(pqtess_realtime* realtime, uint32_t model,
                                                 uint64_t buffer, uint32_t count, uint64_t offset) {
    return guarded([&] {
        given(realtime, "realtime")
            .tessellator.setInstancesOf(model, std::bit_cast<VkBuffer>(buffer), count, offset);
    });
}

pqtess_status pqtess_realtime_move_nodes_from(pqtess_realtime* realtime, uint32_t model,
                                              uint64_t buffer, uint64_t offset) {
    return guarded([&] {
        given(realtime, "realtime")
            .tessellator.moveNodes(model, std::bit_cast<VkBuffer>(buffer), offset);
    });
}

pqtess_status pqtess_realtime_count_sources(const pqtess_realtime* realtime, uint32_t* count) {
    return guarded(
        [&] { given(count, "count") = given(realtime, "realtime").tessellator.sources(); });
}

pqtess_status pqtess_realtime_get_source(const pqtess_realtime* realtime, uint32_t number,
                                         pqtess_source* source) {
    return guarded([&] {
        const pq::VertexSource found = given(realtime, "realtime").tessellator.sourceOf(number);
        pqtess_source& result = sized(source, "source");
        result = {result.size, found.model,          found.instance, pq::c::indexFrom(found.node),
                  found.index, found.isPatch ? 1 : 0};
    });
}

pqtess_status pqtess_realtime_record(pqtess_realtime* realtime, void* command_buffer,
                                     uint32_t frame, const pqtess_view* view,
                                     pqtess_frame_buffers* buffers) {
    return guarded([&] {
        pq::RealtimeTessellator& tessellator = given(realtime, "realtime").tessellator;
        const pqtess_view& seen = sized(view, "view");
        pqtess_frame_buffers& result =
            sized(buffers, "buffers", offsetof(pqtess_frame_buffers, opaque_draw));
        if (command_buffer == nullptr)
            pq::fail(pq::ErrorKind::Input, "command_buffer must not be null");
        const pq::FrameBuffers made = tessellator.record(
            static_cast<VkCommandBuffer>(command_buffer), frame,
            {glm::make_mat4(seen.view_projection), seen.width, seen.height,
             unlessZero(seen.pixel_tolerance).value_or(pq::View().pixelTolerance)});
        const pq::Vec3 origin = tessellator.origin();
        const pqtess_frame_buffers all{result.size,
                                       std::bit_cast<uint64_t>(made.vertices),
                                       std::bit_cast<uint64_t>(made.indices),
                                       std::bit_cast<uint64_t>(made.draws),
                                       made.triangleDraw,
                                       made.lineDraw,
                                       {origin.x, origin.y, origin.z},
                                       made.opaqueDraw,
                                       made.transparentDraw,
                                       std::bit_cast<uint64_t>(made.parameters)};
        std::memcpy(&result, &all, std::min(result.size, sizeof(all)));
    });
}

pqtess_status pqtess_realtime_get_status(const pqtess_realtime* realtime, uint32_t frame,
                                         pqtess_frame_status* status) {
    return guarded([&] {
        const pq::RealtimeTessellator& tessellator = given(realtime, "realtime").tessellator;
        const pq::FrameStatus s = tessellator.status(frame);
        const auto flaws = std::ranges::count(tessellator.diagnostics(), pq::Severity::Flaw,
                                              &pq::Diagnostic::severity);
        pqtess_frame_status& result = sized(status, "status");
        result = {result.size,
                  s.vertices,
                  s.triangles,
                  s.lines,
                  s.rateLimited,
                  s.dropped,
                  static_cast<uint32_t>(flaws),
                  s.detail};
    });
}

void pqtess_realtime_destroy(pqtess_realtime* realtime) {
    delete realtime;
}
// NOLINTEND(readability-identifier-naming)
