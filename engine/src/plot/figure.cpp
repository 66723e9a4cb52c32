#include "plot/figure.hpp"

#include "support/encoding.hpp"

#include <fmt/format.h>
#include <glm/common.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace pqtess {
namespace {

const Point corner{72, 44}; // Of the axes, in pixels.
const Point area{520, 360};
constexpr std::size_t legendRows = 16;

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char c : printable(text))
        safe += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
    for (const char* forbidden : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"})
        for (std::size_t at = 0; (at = safe.find(forbidden, at)) != std::string::npos;)
            safe.erase(at, 3);
    return safe;
}

struct Window {
    Point low{HUGE_VAL};
    Point high{-HUGE_VAL};

    Point toPixels(const Point& point) const {
        const Point share = (point - low) / (high - low);
        return corner + area * Point(share.x, 1 - share.y);
    }
};

Window windowOf(const Figure& figure) {
    Window window;
    for (const Series& series : figure.series)
        for (const Point& point : series.points)
            window = {glm::min(window.low, point), glm::max(window.high, point)};
    if (!figure.geometric)
        return window;
    const Point middle = (window.low + window.high) / 2.0;
    const Point scales = (window.high - window.low) / area;
    const double scale =
        std::max({scales.x, scales.y, 1e-12 * (std::abs(middle.x) + std::abs(middle.y))});
    const Point half = area * (scale > 0 ? scale * 0.55 : 0.01);
    return {middle - half, middle + half};
}

/// 1, 2 or 5 times a power of ten.
double roundStep(double least) {
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

std::string text(const Point& at, const char* attributes, const std::string& markup) {
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", at.x, at.y, attributes,
                       markup);
}

std::string ticksOf(const Window& window, int axis, bool geometric) {
    const Point size = window.high - window.low;
    const double step = roundStep(geometric ? size.x / 8 : size[axis] / 8);
    const double first = std::ceil(window.low[axis] / step - 1e-9);
    std::string svg;
    for (int k = 0; k < 20 && (first + k) * step <= window.high[axis] + 1e-9 * step; ++k) {
        Point place = window.low;
        place[axis] = (first + k) * step + 0.0;
        const Point at = window.toPixels(place);
        const Point across = axis == 0 ? Point(0, -area.y) : Point(area.x, 0);
        const Point out = axis == 0 ? Point(0, 5) : Point(-5, 0);
        svg += fmt::format("<path d=\"M{0:.1f} {1:.1f}l{2} {3}\" stroke=\"#e6e6e6\"/><path "
                           "d=\"M{0:.1f} {1:.1f}l{4} {5}\" stroke=\"#222\"/>\n",
                           at.x, at.y, across.x, across.y, out.x, out.y);
        svg += text(at + (axis == 0 ? Point(0, 20) : Point(-9, 4.5)),
                    axis == 0 ? R"(text-anchor="middle")" : R"(text-anchor="end")",
                    fmt::format("{:.12g}", place[axis]));
    }
    return svg;
}

std::string stroke(const Series& series, const std::vector<Point>& pixels) {
    std::string svg = fmt::format(
        R"(<polyline fill="none" stroke="{}" stroke-width="{}" stroke-linejoin="round" {}points=")",
        series.colour, series.width, series.dashed ? R"(stroke-dasharray="6 4" )" : "");
    for (const Point& p : pixels)
        svg += fmt::format("{:.2f},{:.2f} ", p.x, p.y);
    svg += "\"/>\n";
    for (std::size_t k = 0; series.markers > 0 && k < pixels.size(); ++k)
        svg += fmt::format("<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"{}\" fill=\"{}\"/>\n",
                           pixels[k].x, pixels[k].y, series.markers, series.colour);
    return svg;
}

/// Returns the right edge of the legend.
double addLegend(const Figure& figure, std::string& svg) {
    double left = corner.x + area.x + 18;
    double right = left;
    std::size_t row = 0;
    for (const Series& series : figure.series) {
        if (series.label.empty())
            continue;
        left = row > 0 && row % legendRows == 0 ? right : left;
        const Point at(left, corner.y + 10 + 22 * static_cast<double>(row++ % legendRows));
        svg += stroke(series, series.points.size() == 1 ? std::vector{at + Point(13, 0)}
                                                        : std::vector{at, at + Point(26, 0)});
        const std::string below =
            series.subscript.empty()
                ? ""
                : R"(<tspan dy="4" font-size="10">)" + escaped(series.subscript) + "</tspan>";
        svg += text(at + Point(35, 4.5), "", escaped(series.label) + below);
        right = std::max(
            right,
            left + 48 + 7.5 * static_cast<double>(series.label.size() + series.subscript.size()));
    }
    return right;
}

} // namespace

std::string toSvg(const Figure& figure) {
    const Window window = windowOf(figure);
    std::string body = ticksOf(window, 0, figure.geometric) + ticksOf(window, 1, figure.geometric);
    body += fmt::format(
        "<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"none\" stroke=\"#222\"/>\n",
        corner.x, corner.y, area.x, area.y);
    for (const Series& series : figure.series) {
        std::vector<Point> pixels = series.points;
        for (Point& point : pixels)
            point = window.toPixels(point);
        body += stroke(series, pixels);
    }
    body += text({corner.x + area.x / 2, 27}, R"(text-anchor="middle" font-size="16")",
                 escaped(figure.title));
    body += text(corner + Point(area.x / 2, area.y + 42),
                 R"(text-anchor="middle" font-style="italic")", escaped(figure.xLabel));
    body += text({-corner.y - area.y / 2, 20},
                 R"svg(text-anchor="middle" font-style="italic" transform="rotate(-90)")svg",
                 escaped(figure.yLabel));
    const double width = std::ceil(addLegend(figure, body));
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} "
        "{1}\" "
        "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" fill=\"#222\">\n"
        "<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n{2}</svg>\n",
        width, corner.y + area.y + 56, body);
}

std::string colourOf(std::size_t index, std::size_t count) {
    // The palette of Okabe and Ito.
    constexpr std::array palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                 "#e69f00", "#56b4e9", "#000000"};
    if (count <= palette.size())
        return palette.at(index);
    const double hue = 5.2 * static_cast<double>(index) / static_cast<double>(count - 1);
    const auto channel = [&](double phase) {
        return static_cast<int>(118 + 100 * std::cos(hue + phase));
    };
    return fmt::format("#{:02x}{:02x}{:02x}", channel(2.4), channel(4.5), channel(0.3));
}

} // namespace pqtess
