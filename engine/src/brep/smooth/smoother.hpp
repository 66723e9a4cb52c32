#pragma once

// SeamMode::Smooth. At q < p a curve does not end along its last leg, so smooth joins crease. The
// smoother gives the nearest classical model whose joins are as they were at p = q.
// docs/mathematics.md has the method.

#include "brep/smooth/projection.hpp"

namespace pqtess {

class Smoother {
public:
    /// Finds the model's joins, and does the work that is the same for every q.
    Smoother(const Model& model, const SeamOptions& options);

    /// Whether a model has the same numbers of patches and curves, degrees and weights.
    bool suits(const Model& model) const;
    /// Requires a model that suits. Patches and curves without joins stay as they are.
    Model smooth(const Model& model) const;
    const Relations& relations() const { return projection_.relations(); }

private:
    std::vector<Net> originals_;
    Projection projection_;
};

/// What makeComplex() gives for a shaped model in smooth mode.
Complex makeSmoothComplex(const Model& model, const SeamOptions& options, const BodyFrames& frames,
                          std::optional<double> tolerance);

} // namespace pqtess
