#include "meshing/triangulated/inspector.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Normals 100 degrees apart leave little room for a triangle that faces both.
constexpr double leastChordCosine = -0.17;
/// Of the budget: the sag that normals predict, beyond which the certificate is not even tried.
constexpr double hopelessLoad = 1.2;

/// A hook at a border turns the normal by more than this, within the distance of the budget.
constexpr double hookCosine = 0.8;
/// In parameters: what counts as the border, and how far behind it a hook is looked for.
constexpr double borderWidth = 1e-3;
constexpr double deepestHook = 0.1, shallowestHook = 1e-7;

double reachOf(const Vec2& a, const Vec2& b) {
    return std::max(std::abs(a.x - b.x), std::abs(a.y - b.y));
}

Vec2 centroidOf(const Corners& corners) {
    return (corners[0].uv + corners[1].uv + corners[2].uv) / 3.0;
}

/// The edge for which `measure(a, b)` is largest, and that value.
template <class Measure>
std::pair<size_t, double> worstEdge(const Measure& measure) {
    std::pair<size_t, double> worst{0, -HUGE_VAL};
    for (size_t k = 0; k < 3; ++k)
        if (const double value = measure(k, (k + 1) % 3); value > worst.second)
            worst = {k, value};
    return worst;
}

} // namespace

Corners withPoleAligned(Corners corners) {
    for (size_t k = 0; k < 3; ++k)
        if (const int axis = corners[k].sample->poleAxis; axis >= 0)
            corners[k].uv[1 - axis] =
                (corners[(k + 1) % 3].uv[1 - axis] + corners[(k + 2) % 3].uv[1 - axis]) / 2;
    return corners;
}

bool facesBackwards(const Corners& corners) {
    const auto& [a, b, c] = corners;
    const Vec3 area =
        glm::cross(b.sample->placed - a.sample->placed, c.sample->placed - a.sample->placed);
    return std::ranges::any_of(corners, [&](const Corner& corner) {
        return corner.sample->poleAxis < 0 && glm::dot(area, corner.sample->normal) < 0;
    });
}

std::optional<double> creaseAt(const Chart& chart, const Creases& creases, const Vec2& uv,
                               int along) {
    constexpr double slop = 1e-12; // What adding a turn may round away.
    const std::vector<double>& all = creases[static_cast<size_t>(along)];
    const double t = all.empty() ? 0 : chart.axis(along).inside(uv[along] + slop);
    const auto after = std::ranges::upper_bound(all, t);
    return after != all.begin() && t - after[-1] < 2 * slop ? std::optional(after[-1])
                                                            : std::nullopt;
}

SurfaceSample Inspector::sampleAt(const Vec2& uv) const {
    const SecondOrder point = chart_.affine()
                                  ? SecondOrder{chart_.at(uv), Vec3(0), Vec3(0), Vec3(0)}
                                  : chart_.secondOrderAt(uv);
    const Vec3 normal = normalOrZero(point.frame);
    const bool onCrease = creaseAt(chart_, creases_, uv, 0) || creaseAt(chart_, creases_, uv, 1);
    return {uv,
            point.frame.position,
            point.frame.position,
            onCrease ? Vec3(0) : normal,
            Vec2(0),
            metricOf(point, normal, budget_, size_, !task_.isPinched())};
}

SurfaceSample Inspector::sampleWithoutMetric(const OutlineVertex& vertex) const {
    const TangentFrame frame = chart_.at(vertex.uv);
    return {.uv = vertex.uv,
            .position = frame.position,
            .placed = vertex.point,
            .normal = normalOrZero(frame),
            .ignoresAngle = task_.samples[vertex.edge].ignoresAngle};
}

/// Where the last rows of control points are out of order, a surface hooks back at its border. If
/// the hook is smaller than the budget, no triangle needs to follow it, and the vertex takes the
/// normal from behind it.
SurfaceSample Inspector::sampleOnOutline(const OutlineVertex& vertex) const {
    const Vec2& uv = vertex.uv;
    SurfaceSample sample = sampleAt(uv);
    sample.placed = vertex.point;
    sample.ignoresAngle = task_.samples[vertex.edge].ignoresAngle;
    if (chart_.affine() || task_.face.mayBeRound || task_.grid || sample.normal == Vec3(0))
        return sample;
    const double reach =
        budget_.angle > 0 ? std::min(budget_.distance, budget_.narrowestBend) : budget_.distance;
    for (const int along : {0, 1}) {
        if (chart_.axis(along).closed || std::min(uv[along], 1 - uv[along]) >= borderWidth)
            continue;
        Vec2 inset(0);
        inset[along] = std::copysign(deepestHook, 0.5 - uv[along]);
        while (std::abs(inset[along]) > shallowestHook &&
               glm::distance(chart_.at(uv + inset).position, sample.position) > reach)
            inset /= 8.0;
        if (const Vec3 normal = normalOrZero(chart_.at(uv + inset));
            normal != Vec3(0) && glm::dot(normal, sample.normal) < hookCosine) {
            sample.inset = inset;
            sample.normal = normal;
            sample.metric = sampleAt(uv + inset).metric;
            break;
        }
    }
    return sample;
}

Vec3 Inspector::normalOf(const Corner& corner, const Vec2& inside) const {
    constexpr double step = 1e-3;
    return corner.sample->normal != Vec3(0)
               ? corner.sample->normal
               : normalOrZero(chart_.at(glm::mix(corner.uv, inside, step)));
}

Finding Inspector::inspectSpan(const Corners& corners) const {
    const auto isPole = [](const Corner& corner) { return corner.sample->poleAxis >= 0; };
    if (!chart_.axis(0).closed && !chart_.axis(1).closed && std::ranges::none_of(corners, isPole))
        return {};
    const Vec2 closed(chart_.axis(0).closed, chart_.axis(1).closed);
    const auto [edge, span] = worstEdge([&](size_t a, size_t b) {
        const bool joinsPoles =
            corners[a].sample->poleAxis >= 0 && corners[b].sample->poleAxis >= 0;
        return joinsPoles ? HUGE_VAL : reachOf(corners[a].uv * closed, corners[b].uv * closed);
    });
    return {span > mostOfTurn ? Flaw::Far : Flaw::None, edge};
}

bool Inspector::turnsTooFar(const Corner& a, const Corner& b, const Vec3& atA, const Vec3& atB) {
    if (budget_.angle == 0 || atA == Vec3(0) || atB == Vec3(0) ||
        glm::dot(atA, atB) >= std::cos(budget_.angle))
        return false;
    const Vec2 middle = (a.uv + b.uv) / 2.0;
    const auto normalBeside = [&](const Vec2& step) {
        return normalOrZero(chart_.at(chart_.clamped(middle + glm::clamp(step, -0.25, 0.25))));
    };
    const bool counts =
        !a.sample->ignoresAngle && !b.sample->ignoresAngle &&
        budget_.turnShare(angleBetween(atA, atB), b.sample->position - a.sample->position,
                          atB - atA, chart_.at(middle), normalBeside) > 1;
    if (!counts)
        leftSharp_ = true;
    return counts;
}

/// Bisection tells a fold, where the normal jumps, from a bend that more vertices would follow.
bool Inspector::foldsBetween(Vec2 a, Vec2 b, Vec3 atA, Vec3 atB) const {
    constexpr int halvings = 10;
    for (int k = 0; k < halvings && glm::dot(atA, atB) <= 0; ++k) {
        const Vec2 middle = (a + b) * 0.5;
        const Vec3 normal = normalOrZero(chart_.at(middle));
        const bool nearerA = glm::dot(normal, atA) > glm::dot(normal, atB);
        (nearerA ? a : b) = middle;
        (nearerA ? atA : atB) = normal;
    }
    return glm::dot(atA, atB) <= 0;
}

Finding Inspector::inspectShape(const Corners& corners) {
    if (const Finding span = inspectSpan(corners); span.flaw != Flaw::None)
        return span;
    const auto areaOf = [&](Vec3 SurfaceSample::*point) {
        return glm::cross(corners[1].sample->*point - corners[0].sample->*point,
                          corners[2].sample->*point - corners[0].sample->*point);
    };
    const auto [longest, squared] = worstEdge([&](size_t a, size_t b) {
        const Vec3 edge = corners[a].sample->placed - corners[b].sample->placed;
        return glm::dot(edge, edge);
    });
    if (squared > budget_.longestEdge * budget_.longestEdge)
        return {Flaw::Far, longest};
    const Vec3 area = areaOf(&SurfaceSample::position);
    const double rounding = task_.budget.resolution * std::sqrt(squared);
    const bool null =
        std::min(glm::length(area), glm::length(areaOf(&SurfaceSample::placed))) <= rounding;
    if (chart_.affine())
        return {null ? Flaw::Null : Flaw::None, longest};

    const Vec2 centroid = centroidOf(corners);
    const std::array normals{normalOf(corners[0], centroid), normalOf(corners[1], centroid),
                             normalOf(corners[2], centroid)};
    const auto [turning, opposition] = worstEdge([&](size_t a, size_t b) {
        return normals[a] == Vec3(0) || normals[b] == Vec3(0) ? -1
                                                              : -glm::dot(normals[a], normals[b]);
    });
    const Vec2 &from = corners[turning].uv, &to = corners[(turning + 1) % 3].uv;
    for (size_t k = 0; k < 3 && !null && budget_.angle > 0; ++k)
        if (const size_t a = (turning + k) % 3, b = (a + 1) % 3;
            turnsTooFar(corners[a], corners[b], normals[a], normals[b]))
            return {Flaw::Turning, a};
    if (null)
        return {Flaw::Null, longest};
    const double least = leastFacing * glm::length(area);
    const auto faces = [&](const Vec3& normal) {
        return normal == Vec3(0) || glm::dot(area, normal) > least;
    };
    if (std::ranges::all_of(normals, faces) && faces(normalOrZero(chart_.at(centroid))))
        return {facesBackwards(corners) ? Flaw::Backward : Flaw::None,
                longest}; // A gap may turn it.
    // Across a fold no triangle can face both ways. It stays, and is counted as flawed in the end.
    if (opposition >= 0 && foldsBetween(from, to, normals[turning], normals[(turning + 1) % 3]))
        return {};
    return {Flaw::Backward, opposition > -0.5 ? turning : longest};
}

void Inspector::refuseIfExhausted(const Vec3& place) const {
    if (certifier_.isExhausted())
        fail(ErrorKind::Check,
             "its parameters are too uneven near {} for the tolerance to be proven; weights that "
             "are less unequal would help",
             placeText(place));
}

Finding Inspector::inspectDistance(const Corners& corners) {
    if (chart_.affine() || task_.grid)
        return {};
    const auto first = static_cast<size_t>(
        std::ranges::max_element(corners, {}, [](const Corner& c) { return c.sample->poleAxis; }) -
        corners.begin());
    std::array<Site, 3> sites;
    for (size_t k = 0; k < 3; ++k) {
        const auto& [sample, uv] = corners[(first + k) % 3];
        sites[k] = {.uv = uv, .flat = sample->position, .cellCorner = sample->cellCorner};
    }
    const Verdict verdict =
        certifier_.certify(sites, corners[first].sample->poleAxis, budget_.distance);
    refuseIfExhausted(sites[0].flat);
    return {verdict.passes ? Flaw::None : Flaw::Far, (first + verdict.worstEdge) % 3};
}

Finding Inspector::inspect(const Corners& corners) {
    const auto [edge, sag] = worstEdge([&](size_t a, size_t b) {
        const SurfaceSample &from = *corners[a].sample, &to = *corners[b].sample;
        const Vec3 chord = to.position - from.position;
        const double leaving = -glm::dot(from.normal, chord), arriving = glm::dot(to.normal, chord);
        return leaving * arriving > 0 ? std::min(std::abs(leaving), std::abs(arriving)) / 4 : 0;
    });
    if (const Finding span = inspectSpan(corners); span.flaw != Flaw::None)
        return span;
    if (sag > hopelessLoad * budget_.distance)
        return {Flaw::Far, edge};
    const Finding distance = inspectDistance(corners);
    return distance.flaw != Flaw::None ? distance : inspectShape(corners);
}

bool Inspector::admitsChord(const Corner& a, const Corner& b, const Vec2& inside) {
    if (chart_.affine())
        return true;
    const Vec3 first = normalOf(a, inside), second = normalOf(b, inside);
    const double cosine = first == Vec3(0) || second == Vec3(0) ? 1 : glm::dot(first, second);
    if (turnsTooFar(a, b, first, second) ||
        (cosine < leastChordCosine && !foldsBetween(a.uv, b.uv, first, second)))
        return false;
    refuseIfExhausted(a.sample->position);
    return task_.grid || certifier_.admitsChord({a.uv, a.sample->position},
                                                {b.uv, b.sample->position}, budget_.distance);
}

} // namespace pqtess
