// Each face has a bounding volume hierarchy over its triangles, and another one over the faces
// gives the pairs to compare. Two triangles cross if an edge of one pierces the other. Neighbours
// have the very same vertices, so an edge that starts at a shared one is passed over.
//
// Most faces of a solid are planes or round. A mesh that is certified on those cannot cross itself.
// And the long triangles of a plane have boxes that meet much else, so they are looked at only for
// triangles that reach through that plane, which its neighbours seldom do. Many faces thus never
// need their hierarchy.

#include "meshing/crossings.hpp"

#include "geometry/box_tree.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>

namespace pqtess {

/// The space between two parallel planes.
struct Slab {
    Vec3 normal;
    double low = HUGE_VAL, high = -HUGE_VAL;

    /// Whether heights in this range reach more than `depth` into it from both sides.
    bool isReachedBy(double from, double to, double depth) const {
        return from < high - depth && to > low + depth;
    }
};

namespace {

using Positions = std::array<Vec3, 3>;

Positions positionsOf(const TriangleMesh& mesh, std::uint32_t triangle) {
    const auto [a, b, c] = mesh.triangles[triangle];
    return {mesh.positions[a], mesh.positions[b], mesh.positions[c]};
}

/// A triangle with its plane.
struct Facet {
    Positions corners;
    Vec3 normal; ///< Unit, or zero.

    explicit Facet(const Positions& own) : corners(own) {
        const Vec3 area = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
        normal = area * (1 / (glm::length(area) + 1e-300));
    }

    /// From its first corner.
    Vec3 placesAlong(const Vec3& line, const Positions& other) const {
        return {glm::dot(other[0] - corners[0], line), glm::dot(other[1] - corners[0], line),
                glm::dot(other[2] - corners[0], line)};
    }
    Vec3 heightsOf(const Positions& other) const { return placesAlong(normal, other); }
};

/// Where a triangle passes through the plane of another, as places along the line that their planes
/// share (Moller, 1997).
struct Cut {
    std::array<double, 2> ends;
    std::array<bool, 2> isDeep; ///< Whether that edge reaches beyond `depth` on both sides.

    /// The corners have these places along the line, and heights of both signs over the plane.
    Cut(const Vec3& places, const Vec3& heights, double depth) {
        const int lone = (heights.x > 0) == (heights.y > 0)   ? 2
                         : (heights.x > 0) == (heights.z > 0) ? 1
                                                              : 0;
        for (size_t end = 0; end < 2; ++end) {
            const int other = (lone + 1 + static_cast<int>(end)) % 3;
            const double from = heights[lone], to = heights[other];
            ends[end] = places[lone] + (places[other] - places[lone]) * (from / (from - to));
            isDeep[end] = std::abs(to) > depth; // The lone corner always is.
        }
    }

    bool pierces(const Cut& other) const {
        const auto isInside = [&](double at) {
            return (at - other.ends[0]) * (at - other.ends[1]) < 0;
        };
        return (isDeep[0] && isInside(ends[0])) || (isDeep[1] && isInside(ends[1]));
    }
};

/// Neighbours on a smooth surface have their other corners on one side, which settles most pairs.
bool cross(const Facet& a, const Positions& other, double depth) {
    const auto straddles = [&](const Vec3& heights) {
        return (std::min({heights.x, heights.y, heights.z}) < -depth) &&
               (std::max({heights.x, heights.y, heights.z}) > depth);
    };
    const Vec3 overA = a.heightsOf(other);
    if (!straddles(overA))
        return false;
    const Facet b(other);
    const Vec3 overB = b.heightsOf(a.corners);
    if (!straddles(overB))
        return false;
    const Vec3 line = glm::cross(a.normal, b.normal);
    const Cut ofA(a.placesAlong(line, a.corners), overB, depth),
        ofB(a.placesAlong(line, other), overA, depth);
    return ofA.pierces(ofB) || ofB.pierces(ofA);
}

/// The thinnest around a mesh that has this normal.
Slab slabAround(const TriangleMesh& mesh, const Vec3& normal, const Vec3& origin) {
    Slab slab{normal};
    for (const Vec3& position : mesh.positions) {
        const double height = glm::dot(position - origin, normal);
        slab.low = std::min(slab.low, height);
        slab.high = std::max(slab.high, height);
    }
    return slab;
}

BoxTree treeOf(const TriangleMesh& mesh, const Vec3& origin) {
    std::vector<FloatBox> boxes;
    boxes.reserve(mesh.triangles.size());
    for (const Triangle& triangle : mesh.triangles) {
        const Vec3f a(mesh.positions[triangle[0]] - origin),
            b(mesh.positions[triangle[1]] - origin), c(mesh.positions[triangle[2]] - origin);
        boxes.push_back({glm::min(glm::min(a, b), c), glm::max(glm::max(a, b), c)});
    }
    return BoxTree(boxes);
}

bool hasTriangles(const std::shared_ptr<const TriangleMesh>& mesh) {
    return mesh && !mesh->triangles.empty();
}

} // namespace

struct CrossingSearch::Face {
    Face(size_t number, std::shared_ptr<const TriangleMesh> own, const Vec3& origin)
        : index(number), mesh(std::move(own)), crosses(mesh->triangles.size()) {
        const Bounds whole = mesh->box();
        box = {whole.min - origin, whole.max - origin};
        // The vertices of a plane may lie off it by the model's gap.
        if (const Vec3 normal =
                mesh->chart->affine() ? normalOrZero(mesh->chart->at(Vec2(0.5))) : Vec3(0);
            normal != Vec3(0))
            slab = slabAround(*mesh, normal, origin);
    }

    /// Both may be called from any thread. A tree lasts until its face's last pair is done.
    const BoxTree& treeFrom(const Vec3& origin) {
        const std::scoped_lock lock(building);
        return tree ? *tree : tree.emplace(treeOf(*mesh, origin));
    }
    void finishPair() {
        if (--pairsLeft == 0)
            tree.reset();
    }

    size_t index;
    std::shared_ptr<const TriangleMesh> mesh;
    FloatBox box{};
    std::optional<BoxTree> tree;
    std::mutex building;
    std::atomic<size_t> pairsLeft = 0;
    std::optional<Slab> slab;
    std::vector<std::atomic<bool>> crosses; ///< For each triangle.
    bool isNew = true;
    bool hasCrossed = false; ///< In the search before.

    bool mayCross(const Face& other) const {
        return isNew || other.isNew || (hasCrossed && other.hasCrossed);
    }
};

CrossingSearch::CrossingSearch(double depth) : depth_(depth) {}
CrossingSearch::CrossingSearch(CrossingSearch&&) noexcept = default;
CrossingSearch& CrossingSearch::operator=(CrossingSearch&&) noexcept = default;
CrossingSearch::~CrossingSearch() = default;

/// The two may be one. If only one of them is a plane, it is the second.
CrossingSearch::Clash CrossingSearch::compare(Face& curved, Face& other) const {
    Clash clash{{curved.index, other.index}, {}};
    const auto staysClearOf = [&](const Face& face, const Face& plane) {
        const Slab own = slabAround(*face.mesh, plane.slab->normal, *origin_);
        return !plane.slab->isReachedBy(own.low, own.high, depth_);
    };
    if (&curved != &other && other.slab &&
        (staysClearOf(curved, other) || (curved.slab && staysClearOf(other, curved))))
        return clash;
    const BoxTree &first = curved.treeFrom(*origin_), &second = other.treeFrom(*origin_);
    // The tree gives the pairs of one triangle in a row.
    std::uint32_t held = 0;
    Facet facet(positionsOf(*curved.mesh, held));
    const auto visit = [&](std::uint32_t i, std::uint32_t j) {
        if (!clash.triangles.empty() && clash.triangles.back()[0] == i && other.crosses[j])
            return;
        if (std::exchange(held, i) != i)
            facet = Facet(positionsOf(*curved.mesh, i));
        if (!cross(facet, positionsOf(*other.mesh, j), depth_))
            return;
        curved.crosses[i] = other.crosses[j] = true;
        // One for each triangle of the first, whatever other threads have found.
        if (clash.triangles.empty() || clash.triangles.back()[0] != i)
            clash.triangles.push_back({i, j});
    };
    if (&curved == &other) {
        first.forEachPair(visit);
        return clash;
    }
    if (!other.slab) {
        first.forEachPair(
            second, [](const FloatBox&) { return true; }, visit);
        return clash;
    }

    const Slab& slab = *other.slab;
    const auto boxReaches = [&](const FloatBox& box) {
        const Vec3 low = slab.normal * Vec3(box.min), high = slab.normal * Vec3(box.max);
        return slab.isReachedBy(glm::dot(glm::min(low, high), Vec3(1)),
                                glm::dot(glm::max(low, high), Vec3(1)), depth_);
    };
    first.forEachPair(second, boxReaches, [&](std::uint32_t i, std::uint32_t j) {
        const auto heightOf = [&](size_t k) {
            return glm::dot(curved.mesh->positions[curved.mesh->triangles[i][k]] - *origin_,
                            slab.normal);
        };
        if (const auto [low, high] = std::minmax({heightOf(0), heightOf(1), heightOf(2)});
            slab.isReachedBy(low, high, depth_))
            visit(i, j);
    });
    return clash;
}

std::vector<size_t> CrossingSearch::count(const Meshes& meshes) {
    std::vector<size_t> counts(meshes.size());
    clashes_.clear();
    const auto first = std::ranges::find_if(meshes, hasTriangles);
    if (first == meshes.end() || (meshes.size() == 1 && meshes[0]->isSimple))
        return counts;
    origin_ = origin_.value_or((*first)->positions[0]);
    faces_.resize(meshes.size());
    parallelFor(meshes.size(), [&](size_t k) {
        if (!faces_[k] || faces_[k]->mesh != meshes[k])
            faces_[k] =
                hasTriangles(meshes[k]) ? std::make_unique<Face>(k, meshes[k], *origin_) : nullptr;
    });

    std::vector<Face*> present;
    std::vector<FloatBox> boxes;
    std::vector<std::pair<Face*, Face*>> pairs;
    for (const std::unique_ptr<Face>& face : faces_) {
        if (!face)
            continue;
        present.push_back(face.get());
        boxes.push_back(face->box);
    }
    BoxTree(boxes).forEachPair([&](std::uint32_t i, std::uint32_t j) {
        // Of two planes the smaller comes first, and mostly settles the pair by its own vertices.
        const auto rankOf = [](const Face* face) {
            return std::pair(face->slab.has_value(), face->slab ? face->mesh->positions.size() : 0);
        };
        if (present[i]->mayCross(*present[j]))
            pairs.emplace_back(
                std::minmax(present[i], present[j],
                            [&](const Face* a, const Face* b) { return rankOf(a) < rankOf(b); }));
    });
    for (Face* face : present)
        if (!face->mesh->isSimple && face->mayCross(*face))
            pairs.emplace_back(face, face);
    std::ranges::stable_sort(pairs, {}, [](const auto& pair) { return pair.first->index; });
    clashes_.resize(pairs.size());
    for (const auto& [one, other] : pairs) {
        ++one->pairsLeft;
        ++other->pairsLeft;
    }
    parallelFor(pairs.size(), [&](size_t k) {
        const auto [one, other] = pairs[k];
        clashes_[k] = compare(*one, *other);
        one->finishPair();
        other->finishPair();
    });
    std::erase_if(clashes_, [](const Clash& clash) { return clash.triangles.empty(); });

    for (size_t k = 0; k < faces_.size(); ++k) {
        if (Face* face = faces_[k].get()) {
            counts[k] =
                static_cast<size_t>(std::count(face->crosses.begin(), face->crosses.end(), true));
            if (counts[k] > 0)
                std::fill(face->crosses.begin(), face->crosses.end(), false);
            face->hasCrossed = counts[k] > 0;
            face->isNew = false;
        }
    }
    return counts;
}

} // namespace pqtess
