#pragma once

// Where each body is meshed. An assembly may have one part modelled at the origin and another in
// the coordinates of a building site, and place both side by side. Float32 cannot hold them as they
// are modelled, so they are then moved together, and the nodes move them back.

#include "geometry/assembly.hpp"

namespace pqtess {

struct BodyFrames {
    std::vector<Vec3> shifts; ///< For each body: what is added to its coordinates. Mostly zero.
    ModelBoxes boxes;         ///< With those added.
    Bounds placed;            ///< Around the model as its nodes place it,
    double diagonal = 0;      ///< and the size of that which the default tolerance goes by.

    Vec3 shiftOf(const std::optional<size_t>& body) const { return body ? shifts[*body] : Vec3(0); }
};

BodyFrames framesOf(const Model& model);

/// The nodes that place the moved bodies: those that are shown, and after them a child for each
/// copy of a body that was moved.
std::vector<Node> nodesFor(const Model& model, const BodyFrames& frames);

} // namespace pqtess
