#pragma once

// What a RealtimeTessellator keeps, and the steps that change it.
//
// The device can seal a model itself if all of it has one (p,q), and it does so just as the host
// does unless there are weights, or seams between different degrees or between thin patches. Any
// other model is sealed or smoothed here, and goes to the device as classical nets. So does a scene
// of several models, or one with faces: its parts are merged into one list of nets.

#include "geometry/assembly.hpp"
#include "geometry/checks.hpp"
#include "realtime/clusters.hpp"
#include "realtime/frame.hpp"
#include "realtime/joins.hpp"
#include "support/fail.hpp"
#include "vulkan/loader.hpp"

namespace pqtess {

inline std::uint64_t bytesPerVertex(const RealtimeOptions& options) {
    constexpr std::uint64_t scratch = 3; // Its share of the nodes and spans.
    return sizeof(Vertex) + gpu::indicesPerVertex * sizeof(std::uint32_t) + scratch +
           (options.parameters ? sizeof(VertexParameters) : 0);
}

inline std::uint32_t mostVerticesFor(const Gpu& gpu, const RealtimeOptions& options) {
    // Larger indices are an optional feature, which the program may not have enabled.
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(
        {options.budgetBytes / bytesPerVertex(options),
         gpu.properties().limits.maxStorageBufferRange / sizeof(Vertex), 1 << 24}));
}

using Contents = std::map<std::uint32_t, std::shared_ptr<const Content>>;

struct RealtimeTessellator::State {
    State(const VulkanDevice& device, const RealtimeOptions& chosen)
        : options(chosen),
          gpu(device.getInstanceProcAddr ? device.getInstanceProcAddr : systemLoader(),
              device.instance, device.physicalDevice, device.device),
          pipelines(gpu, device.pipelineCache), mostVertices(mostVerticesFor(gpu, options)) {
        for (std::uint32_t frame = 0; frame < options.framesInFlight; ++frame)
            frames.emplace_back(gpu, pipelines, mostVertices, options);
    }

    FrameLayout layoutFor(const Scene& scene, std::span<const gpu::Instance> instances) const {
        for (const gpu::Instance& instance : instances)
            if (const std::uint64_t least = instance.leastVertices; least > mostVertices)
                fail(ErrorKind::Limit,
                     "the coarsest mesh of this model needs a budget of {} bytes, and there are {}",
                     least * bytesPerVertex(options), mostVertices * bytesPerVertex(options));
        return layOutFrame(scene, instances, mostVertices, mostBytes(), gpu.isSoftware());
    }

    /// Every function that changes the state does all that can throw before it changes anything.
    void place(Transforms all, Motions moving) {
        std::vector<gpu::Instance> instances =
            instancesOf(groups, atRest(all, moving), source.scene, origin);
        if (!std::ranges::equal(instances, source.instances, {}, &gpu::Instance::firstItem,
                                &gpu::Instance::firstItem)) {
            source.layout = layoutFor(source.scene, instances);
            ++source.versions.layout;
        }
        transforms = std::move(all);
        motions = std::move(moving);
        takeInstances(std::move(instances));
    }

    void takeInstances(std::vector<gpu::Instance> instances) {
        source.instances = std::move(instances);
        source.placement = placementFor(motions, groups, transforms, source.instances,
                                        source.layout.constants.firstInstance);
        source.clusters =
            clustersOf(source.instances, source.placement, source.layout.constants.firstInstance);
        ++source.versions.instances;
        for (const auto& [model, motion] : motions)
            takeMatrices(model);
    }

    void takeMatrices(std::uint32_t model) {
        packMatrices(model, transforms.at(model), motions.at(model).nodeMoves, origin,
                     source.placement);
        ++source.versions.motions;
    }

    void install(const Model& nets, Scene scene, std::vector<Group> parts, const Vec3& at,
                 const Ratios& ratios) {
        scene.countsSliding = options.parameters && options.exactParameters;
        std::vector<gpu::Instance> instances =
            instancesOf(parts, atRest(transforms, motions), scene, at);
        const FrameLayout layout = layoutFor(scene, instances);
        for (const Kernel& kernel : frameKernels(scene, options.parameters))
            if (scene.items() > 0)
                onDevice([&] { pipelines.get(kernel); });
        packControlPoints(nets, scene, at, false, sparePoints);
        if (options.uv)
            useTextures(nets, scene);
        origin = at;
        groups = std::move(parts);
        source.scene = std::move(scene);
        source.layout = layout;
        ++source.versions.layout;
        takeInstances(std::move(instances));
        takeSparePoints(ratios);
    }

    /// `like` has the cells and the nodes.
    std::shared_ptr<const Content> contentOf(const Model& nets, Joins& with, Content like) const {
        like.joins = with.sealedFor(nets, options.seams);
        if (!with.stretches)
            with.stretches = findStretches(like.joins);
        like.stretches = *with.stretches;
        like.nets = sealedModel(like.joins, nets);
        return std::make_shared<const Content>(std::move(like));
    }

    Content facesOf(const Model& model) const {
        if (model.faces.empty())
            return {.cells = {{}, model.diagnostics}};
        return {.cells = cellsOf(model, options), .nodes = shownNodes(model)};
    }

    void compose(Contents all, const Vec3& at) {
        MergedContent merged = merge(all, at);
        install(merged.nets, std::move(merged.scene), std::move(merged.groups), at, {1, 1});
        contents = std::move(all);
        isPlain = false;
    }

    /// Replaces model 0 in a composed scene.
    void recompose(const Model& nets, Joins& with, Content like, const Vec3& at) {
        Contents all = contents;
        all[0] = contentOf(nets, with, std::move(like));
        compose(std::move(all), at);
        unsealed = nets;
    }

    /// Model 0 as it now is, when the device has been changing its shape.
    Model current() const {
        Model model = unsealed;
        if (shape)
            model.setShape(shape->first, shape->second);
        return model;
    }

    /// The ratios, if the device would seal this model as the host does but for its nets.
    std::optional<Ratios> ratiosForDevice(const Model& model) const {
        return options.seams.mode == SeamMode::Seal ? commonRatios(model) : std::nullopt;
    }

    void setRatios(const Ratios& ratios) {
        source.matrices = matricesFor(source.scene, ratios);
        ++source.versions.matrices;
    }

    /// Makes the scene of a single model of patches anew. The device seals it, at these ratios, if
    /// there are any.
    void rebuild(const Model& model, Joins& with, const std::optional<Ratios>& ratios,
                 const Vec3& at) {
        const Complex complex = with.sealedFor(model, options.seams);
        if (!with.stretches)
            with.stretches = findStretches(complex);
        const Model sealed = ratios ? Model() : sealedModel(complex, model);
        const Model& nets = ratios ? model : sealed;
        Scene scene = makeScene(nets, !ratios, complex, *with.stretches);
        const Group all{0, 0, scene.items(), scene.patches, {}, hullOf(nets)};
        install(nets, std::move(scene), {all}, at, ratios.value_or(Ratios{1, 1}));
        unsealed = model;
        contents.clear();
    }

    void takeSparePoints(const Ratios& ratios) {
        std::swap(source.points, sparePoints);
        source.devicePoints.reset();
        source.followsCage = false;
        ++source.versions.points;
        setRatios(ratios);
    }

    void take(const Model& model, Joins& with, const Vec3& at) {
        const bool plain = std::ranges::none_of(model.patches, &Patch::rational) &&
                           with.degreesAgree(model) && !with.mayFold(model);
        rebuild(model, with, plain ? ratiosForDevice(model) : std::nullopt, at);
        isPlain = !source.scene.isSealed;
    }

    /// Has the device seal the nets and take them for unbounded, since their points are to come
    /// from elsewhere.
    void leavePointsToDevice() {
        if (!contents.empty())
            fail(ErrorKind::Input,
                 "control points on the device need a single model, without faces");
        if (source.scene.isSealed) {
            const std::optional<Ratios> ratios = ratiosForDevice(unsealed);
            if (!ratios)
                fail(ErrorKind::Input, "control points on the device need SeamMode::Seal, and one "
                                       "(p,q) for the whole model, as setShape() gives");
            rebuild(unsealed, joins, ratios, origin);
        }
        if (std::exchange(groups[0].box, std::nullopt))
            place(transforms, motions);
        ++source.versions.points;
    }

    /// Returns the number of the cage's vertices.
    size_t findStencils() {
        if (!unsealed.subdivision || stencilsFor != unsealed.subdivision) {
            std::vector<std::uint32_t> words = packStencils(stencilsOf(unsealed));
            if (std::span(words).size_bytes() > mostBytes())
                fail(ErrorKind::Limit,
                     "the weights of this cage are past what this device can bind at once, {} MiB",
                     mostBytes() >> 20);
            source.stencils = std::move(words);
            stencilsFor = unsealed.subdivision;
            ++source.versions.stencils;
        }
        return stencilsFor->cage.vertices.size();
    }

    /// Whether float32 can hold this model at rest, about the origin, and so the device can move
    /// it.
    bool isNearOrigin(std::uint32_t model) const {
        Bounds box = emptyBox;
        for (const Group& group : groups)
            if (group.model == model && group.box && group.items > 0)
                for (const auto& [transform, node] : group.places)
                    include(box, transformed(transform, *group.box));
        return originFor({box.min - origin, box.max - origin}) == Vec3(0);
    }

    /// A crowd that is placed anew, with as many members, is taken to move. Fewer than a cluster
    /// are placed as quickly here.
    void placeModel(std::uint32_t model, std::span<const Mat4> own,
                    const std::optional<ForeignVectors>& onDevice) {
        checkModel(model);
        const auto moving = motions.find(model);
        const bool isSameCrowd = own.size() == transforms.at(model).size();
        const bool hasNodeMoves = moving != motions.end() && !moving->second.parents.empty();
        for (size_t k = 0; k < own.size() && !onDevice; ++k)
            if (!isOrdinary(own[k]))
                inItem("instance", k, [&] { return instanceFor(own[k], origin); });
        if (isSameCrowd && !onDevice && moving != motions.end() && !moving->second.instances) {
            std::ranges::copy(own, transforms[model].begin());
            return takeMatrices(model);
        }
        Transforms all = transforms;
        all[model].assign(own.begin(), own.end());
        Motions next = motions;
        if (onDevice || hasNodeMoves ||
            (isSameCrowd && own.size() >= gpu::groupSize && isNearOrigin(model)))
            next[model].instances = onDevice;
        else
            next.erase(model);
        place(std::move(all), std::move(next));
    }

    std::span<const Node> nodesOf(std::uint32_t model) const {
        checkModel(model);
        return contents.empty() ? std::span<const Node>() : contents.at(model)->nodes;
    }

    void moveNodes(std::uint32_t model, std::span<const Mat4> moves,
                   const std::optional<ForeignVectors>& onDevice) {
        const auto moving = motions.find(model);
        if (moving != motions.end() && !moves.empty() &&
            moves.size() == moving->second.nodeMoves.size()) {
            std::ranges::copy(moves, moving->second.nodeMoves.begin());
            return takeMatrices(model);
        }
        Motions next = motions;
        Motion& motion = next[model];
        motion = {motion.instances, onDevice, {moves.begin(), moves.end()}};
        if (onDevice || !moves.empty())
            for (const Node& node : nodesOf(model))
                motion.parents.push_back(
                    static_cast<std::uint32_t>(node.parent.value_or(gpu::none)));
        if (!motion.needsDevice())
            next.erase(model);
        place(transforms, std::move(next));
    }

    std::uint64_t mostBytes() const { return gpu.properties().limits.maxStorageBufferRange; }

    void checkModel(std::uint32_t model) const {
        if (model != 0 && !contents.contains(model))
            fail(ErrorKind::Input, "there is no model {}", model);
    }

    FrameSlot& slot(std::uint32_t frame) {
        if (frame >= frames.size())
            fail(ErrorKind::Input, "frame {} is not below the {} in flight", frame, frames.size());
        return frames[frame];
    }

    RealtimeOptions options;
    Gpu gpu;
    Pipelines pipelines;
    std::uint32_t mostVertices;
    std::vector<FrameSlot> frames;
    Joins joins;
    bool isPlain =
        false;      ///< Whether updateModel() may leave new points of these degrees to the device.
    Model unsealed; ///< The patches and curves of model 0,
    std::optional<std::pair<Shape, Shape>>
        shape;         ///< and the shape that setShape() has given them since.
    Contents contents; ///< Empty unless the scene is composed.
    std::uint32_t nextModel = 1;
    Transforms transforms{{0, {Mat4(1)}}};
    Motions motions;
    std::shared_ptr<const Subdivision> stencilsFor; ///< What those of the source were made from.
    std::vector<Group> groups;
    Vec3 origin{0};
    std::vector<Vec4f> sparePoints;
    FrameSource source;
};

} // namespace pqtess
