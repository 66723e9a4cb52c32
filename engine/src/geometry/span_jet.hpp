// A point of one Bezier span with its derivatives. The mesher spends more time here than anywhere.
#pragma once

#include "geometry/net.hpp"
#include "geometry/normal.hpp"

namespace pqtess {

/// A point with its derivatives up to the second.
struct SecondOrder {
    TangentFrame frame;
    Vec3 uu, uv, vv;
};

/// Evaluates classical nets of one pair of degrees at `at`, in [0,1]. Derivatives are by parameters
/// in which `at` runs at `speed`. A net that is not `rational` has w = 1 exactly.
struct SpanEvaluator {
    TangentFrame (*first)(const Net& net, bool rational, Vec2 at, Vec2 speed);
    SecondOrder (*second)(const Net& net, Vec2 at, Vec2 speed);
};

/// It rounds alike on every instruction set.
SpanEvaluator spanEvaluatorFor(const Net& net);

} // namespace pqtess
