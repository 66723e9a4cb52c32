#pragma once

#include "geometry/box.hpp"

#include <algorithm>
#include <cstdint>

namespace pqtess {

/// A k-d tree, kept in the order of one array: each range has its splitting point in the middle.
class PointTree {
public:
    struct Entry {
        Vec3 point;
        std::uint32_t id;
        Bounds box{}; ///< Around its range.
    };

    explicit PointTree(std::vector<Entry> entries) : entries_(std::move(entries)) {
        build(entries_);
    }

    /// Calls visit(const Entry&) for each point within `margin` of the box along every axis.
    template <class Visit>
    void within(const Bounds& box, double margin, const Visit& visit) const {
        const Bounds wide{box.min - margin, box.max + margin};
        where(
            [&](const Bounds& part) {
                return glm::all(
                    glm::lessThanEqual(glm::max(part.min, wide.min), glm::min(part.max, wide.max)));
            },
            visit);
    }

    /// The same for any region, given whether a box may have a point in it.
    template <class Meets, class Visit>
    void where(const Meets& meets, const Visit& visit) const {
        search(entries_, meets, visit);
    }

private:
    static void build(std::span<Entry> range) {
        if (range.empty())
            return;
        Bounds box = emptyBox;
        for (const Entry& entry : range)
            include(box, entry.point);
        const Vec3 size = box.max - box.min;
        const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
        const auto middle = range.begin() + std::ssize(range) / 2;
        std::ranges::nth_element(range, middle, {}, [=](const Entry& e) { return e.point[axis]; });
        middle->box = box;
        build({range.begin(), middle});
        build({middle + 1, range.end()});
    }

    template <class Meets, class Visit>
    static void search(std::span<const Entry> range, const Meets& meets, const Visit& visit) {
        if (range.empty() || !meets(range[range.size() / 2].box))
            return;
        const Entry& middle = range[range.size() / 2];
        if (meets(Bounds{middle.point, middle.point}))
            visit(middle);
        search(range.first(range.size() / 2), meets, visit);
        search(range.subspan(range.size() / 2 + 1), meets, visit);
    }

    std::vector<Entry> entries_;
};

} // namespace pqtess
