#pragma once

// Figures as complete SVG documents, with axes, ticks and a legend.

#include <pqtess/geometry.hpp>

#include <optional>
#include <string>
#include <vector>

namespace pqtess {

/// The basis functions of one degree. An empty title is replaced by the parameters.
std::string plotBasis(int degree, Shape shape, const std::string& title = {});

struct CurvePlotOptions {
    /// Draw each curve once for each of these q, with its own p. Empty draws it as it is.
    std::vector<double> family{};
    /// Show the de Casteljau construction at this t; in a family, for the first member.
    std::optional<double> construction{};
    Algorithm algorithm = Algorithm::Convex;
    std::string title{};
};

/// The model's curves and their control polygons, seen along the axis where they are thinnest.
std::string plotCurves(const Model& model, const CurvePlotOptions& options = {});

} // namespace pqtess
