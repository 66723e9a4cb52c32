#include "meshing/grid/chords.hpp"

#include <algorithm>

namespace pqtess {

ChordGuard chordGuardFor(const Complex& complex, size_t face) {
    const SurfacePatch& patch = *complex.faces[face].net;
    ChordGuard guard{patch.fewestSegments};
    const auto borderSameFace = [&](const SideLink& a, const SideLink& b) {
        if (a.seam == gpu::none || b.seam == gpu::none || a.pole || b.pole)
            return false;
        const std::vector<Use>& others = complex.edges[b.seam].uses;
        return std::ranges::any_of(complex.edges[a.seam].uses, [&](const Use& use) {
            return use.face != face && std::ranges::count(others, use.face, &Use::face) > 0;
        });
    };
    for (size_t first = 0; first < 4; ++first) {
        for (size_t second = first + 1; second < 4; ++second) {
            if (!borderSameFace(patch.sides[first], patch.sides[second]))
                continue;
            for (const size_t side : {first, second}) {
                std::uint32_t& across = guard.fewestSegments[1 - side / 2];
                across = std::max(across, 2U);
                guard.isStitched[side] = guard.isStitched[side] || first / 2 != second / 2;
            }
        }
    }
    return guard;
}

} // namespace pqtess
