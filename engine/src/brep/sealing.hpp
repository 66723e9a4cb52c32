#pragma once

// At q < p two patches that meet at p = q may part, since a (p,q) curve is not the same from either
// end. Sealing gives each seam one curve, the weighted mean of its sides, and moves the sides onto
// it.

#include "brep/complex.hpp"

namespace pqtess {

/// Whether any patch or curve has q < p.
bool isShaped(const Model& model);

/// Finishes what join() has made, with exactly the shape that gets tessellated. The model must have
/// the patches that were joined, though they may have moved.
Complex seal(Complex complex, const Model& model, SeamMode mode);

/// The model with the classical form of each net and curve, as the complex has them.
Model sealedModel(const Complex& complex, Model model);

/// Whether a normal of a patch that has been moved is against the one that it had.
bool isFolded(const SurfacePatch& patch, const Patch& original);

} // namespace pqtess
