#include "meshing/ptex/cage_surface.hpp"

#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// An error of the texture counts this many times its length on the surface. The more, the more
/// nearly the proof compares points of equal texture coordinates, and the larger its remainders.
constexpr double textureFactor = 2;

/// The most that any side of a face is longer in space than in the texture. One that is collapsed
/// there cannot be placed at all, so it counts for no more than a few times the mean.
double stretchOf(const Cage& cage, const CageFace& face) {
    constexpr double mostOverMean = 8;
    double most = 0, inSpace = 0, inTexture = 0;
    for (size_t k = 0; k < face.uvs.size(); ++k) {
        const size_t next = (k + 1) % face.uvs.size();
        const double length = glm::distance(cage.vertices[face.vertices[k]],
                                            cage.vertices[face.vertices[next]]),
                     textured = glm::distance(face.uvs[k], face.uvs[next]);
        most = length > most * textured ? length / textured : most;
        inSpace += length;
        inTexture += textured;
    }
    // Below this, rounding is all that tells the coordinates apart.
    const bool isOnePoint = face.uvs.empty() || inTexture <= 0x1p-20 * glm::length(face.uvs[0]);
    return isOnePoint ? 0 : std::min(most, mostOverMean * inSpace / inTexture);
}

} // namespace

bool isMeshedAsCage(const Model& model, const MeshOptions& options) {
    if (options.segments || options.algorithm != Algorithm::Convex || !model.nodes.empty() ||
        !followsItsCage(model) || (options.uv && !hasItsCagesTexture(model)))
        return false;
    // An edge of no length can make a pole of a side, which only the complex knows how to mesh.
    const Topology& topology = model.subdivision->limit->topology;
    const std::vector<Vec3>& vertices = model.subdivision->cage.vertices;
    for (std::uint32_t h = 0; h < topology.size(); ++h)
        if (vertices[topology[h].vertex] == vertices[topology[topology.next(h)].vertex])
            return false;
    const std::vector<size_t>& firsts = model.subdivision->limit->firstPatches;
    for (size_t face = 0; face + 1 < firsts.size(); ++face) {
        for (size_t k = firsts[face]; k < firsts[face + 1]; ++k) {
            const Patch &patch = model.patches[k], &first = model.patches[firsts[face]];
            if (patch.shapeU().ratio() != 1 || patch.shapeV().ratio() != 1 ||
                patch.name() != first.name() || patch.look().colour != first.look().colour ||
                patch.look().alpha != first.look().alpha)
                return false;
        }
    }
    return true;
}

CageSurface::CageSurface(const Model& model, double tolerance, bool withTexture) : given_(model) {
    // A little above gapShare, since the default tolerance is not known exactly before the patches.
    constexpr double mostGap = 1.25 * gapShare;
    const Cage& own = model.subdivision->cage;
    withTexture = withTexture && hasTexture(own);
    // With a texture, it and the positions have half of the gap each.
    const double distance = (withTexture ? 0.5 : 1) * gapShare * tolerance;
    if (withTexture || model.gap > mostGap * tolerance)
        finer_ = subdividedAgain(*model.subdivision, {distance, withTexture});
    if (!withTexture)
        return;
    textureGap_ = distance;
    for (const CageFace& face : own.faces)
        weights_.push_back(textureFactor * stretchOf(own, face));
    textureCaps_ = isolate(texture_.emplace(cage(), topology()).mesh(), [&](std::uint32_t face) {
        return CapLimit{std::min(distance / weights_[face], 1e30), true};
    });
}

std::pair<size_t, size_t> CageSurface::patchesOn(std::uint32_t face, std::uint32_t ptex) const {
    const std::vector<size_t>& firsts = limit().firstPatches;
    const std::span<const PiecePlace> places = limit().places;
    const std::span<const PiecePlace> own = std::ranges::equal_range(
        places.subspan(firsts[face], firsts[face + 1] - firsts[face]), ptex, {}, &PiecePlace::ptex);
    const auto first = static_cast<size_t>(own.data() - places.data());
    return {first, first + own.size()};
}

PtexSurface<Vec3> CageSurface::positionsOn(std::uint32_t face, std::uint32_t ptex) const {
    PtexSurface<Vec3> surface;
    const auto [first, end] = patchesOn(face, ptex);
    surface.pieces.reserve(end - first);
    for (size_t k = first; k < end; ++k) {
        const PiecePlace& place = limit().places[k];
        surface.pieces.emplace_back(place.from, place.size, bicubicOf(model().patches[k]),
                                    place.gap);
    }
    return surface;
}

std::vector<Piece> CageSurface::textureOf(std::uint32_t face) const {
    return texture_ && !cage().faces[face].uvs.empty() ? texture_->piecesOf(textureCaps_, face)
                                                       : std::vector<Piece>();
}

PtexSurface<TexturedPoint> CageSurface::texturedOn(std::uint32_t face, std::uint32_t ptex,
                                                   std::span<const Piece> texture) const {
    PtexSurface<TexturedPoint> surface;
    const auto [first, end] = patchesOn(face, ptex);
    for (size_t k = first; k < end; ++k) {
        const PiecePlace& place = limit().places[k];
        for (const Piece& other : piecesOn(texture, ptex)) {
            const Vec2 from = glm::max(place.from, other.place.from),
                       to = glm::min(place.from + place.size, other.place.from + other.place.size);
            if (from.x >= to.x || from.y >= to.y)
                continue;
            const auto shared = [&](const Bicubic& net, const PiecePlace& of) {
                return restrictedTo(net, (from - of.from) / of.size, (to - of.from) / of.size);
            };
            const Bicubic positions = shared(bicubicOf(model().patches[k]), place),
                          uvs = shared(other.net, other.place);
            std::array<TexturedPoint, 16> net;
            for (size_t point = 0; point < net.size(); ++point)
                net[point] = {positions[point], weights_[face] * Vec2(uvs[point])};
            // A cap's gap is that of all faces round its vertex, but each has kept its own limit.
            const double ofTexture = std::min(weights_[face] * other.place.gap, textureGap_);
            surface.pieces.emplace_back(from, to - from, net, std::hypot(place.gap, ofTexture));
        }
    }
    return surface;
}

double CageSurface::textureMargin() {
    return std::hypot(1, 1 / textureFactor);
}

} // namespace pqtess
