// Picks the writer for a model or a mesh.

#include "io/model_formats.hpp"
#include "io/write/mesh_formats.hpp"
#include "support/text.hpp"

#include <pqtess/geometry.hpp>

#include <bit>

namespace pqtess {
namespace {

static_assert(std::endian::native == std::endian::little,
              "The binary formats are written straight from memory");
static_assert(sizeof(Vertex) == 24 && sizeof(Vec2f) == 8);

ModelFormat modelFormatOf(const std::filesystem::path& path) {
    const std::string extension = extensionOf(path);
    if (extension == ".json" || path == "-")
        return ModelFormat::Json;
    if (extension != ".bpt" && extension != ".obj")
        fail(ErrorKind::Input,
             "cannot tell the format of {}: end it in .json, .bpt or .obj, or name a format",
             path.string());
    return extension == ".bpt" ? ModelFormat::Bpt : ModelFormat::Obj;
}

MeshFormat meshFormatOf(const std::filesystem::path& path) {
    const std::string extension = extensionOf(path);
    for (const auto& [name, format] :
         {std::pair{".glb", MeshFormat::Glb}, std::pair{".ply", MeshFormat::Ply},
          std::pair{".obj", MeshFormat::Obj}, std::pair{".stl", MeshFormat::Stl}})
        if (extension == name)
            return format;
    std::error_code ignored;
    if (path != "-" && !std::filesystem::is_other(path, ignored))
        fail(ErrorKind::Input,
             "cannot tell the format of {}: end it in .glb, .ply, .obj or .stl, or name a format",
             path.string());
    return MeshFormat::Ply;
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
    if (options.ascii && options.format == MeshFormat::Glb)
        fail(ErrorKind::Input, "glb has no text form; write ply, obj or stl");
    return options;
}

void checkFormatHolds(const MeshInfo& info, const SaveOptions& options) {
    if (info.triangles == 0 && info.lines == 0)
        fail(ErrorKind::Input, "the mesh is empty, so there is nothing to write");
    if (options.format == MeshFormat::Glb)
        checkGlbHolds(info);
    if (options.format == MeshFormat::Stl)
        checkStlHolds(info, options.ascii);
}

void writeMesh(MeshSource& mesh, const SaveOptions& options, OutputFile& file) {
    switch (options.format) {
    case MeshFormat::Glb:
        return writeGlb(mesh, file);
    case MeshFormat::Obj:
        return writeObj(mesh, file);
    case MeshFormat::Stl:
        return writeStl(mesh, options.ascii, file);
    default:
        return writePly(mesh, options.ascii, file);
    }
}

void save(const Mesh& mesh, const std::filesystem::path& path, const SaveOptions& options) {
    const SaveOptions resolved = resolveFormat(options, path);
    StoredMesh source(mesh);
    checkFormatHolds(source.info(), resolved);
    OutputFile file(path);
    writeMesh(source, resolved, file);
    file.commit();
}

} // namespace pqtess
