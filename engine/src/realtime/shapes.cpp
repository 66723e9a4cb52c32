#include "realtime/shapes.hpp"

#include "brep/joining.hpp"
#include "brep/sealing.hpp"
#include "realtime/cells/cells.hpp"
#include "realtime/stand_ins/chain.hpp"
#include "support/fail.hpp"

#include <mutex>

namespace pqtess {
namespace {

/// Whether the device's sealing would differ from the host's: between unlike degrees, or where q
/// tears a seam between two thin patches, which only the host can keep from folding.
bool needsHost(const Model& model, const Edge& edge) {
    if (!edge.isSeam())
        return false;
    const auto degreeOf = [&](const Use& use) {
        return use.side < 2 ? model.patches[use.face].degreeU() : model.patches[use.face].degreeV();
    };
    const auto isThin = [&](const Use& use) {
        return stiffnessOf(netOf(model.patches[use.face]), use.side) > 1;
    };
    const Use& first = edge.uses[0];
    const auto runsOtherwise = [&](const Use& use) {
        return use.isAgainstSide() != first.isAgainstSide() || use.side / 2 != first.side / 2;
    };
    return std::ranges::any_of(edge.uses,
                               [&](const Use& use) { return degreeOf(use) != degreeOf(first); }) ||
           (std::ranges::any_of(edge.uses, runsOtherwise) &&
            std::ranges::count_if(edge.uses, isThin) > 1);
}

} // namespace

Residents residentsOf(SceneContext& context, const Model& model, const Complex& complex,
                      const Vec3& pivot, std::vector<Diagnostic>* diagnostics) {
    Residents all(1 + model.bodies.size());
    std::mutex mutex;
    const auto take = [&](const std::optional<size_t>& body, const Complex& cells,
                          std::optional<StandIn> coarse) {
        const std::vector<StandIn> standIns = chainOf(cells, std::move(coarse), context.options);
        Prototype prototype = prototypeOf(
            cells, standIns, model, body ? std::nullopt : std::optional(pivot), context.options);
        const std::scoped_lock lock(mutex);
        SceneMemory::Block block = context.memory.allocate(prototype.vectors.size());
        if (prototype.items > 0)
            all[body ? 1 + *body : 0] = std::make_shared<Resident>(Resident{
                std::move(prototype), std::move(block), body, complex.frames.shiftOf(body)});
    };
    makeCells(model, complex, context.options, take, diagnostics);
    std::erase(all, nullptr);
    return all;
}

const Complex& Patches::joined() {
    if (!joined_)
        joined_ = join(model_, options_, framesOf(model_), std::nullopt);
    return *joined_;
}

Complex Patches::sealedFor(const Model& model) {
    if (options_.mode != SeamMode::Smooth || !isShaped(model))
        return seal(joined(), model, options_.mode);
    if (!smoother_ || !smoother_->suits(model))
        smoother_ = std::make_unique<Smoother>(model, options_);
    return seal(joined(), smoother_->smooth(model), SeamMode::Seal);
}

void Patches::replace(Model model) {
    model_ = std::move(model);
    isPlain_.reset();
    deformer_.reset();
}

bool Patches::isPlain() {
    if (!isPlain_)
        isPlain_ = options_.mode == SeamMode::Seal &&
                   std::ranges::none_of(model_.patches, &Patch::rational) &&
                   std::ranges::none_of(joined().edges,
                                        [&](const Edge& edge) { return needsHost(model_, edge); });
    return *isPlain_;
}

Deformer& Patches::deformer(const Gpu& gpu, const Prototype& prototype,
                            const std::optional<Ratios>& ratios) {
    if (deformer_)
        return *deformer_;
    const std::optional<Ratios> first = ratios ? ratios : commonRatios(model_);
    if (!first || options_.mode != SeamMode::Seal)
        fail(ErrorKind::Input,
             "control points on the device need SeamMode::Seal, and one (p,q) for "
             "the whole model, as setShape() gives");
    return deformer_.emplace(gpu, deformTablesOf(model_, sealedFor(model_), prototype.items),
                             model_, *first, prototype.centre);
}

void Patches::takeCageOf(const Model& model) {
    if (model.subdivision != model_.subdivision)
        model_ = model;
}

std::optional<Ratios> commonRatios(const Model& model) {
    const auto ratiosOf = [](const Patch& patch) {
        return Ratios{patch.shapeU().ratio(), patch.shapeV().ratio()};
    };
    const Ratios ratios =
        !model.patches.empty()
            ? ratiosOf(model.patches[0])
            : Ratios{model.curves.empty() ? 1 : model.curves[0].shape().ratio(), 1};
    const bool agree =
        std::ranges::all_of(model.patches,
                            [&](const Patch& patch) { return ratiosOf(patch) == ratios; }) &&
        std::ranges::all_of(model.curves,
                            [&](const Curve& curve) { return curve.shape().ratio() == ratios[0]; });
    return agree ? std::optional(ratios) : std::nullopt;
}

} // namespace pqtess
