#pragma once

// Pictures of a model, in a window or in a file. Patches come from the library's real-time path.

#include <pqtess/seams.hpp>

#include <filesystem>
#include <optional>
#include <string>

namespace pqtess::viewer {

enum class Shading { Lit, Wireframe, Normals, Patches, Zebra, Error, Gaussian, Mean };

struct Look {
    Shading shading = Shading::Lit;
    double pixels = 0.5;
    int segments = 0; ///< If not 0, an even grid replaces the tolerance in pixels.
    bool net = false;
    bool backFaces = false;
    int sectionAxis = 3;   ///< The eye's side of a plane across this axis is cut away; 3 for none.
    float sectionAt = 0.5; ///< As a share of the model's box.
    float explode =
        0; ///< The parts of an assembly are this much farther from its middle, as a share.
};

/// In degrees.
struct Orbit {
    double yaw = 30;
    double pitch = 20;
    bool yUp = false;
    bool orthographic = false;

    bool operator==(const Orbit&) const = default;
};

struct Options {
    int width = 1280;
    int height = 800;
    Look look;
    Orbit camera;
    double zoom = 1;
    int budgetMiB = 128;
    SeamOptions seams;
    std::string device;
    bool animate = false;
    std::optional<int> frames;
};

/// Of one frame. Times are 0 if the device has no timestamps.
struct Statistics {
    std::string device;
    std::uint64_t triangles = 0;
    std::uint64_t lines = 0;
    double detail = 1;
    double tessellationSeconds = 0;
    double drawingSeconds = 0;
    double largestError = 0; ///< Under Shading::Error, as a share of the diagonal.
    /// Curvature shading runs from minus this to this, or to its square for the Gaussian.
    double curvatureRange = 0;
    std::vector<Diagnostic> diagnostics{}; ///< Those that drawing adds to the model's.
};

/// An OBJ does not say which way is up, but the programs that write one have y up.
inline Model withUsualUp(Model model, const std::string& name) {
    if (!model.up && (name.ends_with(".obj") || name.ends_with(".OBJ")))
        model.up = UpAxis::Y;
    return model;
}

/// The ends of the scale of Shading::Gaussian or Shading::Mean, in words.
std::string curvatureLegend(Shading shading, const Statistics& statistics);

/// `beforeSaving` may throw to keep the picture from being written.
Statistics render(const Model& model, const Options& options, const std::filesystem::path& picture,
                  const std::function<void(const Statistics&)>& beforeSaving = {});

/// Runs until the window is closed. `name` is the file or built-in model that this came from.
Statistics view(Model model, const std::string& name, const Options& options);

/// The same for the demo of the real-time path, at or from this moment.
Statistics renderRegatta(double seconds, const Options& options,
                         const std::filesystem::path& picture);
Statistics viewRegatta(double seconds, const Options& options);

} // namespace pqtess::viewer
