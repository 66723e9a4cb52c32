#pragma once

#include "cage/limit.hpp"
#include "cage/texture.hpp"
#include "meshing/ptex/ptex_surface.hpp"

#include <pqtess/options.hpp>

namespace pqtess {

/// Whether a model is still just the limit of its cage, and the options let it be meshed as that.
bool isMeshedAsCage(const Model& model, const MeshOptions& options);

/// The pieces of a cage's limit, as near to it as one tolerance needs. They are the model's own
/// patches if those are.
class CageSurface {
public:
    CageSurface(const Model& model, double tolerance, bool withTexture);

    const Model& model() const { return finer_ ? *finer_ : given_; }
    const Cage& cage() const { return model().subdivision->cage; }
    const CageLimit& limit() const { return *model().subdivision->limit; }
    const Topology& topology() const { return limit().topology; }

    /// The first of a ptex face's patches, and their end.
    std::pair<size_t, size_t> patchesOn(std::uint32_t face, std::uint32_t ptex) const;
    PtexSurface<Vec3> positionsOn(std::uint32_t face, std::uint32_t ptex) const;

    /// The pieces of a face's texture coordinates; none unless it has those, and they are wanted.
    std::vector<Piece> textureOf(std::uint32_t face) const;
    PtexSurface<TexturedPoint> texturedOn(std::uint32_t face, std::uint32_t ptex,
                                          std::span<const Piece> texture) const;

    /// A bound between textured points must be this much lower, to hold for the texture's place.
    static double textureMargin();

private:
    const Model& given_;
    std::optional<Model> finer_;
    std::optional<TextureCage> texture_;
    Isolation textureCaps_;
    double textureGap_ = 0;
    std::vector<double>
        weights_; ///< For each face: the length that a unit of its texture counts as.
};

} // namespace pqtess
