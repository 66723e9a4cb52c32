#pragma once

// Shells: the sets of faces that edges with two sides connect, and which way each face is to look.

#include "brep/complex.hpp"
#include <functional>

namespace pqtess {

/// Whether going round the front of a use's face passes the edge against its direction; nothing if
/// that face is not to count.
using SenseOfUse = std::function<std::optional<bool>(const Use&)>;

/// As the loops and ComplexFace::reversed give it.
inline bool givenSense(const Complex& complex, const Use& use) {
    return use.reversed != (complex.faces[use.face].onLeft == complex.faces[use.face].reversed);
}

/// The signed volume between triangles and a point that can be chosen later.
class SweptVolume {
public:
    void add(const Vec3& a, const Vec3& b, const Vec3& c) {
        reference_ = reference_.value_or(a);
        const Vec3 area = glm::cross(b - a, c - a);
        area_ += area;
        volume_ += glm::dot(area, a - *reference_);
    }

    /// That of a closed surface, which is the same from any point.
    void addClosed(double volume) { volume_ += 6 * volume; }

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

    /// Counts the edge that has these uses.
    void add(std::span<const Use> uses, const SenseOfUse& senseOf);
};

/// What holds for one face, and for the shell that it is in.
struct ShellMember {
    std::uint32_t shell = 0; ///< Shells are named by their first face.
    bool isClosed = true;
    bool disagrees = false; ///< Whether it must be turned over to agree with most of its shell.
};

std::vector<ShellMember> findShells(const Complex& complex, const SenseOfUse& senseOf);

} // namespace pqtess
