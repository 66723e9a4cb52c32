#pragma once

// Decides whether a triangle of a triangulation may stay.

#include "certify/face_certifier.hpp"
#include "meshing/outline/domain.hpp"

#include <atomic>

namespace pqtess {

/// What the mesher knows of the surface at a vertex.
struct SurfaceSample {
    Vec2 uv{0};
    Vec3 position{0}; ///< On the surface,
    Vec3 placed{0};   ///< and in the mesh, which differs on an edge with a gap.
    Vec3 normal{0};   ///< Zero where it depends on the side: at a pole or on a crease.
    Vec2 inset{0};    ///< From uv to where the normal and the metric are taken.
    Metric metric{};
    int poleAxis = -1;
    bool ignoresAngle = false;
    CellCornerId cellCorner{};
};

/// A sample, on the turn of one triangle.
struct Corner {
    const SurfaceSample* sample;
    Vec2 uv;
};
using Corners = std::array<Corner, 3>;

enum class Flaw {
    None,
    Far,      ///< From the surface, or it spans too much of a turn.
    Turning,  ///< The normal turns by more than the budget's angle.
    Backward, ///< It faces against the surface.
    Null      ///< Float32 may leave it no area.
};

struct Finding {
    Flaw flaw = Flaw::None;
    size_t edge = 0; ///< The one that is most to blame. Edge k follows corner k.
};

class Inspector {
public:
    /// `size` is that of the face.
    Inspector(const FaceTask& task, const ErrorBudget& budget, const Creases& creases,
              FaceCertifier& certifier, double size)
        : task_(task), chart_(task.chart()), budget_(budget), creases_(creases),
          certifier_(certifier), size_(size) {}

    SurfaceSample sampleAt(const Vec2& uv) const;
    /// For a vertex of the outline, whose position does not come from its parameters.
    SurfaceSample sampleOnOutline(const OutlineVertex& vertex) const;
    /// The same on a ruled surface, if it is only to be inspected.
    SurfaceSample sampleWithoutMetric(const OutlineVertex& vertex) const;
    Finding inspect(const Corners& corners);
    /// Only its shape, which is much cheaper.
    Finding inspectShape(const Corners& corners);
    /// Whether a triangle on this chord can pass, if it is flat enough.
    bool admitsChord(const Corner& a, const Corner& b, const Vec2& inside);

    const ErrorBudget& budget() const { return budget_; }
    /// Whether the surface is a plane, a cylinder or a cone.
    bool isOnRuled() const {
        return chart_.affine() || (certifier_.isRound() && chart_.nets()[0].n == 1);
    }
    /// Whether triangles that pass cannot cross each other. An even grid has no such proof.
    bool provesSimple() const { return chart_.affine() || (certifier_.isRound() && !task_.grid); }
    /// Whether threads may inspect at once. Proofs on a free-form surface share what they find.
    bool isShareable() const { return chart_.affine() || certifier_.isRound(); }
    /// Whether the angle was given up somewhere, as at a cusp.
    bool leftSharp() const { return leftSharp_; }

private:
    Vec3 normalOf(const Corner& corner, const Vec2& inside) const;
    void refuseIfExhausted(const Vec3& place) const;
    Finding inspectDistance(const Corners& corners);
    Finding inspectSpan(const Corners& corners) const;
    bool turnsTooFar(const Corner& a, const Corner& b, const Vec3& atA, const Vec3& atB);
    bool foldsBetween(Vec2 a, Vec2 b, Vec3 atA, Vec3 atB) const;

    const FaceTask& task_;
    const Chart& chart_;
    ErrorBudget budget_;
    const Creases& creases_;
    FaceCertifier& certifier_;
    double size_;
    std::atomic<bool> leftSharp_ = false;
};

/// The crease of one axis that a point lies on.
std::optional<double> creaseAt(const Chart& chart, const Creases& creases, const Vec2& uv,
                               int along);

/// As it will be in the mesh, against the normal at any corner.
bool facesBackwards(const Corners& corners);

/// Puts a corner that is a pole midway between the meridians of the others.
Corners withPoleAligned(Corners corners);

} // namespace pqtess
