// Trims from edges, for formats that know only the plane of the parameters.
//
// Each edge is inverted and cut where it crosses the seam of a closed surface, and each piece is
// moved into the unit square. Pieces are then linked end to start. One that ends on the border with
// no successor goes on along the border, counter-clockwise, to the next start (Weiler and
// Atherton).
#include "geometry/trims.hpp"

#include "geometry/box.hpp"

#include <algorithm>

namespace pqtess {
namespace {

// All are shares of the unit square.
constexpr double trimAccuracy = 2e-7;
constexpr double onBorder = 1e-5;
constexpr double widestLink = 2e-3; // Edges of real files miss each other by this much.

/// An edge in a chart's parameters, continuous across the seams.
class Unroller {
public:
    Unroller(const Chart& chart, const Path& edge)
        : chart_(chart), edge_(edge), precision_(1e-11 * chart.box().diagonal()),
          guesses_(stepsInSpan * edge.spans.size() + 1) {
        // An end may be a pole, so it starts inside.
        const double good = 1e-4 * chart.box().diagonal();
        guesses_[1] = chart.invert(edge.at(1.0 / stepsInSpan), std::nullopt, precision_, 0).uv;
        guesses_[0] = chart.descend(edge.front(), guesses_[1], good / 100).uv;
        for (size_t k = 2; k < guesses_.size(); ++k)
            guesses_[k] = chart
                              .invert(edge.at(static_cast<double>(k) / stepsInSpan),
                                      guesses_[k - 1], precision_, good)
                              .uv;
    }

    /// Each lies within the unit square.
    void appendPieces(std::vector<Path>& pieces) const {
        std::vector<double> breaks{0};
        Vec2 turn = turnAt(0.5);
        for (size_t k = 1; k < guesses_.size(); ++k) {
            const double step = std::min(static_cast<double>(k) + 0.5,
                                         static_cast<double>(guesses_.size()) - 1.001);
            if (const Vec2 next = turnAt(step); next != turn) {
                double before = static_cast<double>(k) - 0.5, after = step;
                for (int round = 0; round < 40; ++round)
                    (turnAt((before + after) / 2) == turn ? before : after) = (before + after) / 2;
                std::erase_if(breaks, [&](double t) { return t > before / stepsInSpan - 1e-6; });
                breaks.push_back(before / stepsInSpan);
                appendPiece(std::exchange(breaks, {breaks.back()}), std::exchange(turn, next),
                            pieces);
            }
            if (const double t = static_cast<double>(k) / stepsInSpan;
                k % stepsInSpan == 0 && t > breaks.back() + 1e-6)
                breaks.push_back(t);
        }
        appendPiece(breaks, turn, pieces);
    }

private:
    static constexpr size_t stepsInSpan = 16;

    Vec2 at(double t) const {
        const size_t k = std::min(static_cast<size_t>(t * stepsInSpan), guesses_.size() - 2);
        return chart_
            .descend(
                edge_.at(t),
                glm::mix(guesses_[k], guesses_[k + 1], t * stepsInSpan - static_cast<double>(k)),
                precision_)
            .uv;
    }

    /// An edge along a seam belongs to the turn that is on its left.
    Vec2 turnAt(double step) const {
        const size_t k = std::min(static_cast<size_t>(step), guesses_.size() - 2);
        const Vec2 course = guesses_[k + 1] - guesses_[k];
        const Vec2 left =
            Vec2(-course.y, course.x) * (onBorder / 2 / (glm::length(course) + 1e-300));
        return glm::floor(at(step / stepsInSpan) + left) *
               Vec2(chart_.axis(0).closed, chart_.axis(1).closed);
    }

    void appendPiece(std::span<const double> breaks, const Vec2& turn,
                     std::vector<Path>& pieces) const {
        if (breaks.size() < 2)
            return;
        const auto own = [&](double t) {
            const Vec2 uv = glm::clamp(at(t) - turn, 0.0, 1.0);
            return Vec3(chart_.axis(0).toKnot(uv.x), chart_.axis(1).toKnot(uv.y), 0);
        };
        const auto rangeOf = [&](int along) {
            return chart_.axis(along).knots.back() - chart_.axis(along).knots.front();
        };
        pieces.push_back(fitPath(own, breaks, trimAccuracy * std::min(rangeOf(0), rangeOf(1))));
    }

    const Chart& chart_;
    const Path& edge_;
    double precision_;
    std::vector<Vec2> guesses_;
};

/// On a plane the trim is the edge itself, in other coordinates.
Path planarTrim(const Chart& chart, Path edge) {
    for (Polygon& span : edge.spans) {
        const TangentFrame frame = chart.at(Vec2(0));
        const glm::dmat3 toChart =
            glm::inverse(glm::dmat3(frame.du, frame.dv, glm::cross(frame.du, frame.dv)));
        for (Vec4& point : span) {
            const Vec3 uv = toChart * (project(point) - frame.position);
            point = Vec4(chart.axis(0).toKnot(uv.x), chart.axis(1).toKnot(uv.y), 0, 1) * point.w;
        }
    }
    return edge;
}

class Linker {
public:
    Linker(const Chart& chart, std::vector<Path> pieces)
        : low_(chart.axis(0).knots.front(), chart.axis(1).knots.front()),
          high_(chart.axis(0).knots.back(), chart.axis(1).knots.back()),
          border_(boxLoop(low_, high_)), pieces_(std::move(pieces)) {}

    std::vector<TrimLoop> loops() {
        std::vector<TrimLoop> all;
        while (!pieces_.empty())
            all.push_back(takeLoop());
        // Loops with the face around them are holes in the whole surface.
        const std::vector<LoopNesting> nesting = nestingOf(all);
        if (all.empty() || std::ranges::all_of(nesting, &LoopNesting::backwards))
            all.push_back(border_);
        return all;
    }

private:
    Vec2 shareOf(const Vec3& point) const { return (Vec2(point) - low_) / (high_ - low_); }

    /// From 0 to 4, counter-clockwise from the lowest corner; nothing if it is not on the border.
    std::optional<double> placeOnBorder(const Vec3& point) const {
        const Vec2 p = shareOf(point);
        const std::array<std::pair<double, double>, 4> sides{
            {{p.y, p.x}, {1 - p.x, 1 + p.y}, {1 - p.y, 3 - p.x}, {p.x, 4 - p.y}}};
        const auto [distance, place] = std::ranges::min(sides);
        return distance < widestLink ? std::optional(place) : std::nullopt;
    }

    /// The cost of going from an end to a start, which is above 1 if it is along the border.
    double costOf(const Vec3& end, const Vec3& start) const {
        const double distance = glm::distance(shareOf(end), shareOf(start));
        const std::optional<double> from = placeOnBorder(end), to = placeOnBorder(start);
        return distance < widestLink ? distance
               : from && to          ? 1 + std::fmod(*to - *from + 4, 4.0)
                                     : 10 + distance;
    }

    void link(TrimLoop& loop, const Vec3& start) const {
        const double cost = costOf(loop.back().back(), start);
        const double from = placeOnBorder(loop.back().back()).value_or(0);
        for (auto corner = static_cast<size_t>(from + 1);
             cost < 10 && static_cast<double>(corner) < from + cost - 1; ++corner)
            loop.push_back(straightPath(loop.back().back(), border_[corner % 4].front()));
        if (cost > widestLink)
            loop.push_back(straightPath(loop.back().back(), start));
        else
            loop.back().spans.back().back() = Vec4(start, 1) * loop.back().spans.back().back().w;
    }

    TrimLoop takeLoop() {
        TrimLoop loop{std::move(pieces_.back())};
        pieces_.pop_back();
        while (true) {
            const auto cost = [&](const Path& next) {
                return costOf(loop.back().back(), next.front());
            };
            const auto next = std::ranges::min_element(pieces_, {}, cost);
            if (next == pieces_.end() || cost(loop.front()) <= cost(*next)) {
                link(loop, loop.front().front());
                return loop;
            }
            link(loop, next->front());
            loop.push_back(std::move(*next));
            pieces_.erase(next);
        }
    }

    Vec2 low_, high_;
    TrimLoop border_;
    std::vector<Path> pieces_;
};

} // namespace

std::vector<TrimLoop> trimsOf(const Chart& chart, std::span<const Path> edges) {
    std::vector<Path> pieces;
    for (const Path& edge : edges) {
        if (chart.affine())
            pieces.push_back(planarTrim(chart, edge));
        else
            Unroller(chart, edge).appendPieces(pieces);
    }
    return Linker(chart, std::move(pieces)).loops();
}

} // namespace pqtess
