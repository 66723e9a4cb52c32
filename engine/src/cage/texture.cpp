// Texture coordinates take the same weights as positions, within each island. So the corners of
// faces are one vertex where both their vertex and their coordinates are equal. Seams then become
// borders by themselves, and UvLinearity only says which of their vertices are sharp.

#include "cage/texture.hpp"

#include <numeric>

namespace pqtess {
namespace {

Topology cutAtSeams(const Cage& cage, const Topology& whole, std::vector<Vec3>& points) {
    const auto keyOf = [&](std::uint32_t h) {
        const std::vector<Vec2>& uvs = cage.faces[whole[h].face].uvs;
        const Vec2 uv = uvs.empty() ? Vec2(0) : uvs[h - whole.starts[whole[h].face]];
        return std::tuple(whole[h].vertex, uvs.empty(), uv.x, uv.y);
    };
    Topology cut{whole.starts};
    for (const HalfEdge& half : whole.halfEdges)
        cut.halfEdges.push_back({.vertex = 0,
                                 .face = half.face,
                                 .sharpness = half.sharpness,
                                 .vertexSharpness = half.vertexSharpness});
    std::vector<std::uint32_t> sorted(whole.size()), islands(cage.vertices.size());
    std::iota(sorted.begin(), sorted.end(), 0);
    std::ranges::sort(sorted, {}, keyOf);
    for (size_t k = 0; k < sorted.size(); ++k) {
        if (const auto key = keyOf(sorted[k]); k == 0 || key != keyOf(sorted[k - 1])) {
            points.emplace_back(std::get<2>(key), std::get<3>(key), 0);
            ++islands[whole[sorted[k]].vertex];
        }
        cut.halfEdges[sorted[k]].vertex = static_cast<std::uint32_t>(points.size() - 1);
    }
    cut.link(points.size());

    const UvLinearity rule = cage.uvLinearity;
    std::vector<bool> isSharp(cage.vertices.size());
    for (std::uint32_t h = 0; h < cut.size(); ++h) {
        if (cut[h].twin != gpu::none)
            continue;
        const std::uint32_t count = islands[whole[h].vertex];
        const bool endsSeam = count == 1 && whole[whole[h].fan].twin != gpu::none,
                   isCorner = cut.turn(h) == gpu::none;
        if (rule >= UvLinearity::Boundaries || (rule >= UvLinearity::CornersPlus1 && count > 2) ||
            (rule == UvLinearity::CornersPlus2 && (endsSeam || isCorner)))
            isSharp[whole[h].vertex] = true;
    }
    for (std::uint32_t h = 0; h < cut.size(); ++h)
        if (isSharp[whole[h].vertex])
            cut.halfEdges[h].vertexSharpness = infinitelySharp;
    cut.sharpenBorders(points.size(), rule != UvLinearity::None);
    return cut;
}

Bicubic bilinearNet(const std::array<Vec3, 4>& corners) {
    Bicubic net;
    for (size_t k = 0; k < net.size(); ++k) {
        const Vec2 at = Vec2(k >> 2, k & 3) / 3.0;
        net[k] = glm::mix(glm::mix(corners[0], corners[1], at.x),
                          glm::mix(corners[3], corners[2], at.x), at.y);
    }
    return net;
}

} // namespace

TextureCage::TextureCage(const Cage& cage, const Topology& ofCage)
    : isLinear_(cage.uvLinearity == UvLinearity::All), topology_(cutAtSeams(cage, ofCage, points_)),
      mesh_(topology_, points_) {}

Isolation TextureCage::capsUnder(const Topology& ofCage, const Isolation& caps) const {
    constexpr int apart = 2; // From this level on, no two irregular vertices share a quad.
    Isolation own = caps;
    for (std::uint32_t k = 0; k < own.size(); ++k)
        own[k].level = std::max(caps[k < ofCage.size() ? ofCage[k].fan : k].level, apart);
    return own;
}

std::vector<Piece> TextureCage::piecesOf(const Isolation& caps, std::uint32_t face) const {
    if (!isLinear_)
        return pqtess::piecesOf(mesh_, caps, face);
    const auto at = [&](std::uint32_t h) { return points_[topology_[h].vertex]; };
    std::vector<Piece> pieces;
    for (std::uint32_t ptex = 0; ptex < ptexFacesOf(topology_, face); ++ptex) {
        const std::uint32_t h = topology_.starts[face] + ptex;
        pieces.push_back(
            {{Vec2(0), Vec2(1), ptex, 0},
             topology_.sidesOf(face) == 4
                 ? bilinearNet({at(h), at(h + 1), at(h + 2), at(h + 3)})
                 : bilinearNet({at(h), 0.5 * (at(h) + at(topology_.next(h))), mesh_.centroids[face],
                                0.5 * (at(h) + at(topology_.previous(h)))})});
    }
    return pieces;
}

} // namespace pqtess
