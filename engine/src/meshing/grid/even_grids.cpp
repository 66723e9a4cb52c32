#include "meshing/grid/grids.hpp"

namespace pqtess {

void layOutEvenly(const Complex& complex, std::span<const GridCounts> counts,
                  std::span<const ChordGuard> guards, Meshing& meshing) {
    const auto segmentsOf = [&](size_t face, size_t along) {
        return std::max(counts[face][along], guards.empty()
                                                 ? complex.faces[face].net->fewestSegments[along]
                                                 : guards[face].fewestSegments[along]);
    };
    const auto segmentsOn = [&](const Edge& seam) {
        std::uint32_t most = 0;
        for (const Use& use : seam.uses)
            most = std::max(most, use.isWholeSide ? segmentsOf(use.face, use.side / 2) : 0);
        return most;
    };
    for (size_t k = 0; k < counts.size(); ++k) {
        if (counts[k][0] == 0)
            continue;
        gpu::Layout& layout = meshing.faces[k].grid;
        layout.u.segments = segmentsOf(k, 0);
        layout.v.segments = segmentsOf(k, 1);
        for (unsigned side = 0; side < 4; ++side) {
            const SideLink& link = complex.faces[k].net->sides[side];
            layout.stitches[side].segments = link.pole ? gpu::none
                                             : link.seam == gpu::none
                                                 ? 0
                                                 : segmentsOn(complex.edges[link.seam]);
        }
        layout = gpu::withEvenKinds(layout);
        for (unsigned side = 0; side < 4 && !guards.empty(); ++side)
            if (guards[k].isStitched[side])
                layout.kinds = (layout.kinds & ~(3U << 2 * side)) | gpu::sideStitched << 2 * side;
        layout.u = meshing.table.addEven(layout.u.segments);
        layout.v = meshing.table.addEven(layout.v.segments);
        for (unsigned side = 0; side < 4; ++side)
            if (gpu::kindOf(layout, side) == gpu::sideStitched)
                layout.stitches[side] = meshing.table.addEven(layout.stitches[side].segments);
    }
}

Meshing meshByGrids(const MeshingTask& task, Meshing soFar) {
    if (const std::optional<Segments>& segments = task.options.segments) {
        std::vector<GridCounts> counts(soFar.faces.size());
        for (size_t k = 0; k < counts.size(); ++k)
            if (suitsGrid(task, k))
                counts[k] = {static_cast<std::uint32_t>(segments->u),
                             static_cast<std::uint32_t>(segments->v)};
        layOutEvenly(task.complex, counts, {}, soFar);
    } else if (!layOutCoarsely(task, soFar)) {
        layOutAdaptively(task, soFar);
    }
    return soFar;
}

} // namespace pqtess
