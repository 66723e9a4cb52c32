#pragma once

// A bounding volume hierarchy that is quick to build, for boxes that are searched only once or
// twice. They are sorted along a Morton curve, and each node divides its run where the leading bit
// of their codes changes (Lauterbach et al., 2009).

#include <pqtess/vectors.hpp>

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace pqtess {

struct FloatBox {
    Vec3f min, max;

    bool meets(const FloatBox& other) const {
        return (min.x <= other.max.x) & (other.min.x <= max.x) & (min.y <= other.max.y) &
               (other.min.y <= max.y) & (min.z <= other.max.z) & (other.min.z <= max.z);
    }
    FloatBox joinedWith(const FloatBox& other) const {
        return {glm::min(min, other.min), glm::max(max, other.max)};
    }
};

class BoxTree {
public:
    /// Requires at least one.
    explicit BoxTree(std::span<const FloatBox> boxes);

    const FloatBox& box() const { return nodes_[0].box; }

    /// The indices of its boxes along the curve, on which neighbours mostly lie together.
    std::vector<std::uint32_t> order() const;

    /// Whether accept(i) is true for any of its boxes that meet this one.
    template <class Accept>
    bool anyMeeting(const FloatBox& box, const Accept& accept, std::uint32_t below = 0) const {
        const Node& node = nodes_[below];
        if (!node.box.meets(box))
            return false;
        if (!node.isLeaf())
            return anyMeeting(box, accept, below + 1) || anyMeeting(box, accept, node.second);
        const Leaf& leaf = leaves_[node.leaf];
        bool isFound = false;
        forEachBit(leaf.meeting(box),
                   [&](unsigned k) { isFound = isFound || accept(leaf.indices[k]); });
        return isFound;
    }

    /// Calls visit(i, j) once for every two of its boxes that meet.
    template <class Visit>
    void forEachPair(const Visit& visit) const {
        const auto always = [](const FloatBox&) { return true; };
        for (const Node& node : nodes_) {
            if (!node.isLeaf())
                descend((&node)[1], *this, nodes_[node.second], always, visit);
            else
                visitWithin(leaves_[node.leaf], visit);
        }
    }

    /// The same for a box i of this tree and a box j of another. Whatever lies within a box of this
    /// one that `matters` rejects may be passed over.
    template <class Matters, class Visit>
    void forEachPair(const BoxTree& other, const Matters& matters, const Visit& visit) const {
        descend(nodes_[0], other, other.nodes_[0], matters, visit);
    }

private:
    static constexpr unsigned boxesInLeaf = 8;

    /// Each coordinate has an array, so that a box is compared with all at once. Spare places hold
    /// boxes that meet nothing.
    struct Leaf {
        std::array<std::array<float, boxesInLeaf>, 3> min, max;
        std::array<std::uint32_t, boxesInLeaf> indices;
        unsigned count;

        FloatBox boxAt(unsigned k) const {
            return {{min[0][k], min[1][k], min[2][k]}, {max[0][k], max[1][k], max[2][k]}};
        }
        /// A bit for each of its boxes that meets this one.
        unsigned meeting(const FloatBox& box) const {
            static constexpr std::array<unsigned, boxesInLeaf> bits{1, 2, 4, 8, 16, 32, 64, 128};
            unsigned mask = 0;
#pragma GCC unroll 1 // Once unrolled, it would no longer be vectorised.
            for (unsigned k = 0; k < boxesInLeaf; ++k)
                mask |= bits[k] & (0U - static_cast<unsigned>(box.meets(boxAt(k))));
            return mask;
        }
    };
    /// Its first child follows it.
    struct Node {
        FloatBox box;
        std::uint32_t leaf = 0;   ///< If it is one.
        std::uint32_t second = 0; ///< Its other child.

        bool isLeaf() const { return second == 0; }
        float girth() const {
            return box.max.x - box.min.x + box.max.y - box.min.y + box.max.z - box.min.z;
        }
    };

    std::uint32_t addNode(std::span<const FloatBox> boxes, std::span<std::uint64_t> keys);

    template <class Visit>
    static void forEachBit(unsigned mask, const Visit& visit) {
        for (; mask != 0; mask &= mask - 1)
            visit(static_cast<unsigned>(std::countr_zero(mask)));
    }

    template <class Visit>
    static void visitWithin(const Leaf& leaf, const Visit& visit) {
        for (unsigned i = 0; i + 1 < leaf.count; ++i)
            forEachBit(leaf.meeting(leaf.boxAt(i)) & ~1U << i,
                       [&](unsigned j) { visit(leaf.indices[i], leaf.indices[j]); });
    }

    template <class Matters, class Visit>
    void descend(const Node& own, const BoxTree& other, const Node& theirs, const Matters& matters,
                 const Visit& visit) const {
        if (!own.box.meets(theirs.box) || !matters(own.box))
            return;
        if (!own.isLeaf() && (theirs.isLeaf() || own.girth() >= theirs.girth())) {
            descend((&own)[1], other, theirs, matters, visit);
            descend(nodes_[own.second], other, theirs, matters, visit);
        } else if (!theirs.isLeaf()) {
            descend(own, other, (&theirs)[1], matters, visit);
            descend(own, other, other.nodes_[theirs.second], matters, visit);
        } else {
            const Leaf &first = leaves_[own.leaf], &second = other.leaves_[theirs.leaf];
            forEachBit(first.meeting(theirs.box), [&](unsigned i) {
                if (const FloatBox box = first.boxAt(i); matters(box))
                    forEachBit(second.meeting(box),
                               [&](unsigned j) { visit(first.indices[i], second.indices[j]); });
            });
        }
    }

    std::vector<Leaf> leaves_;
    std::vector<Node> nodes_;
};

} // namespace pqtess
