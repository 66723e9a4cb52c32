#pragma once

// Other libraries doing pqtess's work: positions and unit normals on an even grid, on all cores.

#include <pqtess/mesh.hpp>

#include <functional>

namespace pqtess::bench {

/// Fills rows [from, to) of a patch's grid. Setting it up is not timed.
using RowFiller = std::function<void(std::size_t from, std::size_t to, Vertex* out)>;

struct Peer {
    const char* name;
    bool onlyPlainBicubic;
    RowFiller (*prepare)(const Patch& patch, std::size_t segments);
};

std::span<const Peer> peers();

} // namespace pqtess::bench
