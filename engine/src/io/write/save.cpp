// Picks the writer for a model or a mesh.

#include "geometry/assembly.hpp"
#include "io/model_formats.hpp"
#include "io/open_file.hpp"
#include "io/write/mesh_formats.hpp"
#include "mesh/placed_mesh.hpp"
#include "mesh/scaled_mesh.hpp"
#include "support/diagnostics.hpp"
#include "support/text.hpp"

#include <pqtess/geometry.hpp>

namespace pqtess {
namespace {

static_assert(std::endian::native == std::endian::little,
              "The binary formats are written straight from memory");
static_assert(sizeof(Vertex) == 24 && sizeof(Vec2f) == 8);

ModelFormat modelFormatOf(const std::filesystem::path& path) {
    const std::string extension = extensionOf(textOf(path));
    if (extension == ".json" || path == "-")
        return ModelFormat::Json;
    if (extension != ".bpt" && extension != ".obj")
        fail(ErrorKind::Input,
             "cannot tell the format of {}: end it in .json, .bpt or .obj, or name a format",
             textOf(path));
    return extension == ".bpt" ? ModelFormat::Bpt : ModelFormat::Obj;
}

MeshFormat meshFormatOf(const std::filesystem::path& path) {
    const std::string extension = extensionOf(textOf(path));
    for (const auto& [name, format] :
         {std::pair{".glb", MeshFormat::Glb}, std::pair{".ply", MeshFormat::Ply},
          std::pair{".obj", MeshFormat::Obj}, std::pair{".stl", MeshFormat::Stl},
          std::pair{".3mf", MeshFormat::ThreeMf}})
        if (extension == name)
            return format;
    std::error_code ignored;
    if (path != "-" && !std::filesystem::is_other(path, ignored))
        fail(ErrorKind::Input,
             "cannot tell the format of {}: end it in .glb, .ply, .obj, .stl or .3mf, or name a "
             "format",
             textOf(path));
    return MeshFormat::Ply;
}

void checkFormatHolds(const MeshInfo& info, const SaveOptions& options) {
    if (info.triangles == 0 && info.lines == 0)
        fail(ErrorKind::Input, "the mesh is empty, so there is nothing to write");
    if (options.format == MeshFormat::Glb)
        checkGlbHolds(info);
    if (holdsLines(options.format))
        return;
    const char* name = options.format == MeshFormat::Stl ? "STL" : "3MF";
    if (info.triangles == 0)
        fail(ErrorKind::Input, "{} cannot hold curves; write glb, ply or obj", name);
    if (info.hasUv)
        fail(ErrorKind::Input, "{} cannot hold uv; leave it out, or write glb, ply or obj", name);
    if (options.format == MeshFormat::Stl)
        checkStlHolds(info, options.ascii);
    if (info.lines > 0)
        tell(options.onNote,
             diagnostic(code::curvesLeftOut, 1,
                        "left out the curves, which {} cannot hold; glb, ply and obj keep them",
                        name));
}

Model eachClassical(Model model) {
    for (Patch& patch : model.patches)
        patch = toClassical(patch);
    for (Curve& curve : model.curves)
        curve = toClassical(curve);
    return model;
}

} // namespace

void save(const Model& model, const std::filesystem::path& path, ModelFormat format) {
    format = format == ModelFormat::Auto ? modelFormatOf(path) : format;
    if (format != ModelFormat::Json && format != ModelFormat::Bpt && format != ModelFormat::Obj)
        fail(ErrorKind::Input, "control nets can be written as json, bpt or obj only");
    if (model.empty())
        fail(ErrorKind::Input, "the model is empty, so there is nothing to write");
    checkStructure(model);
    OutputFile file(path);
    if (format == ModelFormat::Json)
        writeModelFile(model, file);
    else if (format == ModelFormat::Bpt)
        writeBpt(eachClassical(model), file);
    else
        writeObj(eachClassical(model), file);
    file.commit();
}

SaveOptions resolveFormat(SaveOptions options, const std::filesystem::path& path) {
    if (options.format == MeshFormat::Auto)
        options.format = meshFormatOf(path);
    if (options.ascii &&
        (options.format == MeshFormat::Glb || options.format == MeshFormat::ThreeMf))
        fail(ErrorKind::Input, "{} has no text form; write ply, obj or stl",
             options.format == MeshFormat::Glb ? "glb" : "3MF");
    if (!(options.metresPerUnit >= 0 && std::isfinite(options.metresPerUnit)))
        fail(ErrorKind::Input, "a unit of {} metres is not a length", options.metresPerUnit);
    return options;
}

bool holdsLines(MeshFormat format) {
    return format != MeshFormat::Stl && format != MeshFormat::ThreeMf;
}

/// glTF allows only a translation, a rotation and a scale for each node.
bool keepsNodes(MeshFormat format, std::span<const Node> nodes) {
    constexpr double mostShear = 1e-6; // What float32 would lose anyway.
    if (format == MeshFormat::ThreeMf)
        return true;
    return format == MeshFormat::Glb && std::ranges::all_of(nodes, [](const Node& node) {
               const glm::dmat3 m(node.transform);
               const Vec3 x = glm::normalize(m[0]), y = glm::normalize(m[1]),
                          z = glm::normalize(m[2]);
               return glm::length(Vec3(glm::dot(x, y), glm::dot(y, z), glm::dot(z, x))) < mostShear;
           });
}

void writeMesh(MeshSource& source, const SaveOptions& options, const std::filesystem::path& path) {
    std::optional<ScaledMesh> scaled;
    if (options.metresPerUnit > 0 && options.format != MeshFormat::Glb &&
        options.format != MeshFormat::ThreeMf) {
        if (source.info().metresPerUnit == 0)
            fail(ErrorKind::Input, "the model has no unit, so it cannot be converted to another");
        scaled.emplace(source, source.info().metresPerUnit / options.metresPerUnit);
    }
    MeshSource& mesh = scaled ? *scaled : source;
    checkFormatHolds(mesh.info(), options);
    OutputFile file(path);
    if (options.format == MeshFormat::Glb)
        writeGlb(mesh, file);
    else if (options.format == MeshFormat::Obj)
        writeObj(mesh, file, path);
    else if (options.format == MeshFormat::Stl)
        writeStl(mesh, options.ascii, file);
    else if (options.format == MeshFormat::ThreeMf)
        write3mf(mesh, file);
    else
        writePly(mesh, options.ascii, file);
    file.commit();
}

void save(const Mesh& mesh, const std::filesystem::path& path, const SaveOptions& options) {
    const SaveOptions resolved = resolveFormat(options, path);
    StoredMesh stored(mesh);
    if (mesh.info.nodes.empty() || keepsNodes(resolved.format, mesh.info.nodes))
        return writeMesh(stored, resolved, path);
    PlacedMesh placed(stored, std::nullopt);
    writeMesh(placed, resolved, path);
}

} // namespace pqtess
