#pragma once

// Which cells of a grid lie inside a face.

#include "meshing/core/core.hpp"
#include "meshing/outline/domain.hpp"

namespace pqtess {

/// A face's outline and creases, as straight lines in its parameters.
class Coverage {
public:
    Coverage(const Chart& chart, const Domain& domain);

    /// Around the face. On a closed axis it may run on into the next turn.
    const std::array<Vec2, 2>& box() const { return box_; }
    /// The cells that one of those lines comes near, within this share of their size.
    Runs touched(const GridLines& lines, double clearance) const;
    /// Of the others, those that are in the face.
    Runs inside(const GridLines& lines, const Runs& touched) const;

private:
    const Chart& chart_;
    const Domain& domain_;
    std::vector<std::array<Vec2, 2>> walls_;
    std::array<Vec2, 2> box_{};
};

} // namespace pqtess
