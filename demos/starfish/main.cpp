// pqtess_starfish [FRAMES]
//
// A cage that a compute shader skins, whose surface a texture displaces without cracks, and which
// casts its shadow from the same mesh. It draws frames a tenth of a second apart, as
// starfish-0.png and on, and exits with 1 if any has a crack. docs/guide.md walks through it.

#include "creature.hpp"
#include "gear.hpp"
#include "starfish_shaders.hpp"

#include <pqtess/realtime_validation.hpp>

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <iostream>

namespace starfish {
namespace {

using pqtess::Vec3;
namespace spirv = pqtess::spirv;

constexpr vk::DescriptorType storage = vk::DescriptorType::eStorageBuffer,
                             sampled = vk::DescriptorType::eCombinedImageSampler;
constexpr vk::Extent2D pictureSize{960, 600};
constexpr std::uint64_t budgetBytes = 16 << 20;
constexpr std::uint32_t mostVertices = budgetBytes / 48; // pqtess takes more than that for each.

/// The camera's and the light's. Both have near and far swapped, and y pointing down.
std::array<pqtess::View, 2> makeViews() {
    const pqtess::Mat4 flip = glm::scale(pqtess::Mat4(1), Vec3(1, -1, 1));
    const auto from = [](const Vec3& eye) {
        return glm::lookAt(eye, Vec3(0, 0, 0.4), Vec3(0, 0, 1));
    };
    // Displacement needs short edges, and vertices that are just out of view.
    return {{{.viewProjection =
                  flip * glm::perspectiveRH_ZO(0.6, 1.6, 100.0, 0.1) * from({4.9, -3.2, 4.6}),
              .width = pictureSize.width,
              .height = pictureSize.height,
              .margin = wartHeight,
              .maxEdgePixels = 5},
             {.viewProjection =
                  flip * glm::orthoRH_ZO(-3.5, 3.5, -3.5, 3.5, 14.0, 2.0) * from({0, -5, 5}),
              .width = ShadowMap::size,
              .height = ShadowMap::size,
              .pixelTolerance = 1,
              .margin = wartHeight}}};
}

class Demo {
public:
    Demo() {
        tessellator_.setModel(pqtess::subdivide(creature_.cage));
        tessellator_.setCageVertices(cage_.handle());

        canvas_.resize(pictureSize);
        skin_.assign(context_, std::as_bytes(std::span(creature_.skin)));
        warts_.fill(context_, makeWarts());
        warts_.point(context_, *displace_.set, 4);
        context_.point(*drawSet_, {displaced_.handle()});
        warts_.point(context_, *drawSet_, 1);
        shadow_.depths.point(context_, *drawSet_, 2);
    }

    /// Returns whether the frame is closed.
    bool makeFrame(int number) {
        const std::vector<glm::mat4> pose = poseAt(0.1 * number);
        bones_.assign(context_, std::as_bytes(std::span(pose)));
        context_.point(*skinning_.set, {skin_.handle(), bones_.handle(), cage_.handle()});
        pqtess::FrameBuffers mesh{};
        context_.runNow([&](const vk::raii::CommandBuffer& commands) {
            const auto vertices = static_cast<std::uint32_t>(creature_.skin.size());
            skinning_.run(commands, vertices, vertices);
            mesh = tessellator_.recordViews(*commands, 0, views_);
            displace(commands, mesh);
            draw(commands, mesh);
        });
        canvas_.savePicture("starfish-" + std::to_string(number) + ".png");
        const std::uint64_t cracks = cracksIn(mesh);
        std::cout << "frame " << number << ": " << tessellator_.status(0).triangles
                  << " triangles, " << cracks << " open edges\n";
        return cracks == 0;
    }

private:
    void displace(const vk::raii::CommandBuffer& commands, const pqtess::FrameBuffers& mesh) const {
        context_.point(*own_.set, {mesh.vertices, mesh.indices, mesh.draws, owners_.handle()});
        context_.point(*displace_.set,
                       {mesh.vertices, mesh.parameters, owners_.handle(), displaced_.handle()});
        commands.fillBuffer(owners_.handle(), 0, VK_WHOLE_SIZE, UINT32_MAX);
        fullBarrier(commands);
        own_.run(commands, 6 * mostVertices, static_cast<std::uint32_t>(mesh.triangleDraw / 4));
        displace_.run(commands, mostVertices / 64 * 64);
    }

    void draw(const vk::raii::CommandBuffer& commands, const pqtess::FrameBuffers& mesh) const {
        drawLayout_.bind(
            commands, *drawSet_,
            std::array<glm::mat4, 2>{views_[0].viewProjection, views_[1].viewProjection});
        commands.bindIndexBuffer(mesh.indices, 0, vk::IndexType::eUint32);
        shadow_.begin(commands);
        commands.drawIndexedIndirect(mesh.draws, mesh.triangleDraw, 1, 0);
        commands.endRenderPass();

        canvas_.begin(commands);
        commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *surfaces_);
        commands.drawIndexedIndirect(mesh.draws, mesh.triangleDraw, 1, 0);
        commands.draw(3, 1, 0, 1);
        commands.endRenderPass();
    }

    /// A renderer has no need of this.
    std::uint64_t cracksIn(const pqtess::FrameBuffers& mesh) const {
        const pqtess::FrameStatus status = tessellator_.status(0);
        std::vector<pqtess::Vertex> vertices;
        for (const DisplacedVertex& vertex :
             context_.download<DisplacedVertex>(displaced_.handle(), status.vertices))
            vertices.push_back({vertex.position, vertex.normal});
        return pqtess::countOpenSides(
            vertices, context_.download<pqtess::Triangle>(mesh.indices, status.triangles));
    }

    const Creature creature_ = makeCreature();
    const std::array<pqtess::View, 2> views_ = makeViews();
    const Context context_{""};
    pqtess::RealtimeTessellator tessellator_{
        context_.handles(),
        {.framesInFlight = 1, .budgetBytes = budgetBytes, .parameters = true, .uv = true}};

    Buffer skin_, bones_;
    Buffer cage_{context_, creature_.skin.size() * sizeof(glm::vec4), Memory::Device};
    Buffer owners_{context_, (ownerSlots + mostVertices) * sizeof(std::uint32_t), Memory::Device};
    Buffer displaced_{context_, mostVertices * sizeof(DisplacedVertex), Memory::Device};
    Texture warts_{context_, textureSize, vk::Format::eR8Unorm,
                   vk::ImageUsageFlagBits::eTransferDst, vk::Filter::eLinear};

    Pass skinning_{context_, spirv::starfish_skin_comp, {storage, storage, storage}};
    Pass own_{context_, spirv::starfish_own_comp, {storage, storage, storage, storage}};
    Pass displace_{
        context_, spirv::starfish_displace_comp, {storage, storage, storage, storage, sampled}};

    Canvas canvas_{context_};
    Layout drawLayout_{context_,
                       {storage, sampled, sampled},
                       vk::ShaderStageFlagBits::eVertex | vk::ShaderStageFlagBits::eFragment};
    vk::raii::DescriptorSet drawSet_ = drawLayout_.makeSet();
    ShadowMap shadow_{context_, drawLayout_, spirv::starfish_shadow_vert};
    vk::raii::Pipeline surfaces_ =
        canvas_.makePipeline(drawLayout_, {spirv::starfish_vert, spirv::starfish_frag,
                                           vk::PrimitiveTopology::eTriangleList, true, true});
};

} // namespace
} // namespace starfish

int main(int argc, char** argv) try {
    starfish::Demo demo;
    bool isClosed = true;
    for (int frame = 0, frames = argc > 1 ? std::stoi(argv[1]) : 1; frame < frames; ++frame)
        isClosed = demo.makeFrame(frame) && isClosed;
    return isClosed ? 0 : 1;
} catch (const std::invalid_argument&) {
    std::cerr << "usage: pqtess_starfish [FRAMES]\n";
    return 2;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 3;
}
