#pragma once

#include "meshing/core/panels.hpp"
#include "meshing/triangulated/collect.hpp"

namespace pqtess {

/// In triangles. A face with a larger core is meshed far finer than its thinnest parts, and needs
/// no other grid to start from. A smaller core serves the first Attempt alone.
inline constexpr std::uint64_t largeCore = 16'384;

/// Meshes one face on given samples of its edges, in two steps. Either may ask for splits instead.
/// The first is cheap, so that most splits are known before any face is filled.
class FaceMesher {
public:
    /// Both steps throw if it cannot be meshed. `feet` are brought up to date.
    FaceMesher(FaceTask task, FaceCertifier& certifier, Feet& feet, std::vector<EdgeSplit>& splits);
    FaceMesher(const FaceMesher&) = delete;
    FaceMesher& operator=(const FaceMesher&) = delete;

    /// Roughly the triangles of its core, and those that it will list.
    struct Forecast {
        double onGrids, listed;
    };
    /// Comes before the second step, and is quick however many those are. Both require that the
    /// first step asked for nothing. `core` is the one of an earlier outline, and is dropped unless
    /// it serves.
    Forecast plan(std::shared_ptr<const Core>& core);
    /// Returns nothing if the face is to be tried again, by the next Attempt.
    std::optional<FaceMesh> fill(std::shared_ptr<const Core>& core, std::vector<EdgeSplit>& splits,
                                 Progress& progress);

    /// Whether the triangles between the vertices of its outline have served as they are, as on
    /// most planes, cylinders and cones. Then the second step has nothing to do.
    bool isPlain() const { return plain_.has_value(); }
    /// In vertices. With none, nothing that another face asks for can make it start again.
    size_t outlineSize() const { return outline_.vertices.size(); }
    /// Roughly its vertices, from one sample, to order faces by.
    double effort() const;

private:
    bool takeIfPassing(std::vector<Triangle> triangles);
    Metric meanMetric() const;
    double cellsOfCoreIn(const std::array<Vec2, 2>& box) const;
    CoreTask coreTask() const;
    double expectedTriangles() const;

    FaceTask task_;
    FaceCertifier& certifier_;
    Creases creases_;
    Outline outline_;
    std::optional<Inspector> inspector_;
    std::optional<Domain> domain_;
    std::optional<Front> front_;
    std::optional<Coverage> coverage_;
    std::optional<Panelling> panelling_;
    std::optional<FaceMesh> plain_;
};

} // namespace pqtess
