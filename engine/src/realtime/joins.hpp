#pragma once

#include "brep/sealing.hpp"
#include "brep/smooth/smoother.hpp"
#include "meshing/budgets.hpp"
#include "realtime/stretches.hpp"

namespace pqtess {

/// What setModel() finds, and later changes keep.
struct Joins {
    Complex unsealed;
    std::optional<std::vector<Stretch>> stretches{};
    std::unique_ptr<Smoother> smoother{}; ///< Made when it is first needed. It then serves every q.

    /// The model must have the same patches, though they may have moved.
    Complex sealedFor(const Model& model, const SeamOptions& options) {
        if (options.mode != SeamMode::Smooth || !isShaped(model))
            return seal(unsealed, model, options.mode);
        if (!smoother || !smoother->suits(model))
            smoother = std::make_unique<Smoother>(model, options);
        Complex complex = seal(unsealed, smoother->smooth(model), SeamMode::Seal);
        complex.sealing.isSmoothed = true;
        return complex;
    }

    /// Whether q can tear a seam between two thin patches, which only the host can keep from
    /// folding.
    bool mayFold(const Model& model) const {
        const auto isThin = [&](const Use& use) {
            return stiffnessOf(netOf(model.patches[use.face]), use.side) > 1;
        };
        return std::ranges::any_of(unsealed.edges, [&](const Edge& edge) {
            const auto runsOtherwise = [&](const Use& use) {
                return use.isAgainstSide() != edge.uses[0].isAgainstSide() ||
                       use.side / 2 != edge.uses[0].side / 2;
            };
            return edge.isSeam() && std::ranges::any_of(edge.uses, runsOtherwise) &&
                   std::ranges::count_if(edge.uses, isThin) > 1;
        });
    }

    /// Whether all the sides of each seam have one degree.
    bool degreesAgree(const Model& model) const {
        const auto degreeOf = [&](const Use& use) {
            return use.side < 2 ? model.patches[use.face].degreeU()
                                : model.patches[use.face].degreeV();
        };
        return std::ranges::all_of(unsealed.edges, [&](const Edge& edge) {
            return !edge.isSeam() || std::ranges::all_of(edge.uses, [&](const Use& use) {
                return degreeOf(use) == degreeOf(edge.uses[0]);
            });
        });
    }
};

} // namespace pqtess
