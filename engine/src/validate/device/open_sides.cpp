#include "validate/device/open_sides.hpp"

#include "support/fail.hpp"

#include <pqtess/realtime_validation.hpp>

#include <algorithm>
#include <numeric>

namespace pqtess {
namespace {

/// For each vertex, one that stands for all of its group and position.
std::vector<std::uint32_t> representativesOf(std::span<const Vertex> vertices,
                                             std::span<const std::uint32_t> groups) {
    const auto placeOf = [&](std::uint32_t k) {
        const Vec3f& at = vertices[k].position;
        return std::tuple(groups.empty() ? 0 : groups[k], at.x, at.y, at.z);
    };
    std::vector<std::uint32_t> order(vertices.size()), first(vertices.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, placeOf);
    for (size_t k = 0; k < order.size(); ++k)
        first[order[k]] =
            k > 0 && placeOf(order[k]) == placeOf(order[k - 1]) ? first[order[k - 1]] : order[k];
    return first;
}

} // namespace

std::vector<OpenSide> openSidesOf(std::span<const Vertex> vertices,
                                  std::span<const Triangle> triangles,
                                  std::span<const std::uint32_t> groups) {
    const std::vector<std::uint32_t> same = representativesOf(vertices, groups);
    struct Side {
        std::pair<std::uint32_t, std::uint32_t> ends; ///< Rising.
        int direction;
    };
    std::vector<Side> sides;
    sides.reserve(3 * triangles.size());
    for (const Triangle& triangle : triangles)
        for (size_t k = 0; k < 3; ++k)
            if (const std::uint32_t a = same[triangle[k]], b = same[triangle[(k + 1) % 3]]; a != b)
                sides.push_back({std::minmax(a, b), a < b ? 1 : -1});
    std::ranges::sort(sides, {}, &Side::ends);
    std::vector<OpenSide> open;
    for (size_t first = 0, end = 0; first < sides.size(); first = end) {
        int surplus = 0;
        for (; end < sides.size() && sides[end].ends == sides[first].ends; ++end)
            surplus += sides[end].direction;
        open.insert(open.end(), static_cast<size_t>(std::abs(surplus)),
                    {sides[first].ends.first, sides[first].ends.second, end == first + 1});
    }
    return open;
}

std::uint64_t countOpenSides(std::span<const Vertex> vertices,
                             std::span<const Triangle> triangles) {
    for (const Triangle& triangle : triangles)
        if (std::ranges::max(triangle) >= vertices.size())
            fail(ErrorKind::Input, "vertex {} is not below the {} that there are",
                 std::ranges::max(triangle), vertices.size());
    return openSidesOf(vertices, triangles, {}).size();
}

} // namespace pqtess
