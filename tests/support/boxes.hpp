#pragma once

// Bodies of flat faces that come with no topology.

#include "support/splines.hpp"

namespace pqtess::test {

inline SplineSurface parallelogram(const Vec3& corner, const Vec3& u, const Vec3& v) {
    return splineFrom(1, evenKnots(1, 1), evenKnots(1, 1), [=](int i, int j) {
        return Vec4(corner + static_cast<double>(i) * u + static_cast<double>(j) * v, 1);
    });
}

/// Adds the six faces of a cube to the last body. Half of them face inward.
inline void addCube(Model& model, const Vec3& corner, double side) {
    const glm::dmat3 axes(side);
    for (int k = 0; k < 3; ++k)
        for (const double along : {0.0, 1.0})
            model.faces.push_back({.surface = parallelogram(corner + along * axes[k],
                                                            axes[(k + 1) % 3], axes[(k + 2) % 3]),
                                   .body = model.bodies.size() - 1});
}

inline void addLooseBody(Model& model) {
    model.bodies.push_back({.loose = true});
}

/// A cube of side 10 that is modelled this far out, and placed beside another at the origin.
inline Model nearAndFarCubes(const Vec3& far) {
    Model model;
    for (const Vec3& corner : {Vec3(0), far}) {
        addLooseBody(model);
        addCube(model, corner + 0.37, 10);
    }
    Mat4 back(1);
    back[3] = Vec4(Vec3(20, 0, 0) - far, 1);
    model.nodes = {{.bodies = {0}}, {.transform = back, .bodies = {1}}};
    return model;
}

/// Cubes of sides 1 and `large`, each a body.
inline Model smallAndLargeCubes(double large) {
    Model model;
    addLooseBody(model);
    addCube(model, Vec3(-2), 1);
    addLooseBody(model);
    addCube(model, Vec3(0), large);
    return model;
}

} // namespace pqtess::test
