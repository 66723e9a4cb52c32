#pragma once

// Where the copies of one model stand. There is a copy for each instance and each placing, which is
// a prototype at a node. The host only hands over matrices, and place.comp does the rest.

#include "realtime/shapes.hpp"

namespace pqtess {

/// The instances of a model or the moves of its nodes.
struct Matrices {
    std::vector<Mat4> own{};
    std::optional<ForeignVectors> foreign{}; ///< Replaces those.

    std::uint32_t count() const { return foreign ? foreign->count / 4 : countOf(own); }
};

/// Throws unless each is affine, invertible and finite in float32; or is zero, if they `mayHide`.
void checkMatrices(std::span<const Mat4> matrices, const char* name, bool mayHide);

/// What some copies ask of a frame if all are in view.
struct Load {
    std::uint64_t clusters = 0, copies = 0, items = 0, leastVertices = 0, sources = 0;

    void add(const Load& other, std::uint64_t times = 1);
    void remove(const Load& other) { add(other, ~std::uint64_t{0}); }
};

/// The extremes among some prototypes.
struct Extremes {
    std::uint32_t fewestItems = gpu::none, mostItems = 0, leastVertices = 0, sides = 2;
    bool hasGeneral = false, hasStandIns = false;

    void include(const Extremes& other);
};

class Placement {
public:
    Placement(SceneMemory& memory, Residents residents, const Model& model, const Vec3& pivot);

    const Residents& residents() const { return residents_; }
    const Vec3& pivot() const { return pivot_; }
    const Extremes& extremes() const { return extremes_; }
    Load loadOf(std::uint32_t instances) const;
    size_t nodes() const { return nodes_; }
    const Matrices& instances() const { return instances_; }
    const Matrices& moves() const { return moves_; }

    /// These two change nothing if they throw.
    void setInstances(std::span<const Mat4> own, const std::optional<ForeignVectors>& foreign);
    void setMoves(std::span<const Mat4> own, const std::optional<ForeignVectors>& foreign);
    /// The first prototype has been deformed: it has this box now, and its stand-ins are out of
    /// date.
    void deformFirst(const std::optional<Bounds>& box);
    /// The matrices are made for an origin.
    void originHasMoved() { hasNewInstances_ = true; }

    /// Adds the prototypes that are new to `unsurveyed`. Returns whether it must be placed anew.
    bool stage(Uploads& uploads, const Vec3& origin, std::vector<const Resident*>& unsurveyed);
    gpu::ModelEntry entry(const Vec3& origin) const;
    /// Without the model.
    VertexSource sourceOf(std::uint32_t source) const;

private:
    void addPlacing(const Resident& resident, const Mat4& world, std::optional<size_t> node,
                    std::uint32_t flags);

    SceneMemory* memory_;
    Residents residents_;
    Vec3 pivot_;
    size_t patches_, nodes_;
    std::vector<gpu::Placing> placings_;
    std::vector<const Resident*> placed_; ///< By each placing.
    std::vector<std::uint32_t> parents_;  ///< Until they are uploaded.
    Load ofOne_;
    Extremes extremes_;
    Matrices instances_, moves_;
    SceneMemory::Block tables_, copies_, moveRows_;
    size_t newPlacings_;
    bool isNew_ = true, hasNewInstances_ = true, hasNewMoves_ = true;
};

} // namespace pqtess
