#include "brep/face_loops.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/trims.hpp"
#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of the surface's parameters. Files print trims with fewer digits than knots.
constexpr double trimSlop = 1e-3;

Vec2 chartPointOf(const Chart& chart, const Vec3& own) {
    const Vec2 uv(chart.axis(0).fromKnot(own.x), chart.axis(1).fromKnot(own.y));
    const Vec2 inside = chart.clamped(uv);
    if (!(glm::distance(uv, inside) <= trimSlop))
        fail(ErrorKind::Input, "a loop leaves its surface at (u,v) = ({:.6g}, {:.6g})", own.x,
             own.y);
    return inside;
}

/// The exact image of a straight trim along one axis, if it is one and crosses no closed seam.
std::optional<Path> isoImage(const Chart& chart, const Polygon& span) {
    const Vec2 from = chartPointOf(chart, project(span.front())),
               to = chartPointOf(chart, project(span.back()));
    const int along = from.y == to.y ? 0 : 1;
    const auto [low, high] = std::minmax(from[along], to[along]);
    if (span.size() > 2 || from[1 - along] != to[1 - along] || low < 0 || high > 1)
        return std::nullopt;
    const ChartAxis& axis = chart.axis(along);
    const auto parameterAt = [&](double t) {
        const size_t k = axis.spanOf(t);
        return static_cast<double>(k) + (t - axis.breaks[k]) / axis.width(k);
    };
    const Path image = chart.isoPath(along, chart.axis(1 - along).inside(from[1 - along]))
                           .part(parameterAt(low), parameterAt(high));
    return from[along] < to[along] ? image : image.reversed();
}

Path imageOf(const Chart& chart, const Polygon& span, double resolution) {
    if (std::optional<Path> exact = isoImage(chart, span))
        return *std::move(exact);
    const auto curve = [&](double t) {
        return chart.at(chartPointOf(chart, project(pointAt(span, t)))).position;
    };
    if (!chart.affine())
        return fitPath(curve, std::array{0.0, 0.4, 1.0}, resolution);
    for (int k = 1; k < 8; ++k)
        curve(k / 8.0); // Throws if it leaves the surface.
    Polygon image;
    for (const Vec4& point : span) {
        const Vec3 own = project(point);
        const Vec2 uv(chart.axis(0).fromKnot(own.x), chart.axis(1).fromKnot(own.y));
        image.push_back(Vec4(chart.at(uv).position, 1) * point.w);
    }
    return {{image}};
}

/// One edge for each smooth run of the trim, since a neighbour may end at any kink.
void appendImages(const Chart& chart, const Path& trim, double resolution,
                  std::vector<Path>& images) {
    constexpr double kinkAngle = 1e-3;
    for (size_t k = 0; k < trim.spans.size(); ++k) {
        const Polygon& span = trim.spans[k];
        const auto legOf = [](const Polygon& p, size_t at) {
            return project(p[at + 1]) - project(p[at]);
        };
        if (k == 0 ||
            angleBetween(legOf(trim.spans[k - 1], span.size() - 2), legOf(span, 0)) > kinkAngle)
            images.emplace_back();
        images.back().append(imageOf(chart, span, resolution));
    }
}

/// Whether any part of it is wider than a curve, as far as float32 can tell.
bool hasArea(const Chart& chart, double resolution) {
    constexpr int steps = 7;
    for (int k = 0; k < steps * steps; ++k) {
        const TangentFrame frame = chart.at((Vec2(k / steps, k % steps) + 0.43) / double{steps});
        if (glm::length(glm::cross(frame.du, frame.dv)) >
            resolution * (glm::length(frame.du) + glm::length(frame.dv)))
            return true;
    }
    return false;
}

void makeLoops(const Face& face, size_t modelEdges, double resolution, PreparedFace& prepared) {
    const Chart& chart = *prepared.face.chart;
    const auto addOwn = [&](std::vector<Path> paths) {
        for (Path& path : paths) {
            prepared.face.loops.back().push_back(
                {static_cast<std::uint32_t>(modelEdges + prepared.ownEdges.size())});
            prepared.ownEdges.push_back(std::move(path));
        }
    };
    // Trims alone lie in a plane, where a loop has an inside whichever way it runs.
    const std::optional<std::vector<TrimLoop>> trims = ownTrimsOf(face);
    const std::vector<LoopNesting> nesting = trims ? nestingOf(*trims) : std::vector<LoopNesting>();
    prepared.face.onLeft = trims || !face.reversed;
    for (size_t k = 0; k < face.loops.size(); ++k) {
        std::vector<Use>& loop = prepared.face.loops.emplace_back();
        for (const EdgeUse& use : face.loops[k]) {
            if (use.edge) {
                loop.push_back({static_cast<std::uint32_t>(*use.edge), use.reversed});
            } else if (use.trim) {
                std::vector<Path> images;
                appendImages(chart, pathOf(*use.trim), resolution, images);
                addOwn(std::move(images));
                prepared.face.gap = face.gap + (chart.affine() ? 0 : resolution);
            }
        }
        if (trims && nesting[k].backwards) {
            std::ranges::reverse(loop);
            for (Use& use : loop)
                use.reversed = true;
        }
    }
    if (std::ranges::all_of(face.loops, &Loop::empty)) {

        for (std::vector<Path>& loop : chart.border()) {
            prepared.face.loops.emplace_back();
            addOwn(std::move(loop));
        }
    }
}

} // namespace

PreparedFace prepareFace(const Face& face, size_t modelEdges, double resolution) {
    PreparedFace prepared;
    prepared.face.gap = face.gap;
    prepared.face.reversed = face.reversed;
    prepared.face.inCavity = face.inCavity;
    prepared.face.mayBeRound = face.kind == SurfaceKind::Cylinder ||
                               face.kind == SurfaceKind::Cone || face.kind == SurfaceKind::Sphere ||
                               face.kind == SurfaceKind::Torus;
    try {
        if (face.surface.points.empty())
            fail(ErrorKind::Input, "it has no surface");
        prepared.face.chart = std::make_shared<const Chart>(face.surface);
        if (hasArea(*prepared.face.chart, 2 * resolution))
            makeLoops(face, modelEdges, resolution, prepared);
        else
            prepared.face.chart.reset();
    } catch (const Error& error) {
        prepared = {};
        prepared.face.fault = error.what();
    }
    return prepared;
}

} // namespace pqtess
