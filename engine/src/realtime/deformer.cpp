#include "realtime/deformer.hpp"

#include "cage/stencils.hpp"
#include "geometry/conversion.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <Eigen/Core>

namespace pqtess {
namespace {

/// The invocations that share a net. On a software driver they would only repeat each other's
/// loads, but a net of degree 31 needs them there too, to stay within lavapipe's loops.
constexpr std::uint32_t netLanes = 32;

/// The stencils are the starts of their terms, and then those. This is counted in terms.
std::uint32_t firstTermAfter(std::uint32_t points) {
    return points / 2 + 1;
}

/// Each row by row.
std::vector<float> matricesFor(const DeformTables& tables, const Ratios& ratios) {
    std::vector<float> words(tables.matrixWords);
    for (const auto& [change, first] : tables.matrices) {
        const double ratio = change.ratio == BasisChange::One ? 1 : ratios.at(change.ratio);
        for (size_t column = 0; column <= change.from; ++column) {
            Polygon unit(change.from + 1, Vec4(0));
            unit[column].x = 1;
            const Polygon image = elevated(toClassical(std::move(unit), ratio), change.to);
            for (size_t row = 0; row <= change.to; ++row)
                words[first + row * (change.from + 1) + column] = static_cast<float>(image[row].x);
        }
    }
    return words;
}

/// None if a point has a weight.
std::optional<Bounds> boxOfPlain(std::span<const Vec4f> points) {
    Eigen::Array4f low = Eigen::Array4f::Constant(HUGE_VALF), high = -low;
    for (const Vec4f& point : points) {
        low = low.min(Eigen::Array4f::Map(&point.x));
        high = high.max(Eigen::Array4f::Map(&point.x));
    }
    if (low.w() != 1 || high.w() != 1)
        return std::nullopt;
    return Bounds{{low.x(), low.y(), low.z()}, {high.x(), high.y(), high.z()}};
}

} // namespace

Deformer::Deformer(const Gpu& gpu, DeformTables tables, const Model& model, const Ratios& ratios,
                   const Vec3& centre)
    : gpu_(&gpu), tables_(std::move(tables)), centre_(centre), ratios_(ratios),
      tableBuffer_(makeBuffer(std::span(tables_.words).size_bytes(), "seams")),
      curveBuffer_(makeBuffer(tables_.curveVectors * sizeof(Words), "seams")),
      pointBuffer_(makeBuffer(points() * sizeof(Words), "control points")) {
    pack(model, false);
}

SharedBuffer Deformer::makeBuffer(std::uint64_t bytes, const char* what) const {
    if (const std::uint64_t most = gpu_->properties().limits.maxStorageBufferRange; bytes > most)
        fail(ErrorKind::Limit,
             "to change on the device, this model's {} need {} MiB, and it can bind only {} MiB at "
             "once",
             what, bytes >> 20, most >> 20);
    return onDevice([&] {
        return std::make_shared<Buffer>(*gpu_, std::max(bytes, std::uint64_t{sizeof(Words)}),
                                        MemoryUse::Device);
    });
}

void Deformer::setRatios(const Ratios& ratios) {
    ratios_ = ratios;
    hasNewRatios_ = isDue_ = true;
}

bool Deformer::pack(const Model& model, bool onlyPlain) {
    if (model.patches.size() + model.curves.size() != tables_.degrees.size())
        return false;
    spare_.resize(points());
    std::atomic<bool> suits = true;
    parallelFor(tables_.degrees.size(), [&](size_t k) {
        const bool isPatch = k < model.patches.size();
        const std::span<const Vec4> given =
            isPatch ? model.patches[k].points() : model.curves[k - model.patches.size()].points();
        const size_t columns = isPatch ? static_cast<size_t>(model.patches[k].degreeV()) + 1 : 1;
        const bool plain = !hasWeights(given);
        if (given.size() != tables_.firstPoints[k + 1] - tables_.firstPoints[k] ||
            columns != tables_.degrees[k][1] + 1 || (onlyPlain && !plain)) {
            suits = false;
            return;
        }
        // As normalizeWeights(), so that any scale of them fits float32.
        const auto weightOf = [](const Vec4& point) { return std::abs(point.w); };
        const double scale =
            plain ? 1 : std::copysign(1 / std::ranges::max(given, {}, weightOf).w, given[0].w);
        std::ranges::transform(given, &spare_[tables_.firstPoints[k]], [&](const Vec4& point) {
            return Vec4f(relativeTo(point, centre_) * scale);
        });
    });
    if (!suits)
        return false;
    std::swap(given_, spare_);
    box_ = boxOfPlain(given_);
    foreign_.reset();
    followsCage_ = false;
    hasNewPoints_ = isDue_ = true;
    return true;
}

bool Deformer::takePlainPoints(const Model& model) {
    return pack(model, true);
}

void Deformer::takePoints(const ForeignVectors& points, bool ofCage) {
    foreign_ = points;
    followsCage_ = ofCage;
    hasNewPoints_ = false;
    box_.reset();
}

void Deformer::takeCage(std::span<const Vec3> vertices) {
    given_.resize(vertices.size());
    std::ranges::transform(vertices, given_.begin(),
                           [&](const Vec3& vertex) { return Vec4f(vertex - centre_, 1); });
    box_.reset(); // The patches round an irregular vertex may leave the cage's hull.
    foreign_.reset();
    followsCage_ = hasNewPoints_ = isDue_ = true;
}

void Deformer::prepareCage(const Model& model) {
    if (model.subdivision && subdivision_ == model.subdivision)
        return;
    const Stencils stencils = stencilsOf(model);
    std::vector<std::uint32_t> words = stencils.starts;
    words.resize(size_t{2} * firstTermAfter(points()));
    appendTable(words, stencils.terms);
    SharedBuffer cage =
        makeBuffer(model.subdivision->cage.vertices.size() * sizeof(Words), "vertices");
    stencilBuffer_ = makeBuffer(std::span(words).size_bytes(), "weights");
    cageBuffer_ = std::move(cage);
    stencils_ = std::move(words);
    subdivision_ = model.subdivision;
}

void Deformer::stage(Uploads& uploads) {
    if (!tables_.words.empty()) {
        tables_.words.erase(tables_.words.begin(), tables_.words.begin() + tables_.matrixWords);
        uploads.add(tableBuffer_, tables_.matrixWords * sizeof(float),
                    std::exchange(tables_.words, {}));
    }
    if (std::exchange(hasNewRatios_, false))
        uploads.add(tableBuffer_, 0, matricesFor(tables_, ratios_));
    if (!stencils_.empty())
        uploads.add(stencilBuffer_, 0, std::exchange(stencils_, {}));
    if (std::exchange(hasNewPoints_, false))
        uploads.add(followsCage_ ? cageBuffer_ : pointBuffer_, 0, std::span(given_).size_bytes(),
                    [this](std::span<std::byte> into) {
                        std::memcpy(into.data(), given_.data(), into.size());
                    });
}

void Deformer::record(Recorder& recorder, int step, std::uint32_t prototype, const Vec3& origin) {
    const Vec3f shift = foreign_ ? origin - centre_ : Vec3(0);
    const auto run = [&](Shader shader, std::uint32_t first, std::uint32_t count,
                         std::uint32_t lanes, bool isForeign) {
        recorder.run({shader},
                     gpu::DeformConstants{{shift.x, shift.y, shift.z},
                                          prototype,
                                          first,
                                          count,
                                          lanes,
                                          isForeign ? foreign_->first : 0},
                     count * lanes);
    };
    if (step == 0 && followsCage_) {
        recorder.bind(foreign_ ? foreign_->range() : recorder.use(cageBuffer_),
                      recorder.use(stencilBuffer_), recorder.use(pointBuffer_));
        run(Shader::Stencils, firstTermAfter(points()), points(), 1, foreign_.has_value());
    }
    if (step == 0)
        return;
    const bool isForeign = foreign_ && !followsCage_;
    recorder.bind(isForeign ? foreign_->range() : recorder.use(pointBuffer_),
                  recorder.use(tableBuffer_), recorder.use(curveBuffer_));
    if (step == 1)
        return run(Shader::Rims, tables_.firstRim, tables_.rims, 1, isForeign);
    const bool isLow = std::ranges::all_of(tables_.matrices,
                                           [](const auto& entry) { return entry.first.to <= 3; });
    run(Shader::Nets, tables_.firstMould, tables_.moulds,
        isLow && gpu_->isSoftware() ? 1 : netLanes, isForeign);
    isDue_ = false;
}

} // namespace pqtess
