#pragma once

#include "mesh/source.hpp"
#include "plan/plan.hpp"

#include <bit>

namespace pqtess {

/// Which vertices along seams and poles merge. It is decided from the plan, so that the counts are
/// known before any vertex is computed, and all back ends agree.
class Weld {
public:
    Weld(const Plan& plan, double creaseDegrees);

    /// The plan's info, after welding.
    MeshInfo apply(MeshInfo info) const;

    /// Those that stay apart at a crease or for their uvs, by their indices after welding.
    const std::vector<Twin>& twins() const { return twins_; }
    /// The number of vertices before this one that remain.
    std::uint64_t keptBefore(std::uint64_t vertex) const { return vertex - mergedBefore(vertex); }

    std::uint32_t indexOf(std::uint32_t vertex) const {
        return static_cast<std::uint32_t>(
            keptBefore(isMerged(vertex) ? targets_[mergedBefore(vertex)] : vertex));
    }

    /// Replaces `out` by the elements that remain of those from vertex `first` on.
    template <class T>
    void keep(std::span<const T> elements, std::uint64_t first, std::vector<T>& out) const {
        out.clear();
        for (size_t k = 0; k < elements.size(); ++k)
            if (!isMerged(first + k))
                out.push_back(elements[k]);
    }

    /// Gives the shared ones among those the mean of their normals.
    void shareNormals(std::span<Vertex> kept, std::uint64_t firstKept) const;

private:
    /// A bit for each of 64 vertices that merges into an earlier one.
    struct Block {
        std::uint64_t merged = 0;
        std::uint64_t before = 0;
    };

    bool isMerged(std::uint64_t vertex) const {
        return (blocks_[vertex / 64].merged >> vertex % 64 & 1) != 0;
    }

    std::uint64_t mergedBefore(std::uint64_t vertex) const {
        const Block& block = blocks_[vertex / 64];
        return block.before + static_cast<std::uint64_t>(std::popcount(
                                  block.merged & ((std::uint64_t{1} << vertex % 64) - 1)));
    }

    void findTwins(std::span<const std::array<std::uint32_t, 3>> kept);

    std::vector<Block> blocks_;
    std::vector<Twin> twins_;
    std::vector<std::uint32_t> targets_;                   ///< For each merged vertex, in order.
    std::vector<std::pair<std::uint32_t, Vec3f>> normals_; ///< By index after welding.
};

} // namespace pqtess
