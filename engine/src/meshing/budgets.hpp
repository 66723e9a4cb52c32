#pragma once

// How much of a tolerance is left for the sampling, and whether the tolerance can be kept at all.

#include "meshing/strategy.hpp"

namespace pqtess {

/// What is asked of the whole mesh, and how its coordinates are to be stored.
struct Accuracy {
    double tolerance;
    bool isDefault;       ///< Then each body also gets one from its own size.
    double narrowestBend; ///< As in an ErrorBudget, but placed.
    double largestNet;    ///< The diagonal above which a span is evaluated in parts, to round less.
    double stretch;       ///< The most that an assembly enlarges any part.
    struct Rounding {
        double reserved;   ///< For rounding after the mesh is made.
        double resolution; ///< As in an ErrorBudget.
    };
    std::vector<Rounding>
        roundings; ///< Of each body where it stands, and last of all that has none.
    Vec3 origin;
    Vec3 placedOrigin; ///< That of an assembly once it is placed.
    bool fitsFloat32;  ///< As in MeshInfo.
    double modelGap;   ///< Model::gap.
};

/// The spacing of float32 at the corner of a box that is farthest from the origin.
double resolutionIn(const Bounds& box, const Vec3& origin);
/// What storing absolute coordinates as float32 adds, if that is only a tenth of the tolerance.
std::optional<double> absoluteRounding(const Bounds& box, double tolerance);
/// Throws if it is too near to the resolution.
void checkLongestEdge(const ErrorBudget& budget, const MeshOptions& options);

Accuracy accuracyFor(const Model& model, const Complex& complex, const MeshOptions& options,
                     std::optional<double> asked);

/// The budget of each face, then of each curve. Throws, with the smallest tolerance that would
/// work, if rounding would take over half of this one or the mesh would pass the vertex limit.
std::vector<ErrorBudget> budgetsFor(const Complex& complex, const Accuracy& accuracy,
                                    const MeshOptions& options, Progress& progress);

} // namespace pqtess
