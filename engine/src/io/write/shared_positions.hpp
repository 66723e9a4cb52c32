#pragma once

#include "mesh/source.hpp"

#include <algorithm>

namespace pqtess {

/// Numbers the distinct positions of a mesh, for formats that list them apart from normals.
class SharedPositions {
public:
    explicit SharedPositions(std::vector<Twin> twins) : twins_(std::move(twins)) {}

    /// Whether a vertex is the first with its position.
    bool isFirst(std::uint64_t vertex) const { return twinOf(vertex) == nullptr; }
    std::uint64_t indexOf(std::uint64_t vertex) const {
        const Twin* twin = twinOf(vertex);
        const std::uint64_t first = twin ? twin->earlier : vertex;
        return first - static_cast<std::uint64_t>(from(first) - twins_.begin());
    }

private:
    std::vector<Twin>::const_iterator from(std::uint64_t vertex) const {
        return std::ranges::lower_bound(twins_, vertex, {}, &Twin::vertex);
    }
    const Twin* twinOf(std::uint64_t vertex) const {
        const auto found = from(vertex);
        return found != twins_.end() && found->vertex == vertex ? &*found : nullptr;
    }

    std::vector<Twin> twins_;
};

} // namespace pqtess
