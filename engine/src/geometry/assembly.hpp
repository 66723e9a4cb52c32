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

/// The boxes of a model's shapes before the nodes place them.
struct ModelBoxes {
    std::vector<Bounds> bodies; ///< Empty for one that is hidden.
    Bounds rest = emptyBox;     ///< Patches, and faces without a body.
    Bounds curves = emptyBox;
    std::vector<Bounds> faces{}; ///< Where they are modelled.

    /// Around all of those, as they are or as these nodes place them.
    Bounds whole(std::span<const Node> nodes = {}) const;
    /// The same without curves that stand beside faces. Such wires may run far from the part that
    /// they belong to, and must not coarsen it.
    Bounds scaleOf(const Model& model, bool placed) const;
};
ModelBoxes boxesOf(const Model& model);

/// Zero unless the box lies so far out that float32 would lose its detail.
Vec3 originFor(const Bounds& bounds);

} // namespace pqtess
