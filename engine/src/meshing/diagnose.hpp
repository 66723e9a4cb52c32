#pragma once

// What a user must be told of a mesh.

#include "meshing/orientation.hpp"
#include "support/diagnostics.hpp"

namespace pqtess {

/// The start of the message for malformed or unproven triangles, which the first place is to end.
std::string troubleOfTriangles(const Code& kind, std::uint64_t count);
void diagnoseOpenSurface(const EdgeCounts& edges, bool couldOrient, std::vector<Diagnostic>& found);

/// Throws for the first face that has failed, unless the options say to keep going. Faults of the
/// complex are known before there are meshes.
void refuseFaults(const Complex& complex, std::span<const FaceMesh> meshes,
                  const MeshOptions& options);

/// The model's own diagnostics, then those of its seams and its mesh.
std::vector<Diagnostic> diagnose(const Model& model, const Complex& complex,
                                 std::span<const FaceMesh> meshes, const Orientation& orientation,
                                 const MeshOptions& options);

/// Tells the handlers of the options, and throws for a flaw if they are strict.
void announce(const Model& model, std::span<const Diagnostic> diagnostics,
              const MeshOptions& options);

} // namespace pqtess
