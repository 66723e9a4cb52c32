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
        int axis = 0;
    };

    explicit PointTree(std::vector<Entry> entries) : entries_(std::move(entries)) {
        build(entries_);
    }

    /// Calls visit(const Entry&) for each point within `margin` of the box along every axis.
    template <class Visit>
    void within(const Bounds& box, double margin, const Visit& visit) const {
        search(entries_, {box.min - margin, box.max + margin}, visit);
    }

private:
    static void build(std::span<Entry> range) {
        if (range.size() < 2)
            return;
        Bounds box = emptyBox;
        for (const Entry& entry : range)
            include(box, entry.point);
        const Vec3 size = box.max - box.min;
        const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
        const auto middle = range.begin() + std::ssize(range) / 2;
        std::ranges::nth_element(range, middle, {}, [=](const Entry& e) { return e.point[axis]; });
        middle->axis = axis;
        build({range.begin(), middle});
        build({middle + 1, range.end()});
    }

    template <class Visit>
    static void search(std::span<const Entry> range, const Bounds& box, const Visit& visit) {
        if (range.empty())
            return;
        const Entry& middle = range[range.size() / 2];
        if (glm::clamp(middle.point, box.min, box.max) == middle.point)
            visit(middle);
        if (box.min[middle.axis] <= middle.point[middle.axis])
            search(range.first(range.size() / 2), box, visit);
        if (box.max[middle.axis] >= middle.point[middle.axis])
            search(range.subspan(range.size() / 2 + 1), box, visit);
    }

    std::vector<Entry> entries_;
};

} // namespace pqtess
