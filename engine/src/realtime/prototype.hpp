#pragma once

// A prototype is what a scene keeps of a body, or of all in a model that has no body: its items
// with their nets, seams and corners, and its stand-ins. Any number of copies can show it.

#include "realtime/stand_ins/stand_in.hpp"
#include "realtime/words.hpp"

namespace pqtess {

using Degrees = std::array<std::uint32_t, 2>;

struct Prototype {
    std::vector<Words> vectors; ///< As realtime.h lays them out.
    std::uint32_t items = 0;
    std::uint32_t leastVertices = 0; ///< Of its coarsest mesh.
    std::uint32_t mostSides = 2;     ///< Of one seam.
    std::uint32_t standIns = gpu::none;
    bool hasGeneral = false;
    Vec3 centre{0};            ///< The origin of its coordinates, in those of its complex.
    std::optional<Bounds> box; ///< Around that; none if a weight is not positive.
    /// What each of its sources is, in rising order: a patch, or a face counted after all patches.
    std::vector<std::uint32_t> pieces;
};

/// Those of the net that the device keeps: 3 at least, and enough for each side to take its seam.
Degrees degreesOnDevice(const Complex& complex, const ComplexFace& face);

/// Every face of the complex must be a net or nothing. Its items are those faces, then its curves.
/// The model tells how they look.
Prototype prototypeOf(const Complex& complex, std::span<const StandIn> standIns, const Model& model,
                      const std::optional<Vec3>& centre, const RealtimeOptions& options);

/// The least that a prototype takes for a patch.
inline constexpr std::uint32_t vectorsOfPatch = vectorsIn<gpu::Item> + gpu::netHeader + 16;

} // namespace pqtess
