#pragma once

// What a cage knows of its faces and its patches do not: objects, textures and the colours of
// vertices. A mesh has them for as long as the patches are the cage's, whatever their (p,q).

#include "cage/limit.hpp"

#include <pqtess/mesh.hpp>

namespace pqtess {

class CagePaint {
public:
    /// Null if the model has none of those.
    static std::shared_ptr<const CagePaint> of(const Model& model);

    explicit CagePaint(std::shared_ptr<const Subdivision> from);

    /// Gives the mesh its bodies, and says whether it has colours.
    void describe(MeshInfo& info) const;
    /// Gives the part of a patch its body and texture.
    void describe(size_t patch, bool hasUv, MeshPart& part) const;

    Colour colourOnPatch(size_t patch, const Vec2& uv) const;
    /// On a ptex face of the face that has this patch.
    Colour colourOnPtex(size_t patch, std::uint32_t ptex, const Vec2& uv) const;

private:
    size_t faceOf(size_t patch) const;

    std::shared_ptr<const Subdivision> from_;
    bool hasBodies_;
    std::vector<Piece> colours_; ///< For each patch.
};

} // namespace pqtess
