#pragma once

// Polygon models as Catmull-Clark subdivision surfaces, by OpenSubdiv's rules.

#include <pqtess/model.hpp>

#include <cstdint>

namespace pqtess {

struct CageFace {
    std::vector<std::uint32_t> vertices; ///< Three or more, counter-clockwise from outside.
    std::vector<glm::dvec2> uvs{};       ///< One for each of them, or none.
    std::string name{};
    std::optional<Colour> colour{};
    float alpha = 1;
    std::shared_ptr<const Texture> texture{};
    std::optional<std::uint32_t> object{}; ///< An index into Cage::objects.
    bool isHole = false; ///< It shapes its neighbours, and is not part of the surface.
};

/// An edge between two vertices, or a corner if they are the same. 10 is infinitely sharp.
struct Crease {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    double sharpness = 10;
};

/// Where texture coordinates are linear, and not smooth. These are OpenSubdiv's
/// FVarLinearInterpolation and USD's faceVaryingLinearInterpolation, with the same numbers.
enum class UvLinearity {
    None,
    CornersOnly,  ///< At a corner of an island that has one face.
    CornersPlus1, ///< Also where three islands meet.
    CornersPlus2, ///< Also where a seam ends, and opposite a corner.
    Boundaries,
    All
};

struct Cage {
    std::vector<Vec3> vertices;
    std::vector<CageFace> faces;
    std::vector<Crease> creases{};
    bool sharpCorners = true; ///< Whether a boundary vertex with only one face stays where it is.
    UvLinearity uvLinearity = UvLinearity::CornersPlus1;
    std::vector<Colour> colours{}; ///< One for each vertex, or none. They are subdivided as it is.
    /// Their names. They become the bodies of a mesh, unless two of them share a vertex.
    std::vector<std::string> objects{};

    /// Whether any face has both a texture and the coordinates for it.
    bool hasPictures() const;
};

struct CageLimit; ///< The library's own record of how the patches follow from the cage.

/// The arguments of subdivide(), with the faces as it has mended them.
struct Subdivision {
    Cage cage;
    std::optional<double> tolerance{};
    std::shared_ptr<const CageLimit> limit{};
};

/// The limit surface as bicubic patches. Regular faces are exact. Model::gap bounds the distance of
/// the others, and is at most a fifth of the tolerance, which by default is 1/5000 of the diagonal.
/// For as long as the model is not changed, it is meshed from its cage, and to any tolerance.
Model subdivide(Cage cage, std::optional<double> tolerance = {});

} // namespace pqtess
