// The JSON of a binary glTF 2.0 file. Its buffer holds the vertices, uvs, colours, triangles, lines
// and pictures, in that order, and each part's indices count from its own first vertex.
#pragma once

#include <pqtess/mesh.hpp>

#include <cfloat>

namespace pqtess {

/// glTF needs the exact box of each accessor's positions.
struct PartBox {
    Vec3f min{FLT_MAX};
    Vec3f max{-FLT_MAX};
};

struct GlbDocument {
    std::string text; ///< Padded to whole words.
    std::uint64_t bufferBytes;
    std::vector<const Texture*> pictures; ///< Each is padded to whole words too.
};

GlbDocument glbDocumentOf(const MeshInfo& info, std::span<const PartBox> boxes);

} // namespace pqtess
