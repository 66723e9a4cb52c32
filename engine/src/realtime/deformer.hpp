#pragma once

// Makes the nets of a model's patches and curves anew on the device, in their prototype, whenever
// their control points or their (p,q) change. It seals them as the host does, unless there are
// weights, or seams between different degrees or between thin patches.

#include "backends/float_net.hpp"
#include "realtime/prototype.hpp"
#include "realtime/recorder.hpp"
#include "shaders/include/deforming.h"

namespace pqtess {

/// q/p along u and v.
using Ratios = std::array<double, 2>;

/// From a (p,q) polygon to the classical one of the same or a higher degree.
struct BasisChange {
    enum Ratio : std::uint8_t { OfU, OfV, One } ratio;
    std::uint32_t from, to;

    auto operator<=>(const BasisChange&) const = default;
};

struct DeformTables {
    std::vector<std::uint32_t> words;
    std::map<BasisChange, std::uint32_t> matrices; ///< Where each starts. They come first.
    std::uint32_t matrixWords = 0;
    std::vector<Degrees> degrees;              ///< Of each patch as given, then of each curve.
    std::vector<std::uint32_t> firstPoints{0}; ///< For the same, and then the end.
    std::uint32_t firstRim = 0, rims = 0, firstMould = 0, moulds = 0, curveVectors = 0;
};

/// The complex is the sealed one of the model. In the prototype, its curves are the last items.
DeformTables deformTablesOf(const Model& model, const Complex& complex, std::uint32_t items);

class Deformer {
public:
    /// It starts with the model's points. `centre` is that of the prototype.
    Deformer(const Gpu& gpu, DeformTables tables, const Model& model, const Ratios& ratios,
             const Vec3& centre);

    std::uint32_t points() const { return tables_.firstPoints.back(); }
    /// Whether the points come from anything but a model.
    bool isDriven() const { return foreign_ || followsCage_; }
    bool isDue() const { return isDue_ || foreign_; }
    /// Around the patches at every (p,q), relative to the centre, if the host can know it.
    const std::optional<Bounds>& box() const { return box_; }

    void setRatios(const Ratios& ratios);
    /// Returns false, and does nothing, unless the model has the same degrees and no weights.
    bool takePlainPoints(const Model& model);
    void takePoints(const ForeignVectors& points, bool ofCage);
    void takeCage(std::span<const Vec3> vertices);
    /// Finds the weights of the model's cage, unless it has them.
    void prepareCage(const Model& model);

    void stage(Uploads& uploads);
    /// `step` is 0 to 2, so that the passes of several models can be timed together.
    void record(Recorder& recorder, int step, std::uint32_t prototype, const Vec3& origin);

private:
    bool pack(const Model& model, bool onlyPlain);
    SharedBuffer makeBuffer(std::uint64_t bytes, const char* what) const;

    const Gpu* gpu_;
    DeformTables tables_;
    Vec3 centre_;
    Ratios ratios_;
    std::vector<Vec4f> given_, spare_; ///< The control points, or the vertices of the cage.
    std::optional<ForeignVectors> foreign_;
    std::optional<Bounds> box_;
    std::shared_ptr<const Subdivision> subdivision_;
    std::vector<std::uint32_t> stencils_; ///< Until they are uploaded.
    SharedBuffer tableBuffer_, curveBuffer_, pointBuffer_, stencilBuffer_, cageBuffer_;
    bool followsCage_ = false, isDue_ = true, hasNewRatios_ = true, hasNewPoints_ = true;
};

} // namespace pqtess
