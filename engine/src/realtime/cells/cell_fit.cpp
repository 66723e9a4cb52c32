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

double facingOf(const std::array<Vec3, 16>& points, const Vec3& normal) {
    // Just inside the border, where a cell may have a pole or a corner of no angle.
    constexpr std::array places{0.001, 0.5, 0.999};
    double least = 1;
    size_t against = 0;
    for (const double u : places) {
        for (const double v : places) {
            const TangentFrame frame = frameOfBicubic(points, {u, v});
            const double sine = glm::dot(glm::cross(frame.du, frame.dv), normal) /
                                (glm::length(frame.du) * glm::length(frame.dv) + 1e-300);
            least = std::min(least, sine);
            against += sine < 0 ? 1 : 0;
        }
    }
    return 2 * against > places.size() * places.size() ? least - 1 : least;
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
    fit.facing = facingOf(fit.points, fit.normal);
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

} // namespace pqtess
