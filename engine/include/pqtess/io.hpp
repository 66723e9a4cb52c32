#pragma once

// Every function that writes takes "-" for standard output. A file is written whole or not at
// all, and an existing one survives a failure; a device or pipe is written in place.

#include <pqtess/cage.hpp>
#include <pqtess/error.hpp>
#include <pqtess/mesh.hpp>
#include <pqtess/model.hpp>

#include <filesystem>
#include <string_view>

namespace pqtess {

enum class ModelFormat {
    Auto,
    Json,
    Bpt,
    Obj,
    Newell,
    Cs184,
    Geomview,
    BezierView,
    Geomdl,
    Step,
    Iges
};
enum class MeshFormat { Auto, Glb, Ply, Obj, Stl, ThreeMf };

struct LoadOptions {
    ModelFormat format = ModelFormat::Auto; ///< Auto recognises the content.
    NoteHandler onNote{};                   ///< Told of everything that is skipped or assumed.
    /// Keep a face that cannot be read as one without a surface, with a note, instead of throwing.
    /// It then counts among MeshInfo::failedFaces.
    bool keepGoing = false;
    bool showHidden = false; ///< Clear what the file marks as invisible, so that it is meshed too.
    bool subdivide = false;  ///< Read the polygons of an OBJ as a cage,
    std::optional<double> cageTolerance{}; ///< and pass this to subdivide().
};

/// Reads a model from a file, or from standard input if the path is "-". It may be
/// compressed by gzip or zip. A STEP file may refer to other files in or below its own folder.
Model load(const std::filesystem::path& path, const LoadOptions& options = {});
/// Reads a model from the bytes of a file. `name` appears in messages, and its extension settles
/// content that fits two formats. It opens no file, so references to others are refused.
Model parse(std::string_view bytes, std::string_view name, const LoadOptions& options = {});

/// Writes control nets as Json, Bpt or Obj; Auto goes by the extension. Bpt and Obj have no
/// (p,q), and get each net's classical form. Bpt refuses weights, curves and faces.
void save(const Model& model, const std::filesystem::path& path,
          ModelFormat format = ModelFormat::Auto);
/// Writes a cage as an OBJ that LoadOptions::subdivide reads back, with an MTL file for any
/// colours.
void saveCage(const Cage& cage, const std::filesystem::path& path);

struct SaveOptions {
    MeshFormat format = MeshFormat::Auto; ///< Auto goes by the extension.
    bool ascii = false;                   ///< Text instead of binary PLY or STL.
    NoteHandler onNote{};                 ///< Told of curves that STL or 3MF leave out.
    /// The unit of STL, PLY and OBJ, in metres; 0 keeps the model's. glb and 3MF state their own.
    double metresPerUnit = 0;
};

/// Writes a mesh, or refuses one that the format cannot hold. Counts come from the arrays;
/// info.parts may be empty.
void save(const Mesh& mesh, const std::filesystem::path& path, const SaveOptions& options = {});

/// While one lives, nothing that pqtess writes, on any thread, replaces a file that it has read in
/// that time: a model, its materials, or a file that it refers to, under whatever name or link. The
/// function that would do so throws instead. The program has one for its whole run.
class InputGuard {
public:
    InputGuard();
    InputGuard(const InputGuard&) = delete;
    InputGuard& operator=(const InputGuard&) = delete;
    ~InputGuard();

    /// Counts a file as read, which is for one that is yet to be.
    static void protect(const std::filesystem::path& input);
    /// The name under which this file was read, if it was.
    static std::optional<std::filesystem::path> inputAt(const std::filesystem::path& path);
    /// Throws now if writing this would throw later.
    static void check(const std::filesystem::path& output);
};

/// Writes bytes, such as a plot, with the same care.
void saveBytes(std::string_view bytes, const std::filesystem::path& path);

} // namespace pqtess
