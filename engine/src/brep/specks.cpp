#include "brep/specks.hpp"

#include "geometry/box_tree.hpp"

#include <map>

namespace pqtess {

std::vector<size_t> specksOf(const Model& model, const Complex& complex) {
    /// In resolutions. Short edges vanish at a few, and a face may be far longer than it is wide.
    constexpr double largestSpeck = 256;
    const std::vector<Bounds>& boxes = complex.frames.boxes.faces;
    const auto resolutionOf = [&](size_t k) {
        return complex.tolerancesOf(model.faces[k].body).resolution;
    };
    const auto isSmall = [&](size_t k) {
        return boxes[k].diagonal() < largestSpeck * resolutionOf(k);
    };
    const auto isEmpty = [&](size_t k) { return !std::isfinite(boxes[k].diagonal()); };
    std::map<std::optional<size_t>, std::vector<size_t>> small;
    for (size_t k = 0; k < boxes.size(); ++k)
        if (const std::optional<size_t> body = model.faces[k].body;
            isSmall(k) && boxes[k].diagonal() > 0 && !(body && model.bodies[*body].hidden))
            small[model.faces[k].body].push_back(k);

    const auto floatBoxOf = [&](size_t k) {
        const Vec3 origin = boxes[small.at(model.faces[k].body)[0]].min;
        return FloatBox{boxes[k].min - origin - resolutionOf(k),
                        boxes[k].max - origin + resolutionOf(k)};
    };
    std::map<std::optional<size_t>, std::vector<FloatBox>> large;
    for (size_t k = 0; k < boxes.size(); ++k)
        if (small.contains(model.faces[k].body) && !isSmall(k) && !isEmpty(k))
            large[model.faces[k].body].push_back(floatBoxOf(k));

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

} // namespace pqtess
