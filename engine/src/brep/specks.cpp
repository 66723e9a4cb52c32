#include "brep/specks.hpp"

#include "geometry/box_tree.hpp"

#include <map>

namespace pqtess {
namespace {

template <class BodyOf>
std::vector<size_t> specksAmong(std::span<const Bounds> boxes, const BodyOf& bodyOf,
                                const Complex& complex) {
    /// In resolutions. Short edges vanish at a few, and a face may be far longer than it is wide.
    constexpr double largestSpeck = 256;
    const auto resolutionOf = [&](size_t k) { return complex.tolerancesOf(bodyOf(k)).resolution; };
    const auto isSmall = [&](size_t k) {
        return boxes[k].diagonal() < largestSpeck * resolutionOf(k);
    };
    const auto isEmpty = [&](size_t k) { return !std::isfinite(boxes[k].diagonal()); };
    std::map<std::optional<size_t>, std::vector<size_t>> small;
    for (size_t k = 0; k < boxes.size(); ++k)
        if (const std::optional<size_t> body = bodyOf(k);
            isSmall(k) && boxes[k].diagonal() > 0 && !(body && complex.bodies[*body].hidden))
            small[bodyOf(k)].push_back(k);

    const auto floatBoxOf = [&](size_t k) {
        const Vec3 origin = boxes[small.at(bodyOf(k))[0]].min;
        return FloatBox{boxes[k].min - origin - resolutionOf(k),
                        boxes[k].max - origin + resolutionOf(k)};
    };
    std::map<std::optional<size_t>, std::vector<FloatBox>> large;
    for (size_t k = 0; k < boxes.size(); ++k)
        if (small.contains(bodyOf(k)) && !isSmall(k) && !isEmpty(k))
            large[bodyOf(k)].push_back(floatBoxOf(k));

    std::vector<size_t> specks;
    for (const auto& [body, faces] : small) {
        std::optional<BoxTree> others;
        if (large.contains(body))
            others.emplace(large[body]);
        for (const size_t k : faces)
            if (!others || !others->anyMeeting(floatBoxOf(k), [](std::uint32_t) { return true; }))
                specks.push_back(k);
    }
    return specks;
}

} // namespace

std::vector<size_t> speckFaces(const Model& model, const Complex& complex) {
    return specksAmong(
        complex.frames.boxes.faces, [&](size_t k) { return model.faces[k].body; }, complex);
}

std::vector<size_t> speckPatches(const Model& model, const Complex& complex) {
    std::vector<Bounds> boxes;
    boxes.reserve(model.patches.size());
    for (const Patch& patch : model.patches)
        boxes.push_back(boxOf(patch.points()));
    return specksAmong(
        boxes, [](size_t) { return std::optional<size_t>(); }, complex);
}

} // namespace pqtess
