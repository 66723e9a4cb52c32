#include "cage/cage_checks.hpp"

#include "geometry/checks.hpp"
#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {

/// Each face at a vertex subdivides its ring, so the work grows with the square of this.
constexpr size_t mostValence = 1024;

CageEdges edgesOf(const Cage& cage) {
    CageEdges edges;
    for (size_t face = 0; face < cage.faces.size() && !cage.creases.empty(); ++face) {
        const std::vector<std::uint32_t>& loop = cage.faces[face].vertices;
        for (size_t k = 0; k < loop.size(); ++k)
            edges.insert(std::minmax(loop[k], loop[(k + 1) % loop.size()]));
    }
    return edges;
}

void checkFace(const CageFace& face, size_t vertices) {
    const size_t count = face.vertices.size();
    if (count > mostValence)
        fail(ErrorKind::Limit, "the face has {} vertices, past the limit of {}", count,
             mostValence);
    if (std::ranges::any_of(face.vertices,
                            [&](std::uint32_t vertex) { return vertex >= vertices; }))
        fail(ErrorKind::Input, "it uses a vertex past the {} that there are", vertices);
    if (!face.uvs.empty() && face.uvs.size() != count)
        fail(ErrorKind::Input, "it has {} texture coordinates for {} vertices", face.uvs.size(),
             count);
}

void checkCrease(const Crease& crease, size_t vertices, const CageEdges& edges) {
    if (std::max(crease.from, crease.to) >= vertices)
        fail(ErrorKind::Input, "it uses a vertex past the {} that there are, which count from 0",
             vertices);
    if (crease.from != crease.to && !edges.contains(std::minmax(crease.from, crease.to)))
        fail(ErrorKind::Input, "no edge joins the vertices {} and {}, which count from 0",
             crease.from, crease.to);
    if (!(crease.sharpness >= 0))
        fail(ErrorKind::Input, "the sharpness {} must not be negative", crease.sharpness);
}

void checkCage(const Cage& cage) {
    if (cage.faces.empty())
        fail(ErrorKind::Input, "the cage has no faces");
    std::vector<size_t> valences(cage.vertices.size());
    for (size_t k = 0; k < cage.faces.size(); ++k) {
        inItem("face", k, [&] { checkFace(cage.faces[k], cage.vertices.size()); });
        if (const auto& texture = cage.faces[k].texture;
            texture && !texture->isPng() && !texture->isJpeg())
            fail(ErrorKind::Input, "face {}: its texture is neither a PNG nor a JPEG", k);
        if (cage.faces[k].object >= cage.objects.size())
            fail(ErrorKind::Input, "face {}: its object is past the {} that there are", k,
                 cage.objects.size());
        for (const std::uint32_t vertex : cage.faces[k].vertices)
            if (++valences[vertex] > mostValence)
                fail(ErrorKind::Limit, "vertex {} has more faces than the limit of {}", vertex,
                     mostValence);
    }
    for (size_t k = 0; k < cage.vertices.size(); ++k)
        if (!std::isfinite(glm::length(cage.vertices[k])))
            fail(ErrorKind::Input, "vertex {} is not finite", k);
    if (!cage.colours.empty() && cage.colours.size() != cage.vertices.size())
        fail(ErrorKind::Input, "the cage has {} colours for {} vertices", cage.colours.size(),
             cage.vertices.size());
    for (size_t k = 0; k < cage.colours.size(); ++k)
        if (!std::isfinite(glm::length(cage.colours[k])))
            fail(ErrorKind::Input, "the colour of vertex {} is not finite", k);
    const CageEdges edges = edgesOf(cage);
    for (size_t k = 0; k < cage.creases.size(); ++k)
        inItem("crease", k, [&] { checkCrease(cage.creases[k], cage.vertices.size(), edges); });
}

} // namespace pqtess
