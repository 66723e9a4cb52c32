#pragma once

// A small SVG plotter: one pair of axes, with a title above and a legend beside them.

#include <glm/vec2.hpp>

#include <string>
#include <vector>

namespace pqtess {

using Point = glm::vec<2, double, glm::packed_highp>;

struct Series {
    std::vector<Point> points;
    std::string colour;
    std::string label{};     ///< Empty keeps it out of the legend.
    std::string subscript{}; ///< Set below the end of the label.
    double width = 2;
    bool dashed = false;
    double markers = 0; ///< The radius of a dot on each point.
};

struct Figure {
    std::string title;
    std::string xLabel;
    std::string yLabel;
    /// Keep one scale on both axes and leave a margin, as geometry needs. Else the data fill them.
    bool geometric = false;
    std::vector<Series> series{};
};

std::string toSvg(const Figure& figure);

/// One of `count` colours that can be told apart, with colour blindness too if there are few.
std::string colourOf(std::size_t index, std::size_t count);

} // namespace pqtess
