#include <pqtess/plot.hpp>

#include "geometry/net.hpp"
#include "plot/figure.hpp"
#include "support/fail.hpp"

#include <pqtess/calculus.hpp>

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

constexpr int samples = 240;

/// The two axes along which the curves spread most.
struct Projection {
    int across;
    int up;

    explicit Projection(const Bounds& bounds) {
        const Vec3 size = bounds.max - bounds.min;
        const int dropped = size.z <= std::min(size.x, size.y) ? 2 : size.y <= size.x ? 1 : 0;
        across = dropped == 0 ? 1 : 0;
        up = dropped == 2 ? 1 : 2;
    }

    Point of(const Vec3& point) const { return {point[across], point[up]}; }

    /// Points at infinity are left out.
    std::vector<Point> of(std::span<const Vec4> polygon) const {
        std::vector<Point> points;
        for (const Vec4& point : polygon)
            if (const Vec3 p = project(point); std::isfinite(p.x + p.y + p.z))
                points.push_back(of(p));
        return points;
    }
};

std::string shapeLabel(Shape shape) {
    return fmt::format("p = {:g}, q = {:g}", shape.p, shape.q);
}

void addConstruction(Figure& figure, const Curve& curve, const CurvePlotOptions& options, double t,
                     const Projection& view, bool labelled) {
    const auto levels = deCasteljauLevels(curve, t, options.algorithm);
    for (size_t level = 1; level + 1 < levels.size(); ++level)
        figure.series.push_back({.points = view.of(levels[level]),
                                 .colour = "#6a3d9a",
                                 .label = labelled && level == 1 ? "de Casteljau levels" : "",
                                 .width = 1,
                                 .markers = 2.5});
    figure.series.push_back({.points = view.of(levels.back()),
                             .colour = "#222",
                             .label = labelled ? fmt::format("t = {:g}", t) : "",
                             .markers = 5});
}

} // namespace

std::string plotBasis(int degree, Shape shape, const std::string& title) {
    const size_t count = basis(degree, 0, shape).size();
    Figure figure{title.empty() ? fmt::format("Basis of degree {}, {}", degree, shapeLabel(shape))
                                : title,
                  "t", "B(t)"};
    for (size_t k = 0; k < count; ++k)
        figure.series.push_back({{}, colourOf(k, count), "B", fmt::format("{},{}", k, degree)});
    figure.series.push_back(
        {{{0, 0}}, "none"}); // The axis starts at 0 even for the constant of degree 0.
    for (int step = 0; step <= samples; ++step) {
        const double t = static_cast<double>(step) / samples;
        const std::vector<double> values = basis(degree, t, shape);
        for (size_t k = 0; k < count; ++k)
            figure.series[k].points.emplace_back(t, values[k]);
    }
    return toSvg(figure);
}

std::string plotCurves(const Model& model, const CurvePlotOptions& options) {
    if (model.curves.empty())
        fail(ErrorKind::Input, "the model has no curves to plot");
    const Projection view(Model{{}, model.curves}.bounds());
    Figure figure{options.title, std::string(1, "xyz"[view.across]), std::string(1, "xyz"[view.up]),
                  true};
    for (const Curve& curve : model.curves)
        figure.series.push_back({.points = view.of(curve.points()),
                                 .colour = "#888",
                                 .label = figure.series.empty() ? "control polygon" : "",
                                 .width = 1.2,
                                 .dashed = true,
                                 .markers = 3.5});

    // Curves that have the same label share a colour and an entry in the legend.
    std::vector<std::string> labels;
    std::vector<std::pair<Curve, size_t>> members;
    for (Curve curve : model.curves) {
        for (const double q :
             options.family.empty() ? std::vector{curve.shape().q} : options.family) {
            curve.setShape({curve.shape().p, q});
            const std::string label =
                (curve.name().empty() || !options.family.empty() ? "" : curve.name() + ": ") +
                shapeLabel(curve.shape());
            const auto index =
                static_cast<size_t>(std::ranges::find(labels, label) - labels.begin());
            if (index == labels.size())
                labels.push_back(label);
            members.emplace_back(curve, index);
        }
    }
    for (const auto& [curve, index] : members) {
        Series& series = figure.series.emplace_back(
            Series{{}, colourOf(index, labels.size()), std::exchange(labels[index], {})});
        for (int step = 0; step <= samples; ++step)
            series.points.push_back(
                view.of(evaluate(curve, static_cast<double>(step) / samples).position));
    }
    for (size_t k = 0; options.construction && k < members.size();
         k += members.size() / model.curves.size())
        addConstruction(figure, members[k].first, options, *options.construction, view, k == 0);
    return toSvg(figure);
}

} // namespace pqtess
