// The tables from which the device makes a model's nets anew, when its control points or its (p,q)
// change. They share one buffer, and each index counts in units of what it points to.
#ifndef PQTESS_DEFORMING_H
#define PQTESS_DEFORMING_H

#include "realtime.h"

BEGIN_SHARED

/// How one net is made.
struct Mould {
    uint item;
    uint firstPoint;     ///< In the buffer of control points,
    uint given[2];       ///< where it has these degrees.
    uint matrices[2];    ///< From those to the net's.
    uint rims[4];        ///< Twice the rim of each side, plus 1 if the side runs against it.
    uint rimMatrices[4]; ///< From the rim's degree to the net's.
};

/// The curve that one or more whole sides are moved onto: the mean of those sides. It is kept as
/// its start, its end, and then its points around the start.
struct Rim {
    uint curve;
    uint degree; ///< 0 for a pole.
    uint firstSide;
    uint sides;
    uint corners[2]; ///< Each is a count, then that many control points which are to coincide.
};

struct RimSide {
    uint firstPoint;
    uint stride;
    uint degree;
    uint matrix; ///< To the classical form at the rim's degree.
    uint reversed;
    float share; ///< In the mean. Those of a rim add up to 1.
};

struct DeformConstants {
    float shift[3]; ///< From the coordinates of the points to those of the prototype.
    uint prototype;
    uint first; ///< Rim, mould, or term of the stencils.
    uint count;
    uint lanes;       ///< The invocations that share one.
    uint pointOffset; ///< Of the first control point, or vertex of the cage, in its buffer.
};

END_SHARED

#endif
