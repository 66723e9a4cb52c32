#pragma once

#include "meshing/budgets.hpp"
#include "meshing/orientation.hpp"
#include "plan/cage_paint.hpp"
#include "plan/plan.hpp"

namespace pqtess {

/// What the stages of planning have made.
struct MeshedModel {
    const Model& model;
    const Complex& complex;
    const MeshOptions& options;
    const Accuracy& accuracy;
    Meshing& meshing; ///< Each triangulation is let go once the plan has it.
    std::span<const std::vector<Tick>> curves;
    const Orientation& orientation;
    const std::vector<Diagnostic>& diagnostics;
};

/// Gives each face and curve of a plan its place in the mesh, and counts the parts. `paint` may be
/// null.
void numberVertices(Plan& plan, const Model& model, bool faceIds, const CagePaint* paint);

/// Gives each face and curve its place in the mesh, and the nets and curves to evaluate it on.
Plan numberMesh(const MeshedModel& meshed);

} // namespace pqtess
