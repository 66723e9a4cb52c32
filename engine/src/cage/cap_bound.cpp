// How far a cap is from the limit surface.
//
// Splitting its quad gives exact bicubics round a smaller irregular rest. Each is compared with the
// same part of the cap, by their control points. Most of their difference only slides along the
// surface, and costs no more than the cap rises over that slide. The rest is split in turn, until
// the convex hull of its rings, which holds its limit, is so flat that nothing in it matters.
//
// One thing is taken for granted: what slides over the cap's border finds the surface going on
// there as the cap would, and not folding back.

#include "cage/cap_bound.hpp"

#include "geometry/box.hpp"

#include <glm/matrix.hpp>

#include <cfloat>

namespace pqtess {
namespace {

/// No ring shrinks more slowly than by 0.66 a level, so by then it is far below any tolerance.
constexpr int deepestRest = 48;

/// The mean tangents of a net, and its unit normal, which is zero if it has no area.
glm::dmat3 axesOf(const Bicubic& net) {
    const Vec3 u = 0.5 * (net[12] + net[15] - net[0] - net[3]),
               v = 0.5 * (net[3] + net[15] - net[0] - net[12]), crossed = glm::cross(u, v);
    const double area = glm::length(crossed);
    return {u, v, area > 0 ? crossed / area : Vec3(0)};
}

/// How far the tangents of a net stray from the x and the y axis, up to so far past its square.
std::pair<Vec3, Vec3> straysOf(const Bicubic& net, const Vec2& room) {
    const Bicubic wide = restrictedTo(net, -room, 1.0 + room);
    const Vec2 scale = 3.0 / (1.0 + 2.0 * room);
    Vec3 ofU(0), ofV(0);
    for (size_t k = 0; k < 12; ++k) {
        const size_t inRow = k + k / 3;
        ofU = glm::max(ofU, glm::abs((wide[k + 4] - wide[k]) * scale.x - Vec3(1, 0, 0)));
        ofV = glm::max(ofV, glm::abs((wide[inRow + 1] - wide[inRow]) * scale.y - Vec3(0, 1, 0)));
    }
    return {ofU, ofV};
}

/// In the frame of its axes the cap is nearly the map (u, v, 0). So a step of the parameters that
/// undoes a slide is the fixed point of a contraction, and the cap's slopes bound its rise.
double boundWithSliding(const Bicubic& cap, const Bicubic& exact) {
    const glm::dmat3 axes = axesOf(cap);
    if (axes[2] == Vec3(0))
        return HUGE_VAL;
    const glm::dmat3 into = glm::inverse(axes);
    Bicubic local;
    Vec3 apart(0);
    for (size_t k = 0; k < local.size(); ++k) {
        local[k] = into * (cap[k] - cap[0]);
        apart = glm::max(apart, glm::abs(into * (exact[k] - cap[k])));
    }
    // The steps must stay where the slopes were bounded, and those decide how long they can be.
    constexpr double spare = 1.3;
    Vec2 step(apart);
    for (int widening = 0; widening < 3; ++widening) {
        const Vec2 room = spare * (step + (spare - 1) * Vec2(step.y, step.x));
        const auto [ofU, ofV] = straysOf(local, room);
        const double determinant = (1 - ofU.x) * (1 - ofV.y) - ofU.y * ofV.x;
        if (!(ofU.x < 1 && determinant > 0))
            break;
        step =
            Vec2((1 - ofV.y) * apart.x + ofV.x * apart.y, (1 - ofU.x) * apart.y + ofU.y * apart.x) /
            determinant;
        if (step.x <= room.x && step.y <= room.y)
            return apart.z + ofU.z * step.x + ofV.z * step.y;
    }
    return HUGE_VAL;
}

double boundOfExact(const Bicubic& cap, const Bicubic& exact, const CapLimit& limit) {
    double squared = 0;
    for (size_t k = 0; k < cap.size(); ++k)
        squared = std::max(squared, glm::dot(cap[k] - exact[k], cap[k] - exact[k]));
    const double plain = std::sqrt(squared);
    return plain <= limit.distance || limit.countsSliding ? plain : boundWithSliding(cap, exact);
}

/// The thickness of the slab that holds the cap and the quad's rings, or the size of their box.
double boundOfRest(const Bicubic& cap, const Quad& quad, const CapLimit& limit) {
    const Vec3 normal = limit.countsSliding ? Vec3(0) : axesOf(cap)[2];
    Bounds box = emptyBox;
    double low = HUGE_VAL, high = -low;
    const auto add = [&](const Vec3& point) {
        if (normal == Vec3(0))
            return include(box, point);
        low = std::min(low, glm::dot(point - cap[0], normal));
        high = std::max(high, glm::dot(point - cap[0], normal));
    };
    std::ranges::for_each(cap, add);
    for (const auto& [ring, wedge] : quad) {
        // Nothing reaches across a crease.
        const auto ends = [&, own = ring](const Spoke& spoke) {
            return spoke.sharpness > 0 && own->rule != VertexRule::Smooth;
        };
        size_t first = wedge;
        for (size_t k = 0; k < ring->wedges() && !ends((*ring)[first]); ++k)
            first = (first == 0 ? ring->spokes.size() : first) - 1;
        for (size_t k = first; k < first + ring->wedges(); ++k) {
            add((*ring)[k].end);
            add((*ring)[k].diagonal);
            if (ends((*ring)[k + 1])) {
                add((*ring)[k + 1].end);
                break;
            }
        }
    }
    return normal == Vec3(0) ? box.diagonal() : high - low;
}

double boundOfPart(Rings& rings, const Quad& quad, const Bicubic& cap, const CapLimit& limit,
                   int depth) {
    const std::span<const Quad> children = rings.split(quad);
    double most = 0;
    // A cap that fails mostly does so on the exact parts, which are cheaper.
    for (const bool isExact : {true, false}) {
        for (size_t k = 0; k < 4; ++k) {
            if (children[k][0].ring->isRegular != isExact)
                continue;
            const Quad child = rotated(children[k], k);
            const Vec2 from = 0.5 * placeOfCorner(k);
            const Bicubic part = restrictedTo(cap, from, from + 0.5);
            double bound =
                isExact ? boundOfExact(part, netOf(child), limit) : boundOfRest(part, child, limit);
            if (!isExact && bound > limit.distance && depth < deepestRest)
                bound = boundOfPart(rings, child, part, limit, depth + 1);
            if (!(bound <= limit.distance))
                return HUGE_VAL;
            most = std::max(most, bound);
        }
    }
    return most;
}

} // namespace

double boundOfCap(Rings& rings, const Quad& quad, const CapLimit& limit) {
    return std::max(boundOfPart(rings, quad, netOf(quad), limit, 0), double{FLT_MIN});
}

} // namespace pqtess
