// Each shell is made to agree with most of its faces, and a closed one is then turned so that its
// volume is positive, or negative if it bounds a cavity.
#include "meshing/orientation.hpp"

#include "meshing/nesting.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

SweptVolume volumeOf(const SurfacePatch& patch) {
    constexpr size_t steps = 6; // Only the sign of the sum matters.
    const Sampler sampler(patch);
    const Vec3 middle = middleOf(patch.net);
    std::array<std::array<Vec3, steps + 1>, steps + 1> grid;
    SweptVolume volume;
    for (size_t i = 0; i <= steps; ++i) {
        for (size_t j = 0; j <= steps; ++j) {
            grid[i][j] =
                middle +
                sampler.at(static_cast<double>(i) / steps, static_cast<double>(j) / steps).position;
            if (i > 0 && j > 0) {
                volume.add(grid[i - 1][j - 1], grid[i][j - 1], grid[i][j]);
                volume.add(grid[i - 1][j - 1], grid[i][j], grid[i - 1][j]);
            }
        }
    }
    return volume;
}

/// Loops may run either way, so only a face's mesh knows on which side of an edge it lies.
std::optional<bool> meshedSense(const Complex& complex, const FaceMesh& mesh, const Use& use) {
    if (mesh.fault)
        return std::nullopt;
    if (mesh.triangulation &&
        std::ranges::count(complex.edges[use.edge].uses, use.face, &Use::face) == 1) {
        const auto found = std::ranges::equal_range(mesh.triangulation->sides, use.edge, {},
                                                    &std::pair<std::uint32_t, bool>::first);
        if (found.size() == 1)
            return found[0].second != complex.faces[use.face].reversed;
    }
    return givenSense(complex, use);
}

/// By shell. A file marks the voids of a solid. Among other faces, a shell inside another is its
/// cavity.
std::vector<bool> findCavities(const Complex& complex, const Meshing& meshing,
                               std::span<const ShellMember> members, bool orientsAll) {
    std::vector<bool> isCavity(members.size());
    std::map<std::optional<size_t>, std::map<size_t, std::vector<size_t>>> shellsOfBodies;
    for (size_t k = 0; k < members.size(); ++k) {
        const ComplexFace& face = complex.faces[k];
        isCavity[k] = face.inCavity;
        if (members[k].isClosed && face.hasSurface() &&
            (orientsAll || complex.isAlwaysOriented(face)) &&
            !(face.body && complex.bodies[*face.body].solid))
            shellsOfBodies[face.body][members[k].shell].push_back(k);
    }
    for (auto& [body, byShell] : shellsOfBodies) {
        std::vector<std::vector<size_t>> shells;
        for (auto& [shell, faces] : byShell)
            shells.push_back(std::move(faces));
        const std::vector<bool> found = cavitiesAmong(complex, meshing, shells);
        for (size_t k = 0; k < shells.size(); ++k)
            if (found[k])
                isCavity[members[shells[k][0]].shell] = true;
    }
    return isCavity;
}

} // namespace

Orientation orient(const Complex& complex, const Meshing& meshing, const MeshOptions& options) {
    const std::vector<ComplexFace>& faces = complex.faces;
    const std::span<const FaceMesh> meshes = meshing.faces;
    const SenseOfUse senseOf = [&](const Use& use) {
        return meshedSense(complex, meshes[use.face], use);
    };
    const std::vector<ShellMember> members = findShells(complex, senseOf);
    const auto isWanted = [&](size_t k) {
        return options.orient || complex.isAlwaysOriented(faces[k]);
    };

    std::vector<double> volumes(faces.size());
    parallelFor(faces.size(), [&](size_t k) {
        if (!isWanted(k) || !members[k].isClosed || meshes[k].isEmpty())
            return;
        const ComplexFace& first = faces[members[k].shell];
        const Vec3 near = first.net ? middleOf(first.net->net) : first.chart->box().centre();
        volumes[k] =
            (meshes[k].isGrid() ? volumeOf(*faces[k].net) : meshes[k].triangulation->volume)
                .from(near) *
            (faces[k].reversed != members[k].disagrees ? -1 : 1);
    });
    for (size_t k = 0; k < faces.size(); ++k)
        volumes[members[k].shell] += members[k].shell != k ? volumes[k] : 0;

    Orientation result{
        std::vector<bool>(faces.size()), {}, std::vector<EdgeCounts>(complex.bodies.size())};
    // The largest shell of a solid encloses the others, whatever the file calls it.
    std::vector<std::optional<size_t>> largest(complex.bodies.size());
    for (size_t k = 0; k < faces.size(); ++k)
        if (const auto body = faces[k].body;
            body && members[k].shell == k &&
            (!largest[*body] || std::abs(volumes[k]) > std::abs(volumes[*largest[*body]])))
            largest[*body] = k;
    std::vector<bool> isClosed(complex.bodies.size(), true), isSwapped(isClosed.size());
    for (size_t k = 0; k < faces.size(); ++k)
        if (faces[k].body && !members[k].isClosed)
            isClosed[*faces[k].body] = false;
    for (size_t body = 0; body < largest.size(); ++body) {
        isSwapped[body] = largest[body] && isClosed[body] && faces[*largest[body]].inCavity;
        if (isSwapped[body])
            result.swappedBodies.push_back(body);
    }
    const std::vector<bool> cavities = findCavities(complex, meshing, members, options.orient);
    for (size_t k = 0; k < faces.size(); ++k) {
        const std::uint32_t shell = members[k].shell;
        const std::optional<size_t> body = faces[k].body;
        const bool isCavity = body && isSwapped[*body] ? shell != largest[*body] : cavities[shell];
        const bool isInsideOut = isCavity ? volumes[shell] > 0 : volumes[shell] < 0;
        result.turned[k] = isWanted(k) && members[k].disagrees != isInsideOut;
    }
    const SenseOfUse turnedSense = [&](const Use& use) {
        const std::optional<bool> sense = senseOf(use);
        return sense ? std::optional(*sense != result.turned[use.face]) : sense;
    };
    for (const Edge& edge : complex.edges) {
        result.edges.add(edge.uses, turnedSense);
        if (const auto body = edge.uses.empty() ? std::nullopt : faces[edge.uses[0].face].body)
            result.edgesOfBodies[*body].add(edge.uses, turnedSense);
    }
    for (size_t k = 0; k < faces.size(); ++k)
        result.turned[k] = (result.turned[k] != faces[k].reversed) != options.flip;
    return result;
}

} // namespace pqtess
