#pragma once

// Where the bodies of a model stand.

#include "geometry/box.hpp"

namespace pqtess {

/// Throws unless every index of the model points at something, and every transform can be undone.
void checkStructure(const Model& model);
void checkNodes(std::span<const Node> nodes);

/// From each node's coordinates to the model's.
std::vector<Mat4> worldTransforms(std::span<const Node> nodes);

/// The nodes without the bodies that they or those hide.
std::vector<Node> shownNodes(const Model& model);

/// How often each body is shown.
std::vector<std::uint64_t> copiesOfBodies(const Model& model);
/// The most that a transform lengthens anything, or a little more if it shears.
double stretchOf(const Mat4& transform);

/// The box around everything before the nodes place it.
Bounds unplacedBounds(const Model& model);

} // namespace pqtess
