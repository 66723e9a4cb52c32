#include "overlays.hpp"

#include <pqtess/cage.hpp>
#include <pqtess/geometry.hpp>

#include <glm/geometric.hpp>

#include <optional>

namespace pqtess::viewer {

std::vector<Vec3> controlPoints(const Model& model) {
    if (model.subdivision)
        return model.subdivision->cage.vertices;
    std::vector<Vec3> positions;
    const auto add = [&](const auto& items) {
        for (const auto& item : items)
            for (const Vec4& point : item.points())
                if (point.w != 0)
                    positions.push_back(Vec3(point) / point.w);
    };
    add(model.patches);
    add(model.curves);
    return positions;
}

static NetStrokes strokesOf(const Cage& cage, const Vec3& origin) {
    NetStrokes net;
    for (const CageFace& face : cage.faces)
        for (std::size_t k = 0; k < face.vertices.size(); ++k)
            net.indices.insert(net.indices.end(),
                               {face.vertices[k], face.vertices[(k + 1) % face.vertices.size()]});
    net.firstDot = static_cast<std::uint32_t>(net.indices.size());
    for (const Vec3& vertex : cage.vertices) {
        net.indices.insert(net.indices.end(), 2, static_cast<std::uint32_t>(net.vertices.size()));
        net.vertices.push_back({Vec3f(vertex - origin), Vec3f(0)});
    }
    return net;
}

NetStrokes strokesOf(const Model& model, const Vec3& origin) {
    if (model.subdivision)
        return strokesOf(model.subdivision->cage, origin);
    constexpr std::size_t mostPoints = 1 << 21;
    NetStrokes net;
    std::vector<std::uint32_t> dots;
    // A point of weight 0 is at infinity, and is left out with its legs.
    const auto add = [&](std::span<const Vec4> points, std::size_t width) {
        for (std::size_t k = 0; k < points.size() && net.vertices.size() < mostPoints; ++k) {
            const auto here = static_cast<std::uint32_t>(net.vertices.size());
            net.vertices.push_back(
                {Vec3f(points[k].w == 0 ? Vec3(0) : Vec3(points[k]) / points[k].w - origin),
                 Vec3f(0)});
            if (points[k].w == 0)
                continue;
            dots.insert(dots.end(), {here, here});
            if (k % width > 0 && points[k - 1].w != 0)
                net.indices.insert(net.indices.end(), {here - 1, here});
            if (k >= width && points[k - width].w != 0)
                net.indices.insert(net.indices.end(),
                                   {here - static_cast<std::uint32_t>(width), here});
        }
    };
    for (const Patch& patch : model.patches)
        add(patch.points(), static_cast<std::size_t>(patch.degreeV()) + 1);
    for (const Curve& curve : model.curves)
        add(curve.points(), curve.points().size());
    net.firstDot = static_cast<std::uint32_t>(net.indices.size());
    net.indices.insert(net.indices.end(), dots.begin(), dots.end());
    return net;
}

std::vector<float> errorsOf(const Model& sealed, const Vec3& origin,
                            std::span<const Vertex> vertices,
                            std::span<const VertexParameters> parameters) {
    const double diagonal = sealed.bounds().diagonal();
    std::vector<float> errors(vertices.size());
    std::optional<Curve> row; // Vertices come in rows, which share their curve along u.
    VertexParameters last{};
    for (std::size_t k = 0; k < vertices.size(); ++k) {
        if (vertices[k].normal == Vec3f(0))
            continue;
        const VertexParameters& at = parameters[k];
        if (!row || at.patch != last.patch || at.v != last.v)
            row = isoCurve(sealed.patches.at(at.patch), Direction::U, at.v);
        last = at;
        errors[k] = static_cast<float>(
            glm::distance(origin + Vec3(vertices[k].position), evaluate(*row, at.u).position) /
            diagonal);
    }
    return errors;
}

} // namespace pqtess::viewer
