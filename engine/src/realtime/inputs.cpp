#include "realtime/inputs.hpp"

#include "geometry/conversion.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <Eigen/Core>

#include <atomic>
#include <bit>

namespace pqtess {

std::optional<Ratios> commonRatios(const Model& model) {
    Ratios ratios{model.curves.empty() ? 1 : model.curves[0].shape().ratio(), 1};
    if (!model.patches.empty())
        ratios = {model.patches[0].shapeU().ratio(), model.patches[0].shapeV().ratio()};
    const bool agree =
        std::ranges::all_of(
            model.patches,
            [&](const Patch& patch) {
                return Ratios{patch.shapeU().ratio(), patch.shapeV().ratio()} == ratios;
            }) &&
        std::ranges::all_of(model.curves,
                            [&](const Curve& curve) { return curve.shape().ratio() == ratios[0]; });
    return agree ? std::optional(ratios) : std::nullopt;
}

bool packControlPoints(const Model& model, const Scene& scene, const Vec3& origin, bool onlyPlain,
                       std::vector<Vec4f>& points) {
    if (model.patches.size() != scene.patches ||
        model.patches.size() + model.curves.size() != scene.items())
        return false;
    points.resize(scene.firstPoints.back());
    std::atomic<bool> suits = true;
    parallelFor(scene.items(), [&](size_t k) {
        const bool isPatch = k < scene.patches;
        const std::span<const Vec4> given =
            isPatch ? model.patches[k].points() : model.curves[k - scene.patches].points();
        const size_t columns = isPatch ? static_cast<size_t>(model.patches[k].degreeV()) + 1 : 1;
        const bool plain =
            std::ranges::all_of(given, [](const Vec4& point) { return point.w == 1; });
        if (given.size() != scene.firstPoints[k + 1] - scene.firstPoints[k] ||
            columns != scene.degrees[k][1] + 1 || (onlyPlain && !plain)) {
            suits = false;
            return;
        }
        // As normalizeWeights(), so that any scale of them fits float32.
        const double scale =
            plain ? 1
                  : std::copysign(
                        1 / std::ranges::max(given, {},
                                             [](const Vec4& point) { return std::abs(point.w); })
                                .w,
                        given[0].w);
        std::ranges::transform(given, &points[scene.firstPoints[k]], [&](const Vec4& point) {
            return Vec4f(relativeTo(point, origin) * scale);
        });
    });
    return suits;
}

std::vector<std::uint32_t> packStencils(const Stencils& stencils) {
    std::vector<std::uint32_t> words = stencils.starts;
    words.resize(size_t{2} *
                 firstTermAfter(static_cast<std::uint32_t>(stencils.starts.size() - 1)));
    for (const auto& [vertex, weight] : stencils.terms)
        words.insert(words.end(), {vertex, std::bit_cast<std::uint32_t>(weight)});
    return words;
}

std::vector<float> matricesFor(const Scene& scene, const Ratios& ratios) {
    std::vector<float> words(scene.matrixWords);
    for (const auto& [change, first] : scene.matrices) {
        for (size_t column = 0; column <= change.from; ++column) {
            Polygon unit(change.from + 1, Vec4(0));
            unit[column].x = 1;
            const Polygon image = elevated(
                toClassical(std::move(unit),
                            change.ratio == BasisChange::One ? 1 : ratios.at(change.ratio)),
                change.to);
            for (size_t row = 0; row <= change.to; ++row)
                words[first + row * (change.from + 1) + column] = static_cast<float>(image[row].x);
        }
    }
    return words;
}

gpu::Instance instanceFor(const Mat4& transform, const Vec3& origin) {
    const glm::dmat3 linear(transform);
    const Vec3 shift = linear * origin + Vec3(transform[3]) - origin;
    const double determinant = glm::determinant(linear);
    const glm::dmat3 inverse = glm::inverse(linear) * std::cbrt(std::abs(determinant));
    gpu::Instance instance{};
    for (int row = 0; row < 3; ++row) {
        for (int column = 0; column < 3; ++column) {
            instance.rows[4 * row + column] = static_cast<float>(linear[column][row]);
            instance.normalRows[3 * row + column] = static_cast<float>(inverse[row][column]);
        }
        instance.rows[4 * row + 3] = static_cast<float>(shift[row]);
    }
    instance.mirrors = determinant < 0 ? 1 : 0;
    const auto finite = [](float value) { return std::isfinite(value); };
    if (!isAffine(transform) || !std::ranges::all_of(instance.rows, finite) ||
        !std::ranges::all_of(instance.normalRows, finite))
        fail(ErrorKind::Input, "its transform must be affine, invertible and finite in float32");
    return instance;
}

std::optional<Bounds> hullOf(const Model& model) {
    Bounds box = emptyBox;
    bool isBounded = true;
    const auto add = [&](std::span<const Vec4> points) {
        for (const Vec4& point : points) {
            isBounded = isBounded && point.w * points[0].w > 0;
            include(box, project(point));
        }
    };
    for (const Patch& patch : model.patches)
        add(patch.points());
    for (const Curve& curve : model.curves)
        add(curve.points());
    return isBounded ? std::optional(box) : std::nullopt;
}

Bounds boxOfPlain(std::span<const Vec4f> points, const Vec3& origin) {
    Eigen::Array4f low = Eigen::Array4f::Constant(HUGE_VALF), high = -low;
    for (const Vec4f& point : points) {
        low = low.min(Eigen::Array4f::Map(&point.x));
        high = high.max(Eigen::Array4f::Map(&point.x));
    }
    return {origin + Vec3(low.x(), low.y(), low.z()), origin + Vec3(high.x(), high.y(), high.z())};
}

} // namespace pqtess
