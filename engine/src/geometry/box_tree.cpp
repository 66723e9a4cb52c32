#include "geometry/box_tree.hpp"

#include "support/invariant.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace pqtess {
namespace {

constexpr float mortonCells = 1023; // Along each axis, so that a code fits 32 bits.

/// Puts two zeros between each two of ten bits.
std::uint32_t spreadBits(std::uint32_t bits) {
    bits = (bits | bits << 16) & 0x030000FF;
    bits = (bits | bits << 8) & 0x0300F00F;
    bits = (bits | bits << 4) & 0x030C30C3;
    return (bits | bits << 2) & 0x09249249;
}

/// A key has the index of its box in its low half.
std::uint32_t indexIn(std::uint64_t key) {
    return static_cast<std::uint32_t>(key);
}

/// Gives each key the Morton code of its box's centre among these, and sorts them.
void sortAlongCurve(std::span<const FloatBox> boxes, std::span<std::uint64_t> keys) {
    const auto centreOf = [&](std::uint64_t key) {
        return 0.5F * boxes[indexIn(key)].min + 0.5F * boxes[indexIn(key)].max;
    };
    FloatBox centres{centreOf(keys[0]), centreOf(keys[0])};
    for (const std::uint64_t key : keys)
        centres = centres.joinedWith({centreOf(key), centreOf(key)});
    const Vec3f size = centres.max - centres.min;
    const float scale = mortonCells / std::max({size.x, size.y, size.z, 1e-30F});
    for (std::uint64_t& key : keys) {
        const glm::uvec3 cell((centreOf(key) - centres.min) * scale);
        const std::uint64_t code =
            spreadBits(cell.x) << 2 | spreadBits(cell.y) << 1 | spreadBits(cell.z);
        key = code << 32 | indexIn(key);
    }
    std::ranges::sort(keys);
}

} // namespace

BoxTree::BoxTree(std::span<const FloatBox> boxes) {
    PQTESS_ASSERT(!boxes.empty());
    std::vector<std::uint64_t> keys(boxes.size());
    std::iota(keys.begin(), keys.end(), 0);
    leaves_.reserve(1 + 2 * keys.size() / boxesInLeaf);
    nodes_.reserve(1 + 4 * keys.size() / boxesInLeaf);
    addNode(boxes, keys);
}

std::vector<std::uint32_t> BoxTree::order() const {
    std::vector<std::uint32_t> indices;
    for (const Leaf& leaf : leaves_)
        indices.insert(indices.end(), leaf.indices.begin(), leaf.indices.begin() + leaf.count);
    return indices;
}

std::uint32_t BoxTree::addNode(std::span<const FloatBox> boxes, std::span<std::uint64_t> keys) {
    const auto index = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({boxes[indexIn(keys[0])], static_cast<std::uint32_t>(leaves_.size())});
    if (keys.size() <= boxesInLeaf) {
        constexpr float none = std::numeric_limits<float>::quiet_NaN();
        Leaf& leaf = leaves_.emplace_back();
        leaf.count = static_cast<unsigned>(keys.size());
        leaf.min[0].fill(none);
        for (size_t k = 0; k < keys.size(); ++k) {
            const FloatBox& box = boxes[leaf.indices[k] = indexIn(keys[k])];
            for (size_t axis = 0; axis < 3; ++axis) {
                leaf.min[axis][k] = box.min[static_cast<int>(axis)];
                leaf.max[axis][k] = box.max[static_cast<int>(axis)];
            }
            nodes_[index].box = nodes_[index].box.joinedWith(box);
        }
        return index;
    }
    // At the root, and wherever boxes are so dense that their codes no longer tell them apart.
    if (keys.front() >> 32 == keys.back() >> 32)
        sortAlongCurve(boxes, keys);
    const std::uint64_t bit = std::bit_floor(keys.front() ^ keys.back());
    const auto middle =
        std::ranges::partition_point(keys, [=](std::uint64_t key) { return (key & bit) == 0; });
    addNode(boxes, {keys.begin(), middle});
    const std::uint32_t second = addNode(boxes, {middle, keys.end()});
    nodes_[index].box = nodes_[index + 1].box.joinedWith(nodes_[second].box);
    nodes_[index].second = second;
    return index;
}

} // namespace pqtess
