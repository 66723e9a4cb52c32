// The four sides are given, since neighbours must share them. Their Coons patch has about the right
// inside, with even parameters. Its four inner samples are dropped onto the surface, and the
// bicubic through all sixteen is the cell. It is then compared with the surface between the
// samples.
#include "realtime/cells/cell_fit.hpp"

#include "geometry/bicubic.hpp"

namespace pqtess {
namespace {

template <class T>
T bilinear(const T& a, const T& b, const T& c, const T& d, const Vec2& t) {
    return glm::mix(glm::mix(a, b, t.x), glm::mix(d, c, t.x), t.y);
}

void checkFacing(CellFit& fit) {
    // Just inside the border, where a cell may have a pole or a corner of no angle.
    constexpr std::array places{0.001, 0.25, 0.5, 0.75, 0.999};
    size_t against = 0;
    for (const double u : places) {
        for (const double v : places) {
            const TangentFrame frame = frameOfBicubic(fit.points, {u, v});

            const double sine = glm::dot(glm::cross(frame.du, frame.dv), fit.normal) /
                                (glm::length(frame.du) * glm::length(frame.dv) + 1e-300);
            fit.facing = std::min(fit.facing, sine);
            against += sine < 0 ? 1 : 0;
        }
    }
    fit.facing -= 2 * against > places.size() * places.size() ? 1 : 0;
}

} // namespace

CellFit fitCell(const Chart& chart, const CellOutline& outline, double precision) {
    const auto& sides = outline.sides;
    const auto uvAt = [&](const Vec2& t) {
        return bilinear(outline.uvs[0], outline.uvs[1], outline.uvs[2], outline.uvs[3], t);
    };
    // Its corners may lie off the surface by the model's gap, which is spread over the cell.
    std::array<Vec3, 4> offsets{};
    for (size_t k = 0; k < 4 && !chart.affine(); ++k)
        offsets[k] = sides[k][0] - chart.at(outline.uvs[k]).position;
    const auto offsetAt = [&](const Vec2& t) {
        return bilinear(offsets[0], offsets[1], offsets[2], offsets[3], t);
    };
    std::array<CubicSamples, 4> grid; // By u, then by v.
    for (size_t k = 0; k < 4; ++k) {
        grid[k][0] = sides[0][k];
        grid[3][k] = sides[1][k];
        grid[3 - k][3] = sides[2][k];
        grid[0][3 - k] = sides[3][k];
    }
    for (const size_t i : {1U, 2U}) {
        for (const size_t j : {1U, 2U}) {
            const Vec2 t = Vec2(i, j) / 3.0;
            const Vec3 coons = glm::mix(grid[0][j], grid[3][j], t.x) +
                               glm::mix(grid[i][0], grid[i][3], t.y) -
                               bilinear(grid[0][0], grid[3][0], grid[3][3], grid[0][3], t);
            grid[i][j] =
                chart.affine()
                    ? coons
                    : chart.at(chart.descend(coons - offsetAt(t), uvAt(t), precision).uv).position +
                          offsetAt(t);
        }
    }

    CellFit fit{bicubicThrough(grid)};
    fit.normal = normalOrZero(chart.at(uvAt(Vec2(0.5))));
    checkFacing(fit);
    const auto [low, middle, high] = cubicErrorPeaks;
    for (const Vec2 t : {Vec2(middle), Vec2(low, high), Vec2(high), Vec2(low), Vec2(high, low)})
        if (!chart.affine())
            fit.miss = std::max(fit.miss,
                                chart
                                    .descend(frameOfBicubic(fit.points, t).position - offsetAt(t),
                                             uvAt(t), precision)
                                    .distance);
    return fit;
}

std::array<std::uint8_t, 2> safeSegmentsOf(const std::array<Vec3, 16>& points, bool isFlat) {
    constexpr double leastCosine = 0.1;
    std::array<std::uint8_t, 2> safe{1, 1};
    for (const size_t axis : {0U, 1U}) {
        const auto pointAt = [&](double along, double across) {
            return frameOfBicubic(points, axis == 0 ? Vec2(along, across) : Vec2(across, along));
        };
        // Each chord of both sides must face the far side, at its ends and between them.
        const bool isFan = axis == 0 && isFlat && points[0] == points[12];
        const auto isSafe = [&](double segments) {
            for (double k = 0; k < segments; ++k) {
                for (const double side : {0.0, 1.0}) {
                    const Vec3 from = pointAt(k / segments, side).position,
                               to = pointAt((k + 1) / segments, side).position;
                    const TangentFrame middle = pointAt((k + 0.5) / segments, 0.5);
                    const Vec3 normal = glm::cross(middle.du, middle.dv) *
                                        ((side == 0) == (axis == 0) ? 1.0 : -1.0);
                    const auto faces = [&](const Vec3& start, const Vec3& step, const Vec3& apex) {
                        const Vec3 area = glm::cross(step, apex - start);
                        return glm::dot(area, normal) >=
                                   leastCosine * glm::length(area) * glm::length(normal) ||
                               glm::length(area) <= 1e-9 * glm::dot(step, step) || from == to;
                    };
                    for (const double at : {0.0, 0.5, 1.0})
                        if (!faces(from, to - from,
                                   pointAt((k + at) / segments, 1 - side).position))
                            return false;
                    // It may also put a vertex between the rungs, with a triangle on the middle
                    // line.
                    if (!isFlat && segments > 1) {
                        const Vec3 last = pointAt((k + 1) / segments, 0.5).position;
                        if (!faces(last, pointAt(k / segments, 0.5).position - last,
                                   pointAt((k + 0.5) / segments, side).position))
                            return false;
                    }
                    // A finer neighbour may cut the chord at a corner as short as it likes.
                    for (const double end : {0.0, 1.0}) {
                        const TangentFrame corner = pointAt(end, side);
                        if (isFlat && segments > 1 && k == end * (segments - 1) &&
                            !faces(corner.position, axis == 0 ? corner.du : corner.dv,
                                   pointAt((k + 1 - end) / segments, 0.5).position))
                            return false;
                    }
                }
            }
            return true;
        };
        const size_t stride = axis == 0 ? 4 : 1;
        const auto isStraight = [&](size_t first) {
            const CubicSamples side{points[first], points[first + stride],
                                    points[first + 2 * stride], points[first + 3 * stride]};
            return bulgeOf(side) <= 1e-7 * chordOf(side);
        };
        if (isFan || (isStraight(0) && isStraight(15 - 3 * stride)) || (isSafe(1) && isSafe(2)))
            continue;
        safe[axis] = 0;
        for (const std::uint8_t segments : std::array<std::uint8_t, 6>{8, 6, 4, 3, 2, 1}) {
            if (!isSafe(segments))
                break;
            safe[axis] = segments;
        }
    }
    return safe;
}

double trianglesOf(const CellFit& fit, const CellOutline& outline,
                   const std::array<std::uint8_t, 2>& safe, double tolerance) {
    // A side's bulge at its thirds is a ninth of its second derivative, and its chords err by an
    // eighth of that.
    const auto loadOf = [&](size_t k) {
        return 9.0 / 8 * std::max(bulgeOf(outline.sides[k]), bulgeOf(outline.sides[k + 2]));
    };
    double twist = 0;
    for (const size_t k : {1U, 2U, 9U, 10U}) {
        const Vec3* p = &fit.points[k];
        const Vec3 normal = glm::cross(p[5] - p[0], p[1] - p[4]);
        twist = std::max(twist, 9.0 / 8 * std::abs(glm::dot(p[0] - p[1] - p[4] + p[5], normal)) /
                                    (glm::length(normal) + 1e-300));
    }
    // The direction that needs fewer may leave the twist to the other.
    const auto [minor, major] = std::minmax({loadOf(0) / tolerance, loadOf(1) / tolerance});
    twist /= tolerance;
    const double few =
        std::max(std::sqrt(2 * (minor + twist * std::sqrt((minor + twist / 16) /
                                                          (major + twist / 16 + 1e-300)))),
                 1.0);
    const double left = 1 - minor / (few * few), across = twist / few;
    const double many = std::max((across + std::sqrt(across * across + major * left)) / left, 1.0);
    const Vec2 rates =
        glm::max(loadOf(0) < loadOf(1) ? Vec2(few, many) : Vec2(many, few), Vec2(safe[0], safe[1]));
    return 2 * rates.x * rates.y - (chordOf(outline.sides[0]) == 0 ? rates.x : 0);
}

} // namespace pqtess
