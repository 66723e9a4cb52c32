#pragma once

// Equidistribution: each interval of a direction says how many segments it should become, and
// resampling shares the total out equally.

#include "brep/sampler.hpp"

#include <span>

namespace pqtess {

/// Symmetric about the middle, so that they are the same from either end.
std::vector<Tick> evenTicks(std::uint32_t segments);

/// The same samples seen from the other end.
std::vector<Tick> mirrored(std::vector<Tick> ticks);

/// The samples of one direction, and how many segments each interval should become.
struct Density {
    std::vector<Tick> ticks;
    std::vector<double> demands; ///< At most 1 each once the samples have followed them.

    static Density even(std::uint32_t segments, double demand);

    std::uint32_t segments() const { return static_cast<std::uint32_t>(demands.size()); }
    double width(size_t interval) const {
        return parameterOf(ticks[interval + 1] - ticks[interval]);
    }
    double wanted() const;

    /// Replaces the samples by the fewest that fulfil the demands, which they share equally.
    /// Throws past the limit of segments.
    void resample(std::uint32_t fewest);
    /// Asks that the intervals that overlap (from, to) get shorter by this factor.
    void shorten(Tick from, Tick to, double factor);
};

Density mirrored(Density density);

/// Samples that are as dense everywhere as each side demands: one side's own, if they will do.
std::vector<Tick> commonTicks(std::span<const Density> sides, std::uint32_t fewest);

} // namespace pqtess
