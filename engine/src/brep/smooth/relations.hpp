#pragma once

// What holds a model together at p = q, as linear equations in its homogeneous control points.

#include "brep/complex.hpp"

namespace pqtess {

/// Joins that bend by less than this at p = q are smooth ones. The others may stay sharp.
inline constexpr double smoothJoinDegrees = 3;

/// A patch, or a curve as a net with n = 0. Its control points are the unknowns from `first` on.
struct SmoothedNet {
    Net net; ///< At p = q, with its degrees raised.
    std::uint32_t first = 0;
    bool related = false; ///< Whether any relation involves it.
    bool cramped = false; ///< Whether the limit on degrees kept it from being raised in full.
    std::array<bool, 2> isStraight{}; ///< Whether it was given with degree 1, along u and v.
};

struct Term {
    std::uint32_t unknown;
    double factor;
};

/// Moving the control points keeps a join if the sum of these terms of the moves is zero.
struct Relation {
    std::vector<Term> terms; ///< Their factors make a unit vector.
    bool ofTangents;         ///< Or of positions.
};

struct Relations {
    std::vector<SmoothedNet> nets; ///< The model's patches, then its curves.
    std::vector<Relation> rows;
    /// Corners of nets, as 4 * net + 2 * (u = 1) + (v = 1), that must be free to move together:
    /// those at one vertex, or along one partial seam.
    std::vector<std::vector<std::uint32_t>> stars;
    std::uint64_t smoothJoins = 0;
};

/// `plain` is the model at p = q, and `complex` is made from it.
Relations relationsOf(const Model& plain, const Complex& complex);

} // namespace pqtess
