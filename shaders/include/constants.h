#ifndef PQTESS_CONSTANTS_H
#define PQTESS_CONSTANTS_H

#include "shared.h"

BEGIN_SHARED

/// Parameters are whole numbers of ticks, 2^24 to the unit. Then t and 1 - t are exact in float32,
/// and every back end evaluates at the very same places.
CONSTANT uint wholeTicks = 16777216U;

/// Below this strength a cross product of tangents is mostly rounding, and the limit is used.
CONSTANT float weakestNormal = 1.0F / 16384.0F;
/// The range of steps into the patch from which the limit is extrapolated.
CONSTANT float firstLimitStep = 1.0F / 512.0F;
CONSTANT float lastLimitStep = 1.0F / 8.0F;

CONSTANT uint none = 0xFFFFFFFFU;

FUNCTION uint divideUp(uint count, uint size) {
    return (count + size - 1U) / size;
}

END_SHARED

#endif
