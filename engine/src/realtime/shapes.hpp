#pragma once

// The prototypes of one model in the scene's memory, and the ways in which its patches can change.

#include "brep/smooth/smoother.hpp"
#include "realtime/deformer.hpp"

namespace pqtess {

/// What all models of a scene share.
struct SceneContext {
    const Gpu& gpu;
    RealtimeOptions options;
    SceneMemory memory;
};

struct Resident {
    Prototype prototype; ///< Its vectors go when they are uploaded.
    SceneMemory::Block block;
    std::optional<size_t> body;
    Vec3 shift; ///< What has been added to the body's coordinates, as BodyFrames has it.
};
using Residents = std::vector<std::shared_ptr<Resident>>;

/// Those of bodies, and before them that of all else, which is centred on `pivot`. Without
/// `diagnostics` it makes only that one.
Residents residentsOf(SceneContext& context, const Model& model, const Complex& complex,
                      const Vec3& pivot, std::vector<Diagnostic>* diagnostics);

/// A model with patches or curves as the host last sealed it, and what that has found. A model that
/// stands still needs only the first, so the rest is made at the first change.
class Patches {
public:
    Patches(Model model, const SeamOptions& options)
        : model_(std::move(model)), options_(options) {}

    const Model& model() const { return model_; }
    /// With the seams that the first model had. `model` must have the same patches, though they may
    /// have moved.
    Complex sealedFor(const Model& model);
    /// After the host has sealed this one.
    void replace(Model model);

    /// Whether the device would seal it just as the host does, at any one (p,q).
    bool isPlain();
    /// Throws unless the device can seal it at all.
    Deformer& deformer(const Gpu& gpu, const Prototype& prototype,
                       const std::optional<Ratios>& ratios = {});
    Deformer* deformerInUse() { return deformer_ ? &*deformer_ : nullptr; }
    /// Its cage goes with the points that the device has.
    void takeCageOf(const Model& model);

private:
    const Complex& joined();

    Model model_;
    SeamOptions options_;
    std::optional<Complex> joined_;
    std::unique_ptr<Smoother> smoother_; ///< It serves every q.
    std::optional<bool> isPlain_;
    std::optional<Deformer> deformer_;
};

/// Those of all patches and curves, if they agree.
std::optional<Ratios> commonRatios(const Model& model);

} // namespace pqtess
