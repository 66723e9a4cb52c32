#include "cage/cage_checks.hpp"
#include "cage/limit.hpp"
#include "cage/mending.hpp"
#include "cage/texture.hpp"
#include "geometry/box.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <numeric>

namespace pqtess {
namespace {

constexpr double defaultShare = 1.0 / 5000;
/// Of the diagonal: finer than float32 can honour, and still far above what doubles round.
constexpr double finestShare = 1e-9;
/// Patches meet to within rounding, and deep ones may be smaller than the usual seam tolerance.
constexpr double exactSeams = 1e-8;

/// Of points on the surface or near it, so that it is about that of the model, or less.
double diagonalOfLimit(const ControlMesh& mesh) {
    Bounds box = emptyBox;
    for (std::uint32_t h = 0; h < mesh.topology.size(); ++h) {
        if (mesh.topology[h].fan != h)
            continue;
        Rings rings(mesh);
        include(box, rings.around(h)->limit);
    }
    return box.diagonal();
}

template <class Range>
std::uint64_t hashOf(const Range& values) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(values.data()), std::span(values).size_bytes()});
}

std::uint64_t fingerprintOf(const Cage& cage, std::span<const Patch> patches) {
    std::vector<std::uint64_t> hashes(patches.size() + 1, hashOf(cage.vertices));
    parallelFor(patches.size(), [&](size_t k) { hashes[k] = hashOf(patches[k].points()); });
    return hashOf(hashes);
}

std::uint64_t fingerprintOfTexture(std::span<const Patch> patches) {
    std::vector<std::uint64_t> hashes(patches.size());
    for (size_t k = 0; k < patches.size(); ++k)
        if (const auto& uvs = patches[k].look().uvs)
            hashes[k] = hashOf(*uvs);
    return hashOf(hashes);
}

/// `texture` has the pieces of the face's texture coordinates, if it has any.
Patch patchOf(const Piece& piece, const CageFace& face, std::span<const Piece> texture) {
    std::vector<Vec4> points(piece.net.size());
    std::ranges::transform(piece.net, points.begin(),
                           [](const Vec3& point) { return Vec4(point, 1); });
    Patch patch(3, 3, std::move(points), {}, {}, face.name);
    const auto at = [&](int u, int v) {
        return Vec2(pointOn(piecesOn(texture, piece.place.ptex),
                            piece.place.from + piece.place.size * Vec2(u, v)));
    };
    patch.setLook({face.colour,
                   texture.empty()
                       ? std::nullopt
                       : std::optional(std::array{at(0, 0), at(1, 0), at(0, 1), at(1, 1)}),
                   face.alpha});
    return patch;
}

/// Gives the model its patches and its gap, and the limit their places.
void addPatches(const Cage& cage, const ControlMesh& mesh, const CapLimit& asked, bool withTexture,
                CageLimit& limit, Model& model) {
    limit.caps = isolate(mesh, [&](std::uint32_t) { return asked; });
    model.gap = std::ranges::max(limit.caps, {}, &Cap::gap).gap;
    std::optional<TextureCage> texture;
    Isolation textureCaps;
    if (withTexture)
        textureCaps = texture.emplace(cage, limit.topology).capsUnder(limit.topology, limit.caps);

    constexpr size_t facesInBlock = 32; // Enough to repay a task and its arrays.
    std::vector<std::vector<Patch>> patches((cage.faces.size() + facesInBlock - 1) / facesInBlock);
    std::vector<std::vector<PiecePlace>> places(patches.size());
    limit.firstPatches.resize(cage.faces.size() + 1);
    parallelFor(patches.size(), [&](size_t block) {
        for (size_t k = block * facesInBlock;
             k < std::min((block + 1) * facesInBlock, cage.faces.size()); ++k) {
            const CageFace& face = cage.faces[k];
            if (face.isHole)
                continue;
            const auto index = static_cast<std::uint32_t>(k);
            const std::vector<Piece> uvs = texture && !face.uvs.empty()
                                               ? texture->piecesOf(textureCaps, index)
                                               : std::vector<Piece>();
            for (const Piece& piece : piecesOf(mesh, limit.caps, index)) {
                patches[block].push_back(
                    inItem("face", k, [&] { return patchOf(piece, face, uvs); }));
                places[block].push_back(piece.place);
                ++limit.firstPatches[k + 1];
            }
        }
        patches[block].shrink_to_fit();
    });
    std::partial_sum(limit.firstPatches.begin(), limit.firstPatches.end(),
                     limit.firstPatches.begin());
    model.patches.reserve(limit.firstPatches.back());
    limit.places.reserve(limit.firstPatches.back());
    for (size_t block = 0; block < patches.size(); ++block) {
        std::ranges::move(std::exchange(patches[block], {}), std::back_inserter(model.patches));
        std::ranges::copy(std::exchange(places[block], {}), std::back_inserter(limit.places));
    }
}

} // namespace

bool Cage::hasPictures() const {
    return std::ranges::any_of(
        faces, [](const CageFace& face) { return face.texture && !face.uvs.empty(); });
}

Model subdivide(Cage cage, std::optional<double> tolerance) {
    checkCage(cage);
    if (tolerance && !(*tolerance > 0 && std::isfinite(*tolerance)))
        fail(ErrorKind::Input, "the tolerance {} must be a positive number", *tolerance);
    Model model{.patches = {}, .curves = {}, .seamTolerance = exactSeams};
    mendFaces(cage, model.diagnostics);
    if (std::ranges::all_of(cage.faces, &CageFace::isHole))
        fail(ErrorKind::Input, "no face of the cage is left to subdivide: {}",
             cage.faces.empty() && !model.diagnostics.empty() ? model.diagnostics[0].message
                                                              : "all are holes or make no sense");

    const auto limit = std::make_shared<CageLimit>(CageLimit{topologyOf(cage), {}, {}, {}});
    diagnoseTopology(cage, limit->topology, model.diagnostics);
    const ControlMesh mesh(limit->topology, cage.vertices);
    const double diagonal = diagonalOfLimit(mesh);
    if (diagonal == 0)
        fail(ErrorKind::Input, "the limit surface of the cage is a single point");
    const CapLimit asked{
        gapShare * std::max(tolerance.value_or(defaultShare * diagonal), finestShare * diagonal),
        false};
    addPatches(cage, mesh, asked, hasTexture(cage), *limit, model);
    limit->ofTexture = fingerprintOfTexture(model.patches);
    limit->fingerprint = fingerprintOf(cage, model.patches);
    model.subdivision =
        std::make_shared<const Subdivision>(Subdivision{std::move(cage), tolerance, limit});
    return model;
}

Model subdividedAgain(const Subdivision& from, const CapLimit& asked) {
    Model model;
    const auto limit = std::make_shared<CageLimit>(CageLimit{from.limit->topology, {}, {}, {}});
    addPatches(from.cage, {limit->topology, from.cage.vertices}, asked, false, *limit, model);
    model.subdivision = std::make_shared<const Subdivision>(Subdivision{from.cage, {}, limit});
    return model;
}

bool hasItsCagesTexture(const Model& model) {
    return model.subdivision->limit->ofTexture == fingerprintOfTexture(model.patches);
}

bool followsItsCage(const Model& model) {
    const Subdivision* from = model.subdivision.get();
    return from != nullptr && from->limit && model.curves.empty() && model.faces.empty() &&
           from->limit->fingerprint == fingerprintOf(from->cage, model.patches);
}

} // namespace pqtess
