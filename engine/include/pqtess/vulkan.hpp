#pragma once

// The real-time path: view-dependent tessellation on a program's own Vulkan device. This is the one
// header that needs Vulkan's. It asks for no extension and no optional feature.

#include <pqtess/error.hpp>
#include <pqtess/mesh.hpp>
#include <pqtess/seams.hpp>

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <span>

namespace pqtess {

/// Borrowed, and never destroyed. There is no queue: all work, uploads too, is recorded into the
/// program's command buffers, for whichever queue with compute it submits them to.
struct VulkanDevice {
    VkInstance instance = VK_NULL_HANDLE;
    VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    PFN_vkGetInstanceProcAddr getInstanceProcAddr = nullptr; ///< Null means the system's loader.
    VkPipelineCache pipelineCache = VK_NULL_HANDLE;          ///< Optional.
};

struct RealtimeOptions {
    std::uint32_t framesInFlight = 2; ///< 1 to 16.
    /// For one frame's mesh and the scratch memory that grows with it; lowered to what the device
    /// can bind. Each frame also keeps a copy of the model, about 1.3 kB for a bicubic patch.
    std::uint64_t budgetBytes = 64 << 20;
    bool parameters = false; ///< Also write FrameBuffers::parameters.
    SeamOptions seams{};
};

struct View {
    /// From model coordinates to Vulkan's clip space, with depth from 0 to w either way round.
    Mat4 viewProjection{1};
    std::uint32_t width = 0; ///< Of the viewport, in pixels.
    std::uint32_t height = 0;
    double pixelTolerance = 0.5;
    /// 1 to 256 for an even grid on all that is in view, instead of the tolerance.
    int segments = 0;
};

struct VertexParameters {
    float u;
    float v;
    /// Its index, plus that of its instance times the model's patches. All bits are set on a curve.
    std::uint32_t patch;
};

/// Valid until the same frame is recorded again. All are also storage buffers and transfer sources.
struct FrameBuffers {
    VkBuffer vertices;   ///< Of Vertex, relative to origin().
    VkBuffer indices;    ///< Of uint32: the triangles, then the lines of curves.
    VkBuffer parameters; ///< Of VertexParameters; or null.
    VkBuffer draws;      ///< Holds a VkDrawIndexedIndirectCommand at each of the two offsets.
    VkDeviceSize triangleDraw;
    VkDeviceSize lineDraw;
};

struct FrameStatus {
    std::uint32_t vertices = 0;
    std::uint32_t triangles = 0;
    std::uint32_t lines = 0;
    std::uint32_t visible = 0;     ///< Patches and curves that were not culled, of all instances.
    std::uint32_t rateLimited = 0; ///< Those that could not be divided as the tolerance asks.
    double detail = 1;             ///< Below 1 if every rate was scaled by this to fit the budget.
};

/// Use each one from one thread at a time. Before destroying it, wait for the frames it recorded.
class RealtimeTessellator {
public:
    explicit RealtimeTessellator(const VulkanDevice& device, const RealtimeOptions& options = {});
    RealtimeTessellator(RealtimeTessellator&&) noexcept;
    RealtimeTessellator& operator=(RealtimeTessellator&&) noexcept;
    ~RealtimeTessellator();

    /// Finds the model's seams and takes a copy, for the frames recorded from now on. Throws, and
    /// keeps the old model, if not even the coarsest mesh fits the budget.
    void setModel(const Model& model);
    /// The same for the current patches with new control points or shapes. It keeps the seams and
    /// poles that setModel() found, and seals them wherever their sides have moved. Under
    /// SeamMode::Smooth it also keeps the equations of the joins, which is most of that work.
    void updateModel(const Model& model);
    /// Gives every patch and curve this shape, as Model::setShape() does. Under SeamMode::Seal that
    /// is done on the device, and the host's time does not depend on the size of the model.
    void setShape(Shape u, Shape v);

    /// Has every frame take the control points from the program's storage buffer, until the next
    /// setModel() or updateModel(). They are four floats each, homogeneous and relative to
    /// origin(): those of the current model's patches, then of its curves. Compute shaders and
    /// transfers that come before record() on the same queue may write them. A patch that has, or
    /// is sealed to, a point that is not finite is left out. Needs SeamMode::Seal and one shape for
    /// the whole model.
    void setPoints(VkBuffer points, VkDeviceSize offset = 0);

    /// Draws this and later models once for each of these affine transforms, each with its own
    /// detail. They come as one mesh, already placed. At first there is one, the identity.
    /// Throws, and keeps the old ones, if not even their coarsest mesh fits the budget.
    void setInstances(std::span<const Mat4> transforms);

    /// Add this to a vertex to get model coordinates. Only setModel() changes it.
    Vec3 origin() const;

    /// Records one frame outside a render pass, with a barrier for all later reads. The last
    /// submission of this `frame`, which is below framesInFlight, must have finished, and
    /// `commands` must be submitted. It changes the bound compute pipeline, descriptor set and push
    /// constants. It allocates, and copies the model, only if that has changed since this frame's
    /// last turn.
    FrameBuffers record(VkCommandBuffer commands, std::uint32_t frame, const View& view);
    /// What a frame held, once its submission has finished.
    FrameStatus status(std::uint32_t frame) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace pqtess
