#include "regatta.hpp"

#include "camera.hpp"
#include "demos/regatta.h"
#include "models/models.hpp"
#include "viewer_shaders.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace pqtess::viewer {
namespace {

constexpr int crowdSize = 150;
constexpr std::uint32_t seaPointCount = 16 * sea::seaPatches * sea::seaPatches;
constexpr vk::DescriptorType storageBuffer = vk::DescriptorType::eStorageBuffer;

/// Only its seams matter, since the compute shader replaces every point.
Model calmSea() {
    Model model;
    for (std::uint32_t net = 0; net < sea::seaPatches * sea::seaPatches; ++net) {
        const glm::ivec2 corner(3 * (net / sea::seaPatches), 3 * (net % sea::seaPatches));
        std::vector<Vec4> points;
        for (int i = 0; i < 4; ++i)
            for (int j = 0; j < 4; ++j)
                points.emplace_back(corner.x + i, corner.y + j, 0, 1);
        model.patches.emplace_back(3, 3, std::move(points));
    }
    return model;
}

/// A buoy of six lobes. Each is a patch round the axis, which q leans to one side.
Model buoy() {
    constexpr int lobes = 6;
    // The radius and height of two cubic spans from pole to pole, and how far each ring is turned.
    constexpr std::array<glm::dvec3, 7> profile{{{0, -1, 0},
                                                 {1.3, -1, 0},
                                                 {1.5, 0.1, 0.2},
                                                 {0.85, 0.8, 0.5},
                                                 {0.2, 1.5, 0.8},
                                                 {0.45, 2.6, 1.2},
                                                 {0, 3, 1.5}}};
    Model model;
    for (int lobe = 0; lobe < lobes; ++lobe) {
        for (const std::size_t first : {0U, 3U}) {
            std::vector<Vec4> points;
            for (int i = 0; i < 4; ++i) {
                for (const glm::dvec3& ring : std::span(profile).subspan(first, 4)) {
                    const double angle =
                        glm::two_pi<double>() * ((3 * lobe + i) % (3 * lobes)) / (3 * lobes) +
                        ring.z;
                    const double radius = ring.x * (i % 3 == 0 ? 0.75 : 1.25);
                    points.emplace_back(radius * std::cos(angle), radius * std::sin(angle), ring.y,
                                        1);
                }
            }
            model.patches.emplace_back(3, 3, std::move(points));
        }
    }
    return model;
}

Vec3 seaAt(glm::dvec2 rest, double seconds) {
    const double spacing =
        sea::seaGrowth * std::hypot(sea::seaScale, std::max(std::abs(rest.x), std::abs(rest.y)));
    return sea::seaPoint(rest, static_cast<float>(spacing), static_cast<float>(seconds));
}

/// On a sunflower's spiral, each riding its wave and turning.
std::vector<Mat4> crowdAt(double seconds) {
    constexpr double goldenAngle = 2.39996;
    std::vector<Mat4> transforms;
    for (int k = 0; k < crowdSize; ++k) {
        const glm::dvec2 rest = (4.5 + 0.02 * k) * std::sqrt(k) *
                                glm::dvec2(std::cos(goldenAngle * k), std::sin(goldenAngle * k));
        const Vec3 place = seaAt(rest, seconds);
        const Vec3 along = glm::normalize(seaAt(rest + glm::dvec2(1.5, 0), seconds) - place);
        const Vec3 up =
            glm::normalize(glm::cross(along, seaAt(rest + glm::dvec2(0, 1.5), seconds) - place));
        const Mat4 afloat(Vec4(along, 0), Vec4(glm::cross(up, along), 0), Vec4(up, 0),
                          Vec4(place + 0.4 * up, 1));
        transforms.push_back(glm::scale(glm::rotate(afloat, 0.4 * seconds + k, Vec3(0, 0, 1)),
                                        Vec3(1 + 0.3 * std::sin(1.7 * k))));
    }
    return transforms;
}

/// It circles, swooping from above the crowd down to just over their tips.
Vec3 eyeAt(double seconds) {
    const double swoop = 0.5 - 0.5 * std::cos(0.21 * seconds), angle = 0.09 * seconds - 0.3;
    return {(11 + 30 * swoop) * std::cos(angle), (11 + 30 * swoop) * std::sin(angle),
            6 + 12 * swoop * swoop};
}

/// With depth reversed and no far plane.
Mat4 projectionFor(vk::Extent2D size) {
    constexpr double focal = 2, nearest = 0.1;
    return {
        focal * size.height / size.width, 0, 0, 0, 0, -focal, 0, 0, 0, 0, 0, -1, 0, 0, nearest, 0};
}

RealtimeTessellator halfBudgetTessellator(const Context& context, const Options& options) {
    return RealtimeTessellator(context.handles(),
                               {.framesInFlight = 1,
                                .budgetBytes = static_cast<std::uint64_t>(options.budgetMiB) << 19,
                                .parameters = true,
                                .exactParameters = false});
}

} // namespace

Regatta::Regatta(const Context& context, const Canvas& canvas, const Options& options)
    : context_(context), canvas_(canvas), sea_(halfBudgetTessellator(context, options)),
      crowd_(halfBudgetTessellator(context, options)),
      crowdPatches_(static_cast<std::uint32_t>(buoy().patches.size())),
      seaPoints_(context, seaPointCount * sizeof(glm::vec4), Memory::Device),
      seaLayout_(context, {storageBuffer}, vk::ShaderStageFlagBits::eCompute),
      pointSet_(seaLayout_.makeSet()),
      seaMover_(context.computePipeline(seaLayout_.handle(), spirv::regatta_sea_comp)),
      layout_(context, {storageBuffer, storageBuffer, storageBuffer},
              vk::ShaderStageFlagBits::eVertex | vk::ShaderStageFlagBits::eFragment),
      meshSets_{layout_.makeSet(), layout_.makeSet()},
      sky_(canvas.makePipeline(layout_, {spirv::backdrop_vert, spirv::regatta_sky_frag,
                                         vk::PrimitiveTopology::eTriangleStrip, false, true})),
      surfaces_(canvas.makePipeline(layout_, {spirv::regatta_vert, spirv::regatta_frag,
                                              vk::PrimitiveTopology::eTriangleList, true, true})) {
    sea_.setModel(calmSea());
    sea_.setPoints(seaPoints_.handle());
    context.point(*pointSet_, {seaPoints_.handle()});
    crowd_.setModel(buoy());
}

double Regatta::ratioAt(double seconds) {
    return 0.6 + 0.4 * std::cos(0.7 * seconds);
}

void Regatta::moveSea(const vk::raii::CommandBuffer& commands, double seconds) const {
    sea::RegattaConstants constants{};
    constants.seconds = static_cast<float>(seconds);
    commands.bindPipeline(vk::PipelineBindPoint::eCompute, *seaMover_);
    seaLayout_.bind(commands, *pointSet_, constants, vk::PipelineBindPoint::eCompute);
    commands.dispatch(seaPointCount / 64, 1, 1);
}

void Regatta::begin(const vk::raii::CommandBuffer& commands, double seconds, const Look& look) {
    const Vec3 eye = eyeAt(seconds);
    const Mat4 turned =
        projectionFor(canvas_.size()) * glm::lookAt(Vec3(0), Vec3(0, 0, 2.5) - eye, Vec3(0, 0, 1));
    const View view{glm::translate(turned, -eye), canvas_.size().width, canvas_.size().height,
                    look.pixels, look.segments};
    moveSea(commands, seconds);
    crowd_.setShape({1, ratioAt(seconds)}, {1, ratioAt(seconds)});
    crowd_.setInstances(crowdAt(seconds));
    const std::array meshes{crowd_.record(*commands, 0, view), sea_.record(*commands, 0, view)};
    for (std::size_t k = 0; k < meshes.size(); ++k)
        context_.point(*meshSets_[k],
                       {meshes[k].vertices, meshes[k].indices, meshes[k].parameters});

    const bool showsDetail = look.shading == Shading::Wireframe;
    sea::RegattaConstants constants{glm::inverse(turned), eye, static_cast<float>(seconds), 0,
                                    showsDetail ? 1U : 0U};
    canvas_.begin(commands);
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *sky_);
    layout_.bind(commands, *meshSets_[0], constants);
    commands.draw(4, 1, 0, 0);
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *surfaces_);
    constants.viewProjection = view.viewProjection;
    for (std::size_t k = 0; k < meshes.size(); ++k) {
        constants.modelPatches = k == 0 ? crowdPatches_ : 0;
        layout_.bind(commands, *meshSets_[k], constants);
        commands.bindIndexBuffer(meshes[k].indices, 0, vk::IndexType::eUint32);
        if (showsDetail)
            commands.drawIndirect(meshes[k].draws, meshes[k].triangleDraw, 1, 0);
        else
            commands.drawIndexedIndirect(meshes[k].draws, meshes[k].triangleDraw, 1, 0);
    }
}

Statistics Regatta::statistics() const {
    const FrameStatus water = sea_.status(0), crowd = crowd_.status(0);
    return {context_.info.name, std::uint64_t{water.triangles} + crowd.triangles, 0,
            std::min(water.detail, crowd.detail)};
}

Statistics renderRegatta(double seconds, const Options& options,
                         const std::filesystem::path& picture) {
    cameraFor(options);
    return onDevice([&] {
        const Context context(options.device);
        Canvas canvas(context);
        canvas.resize({static_cast<std::uint32_t>(options.width),
                       static_cast<std::uint32_t>(options.height)});
        Regatta regatta(context, canvas, options);
        context.runNow([&](const vk::raii::CommandBuffer& commands) {
            regatta.begin(commands, seconds, options.look);
            commands.endRenderPass();
        });
        canvas.savePicture(picture);
        return regatta.statistics();
    });
}

} // namespace pqtess::viewer
