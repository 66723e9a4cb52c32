#pragma once

// The (p,q) de Casteljau recurrences of Khan, Lobiyal and Kilicman (arXiv:1507.04110), as
// corrected in docs/mathematics.md. Everything here takes the ratio r = q/p.

#include "geometry/net.hpp"

namespace pqtess {

/// One step is P(i) <- keep P(i) + take P(i+1). The slopes are the derivatives in t.
struct Step {
    double keep, take;
    double keepSlope, takeSlope;
};

class Recurrence {
public:
    Recurrence(size_t degree, double ratio, Algorithm algorithm)
        : degree_(degree), algorithm_(algorithm) {
        powers_[0] = 1;
        for (size_t k = 1; k <= degree; ++k)
            powers_[k] = powers_[k - 1] * ratio;
    }

    size_t degree() const { return degree_; }

    /// For level = 1..degree and i = 0..degree - level.
    Step step(size_t level, size_t i, double t) const {
        if (algorithm_ == Algorithm::First)
            return {powers_[i] - powers_[level - 1] * t, t, -powers_[level - 1], 1};
        const double slope = algorithm_ == Algorithm::Convex ? powers_[degree_ - level - i]
                             : i < level                     ? powers_[level - 1 - i]
                                                             : 1 / powers_[i + 1 - level];
        return {1 - slope * t, slope * t, -slope, slope};
    }

private:
    size_t degree_;
    Algorithm algorithm_;
    PerPoint powers_;
};

/// The basis functions at one parameter, and their derivatives.
struct Basis {
    PerPoint value;
    PerPoint slope;
};

/// Multiplies out the level matrices from the last to the first, in O(degree^2).
inline void basisAt(const Recurrence& recurrence, double t, Basis& basis) {
    basis.value[0] = 1;
    basis.slope[0] = 0;
    for (size_t level = recurrence.degree(), count = 1; level >= 1; --level, ++count) {
        basis.value[count] = basis.slope[count] = 0;
        for (size_t i = count; i-- > 0;) {
            const Step step = recurrence.step(level, i, t);
            const double value = basis.value[i];
            const double slope = basis.slope[i];
            basis.value[i + 1] += step.take * value;
            basis.slope[i + 1] += step.take * slope + step.takeSlope * value;
            basis.value[i] = step.keep * value;
            basis.slope[i] = step.keep * slope + step.keepSlope * value;
        }
    }
}

} // namespace pqtess
