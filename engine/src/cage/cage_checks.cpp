#include "cage/cage_checks.hpp"

#include "geometry/checks.hpp"
#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {

/// OpenSubdiv's work at a vertex grows with the square of this.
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
    std::vector<std::uint32_t> sorted = face.vertices;
    std::ranges::sort(sorted);
    if (sorted.size() < 3 || sorted.size() > mostValence)
        fail(ErrorKind::Input, "a face needs 3 to {} vertices, and this one has {}", mostValence,
             sorted.size());
    if (sorted.back() >= vertices)
        fail(ErrorKind::Input, "it uses a vertex past the {} that there are", vertices);
    if (std::ranges::adjacent_find(sorted) != sorted.end())
        fail(ErrorKind::Input, "the face is degenerate: it has one vertex twice");
    if (!face.uvs.empty() && face.uvs.size() != sorted.size())
        fail(ErrorKind::Input, "it has {} texture coordinates for {} vertices", face.uvs.size(),
             sorted.size());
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
        for (const std::uint32_t vertex : cage.faces[k].vertices)
            if (++valences[vertex] > mostValence)
                fail(ErrorKind::Limit, "vertex {} has more faces than the limit of {}", vertex,
                     mostValence);
    }
    for (size_t k = 0; k < cage.vertices.size(); ++k)
        if (!std::isfinite(glm::length(cage.vertices[k])))
            fail(ErrorKind::Input, "vertex {} is not finite", k);
    const CageEdges edges = edgesOf(cage);
    for (size_t k = 0; k < cage.creases.size(); ++k)
        inItem("crease", k, [&] { checkCrease(cage.creases[k], cage.vertices.size(), edges); });
}

} // namespace pqtess
