#include "plan/cage_paint.hpp"

#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// Welding must not join two bodies.
bool hasSeparateObjects(const Cage& cage) {
    if (cage.objects.size() < 2)
        return false;
    std::vector<const CageFace*> users(cage.vertices.size());
    for (const CageFace& face : cage.faces)
        for (const std::uint32_t vertex : face.vertices)
            if (const CageFace* other = std::exchange(users[vertex], &face);
                other && other->object != face.object)
                return false;
    return true;
}

} // namespace

std::shared_ptr<const CagePaint> CagePaint::of(const Model& model) {
    if (!model.subdivision || !model.nodes.empty() || !model.bodies.empty())
        return nullptr;
    const Cage& cage = model.subdivision->cage;
    const bool hasAny = !cage.colours.empty() || cage.objects.size() > 1 || cage.hasPictures();
    return hasAny && followsItsCage(model) ? std::make_shared<const CagePaint>(model.subdivision)
                                           : nullptr;
}

CagePaint::CagePaint(std::shared_ptr<const Subdivision> from)
    : from_(std::move(from)), hasBodies_(hasSeparateObjects(from_->cage)) {
    const Cage& cage = from_->cage;
    const CageLimit& limit = *from_->limit;
    if (cage.colours.empty())
        return;
    const std::vector<Vec3> values(cage.colours.begin(), cage.colours.end());
    const ControlMesh mesh(limit.topology, values);
    colours_.resize(limit.places.size());
    parallelFor(cage.faces.size(), [&](size_t face) {
        if (!cage.faces[face].isHole)
            std::ranges::copy(piecesOf(mesh, limit.caps, static_cast<std::uint32_t>(face)),
                              &colours_[limit.firstPatches[face]]);
    });
}

size_t CagePaint::faceOf(size_t patch) const {
    const std::vector<size_t>& firsts = from_->limit->firstPatches;
    return static_cast<size_t>(std::ranges::upper_bound(firsts, patch) - firsts.begin()) - 1;
}

void CagePaint::describe(MeshInfo& info) const {
    info.hasColours = !colours_.empty();
    for (size_t k = 0; k < from_->cage.objects.size() && hasBodies_; ++k)
        info.bodies.emplace_back().name = from_->cage.objects[k];
}

void CagePaint::describe(size_t patch, bool hasUv, MeshPart& part) const {
    const CageFace& face = from_->cage.faces[faceOf(patch)];
    if (hasBodies_)
        part.body = face.object;
    if (hasUv && !face.uvs.empty())
        part.texture = face.texture;
}

// A cap may overshoot a little.
Colour CagePaint::colourOnPatch(size_t patch, const Vec2& uv) const {
    return glm::clamp(frameOfBicubic(colours_[patch].net, uv).position, 0.0, 1.0);
}

Colour CagePaint::colourOnPtex(size_t patch, std::uint32_t ptex, const Vec2& uv) const {
    const size_t end = from_->limit->firstPatches[faceOf(patch) + 1];
    return glm::clamp(pointOn(piecesOn(std::span(colours_).subspan(patch, end - patch), ptex), uv),
                      0.0, 1.0);
}

} // namespace pqtess
