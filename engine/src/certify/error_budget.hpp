#pragma once

namespace pqtess {

/// The cosine between the normals of a triangle and of its surface, with a margin for rounding.
inline constexpr double leastFacing = 0.05;

/// What a patch, face or curve must keep to.
struct ErrorBudget {
    double distance;
    double angle = 0;      ///< In radians; 0 if there is none.
    double resolution = 0; ///< Points this near may be the same in float32.

    /// At a cusp no density tames the normal, so edges this short in parameter may turn freely.
    double shortestTurn() const { return angle / 128; }
};

} // namespace pqtess
