#pragma once

#include <pqtess/cage.hpp>

namespace pqtess {

/// Each control point of a subdivided model as a weighted sum of the cage's vertices.
struct Stencils {
    struct Term {
        std::uint32_t vertex;
        float weight;
    };
    std::vector<std::uint32_t> starts{0}; ///< Of each point's terms, and then the end.
    std::vector<Term> terms{};
};

/// Throws unless the model's patches are still those that subdivide() has made.
Stencils stencilsOf(const Model& model);

} // namespace pqtess
