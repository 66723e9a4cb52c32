#pragma once

// Shells: the sets of faces that edges with two sides connect, and which way each face is to look.

#include "topology/complex.hpp"

namespace pqtess {

/// One face along one edge.
struct Incidence {
    std::uint32_t edge;
    std::uint32_t face;
    bool backwards; ///< Whether going round the face's front passes the edge against its direction.

    auto operator<=>(const Incidence&) const = default;
};

/// Those of a model as its loops and Face::reversed give them. Without a complex, open sides of
/// patches get edge numbers of their own.
std::vector<Incidence> incidencesOf(const Model& model, const JoinedModel& joined);

/// The signed volume between triangles and a point that can be chosen later.
class SweptVolume {
public:
    void add(const Vec3& a, const Vec3& b, const Vec3& c) {
        reference_ = reference_.value_or(a);
        const Vec3 area = glm::cross(b - a, c - a);
        area_ += area;
        volume_ += glm::dot(area, a - *reference_);
    }

    double from(const Vec3& point) const {
        return (volume_ + glm::dot(area_, reference_.value_or(point) - point)) / 6;
    }

private:
    std::optional<Vec3> reference_;
    Vec3 area_{0};
    double volume_ = 0;
};

struct EdgeCounts {
    std::uint64_t open = 0;
    std::uint64_t shared = 0;
    std::uint64_t manySided = 0;
    std::uint64_t inconsistent = 0;
};

class Shells {
public:
    Shells(std::vector<Incidence> incidences, size_t faces);

    /// Shells are named by their first face.
    std::uint32_t shellOf(size_t face) const { return shells_[face]; }
    bool isClosed(std::uint32_t shell) const { return !open_[shell]; }
    /// Whether a face must be turned over to agree with most of its shell.
    bool disagrees(size_t face) const { return disagrees_[face]; }
    /// After the faces marked here have been turned over.
    EdgeCounts count(const std::vector<bool>& turned) const;

private:
    template <class Visit>
    void forEachEdge(const Visit& visit) const;

    std::vector<Incidence> incidences_; ///< Sorted.
    std::vector<std::uint32_t> shells_;
    std::vector<bool> open_;
    std::vector<bool> disagrees_;
};

} // namespace pqtess
