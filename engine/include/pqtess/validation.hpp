#pragma once

#include <cstdint>

namespace pqtess {

struct ValidationLimits {
    double position = 2e-6; ///< A share of the model's diagonal.
    double normalDegrees = 0.1;
};

/// Where on the model a vertex lies.
struct VertexPlace {
    bool onCurve = false;
    std::uint64_t index = 0; ///< Of the patch, face or curve.
    double u = 0;            ///< Or t.
    double v = 0;
    bool onFace = false;
};

/// Position errors are shares of the model's diagonal. A number that is not finite counts as an
/// infinite error.
struct ValidationReport {
    bool passed = false;
    std::uint64_t vertices = 0;
    std::uint64_t triangles = 0;
    double positionError = 0;
    double rmsPositionError = 0;
    double normalErrorDegrees = 0;
    VertexPlace worstPosition;
    VertexPlace worstNormal;
    /// Vertices whose tangents are too near to parallel, or to zero, to define a normal in
    /// float32. Their normals are only required to be unit vectors.
    std::uint64_t undefinedNormals = 0;
    std::uint64_t notFinite = 0;
    std::uint64_t wrongTriangles = 0;
    /// Vertices on a seam whose bits differ from those that another side has there.
    std::uint64_t crackedVertices = 0;
    /// Triangles that face against the normals of all their corners. An even grid may have them,
    /// and a mesh to a tolerance only as many as a note has announced.
    std::uint64_t backwardTriangles = 0;
};

struct MeasureOptions {
    int runs = 9;         ///< After some that warm the device up.
    bool indices = false; ///< Also write the triangles.
};

/// Medians over the runs, in seconds. Those that do not apply to the back end or device are 0.
struct Measurement {
    double seconds = 0;          ///< From a finished plan until the mesh is in the device's memory.
    double kernelSeconds = 0;    ///< The kernels alone, by the device's timestamps.
    double storeOnlySeconds = 0; ///< Storing as many vertices without computing them.
    double uploadSeconds = 0;
    double readbackSeconds = 0;
    ValidationReport check;
    double batchSeconds =
        0; ///< The host's share of `seconds` that goes into packing nets and jobs.
};

} // namespace pqtess
