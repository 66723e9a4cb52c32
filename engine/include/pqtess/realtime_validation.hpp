#pragma once

// Checks the real-time passes on a device: frames are read back, and compared with the model by
// code that shares nothing with those passes. docs/qualifying.md describes each check.

#include <pqtess/device.hpp>
#include <pqtess/mesh.hpp>
#include <pqtess/seams.hpp>
#include <pqtess/validation.hpp>

#include <limits>
#include <memory>

namespace pqtess {

/// A way to draw a model. All are at 1920 x 1080, within half a pixel.
enum class FrameTrial {
    Whole,
    CloseUp,          ///< From 30 times as near, so that most of the model is culled.
    Copies,           ///< Turned, scaled and mirrored ones, of which some are out of view.
    CopiesFromBuffer, ///< The same, placed on the device.
    PointsFromBuffer, ///< For a model that RealtimeTessellator::setPoints() takes.
    CageFromBuffer,   ///< For a model that subdivide() has made.
    SeveralViews,
    FullBudget ///< It asks for far more than fits, so the tolerance is not checked.
};

const char* nameOf(FrameTrial trial);

enum class Culprit {
    Driver, ///< The device has computed wrongly: no model can cause this, or a sound one fails too.
    Model   ///< The device draws a sound model rightly, but this one defeats pqtess.
};

struct FrameFailure {
    std::string check; ///< Its name in the manual, such as "cracks".
    Culprit culprit = Culprit::Driver;
    std::string reason; ///< What was found, and where.
};

/// A figure is absent if it could not be checked.
struct FrameReport {
    FrameTrial trial = FrameTrial::Whole;
    std::uint64_t triangles = 0;
    double detail = 1;
    std::uint32_t dropped = 0;
    /// Vertices that are not finite, have no unit normal or no source, and indices past the end.
    std::uint64_t wrongVertices = 0;
    std::optional<double> positionError{}; ///< Of the vertices of patches, over the diagonal.
    /// Sides of triangles without their opposite, in view and not on the model's border.
    std::optional<std::uint64_t> cracks{};
    std::optional<std::uint64_t> missing{}; ///< Patches and faces in view that have no triangle.
    std::optional<std::uint64_t> backwardTriangles{};
    /// The largest error of sampled triangles. On faces it is what exceeds the model's gap and the
    /// fit of the cells, so it is absent where those alone could hide the whole tolerance.
    std::optional<double> pixels{};
    int repeats = 0;          ///< Of the frame, after the one that was checked.
    int differingRepeats = 0; ///< Those that had other triangles or lines, in whatever order.
    std::vector<FrameFailure> failures{};

    bool passed() const { return failures.empty(); }
};

struct RealtimeValidationOptions {
    std::string device{}; ///< As for findDevice().
    SeamOptions seams{};
    bool keepGoing = false; ///< As in RealtimeOptions.
    double positionLimit = ValidationLimits{}.position;
    /// Races show only now and then, and only on hardware.
    int repeats = 100;
    /// A slow device stops repeating a frame after this long.
    double repeatSeconds = std::numeric_limits<double>::infinity();
    /// Set it if the models are known to pass elsewhere. Every failure is then the driver's.
    bool modelsAreSound = false;
};

/// It opens a device of its own. Use each one from one thread at a time.
class RealtimeValidator {
public:
    static constexpr double pixelTolerance = 0.5;

    explicit RealtimeValidator(const RealtimeValidationOptions& options = {});
    RealtimeValidator(RealtimeValidator&&) noexcept;
    RealtimeValidator& operator=(RealtimeValidator&&) noexcept;
    ~RealtimeValidator();

    const DeviceInfo& device() const;
    /// For the trials from now on. Returns what RealtimeTessellator::diagnostics() says of it.
    std::vector<Diagnostic> setModel(const Model& model);
    FrameReport validate(FrameTrial trial);

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The sides of triangles that no other passes the other way, between the very same positions.
std::uint64_t countOpenSides(std::span<const Vertex> vertices, std::span<const Triangle> triangles);

} // namespace pqtess
