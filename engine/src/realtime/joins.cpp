#include "realtime/joins.hpp"

#include "geometry/conversion.hpp"
#include "plan/plan.hpp"

namespace pqtess {

Joins::Joins(const Model& model, const SeamOptions& options)
    : topology(findTopology(model, options.tolerance)),
      stretches(findStretches(model, topology, options.mode)), origin(originFor(model.bounds())) {}

Surface Joins::surfaceOf(const Model& model, const SeamOptions& options) {
    if (options.mode == SeamMode::Smooth && isShaped(model)) {
        if (!smoother || !smoother->suits(model))
            smoother = std::make_unique<Smoother>(model, options.tolerance);
        return seal(smoother->smooth(model), topology, SeamMode::Seal);
    }
    std::vector<PatchSide> held;
    for (const Stretch& stretch : stretches)
        if (stretch.from == 0)
            held.push_back({stretch.side / 4, static_cast<std::uint8_t>(stretch.side % 4), false});
    return seal(model, topology, options.mode, held);
}

bool Joins::degreesAgree(const Model& model) const {
    const auto degreeOf = [&](const PatchSide& edge) {
        return edge.side < 2 ? model.patches[edge.patch].degreeU()
                             : model.patches[edge.patch].degreeV();
    };
    for (size_t seam = 0; seam < topology.groups(); ++seam)
        for (const PatchSide& edge : topology.group(seam))
            if (degreeOf(edge) != degreeOf(topology.group(seam)[0]))
                return false;
    return true;
}

Model classicalModelOf(const Surface& surface) {
    Model model;
    for (const SurfacePatch& patch : surface.patches)
        model.patches.emplace_back(static_cast<int>(patch.net.m), static_cast<int>(patch.net.n),
                                   classicalNet(patch, Vec3(0)).points);
    for (const SurfaceCurve& curve : surface.curves)
        model.curves.emplace_back(toClassical(curve.points, curve.ratio));
    return model;
}

} // namespace pqtess
