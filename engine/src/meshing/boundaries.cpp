// Edges may run either way, and only a mesh tells on which side of each its face lies. So the faces
// are meshed coarsely first.
#include "meshing/boundaries.hpp"

#include "meshing/diagnose.hpp"
#include "support/parallel.hpp"

namespace pqtess {

std::vector<std::vector<TrimLoop>> trimsOfFaces(const Model& model) {
    constexpr double coarseShare = 1e-3; // Of the diagonal.
    const Model faces{.patches = {},
                      .curves = {},
                      .faces = model.faces,
                      .edges = model.edges,
                      .bodies = model.bodies};
    const Complex complex = makeComplex(faces, {});
    const double diagonal = complex.box.diagonal();
    const std::vector<ErrorBudget> budgets(faces.faces.size(),
                                           {coarseShare * diagonal, 0, 0x1p-23 * diagonal});
    Progress progress({});
    const std::vector<FaceMesh> meshes =
        meshByTriangulation({complex, budgets, {}, coarseShare * diagonal, progress, true},
                            {std::vector<FaceMesh>(budgets.size())})
            .faces;
    refuseFaults(complex, meshes, {});

    std::vector<std::vector<TrimLoop>> all(meshes.size());
    parallelFor(all.size(), [&](size_t k) {
        if (auto own = ownTrimsOf(faces.faces[k])) {
            all[k] = *std::move(own);
            return;
        }
        const TriangleMesh* mesh = meshes[k].triangulation.get();
        if (!mesh)
            return;
        std::vector<Path> edges;
        edges.reserve(mesh->sides.size());
        for (const auto& [edge, backwards] : mesh->sides)
            edges.push_back(backwards ? complex.edges[edge].path.reversed()
                                      : complex.edges[edge].path);
        all[k] = trimsOf(*mesh->chart, edges);
    });
    return all;
}

} // namespace pqtess
