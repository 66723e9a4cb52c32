// The triangles go into a bounding volume hierarchy, which is then tested against itself. Two
// triangles cross if an edge of one pierces the other. Neighbours have the very same vertices, so
// an edge that starts at a shared one is passed over. A mesh that is certified on a plane or a
// round surface cannot cross itself, so a subtree within one such face is never tested against
// itself.

#include "meshing/crossings.hpp"

#include <tbb/parallel_invoke.h>

#include <atomic>

namespace pqtess {
namespace {

constexpr size_t leafSize = 4;
constexpr size_t fewestForThread = 4096;

/// A triangle with its plane.
struct Facet {
    std::array<Vec3, 3> corners;
    Vec3 normal; ///< Unit, or zero.

    const Vec3& operator[](size_t k) const { return corners[k]; }
    Vec3 heightsOf(const Facet& other) const {
        return {glm::dot(other[0] - corners[0], normal), glm::dot(other[1] - corners[0], normal),
                glm::dot(other[2] - corners[0], normal)};
    }
};

/// Whether an edge of `a`, whose corners have these heights over `b`, passes through the inside of
/// `b` by more than `depth` both ways.
bool pierces(const Facet& a, const Vec3& heights, const Facet& b, double depth) {
    for (int k = 0; k < 3; ++k) {
        const double from = heights[k], to = heights[(k + 1) % 3];
        if (std::min(from, to) >= -depth || std::max(from, to) <= depth)
            continue;
        const Vec3 point = glm::mix(a[static_cast<size_t>(k)], a[static_cast<size_t>(k + 1) % 3],
                                    from / (from - to));
        const auto isInside = [&](const Vec3& start, const Vec3& end) {
            return glm::dot(glm::cross(end - start, point - start), b.normal) > 0;
        };
        if (isInside(b[0], b[1]) && isInside(b[1], b[2]) && isInside(b[2], b[0]))
            return true;
    }
    return false;
}

/// Neighbours on a smooth surface have their other corners on one side, which settles most pairs.
bool cross(const Facet& a, const Facet& b, double depth) {
    const auto straddles = [&](const Vec3& heights) {
        return (std::min({heights.x, heights.y, heights.z}) < -depth) &&
               (std::max({heights.x, heights.y, heights.z}) > depth);
    };
    const Vec3 overB = b.heightsOf(a);
    if (!straddles(overB))
        return false;
    const Vec3 overA = a.heightsOf(b);
    return straddles(overA) && (pierces(a, overB, b, depth) || pierces(b, overA, a, depth));
}

struct FloatBox {
    Vec3f min, max;

    bool meets(const FloatBox& other) const {
        return (min.x <= other.max.x) & (other.min.x <= max.x) & (min.y <= other.max.y) &
               (other.min.y <= max.y) & (min.z <= other.max.z) & (other.min.z <= max.z);
    }
};

class CrossingFinder {
public:
    CrossingFinder(std::span<const TriangleMesh* const> faces, double depth)
        : faces_(faces), depth_(depth) {
        const Vec3 origin = faces[0]->positions[0];
        size_t total = 0;
        for (const TriangleMesh* mesh : faces)
            total += mesh->triangles.size();
        items_.reserve(total);
        facets_.reserve(total);
        for (std::uint32_t face = 0; face < faces.size(); ++face) {
            const std::vector<Vec3>& positions = faces[face]->positions;
            for (const Triangle& triangle : faces[face]->triangles) {
                const Vec3 &a = positions[triangle[0]], &b = positions[triangle[1]],
                           &c = positions[triangle[2]];
                const Vec3 area = glm::cross(b - a, c - a);
                items_.push_back(
                    {{glm::min(glm::min(a, b), c) - origin, glm::max(glm::max(a, b), c) - origin},
                     face,
                     static_cast<std::uint32_t>(facets_.size())});
                facets_.push_back({{a, b, c}, area * (1 / (glm::length(area) + 1e-300))});
            }
        }
        nodes_.resize(2 * std::bit_ceil(items_.size() / leafSize + 1));
        crosses_ = std::vector<std::atomic<bool>>(items_.size());
    }

    std::vector<size_t> counts() {
        search({1, 0, items_.size()});
        std::vector<size_t> counts(faces_.size());
        for (size_t k = 0; k < items_.size(); ++k)
            counts[items_[k].face] += crosses_[k] ? 1U : 0U;
        return counts;
    }

private:
    struct Item {
        FloatBox box;
        std::uint32_t face, facet;
    };
    struct Node {
        FloatBox box;
        std::uint32_t
            simple; ///< The face of all its triangles, if that cannot cross itself; else `none`.
    };
    /// Node k has the children 2k and 2k + 1, which halve its items.
    struct Subtree {
        size_t node, first, end;

        size_t size() const { return end - first; }
        Subtree left() const { return {2 * node, first, first + size() / 2}; }
        Subtree right() const { return {2 * node + 1, first + size() / 2, end}; }
    };

    /// Builds a subtree, and finds the crossings within it.
    void search(const Subtree& tree) {
        const std::span items(&items_[tree.first], tree.size());
        Node node{items[0].box, faces_[items[0].face]->isSimple ? items[0].face : gpu::none};
        FloatBox centres{items[0].box.min + items[0].box.max, items[0].box.min + items[0].box.max};
        for (const Item& item : items) {
            node.box = {glm::min(node.box.min, item.box.min), glm::max(node.box.max, item.box.max)};
            node.simple = item.face == node.simple ? node.simple : gpu::none;
            centres = {glm::min(centres.min, item.box.min + item.box.max),
                       glm::max(centres.max, item.box.min + item.box.max)};
        }
        nodes_[tree.node] = node;
        if (tree.size() <= leafSize)
            return compare(tree, tree);
        const Vec3f size = centres.max - centres.min;
        const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
        std::ranges::nth_element(
            items, items.begin() + std::ssize(items) / 2, {},
            [=](const Item& item) { return item.box.min[axis] + item.box.max[axis]; });
        if (tree.size() >= fewestForThread) {
            tbb::parallel_invoke([&] { search(tree.left()); }, [&] { search(tree.right()); });
        } else {
            search(tree.left());
            search(tree.right());
        }
        compare(tree.left(), tree.right());
    }

    void compare(const Subtree& a, const Subtree& b) {
        const Node &first = nodes_[a.node], &second = nodes_[b.node];
        if (!first.box.meets(second.box) ||
            (first.simple != gpu::none && first.simple == second.simple))
            return;
        if (a.size() < b.size())
            return compare(b, a);
        if (a.size() > leafSize) {
            compare(a.left(), b);
            return compare(a.right(), b);
        }
        for (size_t i = a.first; i < a.end; ++i)
            for (size_t j = a.node == b.node ? i + 1 : b.first; j < b.end; ++j)
                if (items_[i].box.meets(items_[j].box) &&
                    (items_[i].face != items_[j].face || !faces_[items_[i].face]->isSimple) &&
                    cross(facets_[items_[i].facet], facets_[items_[j].facet], depth_))
                    crosses_[i] = crosses_[j] = true;
    }

    std::span<const TriangleMesh* const> faces_;
    double depth_;
    std::vector<Facet> facets_;
    std::vector<Item> items_;
    std::vector<Node> nodes_;
    std::vector<std::atomic<bool>> crosses_;
};

} // namespace

std::vector<size_t> countCrossings(std::span<const TriangleMesh* const> faces, double depth) {
    return faces.empty() ? std::vector<size_t>() : CrossingFinder(faces, depth).counts();
}

} // namespace pqtess
