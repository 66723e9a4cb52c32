#pragma once

// Checks a frame that has been read back against the model, with none of the real-time code.

#include "readback.hpp"

namespace pqtess::viewer {

struct FrameCheck {
    std::uint64_t wrongVertices = 0; ///< Not finite, or indexed past the end.
    double positionError = 0;        ///< Of vertices on patches, as a share of the diagonal.
    /// Sides of triangles that no other runs along the other way, bit for bit.
    std::uint64_t openSides = 0;
    std::uint64_t backwardTriangles = 0;
    /// Of sampled triangles. On faces it is what exceeds the model's gap and the fit of the cells.
    double pixels = 0;
};

/// The sides of triangles that no other passes the other way, between the very same positions.
std::uint64_t countOpenSides(const FrameMesh& frame);

class FrameChecker {
public:
    FrameChecker(const Model& model, const SeamOptions& seams);

    /// And wound consistently, so that every side of a triangle must have its opposite.
    bool isClosed() const;
    /// The frame must be of this model alone, with its parameters and without instances.
    FrameCheck check(const FrameMesh& frame, const RealtimeTessellator& from,
                     const View& view) const;

private:
    double pixelsOnFaces(const FrameMesh& frame, const RealtimeTessellator& from,
                         const View& view) const;

    Model sealed_;
    double diagonal_;
    Mesh fine_; ///< Offline, with each body once.
    std::vector<std::span<const Triangle>> ofFace_;
    std::vector<Mat4> worlds_;
};

} // namespace pqtess::viewer
