#pragma once

// Where the lines of a grid, or the samples of an edge, go between 0 and 1.

#include <span>
#include <vector>

namespace pqtess {

/// Asks for so many segments a unit on an interval. One of no width asks for a line just there.
struct Wish {
    double from, to, density;
};

/// The most that any of some wishes asks for, as a step function on [0,1].
class Density {
public:
    explicit Density(std::span<const Wish> wishes);

    double at(double t) const;
    /// The segments that it asks for, before rounding.
    double total() const;

    std::vector<double> knots;
    std::vector<double> values; ///< Between them.
};

class Spacing {
public:
    std::size_t segments() const { return inner_.size() + 1; }
    /// From 0 at k = 0 to 1 at k = segments().
    double operator[](std::size_t k) const {
        return k == 0 ? 0 : k > inner_.size() ? 1 : inner_[k - 1].at;
    }
    /// The first k at or after t.
    std::size_t indexAt(double t) const;
    /// The widest of the segments that reach into an interval.
    double widestIn(double from, double to) const;

    /// Moves the lines, and adds as few as it can, so that each segment has an equal share of what
    /// these ask for. What earlier ones have got is kept. Throws past maxSegments.
    void grant(std::vector<Wish> wishes);
    /// Those that ask for the lines as they are.
    std::vector<Wish> asWishes() const;
    /// Takes these as the inner lines. Returns whether that is a change.
    bool assign(std::span<const double> lines);

private:
    struct Line {
        double at;
        bool isFixed;
    };
    std::vector<Line> inner_;
};

} // namespace pqtess
