#pragma once

#include "meshing/triangulated/collect.hpp"

namespace pqtess {

/// Meshes one face on given samples of its edges, in two steps. Either may ask for splits instead.
/// The first is cheap, so that most splits are known before any face is filled.
class FaceMesher {
public:
    /// Both steps throw if it cannot be meshed. `feet` are brought up to date.
    FaceMesher(FaceTask task, FaceCertifier& certifier, Feet& feet, std::vector<EdgeSplit>& splits);
    FaceMesher(const FaceMesher&) = delete;
    FaceMesher& operator=(const FaceMesher&) = delete;

    /// Requires that the first step asked for nothing. Returns nothing if the face is to be tried
    /// again, by the next Attempt.
    std::optional<FaceMesh> fill(std::vector<EdgeSplit>& splits, Progress& progress);

    const Chart& chart() const { return task_.chart(); }
    /// Whether the triangles between the vertices of its outline have served as they are, as on
    /// most planes, cylinders and cones. Then the second step has nothing to do.
    bool isPlain() const { return plain_.has_value(); }
    /// Then nothing that another face asks for can make it start again.
    bool hasNoEdges() const { return outline_.vertices.empty(); }
    /// Roughly. It takes a few hundred samples, however many that is.
    double expectedTriangles() const;
    /// The same from one sample, to order faces by.
    double effort() const;

private:
    bool takeIfPassing(std::vector<Triangle> triangles);
    Metric meanMetric() const;

    FaceTask task_;
    Creases creases_;
    Outline outline_;
    std::optional<Inspector> inspector_;
    std::optional<Domain> domain_;
    std::optional<Front> front_;
    std::optional<FaceMesh> plain_;
};

} // namespace pqtess
