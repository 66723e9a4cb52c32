#pragma once

// Everything that the command line can say. arguments.cpp fills it in; each command reads its part.

#include "viewer/viewer.hpp"

#include <pqtess/pqtess.hpp>

#include <optional>
#include <string>
#include <vector>

namespace pqtess::cli {

enum Status { Done = 0, CheckFailed = 1, BadInput = 2, Failure = 3 };

struct ShapeArguments {
    std::optional<double> p, q, p1, q1, p2, q2;

    bool any() const { return p || q || p1 || q1 || p2 || q2; }
};

struct Arguments {
    Status (*command)(const Arguments&) = nullptr;
    bool json = false;

    std::string model;
    std::vector<std::string> models; ///< For tessellate, which takes them in turn.
    std::optional<UpAxis> up;
    ModelFormat inputFormat = ModelFormat::Auto;
    bool hidden = false;
    bool subdivide = false;
    ShapeArguments shape;
    double time = 0;

    std::string output;
    SaveOptions meshFormat;
    bool separate = false;
    ModelFormat modelFormat = ModelFormat::Auto;
    TessellatorOptions tessellator;
    MeshOptions mesh;
    std::optional<double> crease;
    ValidationLimits limits;
    unsigned seed = 1;
    bool realtime = false;
    int repeats = RealtimeValidationOptions{}.repeats;
    double seconds = 240; ///< For a report, which then ends within five minutes.

    std::vector<double> at;
    std::optional<std::size_t> patch;
    std::optional<std::size_t> curve;
    bool levels = false;

    bool classical = false;
    std::optional<Segments> elevate;
    std::optional<Segments> reduce;
    std::vector<double> split;
    std::vector<double> curvesAtU;
    std::vector<double> curvesAtV;
    bool boundaries = false;

    int degree = 3;
    std::optional<int> patches;
    int n = 0;
    std::optional<int> k;
    int steps = 1;
    std::string function;
    std::vector<double> family;
    std::string title;

    viewer::Options picture;
};

/// Returns a status if there is nothing left to do, as after --help or a mistake.
std::optional<Status> parseArguments(std::vector<std::string> words, Arguments& arguments);

} // namespace pqtess::cli
