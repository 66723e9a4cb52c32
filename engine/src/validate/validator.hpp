#pragma once

#include "validate/integrity.hpp"

#include <pqtess/validation.hpp>

namespace pqtess {

/// Compares a back end's chunks with the reference, which always uses the stable algorithm.
class Validator {
public:
    Validator(const Plan& plan, Progress& progress) : plan_(plan), progress_(progress) {}

    /// Triangles are compared unless there are none.
    void compare(const Chunk& chunk, std::span<const Vertex> vertices,
                 std::span<const Triangle> triangles);
    ValidationReport report(const ValidationLimits& limits) const;

private:
    const Plan& plan_;
    Progress& progress_;
    SeamCheck seams_;
    FacingCheck facing_;
    ValidationReport sum_; ///< In model units, and with the sum of squares in place of the RMS.
};

void checkLimits(const ValidationLimits& limits);

} // namespace pqtess
