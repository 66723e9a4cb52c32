// A point of one Bezier span with its derivatives. The mesher spends more time here than anywhere.
#pragma once

#include "geometry/net.hpp"
#include "geometry/normal.hpp"

namespace pqtess {

/// A homogeneous point with its partial derivatives up to the second.
struct SecondJet {
    Jet first;
    Vec4 uu, uv, vv;
};

/// Evaluates classical nets of one pair of degrees at `at`, in [0,1]. Derivatives are by parameters
/// in which `at` runs at `speed`.
struct SpanEvaluator {
    Jet (*first)(const Net& net, Vec2 at, Vec2 speed);
    SecondJet (*second)(const Net& net, Vec2 at, Vec2 speed);
};

SpanEvaluator spanEvaluatorFor(const Net& net);

} // namespace pqtess
