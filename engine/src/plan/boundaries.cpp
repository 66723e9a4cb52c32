// Edges may run either way, and only a mesh tells on which side of each its face lies. So the faces
// are meshed coarsely first.
#include "plan/boundaries.hpp"

#include "geometry/assembly.hpp"
#include "plan/irregular.hpp"
#include "plan/notes.hpp"
#include "support/parallel.hpp"

namespace pqtess {

std::vector<std::vector<TrimLoop>> trimsOfFaces(const Model& model) {
    constexpr double coarseShare = 1e-3; // Of the diagonal.
    const Model faces{.patches = {},
                      .curves = {},
                      .faces = model.faces,
                      .edges = model.edges,
                      .bodies = model.bodies};
    const Bounds bounds = unplacedBounds(faces);
    JoinedModel joined = joinModel(faces, {}, bounds);
    const std::vector<Goal> goals(
        faces.faces.size(), {coarseShare * bounds.diagonal(), 0, 0x1p-23 * bounds.diagonal()});
    GridOutcome noGrids;
    Progress progress({});
    const std::vector<FaceMesh> meshes =
        meshIrregular(joined, noGrids, goals, {}, bounds.diagonal(), progress);
    reportFaults(faces, joined.complex, {});

    std::vector<std::vector<TrimLoop>> all(meshes.size());
    parallelFor(all.size(), [&](size_t k) {
        if (auto own = ownTrimsOf(faces.faces[k])) {
            all[k] = *std::move(own);
            return;
        }
        if (!joined.complex.faces[k].chart)
            return;
        std::vector<Path> edges;
        for (const Incidence& side : meshes[k].sides) {
            const Path& path = joined.complex.edges[side.edge].path;
            edges.push_back(side.backwards ? path.reversed() : path);
        }
        all[k] = trimsOf(*joined.complex.faces[k].chart, edges);
    });
    return all;
}

} // namespace pqtess
