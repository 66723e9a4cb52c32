#pragma once

// The models of a scene, and how they become one list of nets with instances of its parts.

#include "realtime/cells/cells.hpp"
#include "realtime/scene.hpp"

namespace pqtess {

/// All that is kept of a model in a scene that the host seals.
struct Content {
    Model nets{};    ///< Its patches and curves, classical and sealed.
    Complex joins{}; ///< Of those.
    std::vector<Stretch> stretches{};
    Cells cells{};
    std::vector<Node> nodes{};
};

/// Consecutive items that are placed, and culled, together.
struct Group {
    std::uint32_t model = 0;
    std::uint32_t firstItem = 0, items = 0;
    std::uint32_t sources = 0;
    std::vector<std::uint32_t> faces{}; ///< Of each source; empty if they are patches.
    std::optional<Bounds> box{};        ///< Around its control points.
    /// From its control points to the model, with the node that places it there.
    std::vector<std::pair<Mat4, std::optional<size_t>>> places{{Mat4(1), std::nullopt}};
    std::uint32_t coarseMeshes = gpu::none; ///< As in gpu::Instance.
};

struct MergedContent {
    Model nets;
    Scene scene;
    std::vector<Group> groups;
};

/// Each body is moved to `origin`, so that float32 keeps its detail wherever it was modelled.
MergedContent merge(const std::map<std::uint32_t, std::shared_ptr<const Content>>& models,
                    const Vec3& origin);

using Transforms = std::map<std::uint32_t, std::vector<Mat4>>; ///< By model.

/// Group by group, then instance by instance, then place by place. Throws for a bad transform.
std::vector<gpu::Instance> instancesOf(std::span<const Group> groups, const Transforms& transforms,
                                       const Scene& scene, const Vec3& origin);
std::uint64_t countSources(std::span<const Group> groups, const Transforms& transforms);
VertexSource findSource(std::span<const Group> groups, const Transforms& transforms,
                        std::uint32_t source);

} // namespace pqtess
