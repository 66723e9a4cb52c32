#pragma once

#include <pqtess/mesh.hpp>

#include <algorithm>

namespace pqtess {

/// Follows one array of a mesh through its chunks, and tells which part each stretch belongs to.
class PartWalk {
public:
    PartWalk(const MeshInfo& info, std::uint64_t MeshPart::*count)
        : parts_(info.parts), count_(count) {}

    /// Calls visit(part index, stretch) for the next elements of the array.
    template <class T, class Visit>
    void advance(std::span<const T> elements, const Visit& visit) {
        while (!elements.empty()) {
            for (; used_ == parts_[part_].*count_; used_ = 0)
                ++part_;
            const std::uint64_t taken =
                std::min<std::uint64_t>(elements.size(), parts_[part_].*count_ - used_);
            visit(part_, elements.first(taken));
            elements = elements.subspan(taken);
            used_ += taken;
        }
    }

private:
    const std::vector<MeshPart>& parts_;
    std::uint64_t MeshPart::*count_;
    std::size_t part_ = 0;
    std::uint64_t used_ = 0;
};

} // namespace pqtess
