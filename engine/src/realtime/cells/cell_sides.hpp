#pragma once

// The sides of a cell are cubics, which follow an edge of the model or run across a face.

#include "geometry/chart.hpp"
#include "shaders/include/constants.h"

namespace pqtess {

/// Points of a cubic at the parameters 0, 1/3, 2/3 and 1.
using CubicSamples = std::array<Vec3, 4>;

/// A corner of a cell, which may lie off its chart by the model's gap.
struct ChartPoint {
    Vec3 position;
    Vec2 uv;
};

/// The part of an edge that a side follows.
struct EdgePiece {
    const Path* path = nullptr;
    std::uint32_t edge = gpu::none;
    Vec2 range{0}; ///< The parameters of the side's start and end.

    bool exists() const { return path != nullptr; }
    bool isStraight() const { return path->spans.size() == 1 && path->spans[0].size() == 2; }
    EdgePiece reversed() const { return {path, edge, {range.y, range.x}}; }
    double nearest(const Vec3& point) const {
        return path->nearest(point, std::min(range.x, range.y), std::max(range.x, range.y));
    }
};

/// Of a side: how closely points are found on the surface.
inline constexpr double footShare = 1e-4;

CubicSamples sideAcross(const Chart& chart, const ChartPoint& from, const ChartPoint& to);
CubicSamples straightSide(const Vec3& from, const Vec3& to);
CubicSamples sideAlong(const EdgePiece& piece, const Vec3& from, const Vec3& to);

/// How far each of those is from what it stands for. The gaps at its ends do not count.
double missAcross(const Chart& chart, const CubicSamples& side, const Vec2& from, const Vec2& to);
double missAlong(const EdgePiece& piece, const CubicSamples& side);

/// The point of an edge, between two that are in one turn, at which one coordinate of the chart has
/// this value; and the edge's parameter there.
std::pair<ChartPoint, double> pointAbreast(const Chart& chart, const EdgePiece& piece,
                                           const std::array<ChartPoint, 2>& ends, int axis,
                                           double value);

Vec3 cubicAt(const CubicSamples& samples, double t);
/// How far a cubic leaves its chord.
double bulgeOf(const CubicSamples& samples);

inline double chordOf(const CubicSamples& samples) {
    return glm::distance(samples[0], samples[3]);
}

inline CubicSamples backwards(const CubicSamples& s) {
    return {s[3], s[2], s[1], s[0]};
}

/// Whether it is at a pole, where this coordinate makes no difference.
inline bool isFreeAlong(const Chart& chart, const Vec2& uv, int along) {
    const std::array<bool, 2>& poles = chart.axis(1 - along).poles;
    return (poles[0] && uv[1 - along] == 0) || (poles[1] && uv[1 - along] == 1);
}

/// Brings points of a chart into one turn. One at a pole has any parameter along the pole, so it
/// takes the mean of the others.
template <size_t Count>
std::array<Vec2, Count> inOneTurn(const Chart& chart, std::array<Vec2, Count> uvs) {
    for (int along = 0; along < 2; ++along) {
        const auto isFree = [&](const Vec2& uv) { return isFreeAlong(chart, uv, along); };
        double sum = 0, count = 0;
        for (Vec2& uv : uvs) {
            if (isFree(uv))
                continue;
            if (count > 0 && chart.axis(along).closed)
                uv[along] += std::round(sum / count - uv[along]);
            sum += uv[along];
            ++count;
        }
        for (Vec2& uv : uvs)
            if (isFree(uv) && count > 0)
                uv[along] = sum / count;
    }
    return uvs;
}

} // namespace pqtess
