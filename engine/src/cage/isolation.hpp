#pragma once

#include "cage/cap_bound.hpp"

#include <functional>

namespace pqtess {

/// The level at which the quads round an irregular vertex are capped.
struct Cap {
    int level = 0;
    float gap = 0;
};

/// One for each fan, at the index of its first half-edge; then one for the middle of each face.
using Isolation = std::vector<Cap>;

/// `limitOn` gives what is asked of the caps on a face.
Isolation isolate(const ControlMesh& mesh, const std::function<CapLimit(std::uint32_t)>& limitOn);

} // namespace pqtess
