#pragma once

// The writers of meshes, one file for each format. None seeks, so all can write to a pipe.

#include "io/output_file.hpp"
#include "mesh/source.hpp"

#include <pqtess/io.hpp>

namespace pqtess {

/// Replaces Auto by the format of the extension; a device or pipe without one gets PLY.
SaveOptions resolveFormat(SaveOptions options, const std::filesystem::path& path);
bool holdsLines(MeshFormat format);
/// Whether a format can hold this assembly with each body once.
bool keepsNodes(MeshFormat format, std::span<const Node> nodes);
/// Throws, naming a format that would serve, if this one cannot hold the mesh.
void writeMesh(MeshSource& source, const SaveOptions& options, const std::filesystem::path& path);

void write3mf(MeshSource& mesh, OutputFile& file);
void checkGlbHolds(const MeshInfo& info);
void writeGlb(MeshSource& mesh, OutputFile& file);
/// Colours go into an MTL file beside `path`.
void writeObj(MeshSource& mesh, OutputFile& file, const std::filesystem::path& path);
void writePly(MeshSource& mesh, bool ascii, OutputFile& file);
void checkStlHolds(const MeshInfo& info, bool ascii);
void writeStl(MeshSource& mesh, bool ascii, OutputFile& file);

} // namespace pqtess
