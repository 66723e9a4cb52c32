#pragma once

// The borders of a body's triangulated faces, chord by chord. Faces are closed against each other
// by the positions of their vertices, even where the file has two edges in one place. So each chord
// is put on one edge here, for all of its faces.

#include "meshing/face_mesh.hpp"
#include "realtime/cells/cell_sides.hpp"

#include <deque>
#include <unordered_map>

namespace pqtess {

/// For a point, or a pair of them, as a key.
struct PointHash {
    size_t operator()(const Vec3& point) const;
    size_t operator()(const std::pair<Vec3, Vec3>& ends) const {
        return (*this)(ends.first) + (*this)(ends.second);
    }
};

/// Of point k of a mesh, with the very bits that the other faces there have.
Vec3 sharedPositionOf(const Complex& complex, const TriangleMesh& mesh, size_t k);
Vec2 chartPlaceOf(const Chart& chart, const FacePoint& point);

class Chords {
public:
    explicit Chords(const Complex& complex) : complex_(&complex) {}

    /// With `straight`, each chord that is new becomes an edge of its own, unless a patch has it.
    void addFace(const TriangleMesh& mesh, bool straight);
    /// It does not exist if there is no such chord.
    EdgePiece between(const Vec3& from, const Vec3& to) const;

private:
    const Complex* complex_;
    std::unordered_map<std::pair<Vec3, Vec3>, EdgePiece, PointHash> pieces_;
    std::deque<Path> straight_;
};

} // namespace pqtess
