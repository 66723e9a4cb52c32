#pragma once

// The models of a scene. Each has ranges of the scene's memory that are its own, so no change of
// one touches another. Whatever throws leaves the scene as it was.

#include "realtime/frame_layout.hpp"

#include <set>

namespace pqtess {

/// Those that bring a scene up to date: also for higher degrees, and for deforming, if asked.
std::vector<Kernel> sceneKernels(const RealtimeOptions& options, bool general, bool deforming);

class Scene {
public:
    Scene(const Gpu& gpu, const RealtimeOptions& options);

    const Vec3& origin() const { return origin_; }
    std::uint32_t mostVertices() const { return mostVertices_; }
    std::uint32_t windows() const { return context_.memory.windows(); }
    bool hasHadDeformer() const { return hasHadDeformer_; }
    bool hasHadGeneral() const { return hasHadGeneral_; }

    /// Replaces or adds one. Its instances stay, and model 0 decides the origin.
    void setModel(std::uint32_t number, const Model& model);
    void removeModel(std::uint32_t number);
    void updateModel(std::uint32_t number, const Model& model);
    void setShape(std::uint32_t number, Shape u, Shape v);
    /// change(deformer, model) may set its points.
    void deform(std::uint32_t number, const std::function<void(Deformer&, const Model&)>& change);
    void setInstances(std::uint32_t number, std::span<const Mat4> own,
                      const std::optional<ForeignVectors>& foreign);
    void setMoves(std::uint32_t number, std::span<const Mat4> own,
                  const std::optional<ForeignVectors>& foreign);

    size_t nodesOf(std::uint32_t number) { return at(number).placement.nodes(); }
    const std::vector<Diagnostic>& diagnosticsOf(std::uint32_t number) {
        return at(number).diagnostics;
    }
    std::uint32_t sources() const { return static_cast<std::uint32_t>(load_.sources); }
    VertexSource sourceOf(std::uint32_t source);

    /// Starts a frame, and records what has changed since the last. Returns the frame's sizes.
    const FrameLayout& record(const vk::raii::CommandBuffer& commands, Recorder& recorder);

private:
    struct Member {
        Placement placement;
        std::unique_ptr<Patches> patches; ///< Unless it has only faces.
        std::vector<Diagnostic> diagnostics;

        Load load() const { return placement.loadOf(placement.instances().count()); }
        Deformer* deformer() const { return patches ? patches->deformerInUse() : nullptr; }
    };

    Member& at(std::uint32_t number);
    /// The scene's load with the new in the place of the old. Throws if that is too much.
    Load loadWith(const Load& old, const Placement& placement, std::uint32_t instances) const;
    /// Keeps the instances of the old one, and the moves of its nodes if `keepsMoves`.
    Member& install(std::uint32_t number, Placement placement, bool keepsMoves);
    void build(std::uint32_t number, const Model& model, const Vec3& pivot, bool keepsMoves);
    void reseal(std::uint32_t number, Model model);
    void deformed(std::uint32_t number);
    void listModels();
    void recordSurveys(Recorder& recorder, const gpu::TableConstants& table, bool hasGeneral) const;

    SceneContext context_;
    std::uint32_t mostVertices_;
    std::map<std::uint32_t, Member> members_;
    Vec3 origin_{0};
    Load load_;
    bool hasHadGeneral_ = false, hasHadDeformer_ = false;
    std::set<std::uint32_t> due_; ///< The models that have changed, or that follow a buffer.

    // These follow from the models, and are made anew when they are first needed after a change.
    bool isListed_ = false, isListUploaded_ = false;
    std::vector<gpu::ModelEntry> entries_;
    std::vector<std::uint32_t> numbers_; ///< Of each entry's model.
    SceneMemory::Block directory_;
    FrameLayout layout_;
};

} // namespace pqtess
