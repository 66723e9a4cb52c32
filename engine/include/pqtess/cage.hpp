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
};

/// An edge between two vertices, or a corner if they are the same. 10 is infinitely sharp.
struct Crease {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    double sharpness = 10;
};

struct Cage {
    std::vector<Vec3> vertices;
    std::vector<CageFace> faces;
    std::vector<Crease> creases{};
    bool sharpCorners = true; ///< Whether a boundary vertex with only one face stays where it is.
};

/// The arguments of subdivide().
struct Subdivision {
    Cage cage;
    std::optional<double> tolerance{};
};

/// The limit surface as bicubic patches, for meshes of this tolerance or coarser; by default it is
/// 1/5000 of the diagonal. Regular faces are exact. Model::gap is what was measured on the others,
/// and is at most a fifth of the tolerance. Throws if the library was built without OpenSubdiv.
Model subdivide(const Cage& cage, std::optional<double> tolerance = {});

} // namespace pqtess
