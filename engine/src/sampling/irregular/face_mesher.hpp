#pragma once

#include "sampling/irregular/face_mesh.hpp"

namespace pqtess {

/// Meshes one face on given samples of its edges, in two steps. Either may ask for cuts instead.
/// The first is cheap, so that most cuts are known before any face is filled.
class FaceMesher {
public:
    ///  Both steps throw if it cannot be meshed.
    FaceMesher(FaceTask task, FaceCertifier& certifier, std::vector<Cut>& cuts);
    FaceMesher(const FaceMesher&) = delete;
    FaceMesher& operator=(const FaceMesher&) = delete;

    /// Requires that the first step asked for nothing. Returns nothing if the face is to be tried
    /// again: by the next Attempt, or after the last with a wider goal.
    std::optional<FaceMesh> fill(std::vector<Cut>& cuts, Progress& progress);

    /// Roughly. It takes a few hundred samples, however many that is.
    double expectedTriangles() const;
    /// The same from one sample, to order faces by.
    double effort() const;

private:
    Metric meanMetric() const;

    FaceTask task_;
    Creases creases_;
    Outline outline_;
    std::optional<Inspector> inspector_;
    std::optional<Domain> domain_;
    std::optional<Front> front_;
};

} // namespace pqtess
