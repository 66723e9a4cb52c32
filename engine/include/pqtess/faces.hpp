#pragma once

// Trimmed NURBS faces, and the bodies and assemblies that they make up. All of it is plain data,
// which is checked where it is used.

#include <pqtess/vectors.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace pqtess {

/// A NURBS curve, with points.size() + degree + 1 knots. They need not be clamped.
struct SplineCurve {
    int degree = 1;
    std::vector<double> knots{};
    std::vector<Vec4> points{};

    bool operator==(const SplineCurve&) const = default;
};

/// A NURBS surface. As in a Patch, its points run fastest along v.
struct SplineSurface {
    int degreeU = 1;
    int degreeV = 1;
    std::vector<double> knotsU{};
    std::vector<double> knotsV{};
    std::vector<Vec4> points{};

    bool operator==(const SplineSurface&) const = default;
};

/// One stretch of a loop. Give an edge or a trim; where there are both, the edge counts.
struct EdgeUse {
    std::optional<std::size_t> edge{}; ///< An index into Model::edges.
    bool reversed = false;             ///< Whether the loop runs against that edge.
    /// A curve in the surface's parameters, with x for u and y for v, in the loop's direction.
    std::optional<SplineCurve> trim{};

    bool operator==(const EdgeUse&) const = default;
};

/// Each use ends where the next starts. Seams and poles of the surface may be left out.
using Loop = std::vector<EdgeUse>;

using Colour = Vec3f; ///< sRGB, from 0 to 1.

/// What a surface was in the file that it came from. It is only reported.
enum class SurfaceKind {
    Spline,
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Extrusion,
    Revolution,
    Offset
};

/// In lower case, as the model file has it.
const char* nameOf(SurfaceKind kind);

/// The part of a surface that its loops enclose, or all of it if there are none. Loops may come in
/// any order and direction. Only on a surface with no border, such as a sphere, does the direction
/// of edges matter: the face is to their left, seen from its front.
struct Face {
    SplineSurface surface{};
    std::vector<Loop> loops{};
    bool reversed = false; ///< Whether its front is against du x dv.
    std::string name{};
    std::optional<Colour> colour{};
    std::optional<std::size_t> body{}; ///< An index into Model::bodies.
    /// What the file called it. A round kind is meshed faster, if the control points bear it out.
    SurfaceKind kind = SurfaceKind::Spline;
    std::uint64_t entity = 0; ///< Its number in a STEP or IGES file, for messages; else 0.
    bool inCavity = false;    ///< Whether it bounds a void in a solid, and so is to face inwards.
    double gap = 0;           ///< How far the surface may be from one that it approximates.
    float alpha = 1;          ///< From 0, which is clear, to 1, which is opaque.

    bool operator==(const Face&) const = default;
};

/// Faces that belong together. Those of different bodies are never joined.
struct Body {
    std::string name{};
    /// Its faces came with no topology: they are sewn across wider gaps, and always oriented.
    bool loose = false;
    bool solid = false;    ///< One solid, however many shells bound it. It is always oriented.
    bool hidden = false;   ///< It is neither meshed nor within Model::bounds().
    double resolution = 0; ///< The widest gap between loose faces that their file calls none.

    bool operator==(const Body&) const = default;
};

/// A place in an assembly. A body is meshed once, however many nodes show it. Whatever has no body
/// stands once, unmoved.
struct Node {
    std::string name{};
    std::optional<std::size_t> parent{}; ///< An earlier node.
    Mat4 transform{1};                   ///< Affine, into the parent's coordinates. It may mirror.
    std::vector<std::size_t> bodies{};
    /// If there is one, it and `alpha` replace those of every face of its own bodies.
    std::optional<Colour> colour{};
    float alpha = 1;
    bool hidden = false; ///< Then its own bodies are not placed here.

    bool operator==(const Node&) const = default;
};

} // namespace pqtess
