#pragma once

// The distance between a triangle and a cylinder, cone, sphere or torus, in closed form.
//
// Each point is compared with the nearest one of the surface. Its height along the axis is linear
// on the triangle. Its distance from the axis is not: it falls short of the linear one, r, by the
// sag
//
//     f = q / (2r - f),   q = xy q1 + yz q2 + zx q3,   q1 = r1 r2 |d1 - d2|^2,
//
// where the d are the corners' unit directions from the axis. A cone is off by a fixed share of f.
// For a circle of radius a whose centre is R from the axis, (distance from that centre)^2 - a^2 is
// a quadratic plus 2 R f. So each test is the peak of a quadratic. docs/guarantees.md has the
// argument.

#include "certify/triangle_certifier.hpp"
#include "geometry/round_surface.hpp"

namespace pqtess {

/// Whether certifyOnRound() can pass triangles of about the best size on this chart.
bool suitsRoundCertificate(const RoundSurface& round, const Chart& chart, double limit);

/// The corners lie on the chart, and two may be the same. A verdict that passes gives the limit as
/// its distance.
Verdict certifyOnRound(const RoundSurface& round, const std::array<Site, 3>& corners, double limit);

} // namespace pqtess
