// How jobs reach the kernels.
#ifndef PQTESS_DISPATCH_H
#define PQTESS_DISPATCH_H

#include "constants.h"

BEGIN_SHARED

CONSTANT uint groupSize = 64U;
/// Up to this degree a kernel serves one degree only, unrolled and in registers.
CONSTANT uint mostUnrolled = 7U;
/// Above it this many invocations share a row, so a workgroup's rows take 8 KiB of shared memory.
CONSTANT uint wideLanes = 8U;

/// A job's `ticks` may name sample k of an even run as this plus k, which kernels work out instead
/// of loading. The segments must be fewer than 65,536.
FUNCTION uint evenTicksAt(uint segments) {
    return segments << 16U;
}

/// Begins with the arguments of an indirect dispatch. The work buffer starts with these lists.
struct JobList {
    uint groupsX;
    uint groupsY;
    uint groupsZ;
    uint count;
    uint first; ///< Counted in jobs of its kind from the start of the work buffer.
};
SIZE_IN_WORDS(JobList, jobListWords, 5U)

CONSTANT uint repairList = 0U;
CONSTANT uint edgeList = 1U;
CONSTANT uint stripList = 2U;
CONSTANT uint firstOtherList = 3U;

/// A vertex whose normal must be found as a limit.
struct Repair {
    uint job;
    uint place; ///< The column, and the row in the upper 16 bits.
};
SIZE_IN_WORDS(Repair, repairWords, 2U)

FUNCTION JobList jobList(uint first, uint count, uint lanes) {
    const uint groups = divideUp(count * lanes, groupSize);
    JobList list;
    list.groupsY = divideUp(groups, 65535U);
    list.groupsX = divideUp(groups, max(list.groupsY, 1U));
    list.groupsZ = 1U;
    list.count = count;
    list.first = first;
    return list;
}

/// The push constants of every kernel that makes the mesh.
struct Launch {
    uint list;
    uint lanes; ///< The invocations that share a job, side by side on its columns.
    uint firstVertex;
    uint firstTriangle;
    uint tickOffset; ///< From a job's `ticks` to a word of the model buffer.
};
SIZE_IN_WORDS(Launch, launchWords, 5U)

/// A net is two vec4, then its points around the origin given there, v fastest:
///     a patch:  (origin, 32 m + n)    (1 - q1/p1, 1 - q2/p2, scale of du, scale of dv)
///     a curve:  (start, degree)       (end, 1 - q/p)
/// The scale of du is negative if the normals are to be reversed.
CONSTANT uint netHeader = 2U;

END_SHARED

#endif
