// The patches are linear in the cage's vertices, and each depends only on the ring of faces around
// its own. So the vertices are coloured such that no ring has a colour twice. With all vertices of
// one colour at 1 and the others at 0, every control point is then the weight of its one vertex of
// that colour. The three axes do three colours at once.

#include "cage/stencils.hpp"

#include "cage/limit.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

constexpr double leastWeight = 1e-10; // Far above what rounding leaves of 0, and far below float32.

using Vertices = std::vector<std::uint32_t>;

/// For each face, the vertices of all the faces that touch it.
std::vector<Vertices> ringsOf(const Cage& cage) {
    std::vector<Vertices> around(cage.vertices.size()), rings(cage.faces.size());
    for (const CageFace& face : cage.faces)
        for (const std::uint32_t vertex : face.vertices)
            around[vertex].insert(around[vertex].end(), face.vertices.begin(), face.vertices.end());
    for (size_t k = 0; k < rings.size(); ++k) {
        for (const std::uint32_t vertex : cage.faces[k].vertices)
            rings[k].insert(rings[k].end(), around[vertex].begin(), around[vertex].end());
        std::ranges::sort(rings[k]);
        rings[k].erase(std::unique(rings[k].begin(), rings[k].end()), rings[k].end());
    }
    return rings;
}

/// Each vertex takes the least colour that none of its rings has yet.
Vertices colouringOf(size_t vertices, std::span<const Vertices> rings) {
    std::vector<Vertices> ringsAt(vertices);
    for (std::uint32_t ring = 0; ring < rings.size(); ++ring)
        for (const std::uint32_t vertex : rings[ring])
            ringsAt[vertex].push_back(ring);
    Vertices colours(vertices);
    std::vector<size_t> barredFor(vertices + 1, SIZE_MAX);
    for (size_t vertex = 0; vertex < vertices; ++vertex) {
        for (const std::uint32_t ring : ringsAt[vertex])
            for (const std::uint32_t other : rings[ring])
                if (other < vertex)
                    barredFor[colours[other]] = vertex;
        while (barredFor[colours[vertex]] == vertex)
            ++colours[vertex];
    }
    return colours;
}

} // namespace

Stencils stencilsOf(const Model& model) {
    if (!model.subdivision)
        fail(ErrorKind::Input, "the model was not made by subdivide(), so it has no cage to move");
    if (!followsItsCage(model))
        fail(ErrorKind::Input,
             "the model has changed since subdivide() made it, so it cannot follow its cage");
    const Cage& cage = model.subdivision->cage;
    const CageLimit& limit = *model.subdivision->limit;
    const std::vector<Vertices> rings = ringsOf(cage);
    const Vertices colours = colouringOf(cage.vertices.size(), rings);

    std::vector<std::vector<Stencils::Term>> sums(16 * model.patches.size());
    std::vector<Vec3> probe(colours.size());
    for (std::uint32_t first = 0, last = std::ranges::max(colours); first <= last; first += 3) {
        std::ranges::transform(colours, probe.begin(), [&](std::uint32_t colour) {
            return Vec3(colour == first, colour == first + 1, colour == first + 2);
        });
        const auto isProbed = [&](std::uint32_t vertex) { return colours[vertex] - first < 3; };
        const ControlMesh mesh(limit.topology, probe);
        parallelFor(cage.faces.size(), [&](size_t face) {
            if (cage.faces[face].isHole || std::ranges::none_of(rings[face], isProbed))
                return;
            const std::vector<Piece> weights =
                piecesOf(mesh, limit.caps, static_cast<std::uint32_t>(face));
            for (const std::uint32_t vertex : rings[face])
                for (size_t k = 0; k < 16 * weights.size() && isProbed(vertex); ++k)
                    if (const double weight = glm::dot(weights[k / 16].net[k % 16], probe[vertex]);
                        std::abs(weight) > leastWeight)
                        sums[16 * limit.firstPatches[face] + k].push_back(
                            {vertex, static_cast<float>(weight)});
        });
    }
    Stencils stencils;
    stencils.starts.reserve(sums.size() + 1);
    for (const std::vector<Stencils::Term>& sum : sums) {
        stencils.terms.insert(stencils.terms.end(), sum.begin(), sum.end());
        stencils.starts.push_back(static_cast<std::uint32_t>(stencils.terms.size()));
    }
    return stencils;
}

} // namespace pqtess
