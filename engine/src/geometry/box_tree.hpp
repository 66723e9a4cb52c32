#pragma once

// A bounding volume hierarchy that is quick to build, for boxes that are searched only once or
// twice. They are sorted along a Morton curve, and each node divides its run where the leading bit
// of their codes changes (Lauterbach et al., 2009).

#include <pqtess/vectors.hpp>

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

    /// Calls visit(i, j) once for every two of its boxes that meet.
    template <class Visit>
    void forEachPair(const Visit& visit) const {
        const auto always = [](const FloatBox&) { return true; };
        for (const Node& node : nodes_) {
            if (!node.isLeaf())
                descend((&node)[1], *this, nodes_[node.second], always, visit);
            for (std::uint32_t i = node.first; node.isLeaf() && i < node.end; ++i)
                visitMeeting(items_[i], std::span(items_).subspan(i + 1, node.end - i - 1), visit);
        }
    }

    /// The same for a box i of this tree and a box j of another. Whatever lies within a box of this
    /// one that `matters` rejects may be passed over.
    template <class Matters, class Visit>
    void forEachPair(const BoxTree& other, const Matters& matters, const Visit& visit) const {
        descend(nodes_[0], other, other.nodes_[0], matters, visit);
    }

private:
    struct Item {
        FloatBox box;
        std::uint32_t index;
    };
    /// Its first child follows it.
    struct Node {
        FloatBox box;
        std::uint32_t first, end; ///< Its items.
        std::uint32_t second = 0; ///< Its other child.

        bool isLeaf() const { return second == 0; }
        float girth() const {
            return box.max.x - box.min.x + box.max.y - box.min.y + box.max.z - box.min.z;
        }
    };

    std::uint32_t addNode(std::span<const FloatBox> boxes, std::span<std::uint64_t> keys);

    template <class Visit>
    static void visitMeeting(const Item& item, std::span<const Item> others, const Visit& visit) {
        // Which boxes meet cannot be predicted, so they are all tested before any branch is taken.
        unsigned meeting = 0;
        for (size_t k = 0; k < others.size(); ++k)
            meeting |= (item.box.meets(others[k].box) ? 1U : 0U) << k;
        for (; meeting != 0; meeting &= meeting - 1)
            visit(item.index, others[static_cast<size_t>(std::countr_zero(meeting))].index);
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
            for (std::uint32_t i = own.first; i < own.end; ++i)
                if (items_[i].box.meets(theirs.box) && matters(items_[i].box))
                    visitMeeting(
                        items_[i],
                        std::span(other.items_).subspan(theirs.first, theirs.end - theirs.first),
                        visit);
        }
    }

    std::vector<Item> items_;
    std::vector<Node> nodes_;
};

} // namespace pqtess
