#pragma once

// An irregular mesh of one face, as parameters for a back end to evaluate.

#include "sampling/irregular/front.hpp"
#include "topology/shells.hpp"

#include <pqtess/mesh.hpp>

namespace pqtess {

struct FacePoint {
    std::uint32_t net; ///< Of the chart.
    Tick u, v;         ///< Within it.
    Vec2f uv;          ///< The surface's own parameters.
    /// Where its position comes from if other vertices must get the same: a place on an edge, or
    /// else the pin with that number.
    std::uint32_t edge = gpu::none;
    std::optional<Place> place{};
    bool isPole = false;
};

struct FaceMesh {
    std::vector<FacePoint> points;
    std::vector<Triangle> triangles; ///< Counter-clockwise about du x dv.
    std::vector<Vec3> pins;    ///< Points of poles and creases, which have a vertex for each side.
    std::vector<Chord> chords; ///< Its inner edges between vertices of the outline.
    std::vector<Incidence> sides; ///< The edges that it runs along, with the face left at 0.
    double gap = 0;
    SweptVolume volume;
    size_t flawed = 0;
    double excess = 0; ///< What had to be added to its goal.
    bool leftSharp = false;
};

FaceMesh faceMeshOf(const FaceTask& task, const Creases& creases, const Outline& outline,
                    const Domain& domain, const Front& front);

} // namespace pqtess
