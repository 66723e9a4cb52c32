#pragma once

// The real-time path: view-dependent tessellation on a program's own Vulkan device. This is the one
// header that needs Vulkan's. It asks for no extension and no optional feature.

#include <pqtess/error.hpp>
#include <pqtess/mesh.hpp>
#include <pqtess/seams.hpp>

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>

namespace pqtess {

/// Borrowed, and never destroyed. There is no queue: all work, uploads too, is recorded into the
/// program's command buffers, which it submits in that order to one queue with compute.
struct VulkanDevice {
    VkInstance instance = VK_NULL_HANDLE;
    VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    PFN_vkGetInstanceProcAddr getInstanceProcAddr = nullptr; ///< Null means the system's loader.
    VkPipelineCache pipelineCache = VK_NULL_HANDLE;          ///< Optional.
};

struct RealtimeOptions {
    std::uint32_t framesInFlight = 2; ///< 1 to 16.
    /// For one frame's mesh; lowered to what the device can bind. All frames share the scene, about
    /// 420 bytes for a bicubic patch, and scratch memory of up to 60% of one budget, or 95% with
    /// patches above degree 3.
    std::uint64_t budgetBytes = 64 << 20;
    bool parameters = false; ///< Also write FrameBuffers::parameters.
    SeamOptions seams{};
    /// Leave out a face that cannot be meshed, as a flaw in diagnostics(), instead of throwing.
    bool keepGoing = false;
    /// Add the edges of faces to the lines, between the very vertices of the triangles.
    bool edges = false;
    /// In VertexParameters, give the texture coordinates of a patch that has PatchLook::uvs.
    bool uv = false;
    /// With `parameters`, keep (u,v) within the pixel tolerance too, as a texture needs. That takes
    /// up to twice the triangles, so clear it if they only tell patches apart.
    bool exactParameters = true;
    bool profile = false; ///< Record what passes() needs, which costs a timestamp for each pass.
    /// Further uses of the vertices, indices and parameters, such as a device address for ray
    /// tracing. The program must have enabled what they need.
    VkBufferUsageFlags usage = 0;
    /// Set it if the program has enabled the feature of this name. Without it a frame has at most
    /// 2^24 vertices, which is all that a draw may then index.
    bool fullDrawIndexUint32 = false;
};

struct View {
    /// From model coordinates to Vulkan's clip space, with depth from 0 to w either way round.
    Mat4 viewProjection{1};
    std::uint32_t width = 0; ///< Of the viewport, in pixels.
    std::uint32_t height = 0;
    double pixelTolerance = 0.5;
    /// 1 to 256 for an even grid on all that is in view, instead of the tolerance.
    int segments = 0;
    /// Keep what lies within this distance of the view, in model units: a shader may displace it.
    double margin = 0;
    /// If positive, also divide until edges are about this short at most.
    double maxEdgePixels = 0;
};

struct VertexParameters {
    float u;
    float v;
    /// For sourceOf(). With one model of patches it is the patch's index, plus that of its instance
    /// times the model's patches. All bits are set on a curve.
    std::uint32_t patch;
};

/// What a vertex belongs to.
struct VertexSource {
    std::uint32_t model = 0; ///< As addModel() returned it; 0 for that of setModel().
    std::uint32_t instance = 0;
    std::optional<std::size_t> node{}; ///< In an assembly, the one that places it.
    std::size_t index = 0;             ///< Into Model::faces, or into Model::patches.
    bool isPatch = false;

    bool operator==(const VertexSource&) const = default;
};

/// Valid until the same frame is recorded again. All are also storage buffers and transfer sources.
struct FrameBuffers {
    VkBuffer vertices;   ///< Of Vertex, relative to origin().
    VkBuffer indices;    ///< Of uint32: the opaque triangles, the transparent ones, and the lines.
    VkBuffer parameters; ///< Of VertexParameters; or null.
    VkBuffer draws;      ///< Holds a VkDrawIndexedIndirectCommand at each of these offsets.
    VkDeviceSize triangleDraw; ///< All triangles.
    VkDeviceSize lineDraw;
    VkDeviceSize opaqueDraw; ///< These two draw the same triangles as the first, apart.
    /// Those whose face, or whose node's colour, has an alpha below 1.
    VkDeviceSize transparentDraw;
};

struct FrameStatus {
    std::uint32_t vertices = 0;
    std::uint32_t triangles = 0;
    std::uint32_t lines = 0;
    std::uint32_t visible = 0;     ///< Patches and curves that were not culled, of all instances.
    std::uint32_t rateLimited = 0; ///< Those that could not be divided as the tolerance asks.
    /// Below 1 if rates, or small bodies, were made this coarse to fit the budget.
    double detail = 1;
    /// Copies of bodies or models that were in view, and were left out whole since not even their
    /// coarsest mesh fitted the budget beside the others. They are the smallest on the screen.
    std::uint32_t dropped = 0;
    std::uint32_t transparent = 0; ///< Among the triangles. They are the last.
};

/// One pass of a frame. One that is dispatched several times has their sums.
struct PassProfile {
    std::string name;
    std::optional<double> seconds; ///< If the device has timestamps.
    std::uint64_t workgroups = 0;
};

/// What the indirect draws of a frame would draw, in the host's memory.
struct FrameMesh {
    FrameStatus status;
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;
    std::vector<Line> lines;
    std::vector<VertexParameters> parameters;
};

/// Fills `bytes` from this offset of a buffer, and waits for that. They are never empty.
using Download =
    std::function<void(VkBuffer from, VkDeviceSize offset, std::span<std::byte> bytes)>;

/// Reads a finished frame back, to check it or to pick in it.
FrameMesh readFrame(const FrameBuffers& buffers, const FrameStatus& status,
                    const Download& download);

/// Use each one from one thread at a time. Before destroying it, wait for the frames it recorded.
class RealtimeTessellator {
public:
    explicit RealtimeTessellator(const VulkanDevice& device, const RealtimeOptions& options = {});
    RealtimeTessellator(RealtimeTessellator&&) noexcept;
    RealtimeTessellator& operator=(RealtimeTessellator&&) noexcept;
    ~RealtimeTessellator();

    /// Finds the model's seams and takes a copy, for the frames recorded from now on. Throws, and
    /// keeps the old model, if not even the coarsest mesh of one copy fits the budget. Faces are
    /// replaced by bicubic cells, which take about as long to make as an offline mesh or two.
    void setModel(const Model& model);
    /// Adds a model beside that of setModel(), which is number 0, and returns its number. All share
    /// one mesh and one budget, and each can do all that model 0 can.
    std::uint32_t addModel(const Model& model);
    void removeModel(std::uint32_t model);

    /// Gives a model's patches new control points or shapes. It keeps the seams and poles that were
    /// found when the model was set, and seals them wherever their sides have moved. Under
    /// SeamMode::Smooth it also keeps the equations of the joins, which is most of that work.
    void updateModelOf(std::uint32_t model, const Model& changed);
    /// Gives every patch and curve of a model this shape, as Model::setShape() does. Under
    /// SeamMode::Seal that is done on the device, and after the first call the host's time does not
    /// depend on the size of the model, unless it has weights or joins unlike degrees.
    void setShapeOf(std::uint32_t model, Shape u, Shape v);

    /// Has every frame take a model's control points from the program's storage buffer, until it is
    /// set or updated. They are four floats each, homogeneous and relative to origin(): those of
    /// its patches, then of its curves. Compute shaders and transfers that come before record() on
    /// the same queue may write them. A patch that has, or is sealed to, a point that is not finite
    /// is left out. Needs SeamMode::Seal and one shape for the whole model. Its faces stay as they
    /// are.
    void setPointsOf(std::uint32_t model, VkBuffer points, VkDeviceSize offset = 0);

    /// Moves the cage of a model that subdivide() has made, until that gets other points, and has
    /// the device work out the patches. It needs what setPointsOf() needs. The first call for a
    /// model finds the weights for that, and later ones only copy the vertices.
    void setCageVerticesOf(std::uint32_t model, std::span<const Vec3> vertices);
    /// The same from the program's storage buffer, on every frame and under the rules of
    /// setPointsOf(). A vertex is four floats: its position relative to origin(), and one that is
    /// not read.
    void setCageVerticesOf(std::uint32_t model, VkBuffer vertices, VkDeviceSize offset = 0);

    /// Draws a model, and any that replaces it, once for each of these affine transforms, each with
    /// its own detail. They come as one mesh, already placed. At first there is one, the identity.
    /// One that is out of view costs at most a test of its box. See FrameStatus::dropped for too
    /// many in view.
    void setInstancesOf(std::uint32_t model, std::span<const Mat4> transforms);
    /// Has every frame take that many transforms from the program's storage buffer, under the rules
    /// of setPointsOf(). Each is a mat4 of floats that acts on positions relative to origin(); its
    /// last row is not read. One that is singular or not finite hides its instance.
    void setInstancesOf(std::uint32_t model, VkBuffer transforms, std::uint32_t count,
                        VkDeviceSize offset = 0);

    // The same for model 0.
    void updateModel(const Model& changed) { updateModelOf(0, changed); }
    void setShape(Shape u, Shape v) { setShapeOf(0, u, v); }
    void setPoints(VkBuffer points, VkDeviceSize offset = 0) { setPointsOf(0, points, offset); }
    void setCageVertices(std::span<const Vec3> vertices) { setCageVerticesOf(0, vertices); }
    void setCageVertices(VkBuffer vertices, VkDeviceSize offset = 0) {
        setCageVerticesOf(0, vertices, offset);
    }
    void setInstances(std::span<const Mat4> transforms) { setInstancesOf(0, transforms); }

    /// Moves the parts of an assembly, until the next call or setModel(); none puts them back.
    /// There is an affine move for each of Model::nodes. It acts in model coordinates on the node
    /// and all below it, as they stand in the model, and before the moves of the nodes above. So a
    /// joint is a turn about its axis at rest, whatever the other joints do. Mat4(0) hides, and
    /// what is hidden is not tessellated.
    void moveNodes(std::uint32_t model, std::span<const Mat4> moves);
    /// The same from the program's storage buffer, on every frame, with matrices as in
    /// setInstancesOf().
    void moveNodes(std::uint32_t model, VkBuffer moves, VkDeviceSize offset = 0);

    /// Those of the model, and of making cells of its faces.
    std::vector<Diagnostic> diagnostics(std::uint32_t model = 0) const;
    /// VertexParameters::patch is below this, and names the same until models or instances change.
    std::uint32_t sources() const;
    VertexSource sourceOf(std::uint32_t patch) const;

    /// Add this to a vertex to get model coordinates. Only setModel() changes it.
    Vec3 origin() const;

    /// Records one frame outside a render pass, with a barrier for all later reads. The last
    /// submission of this `frame`, which is below framesInFlight, must have finished, and
    /// `commands` must be submitted before those of the next. It changes the bound compute
    /// pipeline, descriptor set and push constants. It allocates and uploads only for what has
    /// changed since the last frame, and compiles nothing.
    FrameBuffers record(VkCommandBuffer commands, std::uint32_t frame, const View& view) {
        return recordViews(commands, frame, {&view, 1});
    }
    /// The same with one mesh that serves each of 1 to 8 views, as for stereo or shadows. The first
    /// decides View::segments.
    FrameBuffers recordViews(VkCommandBuffer commands, std::uint32_t frame,
                             std::span<const View> views);
    /// What a frame held, once its submission has finished.
    FrameStatus status(std::uint32_t frame) const;
    /// Its passes in their order, likewise. Empty without RealtimeOptions::profile.
    std::vector<PassProfile> passes(std::uint32_t frame) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace pqtess
